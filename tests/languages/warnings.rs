use crate::{check_diagnostics, load, standard};

#[track_caller]
fn check(text: &str, given: &[&str], expected: &[&str]) {
    check_diagnostics(&standard(text).warnings(given), expected);
}

#[test]
fn the_stock_firmware_has_none() {
    check(".;", &[], &[]);
}

#[test]
fn a_ray_that_is_read_but_never_written_or_given() {
    let text = "total = 1; Out = totl; .;";
    check(text, &[], &["1:18 did you mean `total`?"]);
    check(text, &["totl"], &[]);
    check("[end]; goto end;", &[], &["1:13 `Const(end)`"]);
}

#[test]
fn a_declared_number_is_needed_even_if_it_is_written() {
    let text = "//! input N: number\nN = Next(N); .;";
    check(text, &[], &["2:10 add `N=DIGITS`"]);
    check(text, &["N"], &[]);
}

#[test]
fn labels_that_are_missing_or_repeated() {
    check(
        "[loop]; goto Const(lop);",
        &[],
        &["1:14 did you mean `loop`?"],
    );
    check("[a];\n[a];", &[], &["2:2 the one on line 1"]);
}

#[test]
fn a_phrase_with_no_pin_is_warned_of_once() {
    let text = "x = /# two geese #/; Out = Next(/# Two  geese #/); .;";
    check(text, &[], &["1:5 `/# the number of geese = 2 #/`"]);
    check("x = /# geese #/; Out = /# geese = 2 #/; .;", &[], &[]);
}

#[test]
fn two_rays_that_look_the_same() {
    check("x = 1; х = 2;", &[], &["1:8 the `х` here is Cyrillic"]);
    check("сумма = 1; Out = сумма;", &[], &[]);
}

#[test]
fn a_message_that_nothing_handles() {
    let driver =
        "SendTo_0 x (/# makr #/, 0);\nSendTo_0 Proc (/# mark #/, 0);\nSendTo_0 x (/# Mark #/, 0);";
    let program = load(&[("p.hsi", driver), ("p.smau", "cell:\n(/# mark #/, v)")]).unwrap();
    let expected = ["1:13 did you mean `mark`?", "2:16 no processor handler"];
    check_diagnostics(&program.warnings(&[]), &expected);
}
