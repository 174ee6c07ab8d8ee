//! Rules files: their layout, warnings and errors.

use crate::lexer::{LECTURE, cut};
use crate::{Run, file, mka};

fn run(rules: impl AsRef<[u8]>, text: &str) -> Run {
    let (_input, input) = file(text);
    mka(&["lex", "-", &input], rules)
}

#[test]
fn flex_layout() {
    for (rules, text, expected) in [
        ("ab a|b\n%%\n{ab}{2}c X", "bac", "X:bac"),
        (
            "x {y}+ /* later */\ny \"a b\"\n%%\n{x} X",
            "a ba b",
            "X:a ba b",
        ),
        ("%option caseless\n%%\nif X", "iF", "X:iF"),
        ("%%\n^#.* LINE\n.|\\n ;", "#a\nb#c\n#", "LINE:#a LINE:#"),
        (
            "%%\n\\+ return '+';\n\\} { return '}'; }",
            "+}",
            "'+':+ '}':}",
        ),
        (
            "%%\n//.* { /* skip } */ }\n\\*|/ OP\n<= LE",
            "/<=// c",
            "OP:/ LE:<=",
        ),
        (
            "%%\n  /* first */\n  ( |\\t)+ S\n  // second\n\\  T",
            " \t",
            "S: \t",
        ),
        ("%%\n[[:alpha:]\"]+ W\n\\x31\\062 N", "a\"12", "W:a\" N:12"),
    ] {
        assert_eq!(cut(rules, text), expected, "{rules}");
    }
}

#[test]
fn any_line_ends_and_marked_encodings() {
    let windows = format!("\u{FEFF}{}", LECTURE.replace('\n', " \r\n"));
    let utf16: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for rules in [
        windows.into_bytes(),
        utf16,
        LECTURE.replace('\n', "\r").into(),
    ] {
        assert_eq!(
            run(rules, "да 1").printed(),
            "1:1\tID\t\"да\"\n1:4\tNUMBER\t\"1\"\n"
        );
    }
}

#[test]
fn warnings_name_the_line() {
    for (rules, expected) in [
        (
            "[a-z]+ ID\n\nif IF",
            "4: the rule for IF can never win: earlier rules, such as that on line 2,",
        ),
        ("a A\nb B\n[ab] C", "4: the rule for C can never win"),
        ("a A\n^a B", "3: the rule for B can never win"),
        ("a* A", "2: the rule for A matches the empty string"),
        ("a+ A\na* ;", "3: this rule can never win"),
        (
            "a A\n\"\" B",
            "3: the rule for B can never win: it matches no text",
        ),
        ("a", "2: this rule has no action"),
        ("a { n = atoi(yytext); return A; }", "2: C code"),
        ("a A\n<<EOF>> { return 0; }", "3: a rule for <<EOF>>"),
    ] {
        let run = run(format!("%%\n{rules}"), "a");
        assert_eq!(run.status, Some(0), "{run:?}");
        assert!(
            run.err
                .contains(&format!("warning: standard input:{expected}")),
            "{run:?}"
        );
    }
    run("%%\n^a A\na B\nif IF\n[a-z]+ ID", "a").printed();
}

#[test]
fn errors_name_the_cause_and_the_place() {
    for (rules, cause, place) in [
        ("a A", "`%%`", ""),
        ("%%\n", "no rule", ""),
        ("d\n%%\na A", "a name and its pattern", ":1:1"),
        ("d a\nd b\n%%\na A", "already defined", ":2:1"),
        ("d [a\n%%\n{d} A", "never closed", ":1:3"),
        ("d a{d}\n%%\n{d} A", "in terms of itself", ":1:4"),
        ("%%\na{d} A", "`d` is not defined", ":2:2"),
        ("%%\nelse if X", "needs quotes", ":2:6"),
        ("%%\na { return A;\nb B", "never closed", ":2:3"),
        (
            "%%\na { if (x) return A; return B; }",
            "one named token",
            ":2:3",
        ),
        ("%%\na { BEGIN(S); }", "BEGIN", ":2:3"),
        (&format!("%%\na {}", "A".repeat(257)), "256 bytes", ":2:1"),
        ("%%\na |", "a rule after it", ":2:1"),
        ("%%\na/b A", "trailing context", ":2:2"),
        ("%%\na$ A", "trailing context", ":2:2"),
        ("%%\n<S>a A", "start conditions", ":2:1"),
        ("%x S\n%%\na A", "start conditions", ":1:1"),
    ] {
        run(rules, "a").check_refusal(2, &[cause, &format!("standard input{place}")]);
    }
}
