use mka::{Loader, Source};

use crate::{check_diagnostics, load};

#[track_caller]
fn check(name: &str, text: &str, expected: &[&str]) {
    let error = match name.ends_with(".smau") {
        true => load(&[("stop.hsi", ".;"), (name, text)]),
        false => load(&[(name, text)]),
    };
    check_diagnostics(error.expect_err(text).errors(), expected);
}

#[test]
fn standard_si() {
    for (text, expected) in [
        ("x = lenn(y);", "1:5 did you mean `len`?"),
        ("x = Cosnt(a b);", "1:13 did you mean `Const`?"),
        ("gotto x;", "1:1 did you mean `goto`?"),
        ("x = \"abc\";", "1:5 text is written `Const(text)`"),
        ("x = y + 1;", "1:7 use `Add(a, b)`"),
        ("x = -5;", "1:5 no negative numbers"),
        ("0 = x;", "1:1 can be read, but not assigned"),
        ("Program() = x;", "1:1 can be read, but not assigned"),
        ("x = str(x, 1);", "1:5 takes 3 arguments, not 2"),
        ("x = Add(x);", "1:5 takes 2 or 3 arguments"),
        ("x = Find(x, y, 0);", "1:5 takes 2 arguments"),
        ("x = len(len(y));", "1:9 cannot stand as an argument"),
        ("loop:", "1:1 a label is written `[name];`"),
        ("if x = 1 goto y;", "1:1 a branch is a `goto`"),
        ("goto(x);", "1:8 takes no brackets"),
        ("[1];", "1:2 starts with a letter"),
        ("x__y = 1;", "1:1 one at a time"),
        ("x = Const(abc;", "1:5 no `)` on its line"),
        ("x = /# abc;", "1:5 no `#/`"),
        ("x = /# a /# b #/;", "1:5 no `#/`"),
        ("x = 1; /* abc", "1:8 no `*/`"),
        ("x = 1\n.;", "1:6 expected `;`"),
        ("x = /# a = 1 #/; y = /# A = 2 #/;", "1:22 already pinned"),
        ("wait_0;", "1:1 belongs to hardware SI"),
        ("x = @y;", "1:5 belongs to hardware SI"),
        ("x = y.Register;", "1:6 belongs to hardware SI"),
        ("//! input N: nubmer\n.;", "1:14 did you mean `number`?"),
        ("//! inptu N: number\n.;", "1:5 did you mean `input`?"),
        ("//! input N, N: text\n.;", "1:14 declared twice"),
        ("//! output Program: text\n.;", "1:12 predefined"),
    ] {
        check("p.si", text, &[expected]);
    }
}

#[test]
fn hardware_si() {
    for (text, expected) in [
        ("Setmode SI;", "1:1 belongs in a handler"),
        ("Setmode SMUA;", "1:9 did you mean `SMAU`?"),
        ("SendTo_4 x (1, 1);", "1:1 from -4 to 3"),
        ("wait_-5;", "1:1 from -4 to 3"),
        ("SnedTo_0 x (1, 1);", "1:1 did you mean `SendTo_0`?"),
        ("SendTo_0 (1, 1);", "1:10 destination"),
        ("SendTo_0 NextCell (1, 1);", "1:10 sends to a ray"),
        ("SendTo_0 x (Const(a), 1);", "1:13 a phrase or a number"),
        ("x = @y;", "1:5 `@` takes a register"),
        ("register r; r.p1 = 1;", "1:13 is `@r`"),
        ("x.Regster = 1;", "1:3 did you mean `Register`?"),
        ("Abort oops;", "1:7 `Const(why)`"),
    ] {
        check("p.hsi", text, &[expected]);
    }
}

#[test]
fn smau() {
    for (text, expected) in [
        ("register q", "1:1 in no section"),
        ("procesor:", "1:1 did you mean `processor`?"),
        ("cell:\nregister big: 10", "2:15 one symbol or empty"),
        ("cell:\nregister rv", "2:10 built in"),
        ("cell:\nregister a: 0\nregister a: 1", "3:10 other values"),
        ("processor:\nregister a: 0", "2:13 no list of values"),
        ("cell:\n rv = 1", "2:2 in no handler"),
        ("cell:\n (1, v)", "2:2 column 1"),
        ("cell:\n(1, v)\nrv = 1", "3:1 indented"),
        ("cell:\n(1, v)^X", "2:8 `R` or `S`"),
        ("cell:\n(1, v) rv = 1", "2:8 expected `,`"),
        ("cell:\n(1, v), IsNun(v)", "2:9 did you mean `IsNum`?"),
        ("cell:\n(1, v), IsFrist = 1", "2:9 did you mean `IsFirst`?"),
        ("cell:\n(1, v)\n v = 1", "3:2 only a register"),
        ("cell:\n(1, v)\n rv = len(v)", "3:7 no function or table"),
        ("cell:\n(1, v)\n Setmode SI", "3:2 a cell cannot"),
        (
            "cell:\n(1, v)\n SendTo_0 NexCell (1, v)",
            "3:11 `NextCell`?",
        ),
        ("cell:\n(1, v)\n SendTo_0 Proc (1)", "3:17 `(type, value)`"),
        (
            "processor:\n(1, v), x = 1",
            "2:9 cannot read a ray's string",
        ),
        ("processor:\n(1, v)\n goto v", "3:2 no `goto`"),
        ("processor:\n(1, v)\n Setmode SMAU", "3:2 already"),
    ] {
        check("p.smau", text, &[expected]);
    }
}

#[test]
fn all_errors_come_in_one_go_whatever_the_line_ends() {
    let text = "x = lenn(y); y = ;\nfine = 1;\n\t0 = x\n\u{A0}gotto x;";
    let expected = [
        "1:5 no function",
        "1:18 found `;`",
        "3:2 not assigned",
        "3:7 `;`",
        "4:2 no command",
    ];
    for line_end in ["\n", "\r\n", "\r"] {
        check("p.si", &text.replace('\n', line_end), &expected);
    }
}

#[test]
fn a_cyrillic_look_alike_is_named() {
    let hint = "1:5 the `е` here is Cyrillic, not the Latin `e`; did you mean `Next`?";
    check("p.si", "x = Nеxt(0);", &[hint]);
    check("p.si", "gоto x;", &["1:1 the `о` here is Cyrillic"]);
    check(
        "p.smau",
        "cell:\n(1, v), р1 = 1",
        &["2:9 the `р` here is Cyrillic"],
    );
}

#[test]
fn an_error_shows_its_line_and_marks_the_place() {
    let error = load(&[("p.si", ".;\nдлина = lenn(x);")]).unwrap_err();
    let expected = "\
error: `lenn` is no function
 --> p.si:2:9
  |
2 | длина = lenn(x);
  |         ^^^^
  |
  = help: did you mean `len`?";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn firmware_has_one_rom() {
    let (rom, program) = (Source::new("rom.hsi", ".;"), Source::new("p.si", ".;"));
    let none = Loader::new().firmware([]).load(&program).unwrap_err();
    check_diagnostics(none.errors(), &["1:1 no ROM"]);
    let two = Loader::new().firmware([rom.clone(), rom]).load(&program);
    check_diagnostics(two.unwrap_err().errors(), &["1:1 already has a ROM"]);
    let handlers = load(&[("p.smau", "cell:")]).unwrap_err();
    check_diagnostics(handlers.errors(), &["1:1 `--smau`"]);
}
