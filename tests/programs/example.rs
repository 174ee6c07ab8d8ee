//! One program of the library, as written and as `mka expand --pure` rewrites it.

use std::fs;
use std::process::Command;

use fastrand::Rng;
use mka::{Config, Direct, ErrorKind, Inputs, Machine, Program, Report, Source, ValueKind};

pub(crate) const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/programs/examples");

/// Inputs and outputs are strings as a user sees them, in the order of their declarations.
pub(crate) struct Example {
    pub(crate) source: String,
    pub(crate) program: Program,
    pure: Program,
}

impl Example {
    pub(crate) fn load(name: &str) -> Self {
        let path = format!("{FOLDER}/{name}.si");
        let source = fs::read_to_string(&path).unwrap();
        let mut mka = Command::new(env!("CARGO_BIN_EXE_mka"));
        let expanded = mka.args(["expand", "--pure", &path]).output().unwrap();
        assert!(expanded.status.success(), "{expanded:?}");
        let pure = String::from_utf8(expanded.stdout).unwrap();
        let load = |text: &str| Program::load(&Source::new(&path, text)).unwrap();
        Self {
            program: load(&source),
            pure: load(&pure),
            source,
        }
    }

    /// Runs both forms on the direct engine.
    #[track_caller]
    pub(crate) fn check(&self, given: &[&str], expected: &[&str]) {
        for (form, program) in [("written", &self.program), ("pure", &self.pure)] {
            let report = direct(program, &self.inputs(given));
            assert_eq!(self.outputs(&report), expected, "{form} form on {given:?}");
        }
    }

    /// The same, and then on the machine, which must also take the same time.
    #[track_caller]
    pub(crate) fn check_on_both(&self, given: &[&str], expected: &[&str]) {
        self.check(given, expected);
        self.check_inputs_on_both(&self.inputs(given), expected);
    }

    #[track_caller]
    pub(crate) fn check_inputs_on_both(&self, inputs: &Inputs, expected: &[&str]) {
        let by_formula = direct(&self.program, inputs);
        let mut config = config();
        config.threads = Some(1);
        let mut report = Machine::new(&self.program, inputs, &config).unwrap().run();
        assert_eq!(self.outputs(&report), expected);
        report.messages = None;
        assert_eq!(report, by_formula);
    }

    /// The run must end in a fault that shows `reason`.
    #[track_caller]
    pub(crate) fn check_refusal(&self, given: &[&str], reason: &str) {
        let error = direct(&self.program, &self.inputs(given)).error;
        let error = error.unwrap_or_else(|| panic!("{given:?} was accepted"));
        assert_eq!(error.kind, ErrorKind::Program, "{given:?}: {error}");
        assert!(error.message.contains(reason), "{given:?}: {error}");
    }

    fn inputs(&self, given: &[&str]) -> Inputs {
        let ports = &self.program.interface().inputs;
        assert_eq!(ports.len(), given.len());
        let pairs = ports.iter().zip(given);
        pairs.fold(Inputs::new(), |inputs, (port, &value)| match port.kind {
            ValueKind::Number => inputs.number(&port.name, value),
            _ => inputs.text(&port.name, value),
        })
    }

    #[track_caller]
    fn outputs(&self, report: &Report) -> Vec<String> {
        assert_eq!(report.error, None);
        let ports = self.program.interface().outputs.iter();
        ports
            .map(|port| (port.kind, report.ray(&port.name).unwrap()))
            .map(|(kind, string)| match kind {
                ValueKind::Number => string.chars().rev().collect(),
                _ => string.to_owned(),
            })
            .collect()
    }
}

pub(crate) fn direct(program: &Program, inputs: &Inputs) -> Report {
    Direct::new(program, inputs, &config()).unwrap().run()
}

/// A program that loops fails its test, where it would otherwise hang it.
fn config() -> Config {
    let mut config = Config::default();
    config.max_commands = Some(20_000_000);
    config
}

pub(crate) fn random_text(rng: &mut Rng, alphabet: &str, longest: usize) -> String {
    let symbols: Vec<char> = alphabet.chars().collect();
    (0..rng.usize(..=longest))
        .map(|_| symbols[rng.usize(..symbols.len())])
        .collect()
}
