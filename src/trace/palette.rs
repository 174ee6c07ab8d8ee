//! A colour for each value of a register, the same in the picture, the drawing and the page.

use std::collections::BTreeSet;
use std::fmt;

use super::text::shown;
use crate::firmware::tables::Firmware;
use crate::firmware::value::{Domain, Value};

/// White, then the palette of Okabe and Ito, which colour-blind readers can tell apart.
const DISTINCT: [(Colour, &str); 8] = [
    (Colour::of(0xffffff), "white"),
    (Colour::of(0x0072b2), "blue"),
    (Colour::of(0xe69f00), "orange"),
    (Colour::of(0x56b4e9), "sky blue"),
    (Colour::of(0xd55e00), "vermilion"),
    (Colour::of(0xf0e442), "yellow"),
    (Colour::of(0x009e73), "green"),
    (Colour::of(0xcc79a7), "pink"),
];

/// Points on the viridis colour map, from light to dark. Colours between them are interpolated.
const RAMP: [u32; 9] = [
    0xfde725, 0xaddc30, 0x5ec962, 0x28ae80, 0x21918c, 0x2c728e, 0x3b528b, 0x472d7b, 0x440154,
];
/// With more, two neighbouring levels would round to one colour.
const STEPS_BETWEEN_POINTS: usize = 28;
const TOP_LEVEL: usize = (RAMP.len() - 1) * STEPS_BETWEEN_POINTS;

/// A key lists up to this many values of a ramp. Of more it shows only `TICKS`.
const MOST_LISTED: usize = 16;
const TICKS: u64 = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Colour(pub(super) [u8; 3]);

/// Values are given as the words of the register's domain, which order as the values do.
#[derive(Debug)]
pub(super) struct Palette {
    domain: Domain,
    /// The value that has colour 0: white in a picture, and no colour in a diagram.
    ground: u32,
    /// The other values, in rising order. For `Scale::Linear`, only some.
    others: Vec<u32>,
    scale: Scale,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Scale {
    Distinct,
    /// The ramp, by a value's place among the others.
    Ranked,
    /// The ramp, in proportion between these two numbers.
    Linear(u32, u32),
}

/// A line of a key.
#[derive(Debug)]
pub(super) struct Swatch {
    pub(super) index: u8,
    pub(super) label: String,
}

impl Palette {
    /// For a register of which `words` are seen.
    pub(super) fn new(domain: &Domain, words: impl Iterator<Item = u32>) -> Self {
        let initial = domain.initial_word();
        let (mut seen, mut low, mut high) = (declared(domain), u32::MAX, 0);
        let mut last = None;
        for word in words.filter(|&word| last.replace(word) != Some(word)) {
            if word != initial {
                (low, high) = (low.min(word), high.max(word));
            }
            // A range may have billions of values, and needs only its ends.
            if !domain.is_range() || seen.len() <= MOST_LISTED || word == initial {
                seen.insert(word);
            }
        }
        let is_few = seen.len() <= DISTINCT.len();
        let ground = match seen.first() {
            Some(&lowest) if is_few && !seen.contains(&initial) => lowest,
            _ => initial,
        };
        seen.remove(&ground);
        Self {
            domain: domain.clone(),
            ground,
            others: seen.into_iter().collect(),
            scale: match domain {
                _ if is_few => Scale::Distinct,
                Domain::Range(..) => Scale::Linear(low, high),
                Domain::Symbols | Domain::Listed(_) => Scale::Ranked,
            },
        }
    }

    /// The index in `colours` for a word that was seen.
    pub(super) fn index(&self, word: u32) -> u8 {
        let rank = || self.others.partition_point(|&other| other < word);
        let level = match self.scale {
            _ if word == self.ground => return 0,
            Scale::Distinct => rank(),
            Scale::Ranked => rank() * TOP_LEVEL / (self.others.len() - 1),
            Scale::Linear(low, high) => {
                (u64::from(word - low) * TOP_LEVEL as u64 / u64::from(high - low)) as usize
            }
        };
        1 + level as u8
    }

    pub(super) fn index_of(&self, value: Value) -> u8 {
        self.domain.encode(value).map_or(0, |word| self.index(word))
    }

    pub(super) fn colours(&self) -> Vec<Colour> {
        let distinct = DISTINCT.iter().map(|&(colour, _)| colour);
        match self.scale {
            Scale::Distinct => distinct.take(1 + self.others.len()).collect(),
            _ => distinct.take(1).chain((0..=TOP_LEVEL).map(ramp)).collect(),
        }
    }

    /// The ground first, then the other values in rising order.
    pub(super) fn key(&self, firmware: &Firmware) -> Vec<Swatch> {
        let tick = |span: u64, at: u64| span * at / (TICKS - 1);
        let others = match self.scale {
            _ if self.is_key_whole() => self.others.clone(),
            Scale::Linear(low, high) => {
                Vec::from_iter((0..TICKS).map(|at| low + tick((high - low).into(), at) as u32))
            }
            Scale::Distinct | Scale::Ranked => {
                let last = self.others.len() as u64 - 1;
                Vec::from_iter((0..TICKS).map(|at| self.others[tick(last, at) as usize]))
            }
        };
        let swatch = |word| Swatch {
            index: self.index(word),
            label: shown(firmware, self.domain.decode(word)),
        };
        [self.ground]
            .into_iter()
            .chain(others)
            .map(swatch)
            .collect()
    }

    pub(super) fn is_ramp(&self) -> bool {
        self.scale != Scale::Distinct
    }

    /// If not, the values between two lines of the key have the colours between theirs.
    pub(super) fn is_key_whole(&self) -> bool {
        self.others.len() < MOST_LISTED
    }

    /// The usual word for a colour. Those of the ramp have none.
    pub(super) fn name(&self, index: u8) -> Option<&'static str> {
        (!self.is_ramp() || index == 0).then(|| DISTINCT[usize::from(index)].1)
    }
}

/// All values of a small domain, so that each keeps its colour from one run to the next.
fn declared(domain: &Domain) -> BTreeSet<u32> {
    match *domain {
        Domain::Listed(ref values) if values.len() <= DISTINCT.len() => {
            (values.iter().filter_map(|&value| domain.encode(value))).collect()
        }
        Domain::Range(low, high) if ((high - low) as usize) < DISTINCT.len() => {
            (low..=high).collect()
        }
        _ => BTreeSet::new(),
    }
}

fn ramp(level: usize) -> Colour {
    let point = (level / STEPS_BETWEEN_POINTS).min(RAMP.len() - 2);
    let part = level - point * STEPS_BETWEEN_POINTS;
    let [from, to] = [point, point + 1].map(|at| Colour::of(RAMP[at]).0.map(usize::from));
    Colour([0, 1, 2].map(|channel| {
        let sum = from[channel] * (STEPS_BETWEEN_POINTS - part) + to[channel] * part;
        (sum / STEPS_BETWEEN_POINTS) as u8
    }))
}

impl Colour {
    const fn of(hex: u32) -> Self {
        let [_, red, green, blue] = hex.to_be_bytes();
        Self([red, green, blue])
    }
}

/// As in CSS.
impl fmt::Display for Colour {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(out, "#{red:02x}{green:02x}{blue:02x}")
    }
}
