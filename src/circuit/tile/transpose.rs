//! Moves a plane between the linear layout and the transposed one.
//!
//! The 64 columns of one lane are `rows` whole words of the linear plane, so all lanes are treated
//! alike. Each column is put in a word of its own, and that 64 x 64 matrix of bits is transposed.

use std::ops::Range;

use crate::circuit::quad::{Lanes, Quad, vectorised};

/// The words in the largest plane.
const MOST_WORDS: usize = 512;

/// The size of a transposed plane.
#[derive(Debug, Clone, Copy)]
pub(super) struct Matrix {
    pub(super) rows: usize,
    /// The quads in a row.
    pub(super) quads: usize,
    /// The quads from one row to the next.
    pub(super) pitch: usize,
}

vectorised! {
    /// Fills the rows from the bits of `source` that start at `first`.
    pub(super) fn gather<V>(matrix: Matrix, plane: &mut [Quad], source: &[u64], first: isize) {
        let Matrix { rows, quads, pitch } = matrix;
        let (start, len) = (first.div_euclid(64), 4 * quads * rows + 1);
        let mut padded;
        let source = match usize::try_from(start).ok().and_then(|it| source.get(it..it + len)) {
            Some(inside) => inside,
            None => {
                padded = [0; MOST_WORDS + 1];
                let skipped = (-start).clamp(0, len as isize) as usize;
                let rest = source.get(start.max(0) as usize..).unwrap_or_default();
                padded[skipped..len].iter_mut().zip(rest).for_each(|(to, from)| *to = *from);
                &padded[..len]
            }
        };
        for part in 0..quads {
            let [a, b, c, d] = [0, 1, 2, 3].map(|lane| &source[(4 * part + lane) * rows..][..rows + 1]);
            let mut packed = [V::splat(0); 66];
            for (index, words) in packed[..rows + 1].iter_mut().enumerate() {
                *words = V::from_words([a[index], b[index], c[index], d[index]]);
            }
            let mut square = [V::splat(0); 64];
            for (column, words) in square.iter_mut().enumerate() {
                let bit = first.rem_euclid(64) as usize + column * rows;
                let (low, high) = (packed[bit / 64 % 64], packed[bit / 64 % 64 + 1]);
                *words = low.shift_right(bit % 64) | high.add(high).shift_left(63 - bit % 64);
            }
            transpose(&mut square);
            for (row, words) in square[..rows].iter().enumerate() {
                plane[row * pitch + part] = words.words();
            }
        }
    }
}

vectorised! {
    /// Copies some cells, at least one, to the bits of `target` from `first` on.
    pub(super) fn scatter<V>(matrix: Matrix, plane: &[Quad], cells: Range<usize>, target: &mut [u64], first: usize) {
        let Matrix { rows, quads, pitch } = matrix;
        // The cells follow one empty word, from which the bits before `first` are taken.
        let mut linear = [0; MOST_WORDS + 2];
        for part in 0..quads {
            let mut square = [V::splat(0); 64];
            for (row, words) in square[..rows].iter_mut().enumerate() {
                *words = V::from_words(plane[row * pitch + part]);
            }
            transpose(&mut square);
            let mut pending = V::splat(0);
            for (column, &words) in square.iter().enumerate() {
                let bit = column * rows;
                pending = pending | words.shift_left(bit % 64);
                if bit % 64 + rows >= 64 {
                    for (lane, word) in pending.words().into_iter().enumerate() {
                        linear[1 + ((4 * part + lane) * rows + bit / 64) % MOST_WORDS] = word;
                    }
                    pending = words.shift_right(1).shift_right(63 - bit % 64);
                }
            }
        }
        let end = first + cells.len();
        let target = &mut target[first / 64..end.div_ceil(64)];
        let last = target.len() - 1;
        let (head, tail) = (target[0], target[last]);
        let from = 64 + cells.start - first % 64;
        let (linear, shift) = (&linear[from / 64..], from % 64);
        for ((word, low), high) in target.iter_mut().zip(linear).zip(&linear[1..]) {
            *word = low >> shift | high << 1 << (63 - shift);
        }
        target[0] ^= (target[0] ^ head) & !(!0 << (first % 64));
        target[last] ^= (target[last] ^ tail) & (!1 << ((end - 1) % 64));
    }
}

/// Transposes four matrices by swapping ever smaller blocks, three sizes in each pass.
#[inline(always)]
fn transpose<V: Lanes>(square: &mut [V; 64]) {
    for first in 0..8 {
        swap_blocks::<V, 8>(square, first);
    }
    for first in 0..8 {
        swap_blocks::<V, 1>(square, 8 * first);
    }
}

/// Works on eight rows, `STEP` apart.
#[inline(always)]
fn swap_blocks<V: Lanes, const STEP: usize>(square: &mut [V; 64], first: usize) {
    let mut rows: [V; 8] = std::array::from_fn(|it| square[first + it * STEP]);
    swap_pairs::<V, STEP>(&mut rows, [0, 1, 2, 3], 4);
    swap_pairs::<V, STEP>(&mut rows, [0, 1, 4, 5], 2);
    swap_pairs::<V, STEP>(&mut rows, [0, 2, 4, 6], 1);
    for (index, row) in rows.into_iter().enumerate() {
        square[first + index * STEP] = row;
    }
}

#[inline(always)]
fn swap_pairs<V: Lanes, const STEP: usize>(rows: &mut [V; 8], lows: [usize; 4], distance: usize) {
    let size = distance * STEP;
    let mask = V::splat(u64::MAX / ((1 << size) + 1));
    for low in lows {
        let change = (rows[low].shift_right(size) ^ rows[low + distance]) & mask;
        rows[low] = rows[low] ^ change.shift_left(size);
        rows[low + distance] = rows[low + distance] ^ change;
    }
}
