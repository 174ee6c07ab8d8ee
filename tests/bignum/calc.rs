//! `mka calc`: results, files, exit statuses and messages.

use std::io::Write;
use std::process::{Command, Output};

fn run(arguments: &str) -> Output {
    let mut mka = Command::new(env!("CARGO_BIN_EXE_mka"));
    mka.arg("calc").args(arguments.split('|').flat_map(words));
    mka.output().unwrap()
}

/// A path may hold spaces, so an `@PATH` stands whole between bars.
fn words(part: &str) -> Vec<&str> {
    match part.starts_with('@') {
        true => vec![part],
        false => part.split_whitespace().collect(),
    }
}

#[track_caller]
pub(crate) fn printed(arguments: &str) -> String {
    let output = run(arguments);
    assert!(output.status.success(), "{arguments}: {output:?}");
    assert_eq!(output.stderr, b"");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn check_refusal(arguments: &str, status: i32, expected: &str) {
    let output = run(arguments);
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(status), "{message}");
    assert!(message.contains(expected), "{message}");
    assert_eq!(output.stdout, b"");
}

/// The file, which lives as long as the first value, and its operand.
fn file(bytes: &[u8]) -> (impl Sized + use<>, String) {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    let operand = format!("|@{}|", file.path().display());
    (file, operand)
}

#[test]
fn results() {
    for (arguments, expected) in [
        ("add a2 F9 --base 16", "19B"),
        ("add 1101 1011 --base 2", "11000"),
        ("sub 1_000 +01", "999"),
        ("sub 3 5", "0"),
        ("mul ZZ zz --base 36", "ZY01"),
        ("div 100 7", "14"),
        ("rem 100 7", "2"),
        ("cmp 007 7", "0"),
        ("cmp 9 10", "1"),
        ("cmp 21 12 --base 3", "2"),
        ("add 8 4 --states 10", "2"),
        ("sub 3 5 --states 100 --base 16", "FE"),
        ("mul 16 17 --states 256", "16"),
        ("div 19 12 --states 10", "4"),
        ("rem 19 14 --states 10", "1"),
        ("cmp 11 2 --states 10", "1"),
        ("add 5 6 --states 1", "0"),
    ] {
        assert_eq!(printed(arguments), format!("{expected}\n"), "{arguments}");
    }
}

#[test]
fn refusals() {
    check_refusal("div 1 0", 1, "division by zero");
    check_refusal("rem 1 20 --states 10 --steps", 1, "multiple of --states");
    check_refusal("add 1 1 --states 0", 2, "at least 1 state");
    check_refusal("add 1 1 --states 2 --base 2", 2, "--states: '2' at place 1");
    check_refusal("add 1 -5", 2, "operand B: '-' at place 1");
    check_refusal("add 1 1 --base 37", 2, "2..=36");
    check_refusal("add @no-such-file 1", 2, "cannot read no-such-file");
    check_refusal("add @ 1", 2, "needs a path");
    check_refusal("add @- @-", 2, "only one number");
}

#[test]
fn operands_come_from_files() {
    let (_kept, marked) = file("\u{FEFF}1 000\r\n".as_bytes());
    let (_kept, utf16) = file(b"\xFF\xFE7\0\r\0\n\0");
    let product = printed(&format!("mul {marked} 3 --states {utf16}"));
    assert_eq!(product, "4\n");
    let (_kept, two_lines) = file(b"12\n34\n");
    check_refusal(&format!("add {two_lines} 1"), 2, "at place 3");
}

#[test]
fn the_size_of_operands_is_limited() {
    assert_eq!(printed("add 000999 1 --max-digits 3"), "1000\n");
    check_refusal("add 1 1000 --max-digits 3", 3, "--max-digits");
    let long = "1".repeat(1001);
    check_refusal(&format!("add {long} 1 --steps"), 3, "with --steps is 1000");
    let (_kept, huge) = file(&vec![b'1'; 10_000_001]);
    check_refusal(&format!("add {huge} 1"), 3, "has 10000001 digits");
}
