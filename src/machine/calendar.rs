//! Where things wait for their instant.
//!
//! Whatever is due on a ray is due at the next point of some grid. Of those points no two have the
//! same number of trailing zeros, so that number names a slot, and a lower slot comes sooner.

use crate::firmware::symbol::Grid;

/// The coarsest grid takes two: one for the instant being run, and one for its next point.
pub(super) const SLOTS: usize = 9;

const COARSEST: u8 = 7;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Slot(u8);

impl Slot {
    #[inline(always)]
    pub(super) fn of(instant: u64) -> Self {
        Self((instant | 1 << (SLOTS - 1)).trailing_zeros() as u8)
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        usize::from(self.0).min(SLOTS - 1)
    }

    /// The instant that this slot waits for.
    pub(super) fn due(self, now: u64) -> u64 {
        Grid(self.0.min(COARSEST)).after(now)
    }

    pub(super) fn all() -> impl DoubleEndedIterator<Item = Self> {
        (0..SLOTS as u8).map(Self)
    }
}

/// A set of slots.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Slots(u16);

impl Slots {
    /// Says whether the slot is new to the set.
    #[inline(always)]
    pub(super) fn insert(&mut self, slot: Slot) -> bool {
        let is_new = !self.contains(slot);
        self.0 |= 1 << slot.0;
        is_new
    }

    /// Says whether the slot was in the set.
    #[inline(always)]
    pub(super) fn remove(&mut self, slot: Slot) -> bool {
        let was_in = self.contains(slot);
        self.0 &= !(1 << slot.0);
        was_in
    }

    #[inline(always)]
    pub(super) fn contains(self, slot: Slot) -> bool {
        self.0 >> slot.0 & 1 == 1
    }

    /// Its slots, and one more.
    #[inline(always)]
    pub(super) fn with(self, slot: Slot) -> impl Iterator<Item = Slot> + use<> {
        let mut rest = self.0 | 1 << slot.0;
        std::iter::from_fn(move || {
            let slot = (rest != 0).then(|| Slot(rest.trailing_zeros() as u8))?;
            rest &= rest - 1;
            Some(slot)
        })
    }

    /// The first instant after `now` that one of the slots waits for, or [`NEVER`].
    #[inline(always)]
    pub(super) fn next_due(self, now: u64) -> u64 {
        match self.0 {
            0 => NEVER,
            slots => Slot(slots.trailing_zeros() as u8).due(now),
        }
    }
}

/// Later than any instant.
pub(super) const NEVER: u64 = u64::MAX;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_next_points_of_all_grids_keep_their_slots_and_their_order() {
        for now in 0..1024 {
            let mut slots = Slots::default();
            for grid in (0..=COARSEST).rev().map(Grid) {
                let due = grid.after(now);
                assert_ne!(Slot::of(due), Slot::of(now));
                slots.insert(Slot::of(due));
                assert_eq!(slots.next_due(now), due);
            }
        }
    }
}
