//! Moves a plane between the linear layout and the transposed one.
//!
//! Each column is first put in a word of its own. Those words, a vector at a time, are the rows of
//! 64 x 64 bit matrices, which are transposed side by side.

use std::ops::Range;

use crate::circuit::backend::vectorised;
use crate::circuit::words::{Quad, each};

const MOST_COLUMNS: usize = 512;

/// The size of a transposed plane.
#[derive(Debug, Clone, Copy)]
pub(super) struct Matrix {
    pub(super) rows: usize,
    /// The words in a row.
    pub(super) words: usize,
    /// The words from one row to the next.
    pub(super) pitch: usize,
}

vectorised! {
    /// Fills the rows from the bits of `source` that start at `first`.
    pub(super) fn gather(matrix: Matrix, rows: &mut [u64], source: &[u64], first: isize) {
        let len = matrix.rows * matrix.words + 2;
        let start = first.div_euclid(64);
        let mut padded;
        let source = match usize::try_from(start).ok().and_then(|it| source.get(it..it + len)) {
            Some(inside) => inside,
            None => {
                padded = [0; MOST_COLUMNS + 2];
                let skipped = (-start).clamp(0, len as isize) as usize;
                let rest = source.get(start.max(0) as usize..).unwrap_or_default();
                padded[skipped..len].iter_mut().zip(rest).for_each(|(to, from)| *to = *from);
                &padded[..len]
            }
        };
        for part in (0..matrix.words).step_by(4) {
            let mut square = [[0; 4]; 64];
            let mut bit = first.rem_euclid(64) as usize + part * matrix.rows;
            for quad in &mut square {
                for (lane, column) in quad.iter_mut().enumerate() {
                    *column = window(source, bit + lane * matrix.rows);
                }
                bit += matrix.words * matrix.rows;
            }
            transpose(&mut square);
            for (row, quad) in square[..matrix.rows].iter().enumerate() {
                rows[row * matrix.pitch + part..][..4].copy_from_slice(quad);
            }
        }
    }
}

vectorised! {
    /// Copies some cells, at least one, to the bits of `target` from `first` on.
    pub(super) fn scatter(matrix: Matrix, rows: &[u64], cells: Range<usize>, target: &mut [u64], first: usize) {
        let mut columns = [0; MOST_COLUMNS];
        for part in (0..matrix.words).step_by(4) {
            let mut square = [[0; 4]; 64];
            for (row, quad) in square[..matrix.rows].iter_mut().enumerate() {
                quad.copy_from_slice(&rows[row * matrix.pitch + part..][..4]);
            }
            transpose(&mut square);
            for (index, quad) in square.iter().enumerate() {
                columns[index * matrix.words + part..][..4].copy_from_slice(quad);
            }
        }
        // The cells are packed after one empty word, from which the bits before `first` are taken.
        let mut packed = [0; MOST_COLUMNS + 3];
        let (mut bit, mut pending) = (64, 0);
        for &column in &columns[..matrix.words * 64] {
            pending |= column << (bit % 64);
            packed[bit / 64] = pending;
            if bit % 64 + matrix.rows >= 64 {
                pending = column >> 1 >> (63 - bit % 64);
            }
            bit += matrix.rows;
        }
        let end = first + cells.len();
        let target = &mut target[first / 64..end.div_ceil(64)];
        let last = target.len() - 1;
        let (head, tail) = (target[0], target[last]);
        let from = 64 + cells.start - first % 64;
        let (packed, shift) = (&packed[from / 64..], from % 64);
        for ((word, low), high) in target.iter_mut().zip(packed).zip(&packed[1..]) {
            *word = low >> shift | high << 1 << (63 - shift);
        }
        target[0] ^= (target[0] ^ head) & !(!0 << (first % 64));
        target[last] ^= (target[last] ^ tail) & (!1 << ((end - 1) % 64));
    }
}

/// The 64 bits from this one on.
#[inline(always)]
fn window(words: &[u64], bit: usize) -> u64 {
    let pair = u128::from(words[bit / 64 + 1]) << 64 | u128::from(words[bit / 64]);
    (pair >> (bit % 64)) as u64
}

/// Transposes four matrices by swapping ever smaller blocks, three sizes in each pass.
#[inline(always)]
fn transpose(square: &mut [Quad; 64]) {
    for first in 0..8 {
        swap_blocks::<8>(square, first);
    }
    for first in 0..8 {
        swap_blocks::<1>(square, 8 * first);
    }
}

/// Works on eight rows, `STEP` apart.
#[inline(always)]
fn swap_blocks<const STEP: usize>(square: &mut [Quad; 64], first: usize) {
    let mut rows: [Quad; 8] = std::array::from_fn(|it| square[first + it * STEP]);
    let mut swap = |low: usize, distance: usize| {
        let size = distance * STEP;
        let mask = u64::MAX / ((1 << size) + 1);
        let (a, b) = (rows[low], rows[low + distance]);
        let change = each(a, b, b, |a, b, _| (a >> size ^ b) & mask);
        rows[low] = each(a, change, b, |a, change, _| a ^ change << size);
        rows[low + distance] = each(b, change, b, |b, change, _| b ^ change);
    };
    for low in [0, 1, 2, 3] {
        swap(low, 4);
    }
    for low in [0, 1, 4, 5] {
        swap(low, 2);
    }
    for low in [0, 2, 4, 6] {
        swap(low, 1);
    }
    for (index, row) in rows.into_iter().enumerate() {
        square[first + index * STEP] = row;
    }
}
