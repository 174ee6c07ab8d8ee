//! The firing squad, watched instant by instant.

use mka::Inputs;

use crate::{assert_aborts, assert_halts_with, load, run, run_on_both_kernels, start};

#[test]
fn all_fire_in_one_instant_and_none_before() {
    let program = load("squad");
    for length in 1..=200 {
        let (waiting, fired) = ("o".repeat(length), "*".repeat(length));
        let mut machine = start(&program, &Inputs::new().text("x", &waiting), |_| {});
        while machine.string("x").unwrap() == waiting {
            assert_eq!(machine.step(), None, "{length} soldiers never fire");
        }
        assert_eq!(machine.string("x").unwrap(), fired);
        let moments = machine.progress().instant / 16;
        assert!(moments <= 2 * length as u64 + 2, "{length}: {moments}");
        assert_halts_with(&machine.run(), "x", &fired);
    }
}

#[test]
fn a_long_squad() {
    let report = run_on_both_kernels(&load("squad"), &Inputs::new().text("x", "o".repeat(3001)));
    assert_halts_with(&report, "x", &"*".repeat(3001));
}

#[test]
fn no_soldiers() {
    assert_aborts(run(&load("squad"), &Inputs::new()), "no soldiers");
}
