//! Rules files: their layout, warnings and errors.

use crate::lexer::{LECTURE, cut};
use crate::{Run, file, mka};

pub(crate) fn run(rules: impl AsRef<[u8]>, text: &str) -> Run {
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
        ("a REJECT;\na A", "2: this rule is left out, since REJECT"),
        ("a+/a+b A\na A", "2: dangerous trailing context"),
        ("  a A", "2: this indented line is read as a rule"),
        (
            "a|\\xe9 A",
            "2: an escape above \\x7F is read as the symbol",
        ),
        ("\\w A\n%%\nint n;", "2: `\\w` is read as in Perl"),
        (
            "a BEGIN(S);",
            "2: `S` is not a declared start condition; INITIAL is taken",
        ),
        (
            "a { s = YY_START; s = f(); BEGIN(s); }",
            "2: code that is not run also sets `s`",
        ),
        (
            "a A\n%%\nint main() {\n BEGIN(S); }",
            "5: `main` is not run, so its `BEGIN`",
        ),
        (" if (n) BEGIN(1);\na A", "2: this code steers the lexer"),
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
fn indented_lines_are_c_unless_they_can_only_be_rules() {
    for code in [
        "int n = 0;",
        "int N;",
        "size_t n;",
        "if (n) {\n  int_token;\n  }",
        "n++; /* int\nX */",
    ] {
        assert_eq!(
            cut(&format!("%%\n  {code}\n[a-z]+ A"), "int"),
            "A:int",
            "{code}"
        );
    }
    for rule in [
        "int A",
        "int { return A; }",
        "[a-z]+ A;",
        "{w}+ return A;",
        "x |\n  int A",
        "x+ f();\n  int A",
    ] {
        assert_eq!(
            cut(&format!("  w [a-z]\n%%\n  {rule}"), "int"),
            "A:int",
            "{rule}"
        );
    }
}

#[test]
fn every_match_can_be_shown() {
    let (_rules, rules) = file("%%\n[0-9]+ printf(\"number\");\n. ECHO;\n");
    let quiet = mka(&["lex", &rules], "12+");
    assert_eq!((quiet.status, &*quiet.out), (Some(0), ""));
    assert!(
        quiet.err.contains("no rule gives a token; --all"),
        "{quiet:?}"
    );
    let all = mka(&["lex", &rules, "--all"], "12+");
    assert_eq!(all.out, "1:1\tline 2\t\"12\"\n1:3\tline 3\t\"+\"\n");
    assert!(!all.err.contains("--all"), "{all:?}");
    let (_rules, rules) = file("%%\n\\n|a yymore();\nb B\n");
    let more = "1:1\tline 2\t\"\\n\"\n2:1\tline 2\t\"a\"\n1:1\tB\t\"\\nab\"\n";
    assert_eq!(mka(&["lex", &rules, "--all"], "\nab").printed(), more);
}

#[test]
fn the_stack_of_start_conditions_has_two_ends() {
    let rules = "%%\n\\( yy_push_state(INITIAL);\n\\) yy_pop_state();\na A";
    let empty = run(rules, "())a");
    assert_eq!((empty.status, &*empty.out), (Some(1), "1:4\tA\t\"a\"\n"));
    assert!(
        empty
            .err
            .contains(":1:3: yy_pop_state finds the stack empty"),
        "{empty:?}"
    );
    run(rules, &"(".repeat(1 << 20)).printed();
    run(rules, &("(".repeat(1 << 20) + "(a")).check_refusal(3, &["limit of 1048576"]);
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
        (&format!("%%\na {}", "A".repeat(257)), "256 bytes", ":2:1"),
        ("%%\na |", "a rule after it", ":2:1"),
        ("%%\na/b/c A", "only one trailing context", ":2:4"),
        ("%%\n<S>a A", "`S` is not declared", ":2:1"),
        ("%x S\n%%\n<S>{\na A", "never closed", ":3:1"),
        ("%x 1\n%%\na A", "names of start conditions", ":1:1"),
        ("%top {\n%%\na A", "never closed", ":1:1"),
    ] {
        run(rules, "a").check_refusal(2, &[cause, &format!("standard input{place}")]);
    }
}
