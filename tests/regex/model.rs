//! Seeded patterns, and a backtracking matcher with Perl's rules to judge them by.

use std::fmt;

use fastrand::Rng;

#[derive(Debug, Clone)]
pub(crate) enum Pattern {
    /// Its text, and the symbols of the tests' texts that it matches.
    Symbol(&'static str, &'static str),
    Assertion(&'static str),
    Sequence(Vec<Pattern>),
    Choice(Box<Pattern>, Box<Pattern>),
    /// The last field is the mode: "", "?" or "+".
    Repeat(Box<Pattern>, usize, Option<usize>, &'static str),
    Atomic(Box<Pattern>),
}

#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Features {
    Plain,
    Assertions,
    Atomic,
}

pub(crate) const LETTERS: [char; 7] = ['a', 'a', 'a', 'b', 'b', 'я', ' '];

pub(crate) fn text(rng: &mut Rng, longest: usize) -> String {
    (0..rng.usize(..=longest))
        .map(|_| rng.choice(LETTERS).unwrap())
        .collect()
}

impl Pattern {
    pub(crate) fn random(rng: &mut Rng, depth: usize, features: Features) -> Self {
        const SYMBOLS: [(&str, &str); 9] = [
            ("a", "a"),
            ("a", "a"),
            ("a", "a"),
            ("b", "b"),
            ("b", "b"),
            ("я", "я"),
            (".", "abя "),
            ("[^a]", "bя "),
            ("[ab]", "ab"),
        ];
        let atomic = features == Features::Atomic;
        let inner = |rng: &mut Rng| Box::new(Self::random(rng, depth - 1, features));
        match rng.usize(..if depth == 0 { 3 } else { 13 }) {
            0 if features >= Features::Assertions && rng.bool() => {
                Self::Assertion(rng.choice(["^", "$", r"\b", r"\B"]).unwrap())
            }
            0..3 => {
                let (text, symbols) = rng.choice(SYMBOLS).unwrap();
                Self::Symbol(text, symbols)
            }
            3..6 => Self::Sequence((0..rng.usize(..4)).map(|_| *inner(rng)).collect()),
            6..8 => Self::Choice(inner(rng), inner(rng)),
            8 if atomic => Self::Atomic(inner(rng)),
            _ => {
                let min = rng.choice([0, 0, 0, 1, 1, 2]).unwrap();
                let max = rng.bool().then(|| min + rng.usize(..3));
                let mode = ["", "", "?", "+"][rng.usize(..3 + usize::from(atomic))];
                Self::Repeat(inner(rng), min, max, mode)
            }
        }
    }

    /// Offers `then` each place where a match from `at` can end, best first, until it takes one.
    pub(crate) fn try_at(&self, text: &[char], at: usize, then: Then<'_>) -> Option<usize> {
        match self {
            Self::Symbol(_, symbols) => symbols.contains(*text.get(at)?).then(|| then(at + 1))?,
            Self::Assertion(assertion) => {
                let is_word = |at| text.get(at).is_some_and(|c: &char| c.is_alphabetic());
                let boundary = is_word(at.wrapping_sub(1)) != is_word(at);
                let holds = match *assertion {
                    "^" => at == 0,
                    "$" => at == text.len(),
                    _ => boundary == (*assertion == r"\b"),
                };
                holds.then(|| then(at))?
            }
            Self::Sequence(parts) => sequence(parts, text, at, then),
            Self::Choice(a, b) => a
                .try_at(text, at, then)
                .or_else(|| b.try_at(text, at, then)),
            Self::Repeat(.., "+") => then(self.rounds(text, at, 0, None, &Some)?),
            Self::Repeat(..) => self.rounds(text, at, 0, None, then),
            Self::Atomic(body) => then(body.try_at(text, at, &Some)?),
        }
    }

    fn rounds(
        &self,
        text: &[char],
        at: usize,
        done: usize,
        last_start: Option<usize>,
        then: Then<'_>,
    ) -> Option<usize> {
        let Self::Repeat(body, min, max, mode) = self else {
            unreachable!()
        };
        let more = || {
            body.try_at(text, at, &|end| {
                self.rounds(text, end, done + 1, Some(at), then)
            })
        };
        if done < *min {
            more()
        } else if Some(done) == *max || last_start == Some(at) {
            then(at)
        } else if *mode == "?" {
            then(at).or_else(more)
        } else {
            more().or_else(|| then(at))
        }
    }
}

type Then<'a> = &'a dyn Fn(usize) -> Option<usize>;

fn sequence(parts: &[Pattern], text: &[char], at: usize, then: Then<'_>) -> Option<usize> {
    match parts {
        [] => then(at),
        [first, rest @ ..] => first.try_at(text, at, &|at| sequence(rest, text, at, then)),
    }
}

/// Groups capture, which keeps the `regex` crate from factoring branches and so reordering them.
impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Symbol(text, _) | Self::Assertion(text) => f.write_str(text),
            Self::Sequence(parts) => parts.iter().try_for_each(|part| part.fmt(f)),
            Self::Choice(a, b) => write!(f, "(({a})|{b})"),
            Self::Repeat(body, min, None, mode) => write!(f, "({body}){{{min},}}{mode}"),
            Self::Repeat(body, min, Some(max), mode) => write!(f, "({body}){{{min},{max}}}{mode}"),
            Self::Atomic(body) => write!(f, "(?>{body})"),
        }
    }
}
