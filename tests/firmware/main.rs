//! Standard SI on the stock firmware and on the direct engine, against a plain model.

mod checkpoints;
mod commands;
mod direct;
mod engines;
mod machine;
mod model;
mod paper;
mod protocols;
mod random;

#[path = "../common/rounds.rs"]
mod rounds;

use mka::{Config, Direct, ErrorKind, Inputs, Machine, Program, Report, Source};
use rounds::seeds;

fn load(text: &str) -> Program {
    Program::load(&Source::new("test.si", text)).unwrap_or_else(|error| panic!("{text}\n{error}"))
}

/// On one thread, since the tests themselves run side by side.
fn config(change: impl FnOnce(&mut Config)) -> Config {
    let mut config = Config::default();
    config.threads = Some(1);
    change(&mut config);
    config
}

fn on_machine(program: &Program, inputs: &Inputs, config: &Config) -> Report {
    Machine::new(program, inputs, config).unwrap().run()
}

fn directly(program: &Program, inputs: &Inputs, config: &Config) -> Report {
    Direct::new(program, inputs, config).unwrap().run()
}

/// The report that both engines give, to the last word of an error.
#[track_caller]
fn on_both(program: &Program, inputs: &Inputs, config: &Config) -> Report {
    let mut report = on_machine(program, inputs, config);
    report.messages = None;
    let text = program.source().text();
    assert!(
        directly(program, inputs, config) == report,
        "{text}\n{config:?}\nmachine: {report:?}\ndirect:  {:?}",
        directly(program, inputs, config)
    );
    report
}

fn kind(report: &Report) -> Option<ErrorKind> {
    report.error.as_ref().map(|error| error.kind)
}
