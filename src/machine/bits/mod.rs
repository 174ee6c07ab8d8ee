//! Sets of cells and registers of cells, a bit a cell, and the passes over them.
//!
//! Cell `c` of a block is bit `c % 512` of lane `c / 512 + 1`. Lane 0 and the lane after the last
//! cell's are margins, so that a shift can always read the neighbouring lane.

mod digits;
mod mask;
mod questions;
mod sliced;
mod vector;

pub(super) use digits::add_up;
pub(super) use mask::Mask;
pub(super) use questions::Question;
pub(super) use sliced::{Sliced, View};
use vector::Lane;
pub(super) use vector::Simd;

/// Cells in a lane.
pub(super) const LANE: u32 = 512;

/// The way that a message, and so its value, has moved.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shift {
    None,
    Inward,
    Outward,
}

/// Spare buffers, so that an instant allocates nothing. What a spare buffer holds is noise.
#[derive(Debug, Default)]
pub(super) struct Pool {
    for_masks: Vec<Vec<Lane>>,
    for_values: Vec<Vec<Lane>>,
}

impl Clone for Pool {
    fn clone(&self) -> Self {
        Self::default()
    }
}

/// The lanes of a block with this many cells, margins included.
pub(super) fn lanes_for(cells: u32) -> usize {
    cells.div_ceil(LANE) as usize + 2
}

/// A cell's lane, its word in the lane and its bit in the word.
#[inline(always)]
fn locate(cell: u32) -> (usize, usize, u32) {
    (
        (cell / LANE) as usize + 1,
        (cell / 64 % 8) as usize,
        cell % 64,
    )
}

#[inline]
fn lengthen(lanes: &mut Vec<Lane>, at_least: usize) {
    if lanes.len() < at_least {
        lanes.resize(at_least, Lane::ZERO);
    }
}
