//! Tokens, against a plain model and the lecture's cases.

use fastrand::Rng;
use mka::regex::Lexer;

use crate::model::{self, Features, Pattern};
use crate::{file, mka, whole};

pub(crate) const LECTURE: &str = include_str!("data/lecture.l");

/// `NAME:text` for each token, with `?` for unmatched text.
pub(crate) fn cut(rules: &str, text: &str) -> String {
    let lexer = Lexer::new(rules).unwrap();
    let tokens = lexer.tokens(text);
    let shown = tokens.map(|t| format!("{}:{}", t.name().unwrap_or("?"), &text[t.bytes()]));
    shown.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_longest_match_then_the_first_rule() {
    let expected = "IF:if ID:ifhappy RELOP:>= NUMBER:3.14 ELSE:else ID:да2";
    assert_eq!(cut(LECTURE, "if ifhappy>=3.14\nelse да2"), expected);
}

#[test]
fn backing_up() {
    assert_eq!(cut(LECTURE, "1.2345E+a"), "NUMBER:1.2345 ID:E OP:+ ID:a");
    let dots = "%%\n\".\" DOT\n\"...\" DOTS";
    assert_eq!(cut(dots, ".."), "DOT:. DOT:.");
    assert_eq!(cut(dots, "....."), "DOTS:... DOT:. DOT:.");
}

/// A quadratic scan would not finish these.
#[test]
fn backing_up_takes_linear_time() {
    for (rules, letter, tokens) in [
        ("%%\na A\na*b B", "a", 1_000_000),
        ("%%\nя A\n(яяя)*b B\n(яя)*c C", "я", 1_000_000),
        ("%%\na*b B", "a", 1),
    ] {
        let (lexer, text) = (Lexer::new(rules).unwrap(), letter.repeat(1_000_000));
        assert_eq!(lexer.tokens(&text).count(), tokens);
    }
}

/// Here every scan succeeds, at the far end of the text.
#[test]
fn trailing_context_takes_linear_time() {
    let text = "я".repeat(100_000) + "b";
    for rules in [
        "я/я*b A",
        "я(я*c)?/я*b A",
        "я/(яяя)*b A\nя/я(яяя)*b A\nя/яя(яяя)*b A\nя*c C",
        "я+b { yyless(2); return A; }",
    ] {
        let lexer = Lexer::new(&format!("%%\n{rules}")).unwrap();
        let tokens = lexer
            .tokens(&text)
            .filter(|token| token.name() == Some("A"));
        assert_eq!(tokens.count(), 100_000, "{rules}");
    }
}

/// Flex would loop for ever on these.
#[test]
fn matches_that_take_no_text_come_to_an_end() {
    for (rules, expected) in [
        ("a yyless(0);", "?:a B:b"),
        ("x*/a A", "A: ?:a B:b"),
        (
            "<*>a { yy_push_state(1 - YY_START); yyless(0); }",
            "?:a B:b",
        ),
        (
            "a { BEGIN(S); yyless(0); }\n<S>a { BEGIN(0); yyless(0); }",
            "?:a B:b",
        ),
        ("a ;\n<<EOF>> return END;", "B:b END:"),
    ] {
        assert_eq!(
            cut(&format!("%s S\n%%\nb B\n{rules}"), "ab"),
            expected,
            "{rules}"
        );
    }
}

#[test]
fn seeded_rules_agree_with_trying_every_prefix() {
    let mut rng = Rng::with_seed(9);
    for _ in 0..crate::scaled(150) {
        let mut patterns: Vec<_> = (0..rng.usize(1..5))
            .map(|_| Pattern::random(&mut rng, 3, Features::Plain).to_string())
            // In a rule, a `?` after a count makes it optional rather than reluctant.
            .map(|pattern| format!("({})", pattern.replace("}?", "}")))
            .collect();
        // This one reads far ahead, past the places where scans are remembered.
        patterns.push("([ab][aя])*[^ ]{3}( )".into());
        let rules: String = (patterns.iter().enumerate())
            .map(|(index, pattern)| format!("{pattern} T{index}\n"))
            .collect();
        let oracles: Vec<_> = patterns.iter().map(|pattern| whole(pattern)).collect();
        let text = [20, 20, 9].map(|longest| model::text(&mut rng, longest));
        let text = text.join(&"a".repeat(rng.usize(..90)));
        let (mut expected, mut rest, mut unmatched) = (String::new(), &*text, false);
        while let Some(first) = rest.chars().next() {
            let ends = rest.char_indices().map(|(at, c)| at + c.len_utf8()).rev();
            let rule = |end| Some((oracles.iter().position(|o| o.is_match(&rest[..end]))?, end));
            let found = ends.filter_map(rule).next();
            match found {
                Some((rule, _)) => expected += &format!(" T{rule}:"),
                None if unmatched => {}
                None => expected += " ?:",
            }
            let (token, after) = rest.split_at(found.map_or(first.len_utf8(), |(_, end)| end));
            (expected, rest, unmatched) = (expected + token, after, found.is_none());
        }
        let found = cut(&format!("%%\n{rules}"), &text);
        assert_eq!(found, expected.trim_start(), "{rules}");
    }
}

#[test]
fn unmatched_text_is_reported_and_skipped() {
    let (_rules, rules) = file(LECTURE);
    let run = mka(&["lex", &rules, "--json"], "да\n\tяя ?? 7@");
    let out = r#"{"token": "ID", "text": "да", "line": 1, "column": 1}
{"token": "ID", "text": "яя", "line": 2, "column": 2}
{"token": "NUMBER", "text": "7", "line": 2, "column": 8}
"#;
    let err = r#"error: standard input:2:5: no rule matches "??"
error: standard input:2:9: no rule matches "@"
"#;
    assert_eq!((run.status, &*run.out, &*run.err), (Some(1), out, err));
    assert_eq!(mka(&["lex", &rules], " if").printed(), "1:2\tIF\t\"if\"\n");
    assert_eq!(mka(&["lex", &rules], "").printed(), "");
}
