//! A set of cells of one block.

use std::ops::Range;

use super::{Shift, Spot, first_cell_of, hull, lengthen};
use crate::machine::vector::Lane;

/// Each lane has the plane of the members, and then any planes of cargo that they carry.
#[derive(Debug, Clone)]
pub(in crate::machine) struct Mask {
    /// The members' plane is clear in the lane on each side of `span`, and noise further out.
    pub(in crate::machine) lanes: Vec<Lane>,
    /// Planes in a lane.
    pub(super) stride: usize,
    /// The lanes that hold every member. Work covers these only.
    pub(super) span: Range<usize>,
    pub(super) count: u32,
}

impl Default for Mask {
    fn default() -> Self {
        Self::new(1)
    }
}

impl Mask {
    pub(in crate::machine) fn new(stride: usize) -> Self {
        Self {
            lanes: Vec::new(),
            stride,
            span: 0..0,
            count: 0,
        }
    }

    /// As `new`, but keeps its buffer.
    #[inline(always)]
    pub(in crate::machine) fn reset(&mut self, stride: usize) {
        self.stride = stride;
        self.clear();
    }

    #[inline(always)]
    pub(in crate::machine) fn stride(&self) -> usize {
        self.stride
    }

    #[inline(always)]
    pub(in crate::machine) fn count(&self) -> u32 {
        self.count
    }

    #[inline(always)]
    pub(in crate::machine) fn is_empty(&self) -> bool {
        self.count == 0
    }

    #[inline(always)]
    pub(in crate::machine) fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The lanes that hold every member once it has moved by `shift`. None may move into a margin.
    #[inline(always)]
    pub(in crate::machine) fn reach(&self, shift: Shift) -> Range<usize> {
        let Range { start, end } = self.span;
        match shift {
            Shift::Inward if self.contains(first_cell_of(start)) => start - 1..end,
            Shift::Outward if self.contains(first_cell_of(end).wrapping_sub(1)) => {
                start.max(1)..end + 1
            }
            _ => start.max(1)..end,
        }
    }

    #[inline(always)]
    pub(in crate::machine) fn contains(&self, cell: u32) -> bool {
        let spot = Spot::of(cell);
        self.span.contains(&spot.lane) && spot.is_set(&self.lanes[spot.lane * self.stride])
    }

    #[inline]
    pub(in crate::machine) fn insert(&mut self, cell: u32) {
        let spot = Spot::of(cell);
        self.cover(spot.lane..spot.lane + 1);
        let plane = &mut self.lanes[spot.lane * self.stride];
        self.count += u32::from(!spot.is_set(plane));
        spot.put(plane, true);
    }

    #[inline]
    pub(in crate::machine) fn remove(&mut self, cell: u32) {
        if self.contains(cell) {
            let spot = Spot::of(cell);
            spot.put(&mut self.lanes[spot.lane * self.stride], false);
            self.count -= 1;
            if self.count == 0 {
                self.clear();
            }
        }
    }

    pub(in crate::machine) fn clear(&mut self) {
        (self.span, self.count) = (0..0, 0);
    }

    /// Starts with the cargo's planes in `lane`.
    #[inline(always)]
    pub(in crate::machine) fn cargo(&self, lane: usize) -> &[Lane] {
        &self.lanes[lane * self.stride + 1..]
    }

    #[inline(always)]
    pub(in crate::machine) fn cargo_mut(&mut self, lane: usize) -> &mut [Lane] {
        &mut self.lanes[lane * self.stride + 1..]
    }

    /// The members, innermost first.
    pub(in crate::machine) fn cells(&self) -> impl Iterator<Item = u32> {
        let (mut next_word, mut word, mut left) = (self.span.start * 8, 0u64, self.count);
        std::iter::from_fn(move || {
            left = left.checked_sub(1)?;
            while word == 0 {
                word = self.lanes[next_word / 8 * self.stride].0[next_word % 8];
                next_word += 1;
            }
            let offset = (next_word as u32 - 1) * 64 + word.trailing_zeros();
            word &= word - 1;
            Some(first_cell_of(0).wrapping_add(offset))
        })
    }

    /// Widens the span, with no new members.
    #[inline(always)]
    pub(in crate::machine) fn cover(&mut self, span: Range<usize>) {
        if span.start < self.span.start || span.end > self.span.end {
            self.widen(hull(self.span(), span));
        }
    }

    /// Makes room for something else to write the lanes of `span`.
    #[inline(always)]
    pub(in crate::machine) fn reserve(&mut self, span: Range<usize>) {
        lengthen(&mut self.lanes, (span.end + 1) * self.stride);
    }

    /// Takes note that the lanes of `span`, none a margin, now hold `count` members.
    #[inline(always)]
    pub(in crate::machine) fn settle(&mut self, span: Range<usize>, count: u32) {
        if count == 0 {
            return self.clear();
        }
        self.lanes[(span.start - 1) * self.stride] = Lane::ZERO;
        self.lanes[span.end * self.stride] = Lane::ZERO;
        (self.span, self.count) = (span, count);
        while self.lanes[self.span.start * self.stride].is_clear() {
            self.span.start += 1;
        }
        while self.lanes[(self.span.end - 1) * self.stride].is_clear() {
            self.span.end -= 1;
        }
    }

    /// A copy of the members in `lanes`, none a margin, with those lanes moved to start at `to`.
    pub(in crate::machine) fn part(&self, lanes: Range<usize>, to: usize) -> Self {
        let mut part = Self::new(self.stride);
        let (start, end) = (
            lanes.start.max(self.span.start),
            lanes.end.min(self.span.end),
        );
        if start < end {
            let rows = &self.lanes[start * self.stride..end * self.stride];
            let span = start - lanes.start + to..end - lanes.start + to;
            part.reserve(span.clone());
            part.lanes[span.start * self.stride..][..rows.len()].copy_from_slice(rows);
            let words = rows.iter().step_by(self.stride).flat_map(|plane| plane.0);
            part.settle(span, words.map(u64::count_ones).sum());
        }
        part
    }

    /// Adds members that lie beyond all of its own, with their cargo.
    pub(in crate::machine) fn append(&mut self, outer: &Self) {
        self.cover(outer.span());
        let rows = outer.span.start * self.stride..outer.span.end * self.stride;
        self.lanes[rows.clone()].copy_from_slice(&outer.lanes[rows]);
        self.count += outer.count;
    }

    /// Becomes a copy of `other`. Its further planes of cargo are the first of those that `more`
    /// gives for each lane.
    pub(in crate::machine) fn load<'a>(
        &mut self,
        other: &Self,
        more: impl Fn(usize) -> &'a [Lane],
    ) {
        self.cover(other.span());
        self.count = other.count;
        for lane in other.span() {
            let row = &mut self.lanes[lane * self.stride..][..self.stride];
            let (old, new) = row.split_at_mut(other.stride);
            old.copy_from_slice(&other.lanes[lane * other.stride..][..other.stride]);
            new.copy_from_slice(&more(lane)[..new.len()]);
        }
    }

    fn widen(&mut self, span: Range<usize>) {
        self.reserve(span.clone());
        let kept = match self.span.is_empty() {
            true => span.start..span.start,
            false => self.span(),
        };
        for lane in (span.start.saturating_sub(1)..kept.start).chain(kept.end..=span.end) {
            self.lanes[lane * self.stride] = Lane::ZERO;
        }
        self.span = span;
    }
}
