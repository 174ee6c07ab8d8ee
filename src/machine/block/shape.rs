//! The words that a register or a field may hold in a packed block, and their bit planes.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::firmware::symbol::Symbol;
use crate::firmware::value::Domain;

/// Arbitrary symbols or senders are listed one by one up to this many.
const MOST_LISTED: usize = 6;

/// A set of words. Circuits treat all other words as don't-cares.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(in crate::machine) enum Shape {
    /// In order.
    Set(#[serde(with = "crate::machine::as_list")] SmallVec<[u32; 12]>),
    UpTo(u32),
}

impl Shape {
    pub(in crate::machine) fn nothing() -> Self {
        Self::Set(SmallVec::new())
    }

    pub(in crate::machine) fn of(words: impl IntoIterator<Item = u32>) -> Self {
        let mut words = SmallVec::from_iter(words);
        words.sort_unstable();
        words.dedup();
        Self::Set(words)
    }

    #[inline]
    pub(in crate::machine) fn holds(&self, word: u32) -> bool {
        match self {
            Self::Set(words) if words.len() <= 4 => words.contains(&word),
            Self::Set(words) => words.binary_search(&word).is_ok(),
            Self::UpTo(max) => word <= *max,
        }
    }

    pub(in crate::machine) fn max(&self) -> u32 {
        match self {
            Self::Set(words) => words.last().copied().unwrap_or(0),
            Self::UpTo(max) => *max,
        }
    }

    pub(in crate::machine) fn includes(&self, other: &Self) -> bool {
        match (self, other) {
            (_, Self::Set(words)) => words.iter().all(|&word| self.holds(word)),
            (Self::UpTo(max), Self::UpTo(other)) => other <= max,
            (Self::Set(_), Self::UpTo(_)) => false,
        }
    }

    pub(in crate::machine) fn union(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Set(own), Self::Set(others)) => Self::of(own.iter().chain(others).copied()),
            _ => Self::UpTo(self.max().max(other.max())),
        }
    }

    /// The union, rounded up so that a place is widened only a few times.
    pub(super) fn widened(&self, other: &Self, domain: Option<&Domain>) -> Self {
        if self.includes(other) {
            return self.clone();
        }
        let union = self.union(other);
        let all_ones = u32::MAX >> union.max().leading_zeros().min(u32::BITS - 1);
        let is_digit = |word: &u32| Symbol(*word).digit().is_some();
        match (union, domain) {
            (Self::Set(words), _) if words.len() == 1 => Self::Set(words),
            (_, Some(&Domain::Range(_, high))) => Self::UpTo(high),
            (_, Some(listed @ Domain::Listed(values))) => {
                Self::of(values.iter().filter_map(|&value| listed.encode(value)))
            }
            (Self::Set(words), Some(Domain::Symbols))
                if words.iter().all(|it| *it == 0 || is_digit(it)) =>
            {
                let digits = (Symbol::of_digit(0).0..=words[words.len() - 1]).step_by(2);
                Self::of(digits.chain(words))
            }
            (Self::Set(words), _) if words.len() <= MOST_LISTED => Self::Set(words),
            (_, Some(Domain::Symbols)) => {
                let ascii = Symbol::of('\x7f').0;
                Self::UpTo(all_ones.clamp(ascii, Symbol::MAX.0))
            }
            (_, None) => Self::UpTo(all_ones),
        }
    }
}

/// How the words of a shape lie in planes. A word is `base`, with the bits of `masks[k]` flipped
/// where plane k is set. So bits that never vary take no plane, and bits that vary together one.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(in crate::machine) struct Encoding {
    pub(in crate::machine) shape: Shape,
    pub(in crate::machine) base: u32,
    pub(in crate::machine) masks: Vec<u32>,
    /// The index of its first plane, among those of all registers or of a wave.
    pub(in crate::machine) first: usize,
}

impl Encoding {
    pub(super) fn new(shape: Shape, first: usize) -> Self {
        let (base, masks) = match &shape {
            Shape::UpTo(max) => (
                0,
                Vec::from_iter((0..u32::BITS - max.leading_zeros()).map(|bit| 1 << bit)),
            ),
            Shape::Set(words) => {
                let base = words.first().copied().unwrap_or(0);
                let mut masks = vec![words.iter().fold(0, |any, word| any | word ^ base)];
                for difference in words.iter().map(|word| word ^ base) {
                    let halves = masks
                        .iter()
                        .flat_map(|mask| [mask & difference, mask & !difference]);
                    masks = halves.filter(|&mask| mask != 0).collect();
                }
                masks.retain(|&mask| mask != 0);
                masks.sort_unstable_by_key(|mask| mask.trailing_zeros());
                (base, masks)
            }
        };
        Self {
            shape,
            base,
            masks,
            first,
        }
    }

    /// The index of the plane after its last.
    pub(in crate::machine) fn end(&self) -> usize {
        self.first + self.masks.len()
    }

    /// Each plane's index, and the bits that it flips.
    #[inline]
    pub(in crate::machine) fn planes(&self) -> impl Iterator<Item = (usize, u32)> {
        (self.first..).zip(self.masks.iter().copied())
    }
}

/// Encodings for these shapes, whose planes follow each other from `first` on.
pub(super) fn encode_all(
    shapes: impl IntoIterator<Item = Shape>,
    mut first: usize,
) -> Vec<Encoding> {
    let encodings = shapes.into_iter().map(|shape| {
        let encoding = Encoding::new(shape, first);
        first = encoding.end();
        encoding
    });
    encodings.collect()
}
