//! A stored word on wires.

use std::array::from_fn;

use crate::circuit::{Bit, Circuit, Number, Variable};
use crate::machine::block::{Encoding, Shape};

/// A set of up to this many words is tested by a minimised sum of products, and is tabulated.
const MOST_WORDS: usize = 256;

#[derive(Debug, Clone)]
pub(super) struct Coded {
    /// Lowest first.
    pub(super) bits: [Bit; 32],
    /// What it may be, in the cells that matter.
    pub(super) shape: Shape,
}

impl Coded {
    pub(super) fn of(word: u32) -> Self {
        let bits = from_fn(|bit| Bit::of(word >> bit & 1 == 1));
        Self {
            bits,
            shape: Shape::of([word]),
        }
    }

    /// `plane` gives the wire of the plane with an index.
    pub(super) fn read(encoding: &Encoding, mut plane: impl FnMut(usize) -> Bit) -> Self {
        let mut bits = Self::of(encoding.base).bits;
        for (index, mask) in encoding.planes() {
            let wire = plane(index);
            for bit in (0..32).filter(|bit| mask >> bit & 1 == 1) {
                bits[bit] = flipped(wire, encoding.base >> bit & 1 == 1);
            }
        }
        Self {
            bits,
            shape: encoding.shape.clone(),
        }
    }

    /// Its planes in an encoding that includes its shape.
    pub(super) fn planes(&self, encoding: &Encoding) -> impl Iterator<Item = Bit> {
        let bits = encoding.masks.iter().map(|mask| mask.trailing_zeros());
        bits.map(|bit| flipped(self.bits[bit as usize], encoding.base >> bit & 1 == 1))
    }

    /// The low 32 bits of a number, where that is at most `max`.
    pub(super) fn of_number(number: &Number, max: u32) -> Self {
        let max = number.max.min(max.into());
        match number.constant() {
            Some(constant) => Self::of(constant.min(max) as u32),
            None => Self {
                bits: from_fn(|bit| {
                    if max >> bit == 0 {
                        Bit::CLEAR
                    } else {
                        number.bit(bit)
                    }
                }),
                shape: Shape::UpTo(max as u32),
            },
        }
    }

    pub(super) fn number(&self) -> Number {
        Number::new(self.bits.to_vec(), self.shape.max().into())
    }

    pub(super) fn constant(&self) -> Option<u32> {
        match &self.shape {
            Shape::Set(words) if words.len() <= 1 => Some(self.shape.max()),
            Shape::Set(_) | Shape::UpTo(_) => None,
        }
    }

    /// `self` where the condition is set, and else `other`.
    pub(super) fn or_else(&self, condition: Bit, other: &Self, circuit: &mut Circuit) -> Self {
        match condition.constant() {
            Some(true) => self.clone(),
            Some(false) => other.clone(),
            None => Self {
                bits: from_fn(|bit| circuit.select(condition, self.bits[bit], other.bits[bit])),
                shape: self.shape.union(&other.shape),
            },
        }
    }

    /// Both ends included.
    pub(super) fn within(&self, low: u32, high: u32, circuit: &mut Circuit) -> Bit {
        match &self.shape {
            Shape::Set(words) if words.len() <= MOST_WORDS => {
                let (inside, outside): (Vec<u32>, Vec<u32>) =
                    words.iter().partition(|it| (low..=high).contains(it));
                let [holds, fails] = [cover(&inside, &outside), cover(&outside, &inside)];
                let literals =
                    |cubes: &[(u32, u32)]| cubes.iter().map(|it| it.0.count_ones()).sum::<u32>();
                match literals(&holds) <= literals(&fails) {
                    true => self.any_cube(&holds, circuit),
                    false => !self.any_cube(&fails, circuit),
                }
            }
            _ if low == high => circuit.equal(&self.number(), &Number::of(low.into())),
            _ => {
                let is_below = circuit.less(&self.number(), &Number::of(low.into()));
                let is_above = match high < self.shape.max() {
                    true => circuit.less(&Number::of(high.into()), &self.number()),
                    false => Bit::CLEAR,
                };
                circuit.and(!is_below, !is_above)
            }
        }
    }

    fn any_cube(&self, cubes: &[(u32, u32)], circuit: &mut Circuit) -> Bit {
        cubes.iter().fold(Bit::CLEAR, |any, &(tested, word)| {
            let bits = (0..32).rev().filter(|bit| tested >> bit & 1 == 1);
            let literals = bits.map(|bit| flipped(self.bits[bit], word >> bit & 1 == 0));
            let all = literals.fold(Bit::SET, |all, literal| circuit.and(all, literal));
            circuit.or(any, all)
        })
    }
}

pub(super) fn flipped(bit: Bit, is_flipped: bool) -> Bit {
    if is_flipped { !bit } else { bit }
}

/// The planes of an encoding as a variable for synthesis, if it has few enough words.
pub(super) fn variable(encoding: &Encoding, plane: impl FnMut(usize) -> Bit) -> Option<Variable> {
    let words = match &encoding.shape {
        Shape::Set(words) if words.len() <= MOST_WORDS => words.to_vec(),
        &Shape::UpTo(max) if (max as usize) < MOST_WORDS => (0..=max).collect(),
        Shape::Set(_) | Shape::UpTo(_) => return None,
    };
    let pattern = |word: u32| {
        let planes = encoding.masks.iter().rev();
        planes.fold(0, |all, mask| {
            all << 1 | u64::from((word ^ encoding.base) & mask != 0)
        })
    };
    (!encoding.masks.is_empty()).then(|| Variable {
        bits: (encoding.first..encoding.end()).map(plane).collect(),
        patterns: words.into_iter().map(pattern).collect(),
    })
}

/// Cubes that have all of `ones` and none of `zeros`: the bits that each tests, and a word in it.
/// It is Espresso's expansion step, done greedily.
fn cover(ones: &[u32], zeros: &[u32]) -> Vec<(u32, u32)> {
    let mut cubes: Vec<(u32, u32)> = Vec::new();
    for &word in ones {
        if cubes
            .iter()
            .all(|&(tested, other)| (word ^ other) & tested != 0)
        {
            let mut tested = zeros.iter().fold(0, |any, zero| any | zero ^ word);
            for bit in (0..u32::BITS - tested.leading_zeros()).rev() {
                let fewer = tested & !(1 << bit);
                if zeros.iter().all(|zero| (zero ^ word) & fewer != 0) {
                    tested = fewer;
                }
            }
            cubes.push((tested, word));
        }
    }
    cubes
}
