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
        ("(a)(?1)", 4, "recursion"),
        ("(a)(?-1)", 4, "recursion"),
        (r"(a)\g<1>", 4, "recursion"),
        ("[^[]+", 3, r"`\[` is the symbol"),
        ("a(?=b)", 2, "look-around"),
        ("a(?<!b)", 2, "look-around"),
        ("\u{FEFF}\r(", 3, "never closed"),
    ] {
        let place = format!("pattern:1:{column}");
        mka(&["regex", "find", pattern, "text"], "").check_refusal(2, &[cause, &place, "^"]);
    }
}

#[test]
fn a_reading_that_is_not_perls_is_kept_and_warned_of() {
    for (pattern, text, found, warning) in [
        (
            "[[,a]+]",
            "a,]",
            "0..1\t\"a\"\n",
            "`\\[` is the symbol in both (at symbol 2)",
        ),
        (
            "(?xx)[a b]",
            " ",
            "0..1\t\" \"\n",
            "`(?xx)` skips it (at symbol 8)",
        ),
    ] {
        let run = mka(&["regex", "find", pattern, text], "");
        assert_eq!((run.status, &*run.out), (Some(0), found));
        assert!(run.err.contains(warning), "{run:?}");
        assert!(
            mka(&["automaton", "min", pattern], "")
                .err
                .contains(warning)
        );
    }
    for pattern in [
        r"[\[a]",
        "[[:alpha:]]",
        "[a-z&&[^b]]",
        "(?x)[a b]",
        "(?xx)[ab]",
    ] {
        mka(&["regex", "find", pattern, "a"], "").printed();
    }
}

#[test]
fn what_looks_like_a_long_option_is_no_operand() {
    for (arguments, guess) in [
        (&["automaton", "dfa", "--dot"][..], "`--format dot`"),
        (&["automaton", "dfa", "a", "--fromat=dot"], "`--format`"),
        (&["regex", "find", "a", "--al"], "`--all`"),
        (
            &["regex", "find", "--nothing-like", "a"],
            "no option `--nothing-like`",
        ),
    ] {
        mka(arguments, "").check_refusal(2, &[guess, "put `--` before it"]);
    }
    check(&["find", "--", "--al", "--al"], 0, "0..4\t\"--al\"\n");
    check(&["find", "--.", "--1"], 0, "0..3\t\"--1\"\n");
    check(&["find", "-?[0-9]+", "-12"], 0, "0..3\t\"-12\"\n");
}

/// The cap leaves room for the text, but for no copy of it and no list of its matches.
#[cfg(target_os = "linux")]
#[test]
fn a_large_text_is_not_copied() {
    let (_text, text) = crate::file(vec![b'a'; 6 << 20]);
    let (_zeros, zeros) = crate::file(vec![0; 20 << 20]);
    let (_rules, rules) = crate::file("%%\n\\0+ A");
    for arguments in [
        format!("regex match '.*' --file {zeros}"),
        format!("regex find 'a*+' --all --file {text}"),
        format!("lex {rules} {zeros}"),
    ] {
        let script = format!("ulimit -v 100000; exec \"$0\" {arguments} >/dev/null");
        let mut shell = std::process::Command::new("sh");
        let output = shell
            .args(["-c", &script, env!("CARGO_BIN_EXE_mka")])
            .output()
            .unwrap();
        assert!(output.status.success(), "{arguments}: {output:?}");
    }
}
