//! Bit planes: one bit of every cell of a block, for each of several bits.

use std::ops::Range;

use super::shape::Encoding;
use crate::circuit::{Buffer, Words};

/// The bits before a plane's first cell, and at least as many after its last. So whole vectors
/// can be run, and the cell on each side of the block has a place.
pub(in crate::machine) const MARGIN: usize = 512;

/// Cell `c` is at the position `MARGIN + c` of each plane.
#[derive(Debug, Clone, Default)]
pub(in crate::machine) struct Planes {
    words: Words,
    /// The words of one plane.
    stride: usize,
}

impl Planes {
    pub(in crate::machine) fn zeroed(planes: usize, cells: u32) -> Self {
        let stride = ((cells as usize).next_multiple_of(MARGIN) + 2 * MARGIN) / 64;
        let words = Words::zeroed(planes * stride);
        Self { words, stride }
    }

    /// Makes room for at least so many planes.
    #[inline]
    pub(super) fn reserve(&mut self, planes: usize) {
        if self.words.len() < planes * self.stride {
            self.words.resize(planes * self.stride);
        }
    }

    #[inline]
    pub(in crate::machine) fn plane(&self, index: usize) -> &[u64] {
        &self.words[index * self.stride..][..self.stride]
    }

    #[inline]
    pub(in crate::machine) fn plane_mut(&mut self, index: usize) -> &mut [u64] {
        &mut self.words[index * self.stride..][..self.stride]
    }

    #[inline]
    pub(in crate::machine) fn buffer(&mut self) -> Buffer<'_> {
        Buffer {
            words: &mut self.words,
            stride: self.stride,
        }
    }

    #[inline]
    pub(super) fn is_set(&self, plane: usize, position: usize) -> bool {
        self.words[plane * self.stride + position / 64] >> (position % 64) & 1 == 1
    }

    #[inline]
    pub(super) fn put(&mut self, plane: usize, position: usize, is_set: bool) {
        let word = &mut self.words[plane * self.stride + position / 64];
        *word = *word & !(1 << (position % 64)) | u64::from(is_set) << (position % 64);
    }

    #[inline]
    pub(super) fn get(&self, encoding: &Encoding, position: usize) -> u32 {
        let (words, mut word) = (&self.words[..], encoding.base);
        for (plane, &mask) in (encoding.first..).zip(&encoding.masks) {
            word ^=
                mask * (words[plane * self.stride + position / 64] >> (position % 64) & 1) as u32;
        }
        word
    }

    /// The encoding's shape must hold the word.
    #[inline]
    pub(super) fn set(&mut self, encoding: &Encoding, position: usize, word: u32) {
        let (words, bit) = (&mut self.words[..], 1 << (position % 64));
        for (plane, &mask) in (encoding.first..).zip(&encoding.masks) {
            let stored = &mut words[plane * self.stride + position / 64];
            *stored = *stored & !bit
                | if (word ^ encoding.base) & mask == 0 {
                    0
                } else {
                    bit
                };
        }
    }

    /// The words at these positions.
    pub(super) fn get_all(&self, encoding: &Encoding, positions: Range<usize>) -> Vec<u32> {
        let mut words = vec![encoding.base; positions.len()];
        for (plane, mask) in encoding.planes() {
            for (chunk, start) in words.chunks_mut(32).zip(positions.clone().step_by(32)) {
                let bits = bits_at(self.plane(plane), start) as u32;
                for (word, bit) in chunk.iter_mut().zip(&BITS) {
                    *word ^= if bits & bit == 0 { 0 } else { mask };
                }
            }
        }
        words
    }

    /// Sets the words of the cells from the first on.
    pub(super) fn set_all(&mut self, encoding: &Encoding, words: &[u32]) {
        for (plane, mask) in encoding.planes() {
            let half = |chunk: &[u32]| {
                let bits = chunk.iter().zip(&BITS);
                bits.fold(0, |all, (word, &bit)| {
                    all | if (word ^ encoding.base) & mask == 0 {
                        0
                    } else {
                        bit
                    }
                })
            };
            for (stored, chunk) in self.plane_mut(plane)[MARGIN / 64..]
                .iter_mut()
                .zip(words.chunks(64))
            {
                let (low, high) = chunk.split_at(chunk.len().min(32));
                *stored = u64::from(half(low)) | u64::from(half(high)) << 32;
            }
        }
    }

    /// Takes over one word of each cell from planes of the same length with a narrower encoding.
    pub(super) fn recode(&mut self, encoding: &Encoding, source: &Self, narrower: &Encoding) {
        for (plane, mask) in encoding.planes() {
            let bit = mask & mask.wrapping_neg();
            let flip = if (encoding.base ^ narrower.base) & bit == 0 {
                0
            } else {
                !0
            };
            let target = self.plane_mut(plane);
            match narrower.planes().find(|&(_, mask)| mask & bit != 0) {
                Some((old, _)) => (target.iter_mut().zip(source.plane(old)))
                    .for_each(|(to, from)| *to = from ^ flip),
                None => target.fill(flip),
            }
        }
    }
}

/// A table, with which the loops over 32 cells vectorise.
const BITS: [u32; 32] = {
    let (mut bits, mut index) = ([0; 32], 0);
    while index < 32 {
        bits[index] = 1 << index;
        index += 1;
    }
    bits
};

/// The 64 bits from this position on.
#[inline]
pub(super) fn bits_at(plane: &[u64], position: usize) -> u64 {
    let pair = u128::from(plane[position / 64 + 1]) << 64 | u128::from(plane[position / 64]);
    (pair >> (position % 64)) as u64
}

/// Copies the bits at `from` to the positions from `to` on.
pub(super) fn copy_bits(target: &mut [u64], to: usize, source: &[u64], from: Range<usize>) {
    let (mut to, mut at) = (to, from.start);
    while at < from.end {
        let whole = (from.end - at) / 64;
        let count = if (to | at) % 64 == 0 && whole > 0 {
            target[to / 64..][..whole].copy_from_slice(&source[at / 64..][..whole]);
            64 * whole
        } else {
            let count = (64 - to % 64).min(from.end - at);
            let mask = u64::MAX >> (64 - count) << (to % 64);
            target[to / 64] = target[to / 64] & !mask | bits_at(source, at) << (to % 64) & mask;
            count
        };
        (to, at) = (to + count, at + count);
    }
}
