//! Whatever can grow stops at a limit, and the message names its flag.

use mka::regex::{Lexer, Regex};

use crate::{file, mka};

const HUGE_DFA: &str = "(a|b)*a(a|b){40}";

#[test]
fn the_default_limits() {
    let run = mka(&["regex", "find", "((a{999}){999}){999}", "a"], "");
    run.check_refusal(3, &["16777216 bytes", "--max-pattern-bytes"]);
    let run = mka(&["automaton", "dfa", HUGE_DFA], "");
    run.check_refusal(3, &["268435456 bytes", "--max-automaton-bytes"]);
    let found = mka(&["regex", "find", HUGE_DFA, &"ab".repeat(21)], "").printed();
    assert!(found.starts_with("0..41\t"));
}

#[test]
fn every_construction_counts_its_bytes() {
    let dense = mka(&["automaton", "min", "(a|b)*a(a|b){7}", "--json"], "").printed();
    let (_rules, rules) = file(format!("%%\n{HUGE_DFA} A"));
    for arguments in [
        &["automaton", "nfa", "a{99999}"][..],
        &["automaton", "nfa", "[a-z]{4000}", "--json"],
        &["automaton", "positions", "(a?){999}"],
        &["automaton", "no-epsilon", "(a?){999}"],
        &["automaton", "min", HUGE_DFA],
        &["automaton", "equal", HUGE_DFA, HUGE_DFA],
        &["automaton", "regex", "--file", "-"],
        &["lex", &rules],
    ] {
        let run = mka(
            &[arguments, &["--max-automaton-bytes=1000000"]].concat(),
            &dense,
        );
        run.check_refusal(3, &["--max-automaton-bytes"]);
    }
}

#[test]
fn definitions_cannot_double_for_ever() {
    let doubling: String = (0..60)
        .map(|n| format!("d{} {{d{n}}}{{d{n}}}\n", n + 1))
        .collect();
    let error = Lexer::new(&format!("d0 a\n{doubling}%%\n{{d60}} A")).unwrap_err();
    assert!(error.is_limit());
}

#[test]
fn small_classes_that_are_slow_to_build_count_too() {
    for pattern in [r"\p{Zl}", r"(?i)[\0-\x{10FFFF}]"] {
        assert!(Regex::new(&pattern.repeat(20_000)).unwrap_err().is_limit());
    }
}

#[test]
fn deep_nesting_is_a_limit() {
    let chain: String = (0..9999)
        .map(|n| format!("d{n} {{d{}}}\n", n + 1))
        .collect();
    assert!(
        Lexer::new(&format!("{chain}%%\n{{d0}} A"))
            .unwrap_err()
            .is_limit()
    );
    for (start, repeated) in [("", "("), ("", "["), ("a", "{1}"), ("", "(?>")] {
        let pattern = start.to_owned() + &repeated.repeat(100_000);
        assert!(Regex::new(&pattern).unwrap_err().is_limit());
    }
    let tildes = "~".repeat(100_000);
    let run = mka(&["regex", "find", &tildes, "a", "--dialect=mimic"], "");
    run.check_refusal(3, &["--max-nesting"]);
    let run = mka(
        &["automaton", "min", "--file=-"],
        format!("{{\"a\":{}", "[".repeat(100_000)),
    );
    run.check_refusal(2, &["recursion limit"]);
    for element in [
        "<a>",
        "<a b='/>'>",
        "<a><!--</a>-->",
        "<a><![CDATA[</a>]]>",
        "<a><?b </a>?>",
    ] {
        let run = mka(&["automaton", "min", "--file=-"], element.repeat(100_000));
        run.check_refusal(2, &["nests at most"]);
    }
}

#[test]
fn the_deepest_pattern_allowed_fits_the_stack() {
    let nested = |levels, close: &str| "(b|a".repeat(levels) + &close.repeat(levels);
    assert!(
        Regex::new(&nested(250, ")?+"))
            .unwrap()
            .is_full_match("aab")
    );
    assert!(Lexer::new(&format!("%%\n{} A", nested(250, ")?"))).is_ok());
    let (deepest, flag) = (nested(1000, ")?"), "--max-nesting=1000");
    mka(&["regex", "match", &deepest, "aab", flag], "").printed();
    for operation in ["nfa", "positions", "regex"] {
        mka(&["automaton", operation, &deepest, flag, "--json"], "").printed();
    }
}
