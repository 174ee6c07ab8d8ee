//! Random standard programs, for the proof of an interpreter.

use fastrand::Rng;

use super::trials;
use crate::firmware::functions::FUNCTIONS;
use crate::firmware::processor_code::Function;
use crate::{Config, Inputs, Kernel, Machine, Program, Source};

/// Some look like a keyword or a function, and some are the firmware's.
const NAMES: [&str; 10] = [
    "x",
    "goto",
    "gotox",
    "Value",
    "ж",
    "a_-1",
    "Result",
    "Source",
    "k1",
    "a_rather_long_name",
];
const LABELS: [&str; 3] = ["a", "ab", "goto"];
const CONSTANTS: [&str; 8] = [
    "Program",
    "iProgram",
    "ChrEmpty",
    "0",
    "1",
    "10",
    "Const(a)",
    "Const(ab)",
];

/// The rays of one program. Few, so that operands often share one.
struct Rays {
    texts: [&'static str; 2],
    number: &'static str,
}

impl Rays {
    fn any(&self, rng: &mut Rng) -> &'static str {
        match rng.u8(..6) {
            0 => rng.choice(CONSTANTS).unwrap(),
            1 | 2 => self.number,
            _ => rng.choice(self.texts).unwrap(),
        }
    }

    /// Now and then it is no number, and the program aborts.
    fn counted(&self, rng: &mut Rng) -> &'static str {
        match rng.u8(..12) {
            0 => self.any(rng),
            1..=5 => rng
                .choice(["0", "1", "2", "3", "10", "100", "iProgram"])
                .unwrap(),
            _ => self.number,
        }
    }

    fn command(&self, rng: &mut Rng) -> String {
        // The modules' functions all treat the cells alike, and come last.
        let count = if rng.bool() { FUNCTIONS.len() } else { 8 };
        let (function, spelling, parameters) = FUNCTIONS[rng.usize(..count)];
        let takes_text = !matches!(function, Function::Next | Function::Previous);
        let mut arguments = Vec::from_iter(parameters.iter().map(|&parameter| match parameter {
            "x" | "y" | "pattern" if takes_text => self.any(rng),
            _ => self.counted(rng),
        }));
        arguments.extend((parameters == ["a", "b"] && rng.bool()).then_some("7"));
        let is_number = !matches!(
            function,
            Function::Value | Function::Chr | Function::Extract
        );
        let left = match is_number && rng.bool() {
            true => self.number,
            false => rng.choice(self.texts).unwrap(),
        };
        let place = ["", "0", self.counted(rng)][rng.usize(..3)];
        let label = rng.choice(LABELS).unwrap();
        match rng.u8(..12) {
            0 => format!("[{label}];"),
            1 => format!("goto {};", self.any(rng)),
            2 => format!("goto Const({label}); [{}];", rng.choice(LABELS).unwrap()),
            _ => format!("{left}({place}) = {spelling}({});", arguments.join(", ")),
        }
    }
}

/// A few commands on the firmware of `base`, at their start. No finite input is longer than `longest`.
pub(super) fn machine(base: &Program, rng: &mut Rng, longest: usize) -> (Machine, String) {
    let mut names = NAMES;
    rng.shuffle(&mut names);
    let rays = Rays {
        texts: [names[0], names[1]],
        number: names[2],
    };
    let mut text = format!("//! input {}: text\n", names[..3].join(", "));
    for _ in 0..rng.usize(1..=4) {
        text += &(rays.command(rng) + "\n");
    }
    text += if rng.u8(..8) == 0 { "" } else { ".;" };
    let program = base.with_source(&Source::new("p.si", &text)).expect(&text);
    let number = [rng.usize(..=longest), 9, 99, 100][rng.usize(..6).saturating_sub(2)];
    let mut inputs = Inputs::new().number(rays.number, number);
    for ray in rays.texts {
        let length = rng.usize(..=longest);
        inputs = inputs.text(ray, trials::text(rng, length));
        if rng.u8(..16) == 0 {
            inputs = inputs.cycle(ray, "1");
        }
    }
    let config = Config {
        threads: Some(1),
        kernel: Kernel::Scalar,
        start_instant: rng.u64(..128),
        max_moments: Some(1000 + 20 * longest as u64),
        max_commands: Some(8),
        ..Config::default()
    };
    let case = format!("{text}\n{inputs:?}, from instant {}", config.start_instant);
    (Machine::new(&program, &inputs, &config).unwrap(), case)
}
