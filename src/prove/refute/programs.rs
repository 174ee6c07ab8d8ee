//! Random standard programs, with odd names and operands that often share a ray.

use fastrand::Rng;

use crate::check::{Case, Input};
use crate::firmware::functions::FUNCTIONS;
use crate::firmware::processor_code::Function;
use crate::{Config, Kernel, Program, Source, ValueKind};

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

const ALPHABETS: [&str; 4] = ["ab", "01", "0123456789", "[a];\nж"];

/// The rays of one program. Few, so that operands often share one.
struct Rays {
    texts: [&'static str; 2],
    number: &'static str,
}

impl Rays {
    fn any(&self, rng: &mut Rng) -> &'static str {
        match rng.u8(..6) {
            0 => one_of(&CONSTANTS, rng),
            1 | 2 => self.number,
            _ => one_of(&self.texts, rng),
        }
    }

    /// Now and then it is no number, and the program aborts.
    fn counted(&self, rng: &mut Rng) -> &'static str {
        match rng.u8(..12) {
            0 => self.any(rng),
            1..=5 => one_of(&["0", "1", "2", "3", "10", "100", "iProgram"], rng),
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
            false => one_of(&self.texts, rng),
        };
        let place = ["", "0", self.counted(rng)][rng.usize(..3)];
        let label = one_of(&LABELS, rng);
        match rng.u8(..12) {
            0 => format!("[{label}];"),
            1 => format!("goto {};", self.any(rng)),
            2 => format!("goto Const({label}); [{}];", one_of(&LABELS, rng)),
            _ => format!("{left}({place}) = {spelling}({});", arguments.join(", ")),
        }
    }
}

fn one_of<T: Copy>(choices: &[T], rng: &mut Rng) -> T {
    choices[rng.usize(..choices.len())]
}

/// A few commands on the firmware of `base`. No text is longer than `longest`.
pub(in crate::prove) fn draw(base: &Program, rng: &mut Rng, longest: usize) -> (Case, Config) {
    let mut names = NAMES;
    rng.shuffle(&mut names);
    let rays = Rays {
        texts: [names[0], names[1]],
        number: names[2],
    };
    let mut commands = Vec::from_iter((0..rng.usize(1..=4)).map(|_| rays.command(rng)));
    commands.extend((rng.u8(..8) > 0).then(|| ".;".to_owned()));
    let program = base.with_source(&Source::new("standard input", commands.join(" ")));
    let program = program.expect("the commands are those of standard SI");

    let number = one_of(
        &[rng.usize(..=longest), rng.usize(..=longest), 9, 99, 100],
        rng,
    );
    let mut strings = vec![(
        rays.number,
        Vec::from_iter(number.to_string().chars().rev()),
    )];
    for ray in rays.texts {
        let alphabet = Vec::from_iter(one_of(&ALPHABETS, rng).chars());
        strings.push((
            ray,
            (0..rng.usize(..=longest))
                .map(|_| one_of(&alphabet, rng))
                .collect(),
        ));
    }
    let inputs = strings.into_iter().map(|(ray, text)| Input {
        ray: ray.to_owned(),
        text,
        kind: ValueKind::Text,
    });
    let inputs = inputs
        .filter(|it| program.rays().contains(&it.ray))
        .collect();
    let config = Config {
        threads: Some(1),
        kernel: Kernel::Scalar,
        start_instant: rng.u64(..128),
        max_moments: Some(1000 + 20 * longest as u64),
        max_commands: Some(8),
        max_cells: 1 << 14,
        ..Config::default()
    };
    (Case::unjudged(program, inputs), config)
}
