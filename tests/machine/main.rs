//! The machine, on firmware of the tests' own.

mod agreement;
mod case;
mod checkpoints;
mod crossing;
mod faults;
mod memo;
mod model;
mod random;
mod ranks;
mod rays;
#[path = "../common/rounds.rs"]
mod rounds;
mod structure;
mod tiles;
mod tree;

use std::io::{self, Write};
use std::sync::Once;

use mka::internals::{Sharing, Vectors};
use mka::{Config, Inputs, Kernel, Loader, Machine, Program, Report, Source};

fn load(driver: &str, handlers: &str) -> Program {
    let loader = Loader::new().firmware([Source::new("handlers.smau", handlers)]);
    let loaded = loader.load(&Source::new("driver.hsi", driver));
    loaded.unwrap_or_else(|error| panic!("{error}\n{driver}\n{handlers}"))
}

fn config(kernel: Kernel, block_size: usize, threads: usize) -> Config {
    let mut config = Config::default();
    (config.kernel, config.block_size, config.threads) = (kernel, Some(block_size), Some(threads));
    config.forced.sharing = Sharing::Always;
    config
}

/// The back ends that this CPU has. The others are named on standard error, captured or not.
fn widths() -> Vec<Vectors> {
    let program = load(".;", "");
    let runs = |vectors: &Vectors| {
        let mut config = Config::default();
        config.forced.vectors = Some(*vectors);
        Machine::new(&program, &Inputs::new(), &config).is_ok()
    };
    let (present, absent): (Vec<_>, Vec<_>) = Vectors::ALL.into_iter().partition(runs);
    static SAID: Once = Once::new();
    SAID.call_once(|| {
        for vectors in absent {
            let line = format!("NOT RUN, as this CPU lacks it: {}\n", vectors.name());
            io::stderr().write_all(line.as_bytes()).unwrap();
        }
    });
    present
}

/// Runs on every kernel, on blocks small and large, and on one thread and several. All must agree.
fn run_everywhere(program: &Program, inputs: &Inputs, adjust: impl Fn(&mut Config)) -> Report {
    let run = |mut config: Config| {
        adjust(&mut config);
        Machine::new(program, inputs, &config).unwrap().run()
    };
    let expected = run(config(Kernel::Scalar, 1000, 1));
    for kernel in [Kernel::Scalar, Kernel::Planes, Kernel::Auto] {
        for (block_size, threads) in [(1, 1), (1000, 1), (1, 3), (2, 2)] {
            let config = config(kernel, block_size, threads);
            assert_eq!(run(config.clone()), expected, "{config:?}");
        }
    }
    expected
}
