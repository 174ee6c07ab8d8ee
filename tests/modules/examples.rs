//! The examples that call the modules, on both engines.

use fastrand::Rng;
use mka::{Config, Direct, ErrorKind, Inputs, Machine, Program, Report, Source};
use num_bigint::BigUint;
use regex::Regex;

use crate::{cells, number, text};

fn example(name: &str) -> Program {
    let path = format!("{}/programs/examples/{name}", env!("CARGO_MANIFEST_DIR"));
    Program::load(&Source::new(name, std::fs::read_to_string(path).unwrap())).unwrap()
}

/// The report on which the engines agree.
#[track_caller]
fn run(program: &Program, inputs: &Inputs, config: &Config) -> Report {
    let mut machine = Machine::new(program, inputs, config).unwrap().run();
    let direct = Direct::new(program, inputs, config).unwrap().run();
    machine.messages = None;
    assert_eq!(machine, direct);
    direct
}

#[track_caller]
fn check(program: &Program, inputs: Inputs, expected: &str) {
    let report = run(program, &inputs, &Config::default());
    let output = &program.interface().outputs[0].name;
    assert_eq!(report.error, None);
    assert_eq!(report.ray(output), Some(expected), "{inputs:?}");
}

fn factorial(n: u32) -> String {
    cells((1..=n).map(BigUint::from).product::<BigUint>())
}

#[test]
fn factorials() {
    let program = example("factorial.si");
    let given = |n: u32| Inputs::new().number("N", n);
    check(&program, given(20), &cells(2_432_902_008_176_640_000_u64));
    for n in [0, 1, 2, 10, 21, 100] {
        check(&program, given(n), &factorial(n));
    }
    let mut direct = Direct::new(&program, &given(3000), &Config::default()).unwrap();
    assert_eq!(direct.run().ray("Out"), Some(&*factorial(3000)));
}

#[test]
fn a_factorial_must_fit_a_register() {
    let (program, mut config) = (example("factorial.si"), Config::default());
    config.register_width = factorial(40).len();
    let error = |n: u32| run(&program, &Inputs::new().number("N", n), &config).error;
    assert_eq!(error(40), None);
    assert_eq!(error(41).unwrap().kind, ErrorKind::Program);
}

#[test]
fn powers() {
    let (program, mut rng) = (example("power.si"), Rng::with_seed(1));
    let edges = [[4_u32, 13, 497], [0, 0, 7], [5, 0, 1], [14, 3, 7]];
    let case = |digits| [digits, 5, digits].map(|most| number(&mut rng, most));
    let seeded = Vec::from_iter(crate::rounds::repeated([3, 19, 60]).map(case));
    let edges = edges.map(|case| case.map(BigUint::from));
    for [base, exponent, modulus] in edges.iter().chain(&seeded) {
        let inputs = Inputs::new()
            .number("Base", base)
            .number("Exponent", exponent);
        let expected = cells(base.modpow(exponent, modulus));
        check(&program, inputs.number("Modulus", modulus), &expected);
    }
}

#[test]
fn totals() {
    let (program, mut rng) = (example("total.si"), Rng::with_seed(2));
    let case = |length| text(&mut rng, "00123456789 я\n", length);
    let seeded = Vec::from_iter(crate::rounds::repeated([30, 60]).map(case));
    let edges = ["", "none", "0 007 100", "99999999999999999999+1"];
    let numbers = Regex::new("[0-9]+").unwrap();
    for text in seeded.iter().map(String::as_str).chain(edges) {
        let found = numbers.find_iter(text).map(|found| found.as_str());
        let total: BigUint = found.map(|n| n.parse::<BigUint>().unwrap()).sum();
        check(&program, Inputs::new().text("Text", text), &cells(total));
    }
}

#[test]
fn filters() {
    let (program, mut rng) = (example("filter.si"), Rng::with_seed(3));
    for pattern in crate::rounds::repeated(["a|ab", "(?i)[aя]+", ".*b", "x"]) {
        let text = text(&mut rng, "aabЯ ,", 40) + " ab";
        let whole = Regex::new(&format!("^(?:{pattern})$")).unwrap();
        let words = text.split([' ', ',']).filter(|word| whole.is_match(word));
        let inputs = Inputs::new().text("Text", &text).text("Pattern", pattern);
        check(&program, inputs, &Vec::from_iter(words).join(" "));
    }
    let inputs = Inputs::new().text("Text", "a").text("Pattern", "a(b");
    let error = run(&program, &inputs, &Config::default()).error.unwrap();
    assert!(error.message.contains("never closed (at symbol 2)"));
}
