//! Odd-even transposition sort, against the standard library's.

use mka::Inputs;

use crate::{assert_halts_with, load, most_cells_busy, run_on_both_kernels, start};

fn sorted(text: &str) -> String {
    let mut symbols: Vec<char> = text.chars().collect();
    symbols.sort_unstable();
    symbols.into_iter().collect()
}

/// By the 0-1 principle, this shows that all strings of these lengths are sorted.
#[test]
fn every_string_of_bits_up_to_length_10() {
    let program = load("sort");
    for length in 0..=10 {
        for bits in 0..1 << length {
            let text: String = (0..length).map(|at| ['0', '1'][bits >> at & 1]).collect();
            // The rounds alternate on a grid of two moments, so there are two ways to start.
            for start_instant in [0, 16] {
                let inputs = Inputs::new().text("x", &text);
                let mut machine = start(&program, &inputs, |it| it.start_instant = start_instant);
                assert_halts_with(&machine.run(), "x", &sorted(&text));
            }
        }
    }
}

#[test]
fn long_strings_of_any_symbols() {
    let (program, mut random) = (load("sort"), fastrand::Rng::with_seed(1));
    for length in crate::rounds::repeated([31, 32, 33, 64, 65, 500]) {
        let any: String = (0..length).map(|_| random.char(..)).collect();
        let falling = sorted(&any).chars().rev().collect();
        for text in [any, falling] {
            let report = run_on_both_kernels(&program, &Inputs::new().text("x", &text));
            assert_halts_with(&report, "x", &sorted(&text));
        }
    }
}

#[test]
fn all_cells_work_at_once() {
    let inputs = Inputs::new().text("x", "ba".repeat(50));
    assert!(most_cells_busy(&load("sort"), &inputs) >= 100);
}
