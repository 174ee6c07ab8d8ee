//! Sets of cells and registers of cells, a bit a cell.
//!
//! Cell `c` of a block is bit `c % 512` of lane `c / 512 + 1`. Lane 0 and the lane after the last
//! cell's are margins, so that a shift can always read the neighbouring lane. The cell before the
//! block's first is `u32::MAX`.

mod field;
mod mask;
mod passes;
mod sliced;

use std::ops::Range;

use super::vector::Lane;
pub(super) use field::Field;
pub(super) use mask::Mask;
pub(super) use sliced::Sliced;

/// Cells in a lane.
pub(super) const LANE: u32 = 512;

/// The way from a message's sender to its receiver.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Shift {
    Inward = -1,
    None = 0,
    Outward = 1,
}

impl Shift {
    #[inline(always)]
    pub(super) fn receiver(self, sender: u32) -> u32 {
        sender.wrapping_add_signed(self as i32)
    }

    #[inline(always)]
    pub(super) fn sender(self, receiver: u32) -> u32 {
        receiver.wrapping_add_signed(-(self as i32))
    }
}

/// Where a cell's bits lie.
#[derive(Debug, Clone, Copy)]
pub(super) struct Spot {
    pub(super) lane: usize,
    word: usize,
    bit: u32,
}

impl Spot {
    #[inline(always)]
    pub(super) fn of(cell: u32) -> Self {
        Self {
            lane: (cell.wrapping_add(LANE) / LANE) as usize,
            word: (cell / 64 % 8) as usize,
            bit: cell % 64,
        }
    }

    #[inline(always)]
    fn is_set(self, plane: &Lane) -> bool {
        plane.0[self.word] >> self.bit & 1 == 1
    }

    #[inline(always)]
    fn put(self, plane: &mut Lane, is_set: bool) {
        let word = &mut plane.0[self.word];
        *word = *word & !(1 << self.bit) | u64::from(is_set) << self.bit;
    }
}

/// The lanes of a block with this many cells, margins included.
#[inline(always)]
pub(super) fn lanes_for(cells: u32) -> usize {
    cells.div_ceil(LANE) as usize + 2
}

#[inline(always)]
pub(super) fn first_cell_of(lane: usize) -> u32 {
    (lane as u32 * LANE).wrapping_sub(LANE)
}

/// The least range that holds both.
#[inline(always)]
pub(super) fn hull(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    match (a.is_empty(), b.is_empty()) {
        (true, _) => b,
        (_, true) => a,
        _ => a.start.min(b.start)..a.end.max(b.end),
    }
}

#[inline(always)]
pub(super) fn lengthen(lanes: &mut Vec<Lane>, at_least: usize) {
    if lanes.len() < at_least {
        lanes.resize(at_least, Lane::ZERO);
    }
}
