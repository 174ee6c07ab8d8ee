//! The timing wheel.
//!
//! Events fall on the next multiple of 2^k, for k up to 7. No two of those instants have the same
//! number of trailing zeros, so that number indexes a bucket, and a lower bucket is due sooner.

use crate::firmware::symbol::Grid;

/// The coarsest grid takes two: one for the instant being run, and one for its next point.
pub(super) const BUCKETS: usize = 9;

/// A point of every grid. Just before a multiple of it, all that is in flight is due then.
pub(super) const CYCLE: u64 = 1 << Grid::COARSEST.0;

/// Later than any instant.
pub(super) const NEVER: u64 = u64::MAX;

/// Whether `due` is the first point of some grid after `now`, as all that is pending must be.
pub(super) fn is_next_point(due: u64, now: u64) -> bool {
    Bucket::of(due).due(now) == due
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Bucket(u8);

impl Bucket {
    #[inline(always)]
    pub(super) fn of(instant: u64) -> Self {
        Self((instant | 1 << (BUCKETS - 1)).trailing_zeros() as u8)
    }

    /// The bucket of the grid's first point after `now`.
    #[inline(always)]
    pub(super) fn after(now: u64, grid: Grid) -> Self {
        Self::of(!now & !0 << grid.0)
    }

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        usize::from(self.0).min(BUCKETS - 1)
    }

    /// The coarsest grid whose next point this bucket may wait for.
    #[inline(always)]
    pub(super) fn grid(self) -> Grid {
        Grid(self.0).min(Grid::COARSEST)
    }

    /// The instant that this bucket waits for.
    #[inline(always)]
    pub(super) fn due(self, now: u64) -> u64 {
        self.grid().after(now)
    }

    /// The same, when `next` is about to be run.
    pub(super) fn due_from(self, next: u64) -> u64 {
        if self == Self::of(next) {
            next
        } else {
            self.due(next)
        }
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        (0..BUCKETS as u8).map(Self)
    }
}

/// A set of buckets.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Buckets(u16);

impl Buckets {
    #[inline(always)]
    pub(super) fn insert(&mut self, bucket: Bucket) {
        self.0 |= 1 << bucket.0;
    }

    /// Says whether the bucket was in the set.
    #[inline(always)]
    pub(super) fn remove(&mut self, bucket: Bucket) -> bool {
        let was_in = self.contains(bucket);
        self.0 &= !(1 << bucket.0);
        was_in
    }

    #[inline(always)]
    pub(super) fn contains(self, bucket: Bucket) -> bool {
        self.0 >> bucket.0 & 1 == 1
    }

    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub(super) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// Soonest first.
    #[inline(always)]
    pub(super) fn iter(mut self) -> impl Iterator<Item = Bucket> {
        std::iter::from_fn(move || {
            let bucket = (self.0 != 0).then(|| Bucket(self.0.trailing_zeros() as u8))?;
            self.0 &= self.0 - 1;
            Some(bucket)
        })
    }

    /// The first instant after `now` that one of the buckets waits for, or [`NEVER`].
    #[inline(always)]
    pub(super) fn next_due(self, now: u64) -> u64 {
        self.iter().next().map_or(NEVER, |bucket| bucket.due(now))
    }
}

impl FromIterator<Bucket> for Buckets {
    fn from_iter<I: IntoIterator<Item = Bucket>>(buckets: I) -> Self {
        Self(
            buckets
                .into_iter()
                .fold(0, |all, bucket| all | 1 << bucket.0),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_next_points_of_all_grids_keep_their_buckets_and_their_order() {
        for now in 0..1024 {
            let mut buckets = Buckets::default();
            for grid in (0..=Grid::COARSEST.0).rev().map(Grid) {
                let due = grid.after(now);
                assert_ne!(Bucket::of(due), Bucket::of(now));
                assert_eq!(Bucket::after(now, grid), Bucket::of(due));
                buckets.insert(Bucket::of(due));
                assert_eq!(buckets.next_due(now), due);
            }
        }
    }
}
