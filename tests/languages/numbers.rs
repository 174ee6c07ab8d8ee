//! Numbers, fields and tables, by hand: what they mean, how they are shown, and their errors.

use mka::{Config, ErrorKind, Inputs, Machine, Program, Report};

use crate::{check_diagnostics, load};

pub(crate) fn program(driver: &str, handlers: &str) -> Program {
    let loaded = load(&[("p.hsi", driver), ("p.smau", handlers)]);
    loaded.unwrap_or_else(|error| panic!("{error}\n{handlers}"))
}

fn run(driver: &str, handlers: &str, x: &str) -> Report {
    let (program, inputs) = (program(driver, handlers), Inputs::new().text("x", x));
    Machine::new(&program, &inputs, &Config::default())
        .unwrap()
        .run()
}

#[track_caller]
fn check_out(report: Report, expected: &str) {
    assert_eq!((&report.error, report.ray("Out")), (&None, Some(expected)));
}

#[test]
fn only_the_result_must_fit() {
    let handlers = "cell:\n(1, v)\n rv = rv + v - 5";
    check_out(
        run("SendTo_0 x (1, 7); wait; Out = x; .;", handlers, "5"),
        "7",
    );
}

#[test]
fn the_new_words_may_still_name_registers() {
    let cell = "cell:\nregister table, let, min, message, symbol, for, Next\n(1, v)\n table = v\n \
                let = table\n min = let\n message = min\n symbol = message\n for = symbol\n Next = for\n";
    let processor = "processor:\nregister message, let\n(2, v)\n message(1) = v\n let = message\n Out = let\n Setmode SI";
    let driver = "SendTo_0 x (1, 7); wait; SendTo_0 Proc (2, x.Next); Setmode SMAU; .;";
    check_out(run(driver, &format!("{cell}{processor}"), "a"), "7");
}

#[test]
fn the_processor_sees_numbers_and_states_as_strings() {
    let handlers = "cell:\nregister mode: idle, busy\nregister n: 0..999\nmessage (1, mode, n)\nmessage (2)\n\
        table next(1)\n idle: busy\n busy: idle\n\
        (1, idle, v)\n n = v + 1\n SendTo_-1 Proc (1, next(mode), n)\n\
        processor:\n(1, busy, v), v % 2 = 0\n Out = next(busy)\n Out() = v\n SendTo_0 Proc (2)\n(2)\n Setmode SI";
    let driver =
        "SendTo_0 x (1, idle, 119); Setmode SMAU; x.mode = busy; Out() = x.mode; Out() = x.n; .;";
    check_out(run(driver, handlers, ""), "idle021busy021");
}

#[test]
fn an_if_sees_what_was_assigned() {
    let handlers = "cell:\n(1, v)\n rv = v\n wait_0\n if rv = 3\n  rv = 4\n\
                    processor:\nregister r\n(2, v)\n r = v + 1\n if r = 5\n  Out = r\n Setmode SI";
    let driver = "SendTo_0 x (1, 3); wait_2; SendTo_0 Proc (2, x.rv); Setmode SMAU; .;";
    check_out(run(driver, handlers, ""), "5");
}

#[test]
fn the_processors_operators_take_numbers_of_any_length() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let [a, b] =
            [(); 2].map(|()| num_bigint::BigUint::from(random.u128(..)) << random.u8(..) >> 100_u8);
        let shift = random.usize(..400);
        for (formula, expected) in [
            (format!("{a} & {b}"), &a & &b),
            (format!("{a} | {b}"), &a | &b),
            (format!("{a} ^ {b}"), &a ^ &b),
            (format!("{a} << {shift}"), &a << shift),
            (format!("{a} >> {shift}"), &a >> shift),
            (
                format!("max({a}, {b}) - min({a}, {b}) * 1"),
                (&a).max(&b) - (&a).min(&b),
            ),
        ] {
            check_out(
                run(&format!("Out = Reverse({formula}); x = 0; .;"), "", ""),
                &expected.to_string(),
            );
        }
    }
    let error = run("x = 1 << 99999999999999999999999; .;", "", "")
        .error
        .unwrap();
    assert!(error.message.contains("--register-width"), "{error}");
}

#[test]
fn faults_say_what_would_fit() {
    for (body, words) in [
        ("n = v * 100", "`n` cannot hold 700: its range is 1..255"),
        ("rv = v * 2", "a number above 9 fits only a range"),
        ("mode = v", "`mode` cannot hold '7'"),
        ("n = mode + 1", "arithmetic on idle"),
        ("n = 1 / (v - 7)", "division by 0"),
        ("n = t(v)", "no row of `t` fits '7'"),
    ] {
        let handlers = format!(
            "cell:\nregister n: 1..255\nregister mode: idle\ntable t(1)\n 1: 1\n(1, v)\n {body}"
        );
        let error = run("SendTo_0 x (1, 7); .;", &handlers, "").error.unwrap();
        assert_eq!(error.kind, ErrorKind::Firmware);
        assert!(error.message.contains(words), "{error}");
    }
    let error = run(
        "SendTo_0 Proc (1, 10); x = 0; .;",
        "processor:\nmessage (1, 0..9)\n(1, v)",
        "",
    )
    .error
    .unwrap();
    assert!(
        error.message.contains("cannot hold 10: its range is 0..9"),
        "{error}"
    );
}

#[test]
fn a_delivery_has_every_field() {
    let handlers = "cell:\nregister mode: idle, busy\nmessage (1, 0..999, mode, symbol, symbol)\n(1, _, _, _, _)";
    let program = program(
        "SendTo_0 x (1, 120, busy, Const(a), ChrEmpty); .;",
        handlers,
    );
    let mut machine = Machine::new(&program, &Inputs::new(), &Config::default()).unwrap();
    machine.observe(true);
    machine.run();
    let delivery = machine.take_deliveries().remove(0);
    assert_eq!(delivery.value, "021");
    assert_eq!(delivery.fields, ["120", "busy", "a", ""]);
}

#[test]
fn the_papers_notation() {
    let handlers =
        "cell:\n(1, ∅)\n wait₋₂\n SendToS₋₄ Proc (1, ⊖)\nprocessor:\n(1, ∅)^S\n Setmode SI";
    let report = run("SendTo₀ x (1, ∅); Setmode SMAU; .;", handlers, "");
    assert_eq!((report.error, report.instants), (None, 21));
    check_out(run("SendTo₀(1) = x; Out = SendTo₀; .;", "", "a"), "a");
}

#[test]
fn mistakes() {
    for (text, expected) in [
        ("register r: 9..1", "2:13 `1..9`"),
        ("register r: 0..4294967296", "2:16 within 0..4294967295"),
        ("register r: 0..=9", "2:16 includes both"),
        ("register r: 0..1, 5", "2:13 stands alone"),
        ("register r: 0, 12", "2:16 `0..12`"),
        ("register r: rv", "2:13 both a state and a register"),
        ("message (1, simbol)", "2:13 did you mean `symbol`?"),
        ("message (1, 0..1)\nmessage (1, 0..2)", "3:10 other fields"),
        (
            "message (1, 0..1, rv)\n(1, v)",
            "3:2 `message (/# 1 #/, 0..1, symbol)`",
        ),
        ("(1, a, b)", "2:2 declare more"),
        ("message (1, rv, rv)\n(1, v, v)", "3:8 names two fields"),
        ("table t\n 1: 1", "2:8 `table t(2)`"),
        ("table t(1)", "2:7 no rows"),
        (
            "table t(2)\n 1: 1",
            "3:2 takes 2 arguments, and this row has 1",
        ),
        ("table t(1)\n 1 = 1", "3:4 a colon"),
        ("table t(1)\n 1: _", "3:5 `_` stands only"),
        ("table t(1)\n 1: 1\n2: 1", "4:1 indented"),
        (
            "register r: idle\ntable t(1)\n idel: 1",
            "4:2 did you mean `idle`?",
        ),
        ("table t(1)\n 1: 1\ntable t(1)\n 1: 1", "4:7 already"),
        (
            "table t(1)\n 1: 1\n(1, v)\n rv = t(v, v)",
            "5:7 takes 1 argument, not 2",
        ),
        ("(1, v)\n rv = mni(v, 1)", "3:7 did you mean `min`?"),
        ("(1, v)\n rv = v < 1", "3:9 in brackets"),
        ("(1, v), v == 1", "2:11 the comparisons are"),
        ("(1, v), (v = 1) && (v = 2)", "2:17 joined by commas"),
        ("(1, v)\n if v\n  rv = v", "3:6 `a != 0`"),
        ("(1, v)\n rv = (v + 1", "3:13 expected `)`"),
        ("(1, v)\n rv = 18446744073709551616", "3:7 too large"),
        (
            "register r: 0..4294967295\n(1, v)\n r = r * r * 2",
            "4:6 might pass 2^64",
        ),
        (
            "register r: 0..64\n(1, v)\n let s = r\n r = 1 << s",
            "5:6 may reach 1 and 64",
        ),
        ("(1, v)\n let a = v\n a = 1", "4:2 keeps its value"),
        (
            "(1, v)\n if v = 1\n  let a = v\n rv = a",
            "5:7 not every way",
        ),
        (
            "processor:\n(1, v)\n if v = 1\n  let a = v\n Out = a",
            "6:8 not every way",
        ),
        (
            "processor:\n(1, v), x + 1 = 2",
            "3:9 cannot read a ray's string",
        ),
        ("(1, v), p_1 = 1", "2:9 write `p1`"),
        ("(1, v), p₂ = 1", "2:9 write `p2`"),
        ("(1, v)\nrv = v", "3:1 put spaces before it"),
        ("(1, v)\n SendTo0 NextCell (1, v)", "3:2 write `SendTo_0`"),
        (
            "(1, v)\n SendTo_{-2} NextCell (1, v)",
            "3:2 write `SendTo_-2`",
        ),
        ("(1, v)\n wait-2", "3:2 write `wait_-2`"),
        ("(1, v)\n wait₋₅", "3:2 from -4 to 3"),
    ] {
        let error =
            load(&[("p.hsi", ".;"), ("p.smau", &format!("cell:\n{text}"))]).expect_err(text);
        check_diagnostics(error.errors(), &[expected]);
    }
}

#[test]
fn what_cannot_pass_2_to_the_64_loads() {
    for formula in [
        "r * r + 2 * r",
        "1 << (r & 63)",
        "(r * r >> 32) * r",
        "r * r % 7 * r",
        "r * r / 4 * 4",
    ] {
        program(
            ".;",
            &format!("cell:\nregister r: 0..4294967295\n(1, v)\n r = {formula}"),
        );
    }
}

#[test]
fn a_constant_that_cannot_fit_is_warned_of() {
    let program = program(".;", "cell:\nregister r: 0..9\n(1, v)\n r = 12\n rv = 12");
    check_diagnostics(
        &program.warnings(&[]),
        &["4:6 holds `0..9`", "5:7 holds `symbol`"],
    );
}
