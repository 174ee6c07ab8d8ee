//! `mka regex`: output, files, exit statuses and messages.

use crate::mka;

#[track_caller]
fn check(arguments: &[&str], status: i32, expected: &str) {
    let run = mka(&[&["regex"], arguments].concat(), "\u{FEFF}один 2\r\nthree");
    assert_eq!((run.status, &*run.out), (Some(status), expected), "{run:?}");
}

#[test]
fn spans_count_symbols() {
    check(&["find", r"\d+", "№ 101"], 0, "2..5\t\"101\"\n");
    check(
        &["find", r"-?\d", "-5", "--json"],
        0,
        "{\"span\": [0, 2]}\n",
    );
    check(
        &["match", "я|яя", "яя", "--json"],
        0,
        "{\"span\": [0, 2]}\n",
    );
    check(&["find", "", ""], 0, "0..0\t\"\"\n");
    let all = "0..4\t\"один\"\n5..6\t\"2\"\n8..13\t\"three\"\n";
    check(&["find", r"\w+", "--file", "-", "--all"], 0, all);
}

#[test]
fn no_match_is_status_1() {
    check(&["find", "x", "abc"], 1, "");
    check(&["match", "b", "abc", "--json"], 1, "{\"span\": null}\n");
    check(
        &["find", "x", "a", "--all", "--json"],
        1,
        "{\"span\": null}\n",
    );
    check(&["find", "a$", "a\n"], 1, "");
}

#[test]
fn the_text_is_given_once() {
    check(&["find", "a"], 2, "");
    check(&["find", "a", "a", "--file", "-"], 2, "");
    check(&["find", "a", "--file", "no such file"], 2, "");
}

#[test]
fn a_bad_pattern_is_marked_at_the_place() {
    for (pattern, column, cause) in [
        ("яя(b", 3, "never closed"),
        ("ab)", 3, "closes no group"),
        ("a[b", 2, "never closed"),
        ("a[z-a]", 3, "backwards"),
        ("a|*", 3, "nothing to repeat"),
        ("a{3,2}", 2, "minimum"),
        ("a\\", 2, "lone backslash"),
        (r"a\q", 2, "no escape"),
        (r"(a)\1", 4, "back-reference"),
        ("a(?=b)", 2, "look-around"),
        ("a(?<!b)", 2, "look-around"),
        ("\u{FEFF}\r(", 3, "never closed"),
    ] {
        let place = format!("pattern:1:{column}");
        mka(&["regex", "find", pattern, "text"], "").check_refusal(2, &[cause, &place, "^"]);
    }
}
