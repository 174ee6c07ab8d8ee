//! The strings that an operand is given, which depend on what the command does with it.

use fastrand::Rng;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Its symbols are only moved, so only its length matters.
    Text,
    /// A place or a count, which travels as a packet.
    Place,
    Compared,
    /// The cells add or subtract one.
    Counted,
    Label,
    /// The processor reads these three whole, so a few of each do.
    Code,
    Operand,
    Pattern,
}

/// The cells tell 0, 1, 9 and the other digits apart, and digits from the rest.
const COUNTED: &str = "0129a";
const CODES: [&str; 5] = ["", "a", "56", "559", "123456789"];
const OPERANDS: [&str; 3] = ["0", "21", "a"];
const PATTERNS: [&str; 3] = [".", "..+", "("];

const LONGEST_RANDOM: usize = 24;

impl Role {
    /// In cell order. The texts of different rays share no symbol, so that a mix-up shows.
    pub(super) fn values(self, ray: usize, bound: usize) -> Vec<String> {
        let listed = |all: &[&str]| all.iter().map(|&it| it.to_owned()).collect();
        match self {
            Self::Text => {
                let letters = ('a'..='z')
                    .chain('A'..='Z')
                    .skip(ray * super::LONGEST_OPERAND);
                (0..=bound)
                    .map(|length| letters.clone().take(length).collect())
                    .collect()
            }
            Self::Place => {
                let numbers = (0..=bound + 1).chain([10]).map(number);
                numbers.chain(["a".to_owned()]).collect()
            }
            Self::Compared => strings("ab", bound),
            Self::Counted => strings(COUNTED, bound),
            Self::Label => strings("ab]", bound),
            Self::Code => listed(&CODES),
            Self::Operand => listed(&OPERANDS),
            Self::Pattern => listed(&PATTERNS),
        }
    }

    pub(super) fn random(self, random: &mut Rng) -> String {
        let mut string = |symbols: &str, longest: usize| -> String {
            let (symbols, length) = (Vec::from_iter(symbols.chars()), random.usize(..=longest));
            (0..length)
                .map(|_| symbols[random.usize(..symbols.len())])
                .collect()
        };
        match self {
            Self::Text => string("abcdefgh01[]\né𝄞", LONGEST_RANDOM),
            Self::Compared => string("aaaaaaab", LONGEST_RANDOM / 2),
            Self::Label => string("aab]", 4),
            Self::Pattern => string("ab.*|", 4),
            Self::Counted | Self::Code | Self::Operand => string("0001999", 5) + &string("1159", 2),
            Self::Place => match (string("0001a", 3), random.u8(..8)) {
                (stray, 0) => stray,
                (_, 1) => number(random.usize(99..=120)),
                _ => number(random.usize(..=LONGEST_RANDOM)),
            },
        }
    }
}

fn number(value: usize) -> String {
    value.to_string().chars().rev().collect()
}

fn strings(symbols: &str, longest: usize) -> Vec<String> {
    let longer = |shorter: &Vec<String>| {
        let each = shorter
            .iter()
            .flat_map(|it| symbols.chars().map(move |last| format!("{it}{last}")));
        Some(each.collect())
    };
    let by_length = std::iter::successors(Some(vec![String::new()]), longer);
    by_length.take(longest + 1).flatten().collect()
}
