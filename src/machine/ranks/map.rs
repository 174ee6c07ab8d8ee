//! Which rank owns which cells of one ray.

use std::collections::BTreeMap;
use std::ops::Range;

use super::reach::FAR;

/// The owner of each range, by the cells before it. The last range has no end.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Map(BTreeMap<u64, usize>);

impl Default for Map {
    /// All cells are the leader's.
    fn default() -> Self {
        Self(BTreeMap::from([(0, 0)]))
    }
}

impl Map {
    /// Deals out `extent` cells to the ranks in turn, so many at a time.
    pub(super) fn in_turn(extent: u64, cells: u64, ranks: usize) -> Self {
        let starts = (0..extent).step_by(cells as usize);
        Self(starts.zip((0..ranks).cycle()).collect())
    }

    pub(super) fn give(&mut self, cells: Range<u64>, owner: usize) {
        if !cells.is_empty() {
            self.0.insert(cells.end, self.owner(cells.end));
            self.0.retain(|start, _| !cells.contains(start));
            self.0.insert(cells.start, owner);
        }
    }

    /// Gives to its inner neighbour each range that starts past `last_border`, has fewer than
    /// `least` cells, or has the same owner.
    pub(super) fn simplify(&mut self, least: u64, last_border: u64) {
        self.0.retain(|&start, _| start <= last_border);
        self.join_alike();
        let narrow = self.within(0..FAR).skip(1);
        for (cells, _) in Vec::from_iter(narrow.filter(|(it, _)| it.end - it.start < least)) {
            self.0.remove(&cells.start);
        }
        self.join_alike();
    }

    pub(super) fn is_shared(&self) -> bool {
        self.0.len() > 1
    }

    /// Each border, and the owners of the cells before it and after it.
    pub(super) fn borders(&self) -> impl Iterator<Item = (u64, [usize; 2])> {
        let pairs = self.0.values().zip(self.0.iter().skip(1));
        pairs.map(|(&inner, (&border, &outer))| (border, [inner, outer]))
    }

    /// These cells, cut where their owner changes.
    pub(super) fn within(&self, cells: Range<u64>) -> impl Iterator<Item = (Range<u64>, usize)> {
        let later = self.0.range(cells.start + 1..cells.end);
        let first = [(cells.start, self.owner(cells.start))].into_iter();
        let starts = first.chain(later.clone().map(|(&start, &owner)| (start, owner)));
        let ends = later.map(|it| *it.0).chain([cells.end]);
        starts.zip(ends).map(|((start, it), end)| (start..end, it))
    }

    fn owner(&self, cell: u64) -> usize {
        self.0.range(..=cell).next_back().map_or(0, |it| *it.1)
    }

    fn join_alike(&mut self) {
        let mut last = None;
        (self.0).retain(|_, &mut owner| last.replace(owner) != Some(owner));
    }
}
