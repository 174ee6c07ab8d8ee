//! Every function of the modules, called from standard SI, hardware SI and a processor's handler.

use fastrand::Rng;
use mka::{Config, ErrorKind, Inputs, Loader, Machine, Report, Source};
use num_bigint::BigUint;
use regex::Regex;

use crate::{cells, number, text};

/// The reports of `Out = call;` in each of the three places, and in hardware SI on rays too.
fn reports(call: &str, arguments: [&str; 3]) -> [Report; 4] {
    let on_rays = format!("a = A; b = B; n = N; Out = {call}; .;");
    let driver = |middle: &str| {
        format!("register a, b, n, result; a = A; b = B; n = N; {middle} Out = result; .;")
    };
    let handler = format!("processor:\n(/# work #/, v)\n    result = {call}\n    Setmode SI\n");
    let handling = Loader::new().smau(Source::new("work.smau", handler));
    let ask = "SendTo_0 Proc (/# work #/, ChrEmpty); Setmode SMAU;";
    let [a, b, n] = arguments;
    let inputs = Inputs::new().text("A", a).text("B", b).text("N", n);
    [
        (Loader::new(), "call.si", on_rays.clone()),
        (Loader::new(), "rays.hsi", on_rays),
        (
            Loader::new(),
            "registers.hsi",
            driver(&format!("result = {call};")),
        ),
        (handling, "handler.hsi", driver(ask)),
    ]
    .map(|(loader, name, text)| {
        let program = loader.load(&Source::new(name, text)).unwrap();
        Machine::new(&program, &inputs, &Config::default())
            .unwrap()
            .run()
    })
}

#[track_caller]
fn check(call: &str, arguments: [&str; 3], expected: &str) {
    for (place, report) in reports(call, arguments).iter().enumerate() {
        let found = (report.ray("Out"), &report.error);
        assert_eq!(
            found,
            (Some(expected), &None),
            "{place}: {call} of {arguments:?}"
        );
    }
}

#[test]
fn arithmetic() {
    let mut rng = Rng::with_seed(4);
    for digits in crate::rounds::repeated([[2, 30, 1], [90, 40, 25], [300, 200, 150]]) {
        let [a, b, n] = &digits.map(|most| number(&mut rng, most));
        let (x, y) = (&(a % n), &(b % n));
        let mut cases = vec![
            ("Add(a, b)", a + b),
            ("Sub(a, b)", a - a.min(b)),
            ("Mul(a, b)", a * b),
            ("Div(a, b)", a / b),
            ("Rem(a, b)", a % b),
            ("Add(a, b, n)", (a + b) % n),
            ("Sub(a, b, n)", (x + n - y) % n),
            ("Mul(a, b, n)", a * b % n),
        ];
        if *y != BigUint::ZERO {
            cases.extend([("Div(a, b, n)", x / y), ("Rem(a, b, n)", x % y)]);
        }
        for (call, expected) in cases {
            check(call, [&cells(a), &cells(b), &cells(n)], &cells(expected));
        }
    }
}

#[test]
fn patterns() {
    let mut rng = Rng::with_seed(5);
    for pattern in crate::rounds::repeated(["b+я", r"\w*", "a|ab|b*?", "x", ""]) {
        let text = text(&mut rng, "abя", 14);
        let found = Regex::new(pattern).unwrap().find(&text);
        let place = found.map_or(0, |found| text[..found.start()].chars().count() + 1);
        let whole = Regex::new(&format!("^(?:{pattern})$")).unwrap();
        let arguments = [&text, pattern, ""];
        check(
            "Match(a, b)",
            arguments,
            &cells(u8::from(whole.is_match(&text))),
        );
        check("Find(a, b)", arguments, &cells(place));
        check(
            "Extract(a, b)",
            arguments,
            found.map_or("", |found| found.as_str()),
        );
    }
}

#[test]
fn bad_arguments_are_faults_of_the_program() {
    for (call, arguments, cause) in [
        ("Div(a, b)", ["7", "0", ""], "zero"),
        ("Rem(a, b, n)", ["7", "5", "5"], "zero"),
        ("Add(a, b, n)", ["7", "5", "0"], "state"),
        ("Mul(a, b)", ["7", "5x", ""], "\"5x\""),
        ("Find(a, b)", ["aa", r"(a)\1", ""], "back-reference"),
    ] {
        for report in reports(call, arguments) {
            let error = report.error.unwrap();
            assert_eq!(error.kind, ErrorKind::Program, "{call}");
            assert!(error.message.contains(cause), "{call}: {error}");
        }
    }
}
