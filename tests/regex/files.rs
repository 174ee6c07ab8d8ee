//! Automata as JSON, JFLAP files, tables and DOT.

use crate::nfa::Nfa;
use crate::{Run, file, mka};

pub(crate) const JFLAP: &str = include_str!("data/numbers.jff");
pub(crate) const JSON: &str = include_str!("data/pairs.json");

fn run(arguments: &[&str], text: &str) -> Run {
    mka(&[&["automaton", "--file", "-"], arguments].concat(), text)
}

#[test]
fn jflap_has_words_ranges_and_empty_transitions() {
    let old = JFLAP.replace("<automaton>", "").replace("</automaton>", "");
    for text in [JFLAP, &old] {
        assert_eq!(run(&["equal", "-?([0-9]+|inf)"], text).printed(), "equal\n");
    }
    let trimmed = Nfa::parse(&run(&["trim", "--json"], JFLAP).printed());
    assert_eq!(
        trimmed.states,
        ["начало", "signed", "digits", "word", "_6", "_7"]
    );
    for label in ["a,b", "[a-zA-Z]", "[^x]", "a-z", "0|1", "0..9"] {
        let doubtful = run(&["nfa"], &JFLAP.replace(">inf<", &format!(">{label}<")));
        assert!(
            doubtful.err.contains(&format!("whole word {label:?}")),
            "{doubtful:?}"
        );
    }
}

#[test]
fn jflap_expressions() {
    let jff =
        |text| format!("<structure><type>re</type><expression>{text}</expression></structure>");
    for (expression, pattern) in [
        ("(0+1)*101", "[01]*101"),
        ("a*+b(!+c)+λ", "a*|bc?"),
        ("a**.&lt;{", r"a*\.<\{"),
        ("", "()"),
    ] {
        assert_eq!(
            run(&["equal", pattern], &jff(expression)).printed(),
            "equal\n"
        );
    }
    let bar = run(&["equal", r"a\|b"], &jff("a|b"));
    assert!(
        bar.out == "equal\n" && bar.err.contains("'|' is read as a plain symbol"),
        "{bar:?}"
    );
    for (expression, cause) in [
        ("a+", "is union"),
        ("(a+)b", "symbol 4"),
        ("*a", "symbol 1"),
        ("(a", "never closed"),
    ] {
        run(&["min"], &jff(expression)).check_refusal(2, &[cause, "standard input:1:27"]);
    }
}

#[test]
fn a_users_dfa_keeps_its_names() {
    let expected = "   state  [abc]  я  merges
>* A      B      -  {even,также}
   B      -      A  {odd}
";
    assert_eq!(run(&["min"], JSON).printed(), expected);
    assert_eq!(run(&["regex"], JSON).printed(), "([abc]я)*\n");
}

#[test]
fn written_json_reads_back() {
    let pattern = r#"\w[^a]|\s\\"|[\x00-\x{3FF}]+|(?s).\x{10FFFF}|[^\W\d]"#;
    for operation in ["nfa", "positions", "dfa", "min"] {
        let (_file, path) = file(mka(&["automaton", operation, pattern, "--json"], "").printed());
        let verdict = mka(&["automaton", "equal", pattern, "--file", &path], "");
        assert_eq!(verdict.printed(), "equal\n");
    }
    let twins = run(&["nfa", "--json"], &JFLAP.replace("signed", "digits")).printed();
    assert_eq!(
        run(&["equal", "-?([0-9]+|inf)"], &twins).printed(),
        "equal\n"
    );
}

#[test]
fn names_and_symbols_stay_text() {
    let json = r#"{"states": ["a\"];\n\\N&lt;", 2], "start": 2, "accepting": [2],
        "transitions": [[2, "\\", 2], [2, "\n", 2], [2, null, 2], [2, " ", "a\"];\n\\N&lt;"]]}"#;
    let dot = r#"digraph automaton {
  rankdir=LR;
  node [shape=circle];
  start [shape=point];
  0 [label="a\"];\\n\\N&amp;lt;"];
  1 [label="2", shape=doublecircle];
  start -> 1;
  1 -> 0 [label="[ ]"];
  1 -> 1 [label="ε, \\, \\n"];
}
"#;
    assert_eq!(run(&["nfa", "--format", "dot"], json).printed(), dot);
    assert_eq!(run(&["nfa"], json).printed().lines().count(), 3);
}

#[test]
fn a_bad_file_is_refused_with_the_place() {
    for (text, from, to, expected) in [
        (JSON, "\"start\"", "\"begin\"", "\"start\" is missing"),
        (
            JSON,
            "\"odd\", \"также\"]",
            "\"odd\", \"odd\"]",
            "item 3 of \"states\"",
        ),
        (
            JSON,
            "\"я\", \"также\"",
            "\"я\", \"x\"",
            "item 2 of \"transitions\": \"x\" is not",
        ),
        (JSON, "\"я\"", "\"ab\"", "\"ab\" is not one symbol"),
        (JSON, "\"я\",", "", "expected [from, symbol, to]"),
        (JSON, "\"even\",\n", "\"even\"\n", "line 4 column 3"),
        (JSON, "{", "", "JSON or a JFLAP file"),
        (JFLAP, ">fa<", ">pda<", "standard input:2:2"),
        (JFLAP, "<initial/>", "", "no state is marked"),
        (JFLAP, "<final/>", "<initial/>", "standard input:6:3"),
        (JFLAP, "<to>8", "<to>3", "no state has this id"),
        (JFLAP, "id=\"8\"", "id=\"7\"", "the same id"),
        (JFLAP, "</automaton>", "", "bad XML"),
    ] {
        run(&["min"], &text.replacen(from, to, 1)).check_refusal(2, &[expected]);
    }
}

#[test]
fn operands_are_counted() {
    for arguments in [&["min", "a"][..], &["equal"], &["equal", "--file", "-"]] {
        run(arguments, JSON).check_refusal(2, &["error"]);
    }
}

#[test]
fn a_jflap_file_is_read_in_the_encoding_that_it_declares() {
    let read = |bytes: &[u8]| mka(&["automaton", "nfa", "--file=-"], bytes);
    let declared = JFLAP.replace("UTF-8", "windows-1251");
    let encoded = |text| encoding_rs::WINDOWS_1251.encode(text).0;
    let expected = read(JFLAP.as_bytes()).printed();
    assert!(expected.contains("начало"));
    assert_eq!(read(&encoded(&declared)).printed(), expected);
    read(&encoded(JFLAP)).check_refusal(2, &["not UTF-8", "--encoding"]);
}
