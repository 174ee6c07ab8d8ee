//! Searching, against the AT&T vectors, the `regex` crate and the backtracking model.

use std::ops::Range;

use fastrand::Rng;
use mka::regex::Regex;

use crate::model::{self, Features, Pattern};

fn find(pattern: &str, text: &str) -> Option<Range<usize>> {
    Regex::new(pattern)
        .unwrap()
        .find(text)
        .map(|found| found.symbols())
}

#[track_caller]
fn check_against_crate(pattern: &str, texts: &[String]) {
    let ours = Regex::new(pattern).unwrap();
    let theirs = regex::Regex::new(pattern).unwrap();
    let whole = crate::whole(pattern);
    for text in texts {
        let expected: Vec<_> = theirs.find_iter(text).map(|found| found.range()).collect();
        let all: Vec<_> = ours.find_iter(text).collect();
        let bytes: Vec<_> = all.iter().map(|found| found.bytes()).collect();
        assert!(
            bytes == expected,
            "{pattern} on {text:.80}: {:?}",
            bytes.iter().zip(&expected).find(|(a, b)| a != b)
        );
        assert_eq!(
            ours.find(text).as_ref(),
            all.first(),
            "{pattern} on {text:?}"
        );
        assert_eq!(
            ours.is_full_match(text),
            whole.is_match(text),
            "{pattern} on {text:?}"
        );
        if let Some(last) = all.last() {
            let count = |end| text[..end].chars().count();
            assert_eq!(
                last.symbols(),
                count(last.bytes().start)..count(last.bytes().end)
            );
        }
    }
}

#[test]
fn seeded_patterns_agree_with_the_regex_crate() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..crate::scaled(1200) {
        let pattern = Pattern::random(&mut rng, 4, Features::Assertions).to_string();
        let texts = [2, 4, 4, 8, 8, 16, 300].map(|longest| model::text(&mut rng, longest));
        check_against_crate(&pattern, &texts);
    }
}

#[test]
fn atomic_groups_agree_with_backtracking() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..crate::scaled(4000) {
        let parts = [3, 2].map(|depth| Pattern::random(&mut rng, depth, Features::Atomic));
        let pattern = Pattern::Sequence(parts.into());
        let regex = Regex::new(&format!("(?>){pattern}")).unwrap();
        for _ in 0..6 {
            let text = model::text(&mut rng, 7);
            let symbols: Vec<_> = text.chars().collect();
            let mut expected: Vec<Range<usize>> = Vec::new();
            for start in 0..=symbols.len() {
                let is_new = |end: &usize| {
                    expected
                        .last()
                        .is_none_or(|last| start >= last.end && *end > last.end)
                };
                let end = pattern.try_at(&symbols, start, &Some).filter(is_new);
                expected.extend(end.map(|end| start..end));
            }
            let all: Vec<_> = regex
                .find_iter(&text)
                .map(|found| found.symbols())
                .collect();
            assert_eq!(all, expected, "{pattern} on {text:?}");
            assert_eq!(
                regex.find(&text).map(|found| found.symbols()).as_ref(),
                all.first()
            );
            let whole = pattern.try_at(&symbols, 0, &|end| (end == symbols.len()).then_some(end));
            assert_eq!(
                regex.is_full_match(&text),
                whole.is_some(),
                "{pattern} on {text:?}"
            );
        }
    }
}

/// A quadratic or exponential search would not finish these.
#[test]
fn hard_patterns_on_long_texts() {
    let text = "a".repeat(200_000);
    assert_eq!(find("(a?){200}a{200}", &text), Some(0..400));
    for pattern in [
        "(a+)+b",
        "(a*+b|a)*c",
        "(a*+b|a)*+a",
        "(?>a*)a",
        "((a*)*+)+a",
    ] {
        assert_eq!(find(pattern, &text), None, "{pattern}");
    }
    assert_eq!(find("(a*+b|a)*c", &format!("{text}c")), Some(0..200_001));
    for pattern in ["a*b|a", "a*+b|a", "(aaa)*b|(aa)*c|a"] {
        assert_eq!(
            Regex::new(pattern).unwrap().find_iter(&text).count(),
            200_000
        );
    }
}

#[test]
fn a_dfa_larger_than_the_cache_still_searches() {
    let mut rng = Rng::with_seed(3);
    let text: String = (0..60_000).map(|_| ['a', 'b'][rng.usize(..2)]).collect();
    for (pattern, length) in [
        ("(a|b)*a(a|b){40}", 60_000),
        ("(a|b){40}a(a|b)*", 60_000),
        ("[ab]*a[ab]{20}c|b{9}", 6000),
    ] {
        check_against_crate(pattern, &[text[..length].to_owned()]);
    }
}

#[test]
fn classes_escapes_and_flags_agree_with_the_regex_crate() {
    let texts = [
        "Straße ЁЖик ǅ K ſ 中文 ٣4_x\u{301}-y\n\tEnd.\r\n",
        "a]b^c-d\\e\u{7}\u{B}\u{C}\u{A0}😀\n",
    ];
    let patterns = r"\w+ \W+ \d+ \D \s+ \S+ \b\w \B. .$ (?m)^. (?m).$ (?s).{3} \A. (?s).\z [^\W\d]+
        (?i)ёжИК (?i)[k-s]+ (?i)ǆ (?i:E)nd (?i)[^a-z]+ []^-]+ [a-z&&[^aeiou]]+ [[:punct:]] \p{Lu}
        \PL+ \x61|\x{1F600}|\u00A0 [\a\v\f\t\r\n]+ \\|\.|\- (?P<name>a)|(?<other>b) \<. .\>
        [A-Z]\w* [\x{B}-\x1F]+ [\x7B-\x{10FFFF}] [😀-😎\]\^].? [E-K]\b|\d";
    for pattern in patterns.split_whitespace() {
        check_against_crate(pattern, &texts.map(String::from));
    }
}

#[test]
fn threads_share_a_regex() {
    let regex = Regex::new(r"\d+").unwrap();
    std::thread::scope(|scope| {
        for width in 1..5 {
            let regex = &regex;
            scope.spawn(move || {
                let text = format!("№{}.", "7".repeat(width));
                for _ in 0..1000 {
                    assert_eq!(regex.clone().find(&text).unwrap().symbols(), 1..1 + width);
                }
            });
        }
    });
}

/// Long enough that the backward pass works in several blocks.
#[test]
fn atomic_groups_on_a_long_text() {
    let mut rng = Rng::with_seed(15);
    for _ in 0..crate::scaled(4) {
        let run = |_| {
            rng.choice(["a", "я", "😀", "b", " "])
                .unwrap()
                .repeat(1 << rng.usize(..13))
        };
        let text: String = (0..80).map(run).collect();
        for pattern in [r"\b\w+", "[aя]*", "я[^b]*b|.", "b "] {
            let [plain, atomic] =
                [pattern, &format!("(?>{pattern})")].map(|it| Regex::new(it).unwrap());
            assert!(
                atomic.find_iter(&text).eq(plain.find_iter(&text)),
                "{pattern}"
            );
        }
    }
}
