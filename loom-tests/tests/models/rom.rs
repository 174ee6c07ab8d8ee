//! Standard SI, which the processor interprets with the stock ROM.

use loom_tests::{Checked, Model};
use mka::{Inputs, Program, Source};

use crate::{Expectations, check};

/// Runs `text` on the rays x and y. A command takes hundreds of instants, so the search is shallow.
#[track_caller]
fn interpret(text: &str, [x, y]: [&str; 2]) -> Checked {
    let program = Program::load(&Source::new("model.si", text)).unwrap();
    let given = [("x", x), ("y", y)]
        .into_iter()
        .filter(|it| !it.1.is_empty());
    let inputs = given.fold(Inputs::new(), |all, (ray, text)| all.text(ray, text));
    let mut model = Model::new(&program, inputs);
    (model.window, model.preemptions, model.skips_repeats) = (2, Some(1), true);
    model.max_moments = 1000;
    check(model)
}

#[test]
fn a_fetch() {
    let checked = interpret(".;", ["", ""]);
    assert_eq!((&checked.report.error, checked.report.commands), (&None, 1));
    assert!(!checked.arrivals("first digit").is_empty());
}

#[test]
fn an_assignment() {
    interpret("y = x; .;", ["ab", ""]).assert_halts_with("y", "ab");
}

#[test]
fn a_comparison() {
    interpret("x = Comp(x, y); .;", ["ac", "ab"]).assert_halts_with("x", "2");
}

#[test]
fn a_slice() {
    interpret("x = str(x, y, y); .;", ["abcd", "2"]).assert_halts_with("x", "bc");
}

#[test]
fn a_goto() {
    let checked = interpret("goto x; x = 0; [a]; .;", ["a", ""]);
    checked.assert_halts_with("x", "a");
}

#[test]
fn a_call_of_the_number_module() {
    // 12 × 3, units first.
    interpret("x = Mul(x, y); .;", ["21", "3"]).assert_halts_with("x", "63");
}

#[test]
fn a_call_of_the_pattern_module() {
    interpret("x = Find(x, y); .;", ["abc", "c+"]).assert_halts_with("x", "3");
}
