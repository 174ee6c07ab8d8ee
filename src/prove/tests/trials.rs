//! Plain runs of the machine, on inputs that owe nothing to the prover's own guesses.

use fastrand::Rng;

use crate::check::input_rays;
use crate::firmware::symbol::MOMENT;
use crate::{Config, ErrorKind, Inputs, Kernel, Machine, Program, RunError, ValueKind};

const LONGEST: usize = 60;
const ALPHABETS: [&str; 6] = [
    "ab",
    "01",
    "0123456789",
    "abcdefghijklmnopqrstuvwxyz",
    "a-?0 9ж",
    "[a];\n",
];

/// One symbol repeated, symbols at random, or those with a long rising or falling run among them.
fn text(rng: &mut Rng, length: usize) -> String {
    let alphabet = Vec::from_iter(rng.choice(ALPHABETS).unwrap().chars());
    let mut text = Vec::from_iter((0..length).map(|_| alphabet[rng.usize(..alphabet.len())]));
    match rng.u8(..4) {
        0 => text.fill(alphabet[rng.usize(..alphabet.len())]),
        1 => {
            let mut run = Vec::from_iter(('a'..='z').take(rng.usize(2..20).min(length)));
            if rng.u8(..4) == 0 {
                run.reverse();
            }
            let start = rng.usize(..=length - run.len());
            text[start..start + run.len()].copy_from_slice(&run);
        }
        _ => {}
    }
    String::from_iter(text)
}

/// The most that a run may take.
fn moments(length: usize) -> u64 {
    100 + 8 * length as u64
}

/// At its start, with one input of this length and the others no longer.
pub(super) fn machine(program: &Program, rng: &mut Rng, length: usize) -> Machine {
    let rays = Vec::from_iter(input_rays(program));
    let (longest, mut inputs) = (rng.usize(..rays.len().max(1)), Inputs::new());
    for (index, (ray, kind)) in rays.into_iter().enumerate() {
        let length = if index == longest {
            length
        } else {
            rng.usize(..=length)
        };
        inputs = match kind {
            ValueKind::Text => inputs.text(ray, text(rng, length)),
            ValueKind::Number if rng.u8(..4) > 0 => inputs.number(ray, length),
            ValueKind::Number => {
                let digits = String::from_iter((0..length).map(|_| rng.digit(10)));
                inputs.number(ray, format!("1{digits}"))
            }
        };
    }
    let config = Config {
        threads: Some(1),
        kernel: Kernel::Scalar,
        start_instant: rng.u64(..128),
        max_moments: Some(moments(length)),
        max_cells: 600,
        ..Config::default()
    };
    Machine::new(program, &inputs, &config).unwrap()
}

/// One of the four faults, on `each` inputs of every length up to 60 and more of the shortest.
pub(super) fn fault(program: &Program, rng: &mut Rng, each: usize) -> Option<RunError> {
    let count = |length| if length <= 6 { 4 * each } else { each };
    let mut lengths = (0..=LONGEST).flat_map(|length| std::iter::repeat_n(length, count(length)));
    lengths.find_map(|length| {
        // Signals that never rest would keep it settling for far longer.
        let end = 2 * MOMENT * moments(length);
        let error = machine(program, rng, length)
            .run_until(end, |_| true)?
            .error;
        error.filter(is_one_of_the_four)
    })
}

pub(super) fn is_one_of_the_four(error: &RunError) -> bool {
    use ErrorKind::{AmbiguousHandler, Busy, Conflict, NoHandler};
    matches!(error.kind, Conflict | Busy | NoHandler | AmbiguousHandler)
}
