//! The input of each size.

use fastrand::Rng;

use crate::Inputs;

/// The longest string that is made.
pub(crate) const MOST_SYMBOLS: u64 = 1 << 30;

/// What a size says of a ray's input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scale {
    /// It is the number.
    Value,
    /// It is the length of a text.
    Length,
    /// It is the count of a random number's digits.
    Digits,
}

/// Where a text's symbols come from. Neither list is empty.
#[derive(Debug)]
pub(crate) enum Filling {
    Random(Vec<char>),
    Repeated(Vec<char>),
}

/// The inputs of a sweep.
#[derive(Debug)]
pub(crate) struct Recipe {
    /// Those that every run gets.
    pub(crate) fixed: Inputs,
    pub(crate) sized: Vec<(String, Scale)>,
    pub(crate) filling: Filling,
    pub(crate) seed: u64,
}

impl Recipe {
    /// A string is cut just past `max_cells`, since that is enough to end the run at the limit.
    pub(super) fn inputs(&self, size: u64, max_cells: u64) -> Inputs {
        let length = size.min(max_cells.saturating_add(1)) as usize;
        // Each ray has its own stream, the same at every size: a longer text extends a shorter.
        let mut streams = Rng::with_seed(self.seed);
        let give = |inputs: Inputs, (ray, scale): &(String, Scale)| {
            let mut rng = streams.fork();
            let text: String = match (scale, &self.filling) {
                (Scale::Value, _) => return inputs.number(ray, size),
                // Units first, so it is the last digit that may not be 0.
                (Scale::Digits, _) => (1..=length)
                    .map(|place| char::from(b'0' + rng.u8(u8::from(place == length)..10)))
                    .collect(),
                (Scale::Length, Filling::Repeated(fill)) => {
                    fill.iter().cycle().take(length).collect()
                }
                (Scale::Length, Filling::Random(alphabet)) => (0..length)
                    .map(|_| alphabet[rng.u32(..alphabet.len() as u32) as usize])
                    .collect(),
            };
            inputs.text(ray, text)
        };
        self.sized.iter().fold(self.fixed.clone(), give)
    }

    /// Such as `length of Text` or `count of digits of A and B`.
    pub(crate) fn measure(&self) -> String {
        let groups = self.sized.chunk_by(|a, b| a.1 == b.1).map(|group| {
            let rays: Vec<_> = group.iter().map(|(ray, _)| ray.as_str()).collect();
            let what = match group[0].1 {
                Scale::Value => "value",
                Scale::Length => "length",
                Scale::Digits => "count of digits",
            };
            format!("{what} of {}", rays.join(" and "))
        });
        Vec::from_iter(groups).join(", ")
    }
}
