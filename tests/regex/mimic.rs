//! The handbook's dialect.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::{Run, mka, whole, words};

fn run(pattern: &str, text: &str, flags: &[&str]) -> Run {
    let fixed = ["regex", "find", "--dialect=mimic", "--json", "--file=-"];
    mka(&[&fixed, flags, &["--", pattern]].concat(), text)
}

pub(crate) fn span(pattern: &str, text: &str, flags: &[&str]) -> Value {
    let run = run(pattern, text, flags);
    let line: Value = serde_json::from_str(&run.out).expect(&run.err);
    line["span"].clone()
}

#[test]
fn the_handbooks_three_quantifiers() {
    assert_eq!(span("aΣ*b", "aabab", &[]), json!([0, 5]));
    assert_eq!(span("aΣ*?b", "aabab", &[]), json!([0, 3]));
    assert_eq!(span("aΣ*+b", "aabab", &[]), json!(null));
}

#[test]
fn escapes() {
    let controls = "\x07\x08\t\n\x0B\x0C\r\x1B\0";
    assert_eq!(span(r"\a\b\t\n\v\f\r\e\0", controls, &[]), json!([0, 9]));
    assert_eq!(span(r"\q\@\d\w\Σ\~εΣ", "q@dwΣ~\n", &[]), json!([0, 7]));
    assert_eq!(span(r"\101\x41", "AA101x41", &[]), json!([2, 8]));
    let numeric = ["--numeric-escapes"];
    assert_eq!(span(r"\101\x41\x{44f}", "AAя", &numeric), json!([0, 3]));
}

#[test]
fn negation_binds_tightly_and_needs_a_fixed_length() {
    assert_eq!(span("\"~\"*\"", "a\"b\n\"c\"", &[]), json!([1, 5]));
    assert_eq!(span("~(a{5000})", &"a".repeat(5001), &[]), json!(null));
    for pattern in ["~(a*)", "~(a|bc)", "~(ab?)"] {
        run(pattern, "", &[]).check_refusal(2, &["fixed length", "pattern:1:1"]);
    }
    for pattern in ["a~", "(~)", "~ε", "~(^a)"] {
        run(pattern, "", &[]).check_refusal(2, &["`~`"]);
    }
}

/// A pattern of this length, and the same for the `regex` crate, where `~V` is a list of words.
fn fixed(rng: &mut Rng, length: usize, depth: usize) -> [String; 2] {
    let join =
        |a: [String; 2], sign, b: [String; 2]| [0, 1].map(|i| format!("({}{sign}{})", a[i], b[i]));
    match rng.usize(..if depth == 0 { 1 } else { 5 }) {
        1 => join(
            fixed(rng, length, depth - 1),
            "|",
            fixed(rng, length, depth - 1),
        ),
        2 => negated(fixed(rng, length, depth - 1), length),
        3 if length.is_multiple_of(2) => {
            fixed(rng, length / 2, depth - 1).map(|v| format!("({v}{{2}})"))
        }
        _ if length > 1 => {
            let (front, depth) = (rng.usize(1..length), depth.saturating_sub(1));
            join(
                fixed(rng, front, depth),
                "",
                fixed(rng, length - front, depth),
            )
        }
        _ => {
            let symbol = rng.choice(["a", "b", "[ab]", "Σ"]).unwrap();
            [symbol.into(), symbol.replace('Σ', ".")]
        }
    }
}

fn negated([ours, theirs]: [String; 2], length: usize) -> [String; 2] {
    let (mut others, theirs) = (words("abc", length), whole(&theirs));
    others.retain(|word| word.len() == length && !theirs.is_match(word));
    // No text has a z, and an empty list would match the empty word.
    others.push("z".into());
    [format!("~{ours}"), format!("({})", others.join("|"))]
}

#[test]
fn negation_matches_just_the_other_words_of_the_length() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..crate::scaled(150) {
        let length = rng.usize(1..=4);
        let [ours, theirs] = negated(fixed(&mut rng, length, 3), length);
        let (all, theirs) = (words("abc", length + 1), whole(&theirs));
        let text: String = all.iter().map(|word| format!("<{word:_<5}>")).collect();
        let pattern = format!("<{ours}_{{{}}}>", 5 - length);
        let found = run(&pattern, &text, &["--all"]);
        assert_eq!(found.err, "");
        let starts = found
            .out
            .lines()
            .filter_map(|line| serde_json::from_str::<Value>(line).unwrap()["span"][0].as_u64());
        // The padding is a symbol too, so a shorter word may match.
        let found: Vec<_> = (starts.map(|start| &all[start as usize / 7]))
            .filter(|word| word.len() >= length)
            .collect();
        let expected: Vec<_> = all.iter().filter(|word| theirs.is_match(word)).collect();
        assert_eq!(found, expected, "{ours}");
    }
}
