//! Seeded damage to patterns and files: each gives a result or an error, and never a crash.

use fastrand::Rng;
use mka::regex::{Lexer, Regex};

use crate::files::{JFLAP, JSON};
use crate::lexer::LECTURE;
use crate::{Run, mka};

const PATTERNS: [&str; 4] = [
    r"(?i)^(a|[b-d&&[^c]]\d){2,3}?\b(?>x*+|\x{44f})$",
    r"(?x) (?P<n>[[:alpha:]\s]+) \101 # comment",
    r"~(ab|cΣ){2}(ε|\b~[a-c])*~~a",
    "(a|b)*a(b?c|я){3}",
];
const PIECES: &str = "( ) [ ] { } | * + ? \\ ^ $ ~ Σ - , : ; / \" ' < > & % %% /* */ (? 0 99 я 😀 \n \r \t \u{FEFF} \u{A0} null {digit}";
const TEXT: &str = "if ab1 >= 2.5E+я\n😀 ";

fn mutated(rng: &mut Rng, sample: &str) -> String {
    let pieces: Vec<_> = PIECES.split(' ').chain([" "]).collect();
    let mut symbols: Vec<_> = sample.chars().collect();
    for _ in 0..rng.usize(1..4) {
        let [at, from] = [(); 2].map(|()| rng.usize(..=symbols.len()));
        let end = |start: usize, length: usize| symbols.len().min(start + length);
        let (removed, added) = match rng.u8(..12) {
            0 => (at..symbols.len(), Vec::new()),
            1..4 => (at..end(at, rng.usize(1..6)), Vec::new()),
            4..6 => (at..at, symbols[from..end(from, rng.usize(1..30))].to_vec()),
            _ => (
                at..end(at, rng.usize(..2)),
                rng.choice(&pieces).unwrap().chars().collect(),
            ),
        };
        symbols.splice(removed, added);
    }
    symbols.into_iter().collect()
}

/// Tells whether the command took its input.
#[track_caller]
fn check(run: Run, input: &str) -> bool {
    match run.status {
        Some(0 | 1) => return true,
        Some(2 | 3) => assert!(run.err.contains("error: "), "{input:?}: {run:?}"),
        _ => panic!("{input:?}: {run:?}"),
    }
    false
}

/// Both kinds must occur, or the damage would test only one side.
#[track_caller]
fn rounds(seed: u64, count: usize, mut is_taken: impl FnMut(&mut Rng) -> bool) {
    let (mut rng, count) = (Rng::with_seed(seed), crate::scaled(count));
    let taken = (0..count).filter(|_| is_taken(&mut rng)).count();
    assert!(0 < taken && taken < count, "{taken} of {count}");
}

#[test]
fn patterns() {
    rounds(10, 3000, |rng| {
        let sample = rng.choice(PATTERNS).unwrap();
        let pattern = mutated(rng, sample);
        let compiled = Regex::new(&pattern);
        match &compiled {
            Ok(regex) => assert_eq!(regex.find(TEXT), regex.find_iter(TEXT).next()),
            Err(error) => assert!(pattern.get(error.span().unwrap()).is_some(), "{pattern}"),
        }
        compiled.is_ok()
    });
}

#[test]
fn patterns_in_commands() {
    rounds(11, 200, |rng| {
        let sample = rng.choice(PATTERNS).unwrap();
        let pattern = mutated(rng, sample);
        let dialect = rng.choice(["--dialect=mimic", "--dialect=common"]).unwrap();
        let command = match rng.choice(["find", "positions", "min", "regex"]).unwrap() {
            "find" => ["regex", "find", "--file=-"],
            operation => ["automaton", operation, "--max-automaton-bytes=4000000"],
        };
        check(
            mka(&[&command[..], &[dialect, "--", &pattern]].concat(), TEXT),
            &pattern,
        )
    });
}

#[test]
fn rules_files() {
    rounds(12, 4000, |rng| {
        let (case, text, _) = rng.choice(crate::flex::CASES).unwrap();
        let sample = rng.choice([LECTURE, case, case]).unwrap();
        let rules = mutated(rng, sample);
        let Ok(lexer) = Lexer::new(&rules) else {
            return false;
        };
        let (text, mut end) = (format!("{text}{TEXT}"), 0);
        for token in lexer.tokens(&text) {
            assert!(
                end <= token.bytes().end && text.get(token.bytes()).is_some(),
                "{rules}"
            );
            end = token.bytes().end;
        }
        true
    });
    let (_input, input) = crate::file(TEXT);
    rounds(13, 150, |rng| {
        let rules = mutated(rng, LECTURE);
        check(mka(&["lex", "-", &input], &rules), &rules)
    });
}

#[test]
fn automaton_files() {
    rounds(14, 400, |rng| {
        let sample = rng.choice([JSON, JFLAP]).unwrap();
        let text = mutated(rng, sample);
        let operation = rng.choice(["no-epsilon", "dfa", "min", "regex"]).unwrap();
        check(mka(&["automaton", operation, "--file=-"], &text), &text)
    });
}
