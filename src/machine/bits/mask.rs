//! A set of cells of one block.

use std::ops::Range;

use super::vector::{Lane, Pass, Simd, Vector};
use super::{LANE, Pool, Shift, lengthen, locate};

#[derive(Debug, Clone, Default)]
pub(in crate::machine) struct Mask {
    /// Noise outside `span`.
    pub(super) lanes: Vec<Lane>,
    /// Holds every member, and no margin. Work covers these lanes only.
    pub(super) span: Range<usize>,
    pub(super) count: u32,
}

impl Pool {
    pub(in crate::machine) fn mask(&mut self) -> Mask {
        let lanes = self.for_masks.pop().unwrap_or_default();
        Mask {
            lanes,
            ..Mask::default()
        }
    }

    pub(in crate::machine) fn take_back(&mut self, mask: Mask) {
        self.for_masks.push(mask.lanes);
    }
}

impl Mask {
    pub(in crate::machine) fn count(&self) -> u32 {
        self.count
    }

    pub(in crate::machine) fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub(in crate::machine) fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The lanes that a set with this one cell would span.
    pub(in crate::machine) fn span_of(cell: u32) -> Range<usize> {
        let (lane, ..) = locate(cell);
        lane..lane + 1
    }

    #[inline]
    pub(in crate::machine) fn contains(&self, cell: u32) -> bool {
        let (lane, word, bit) = locate(cell);
        self.span.contains(&lane) && self.lanes[lane].0[word] >> bit & 1 == 1
    }

    #[inline]
    pub(in crate::machine) fn insert(&mut self, cell: u32) {
        let (lane, word, bit) = locate(cell);
        if !self.span.contains(&lane) {
            self.cover(lane..lane + 1);
        }
        let word = &mut self.lanes[lane].0[word];
        self.count += u32::from(*word >> bit & 1 == 0);
        *word |= 1 << bit;
    }

    pub(in crate::machine) fn remove(&mut self, cell: u32) {
        if self.contains(cell) {
            let (lane, word, bit) = locate(cell);
            self.lanes[lane].0[word] ^= 1 << bit;
            self.count -= 1;
            if self.count == 0 {
                self.clear();
            }
        }
    }

    pub(in crate::machine) fn clear(&mut self) {
        (self.span, self.count) = (0..0, 0);
    }

    /// The members, innermost first.
    pub(in crate::machine) fn cells(&self) -> impl Iterator<Item = u32> {
        let words = self.lanes[self.span()].iter().flat_map(|lane| lane.0);
        let first = self.span.start.saturating_sub(1) as u32 * LANE;
        let starts = (first..).step_by(64);
        let cells = words.zip(starts).flat_map(|(mut word, start)| {
            std::iter::from_fn(move || {
                let bit = (word != 0).then(|| word.trailing_zeros())?;
                word &= word - 1;
                Some(start + bit)
            })
        });
        cells.take(self.count as usize)
    }

    pub(in crate::machine) fn overlaps(&self, other: &Self, simd: Simd) -> bool {
        let both = self.common_span(other);
        !both.is_empty() && simd.run(Overlap(&self.lanes[both.clone()], &other.lanes[both]))
    }

    /// Adds the members of `other`, and says whether the two had any in common.
    pub(in crate::machine) fn unite(&mut self, other: &Self, simd: Simd) -> bool {
        if other.is_empty() {
            return false;
        }
        self.cover(other.span());
        let (own, others) = (&mut self.lanes[other.span()], &other.lanes[other.span()]);
        let common = simd.run(Combine::<true>(own, others));
        self.count += other.count - common;
        common > 0
    }

    pub(in crate::machine) fn subtract(&mut self, other: &Self, simd: Simd) {
        let both = self.common_span(other);
        if !both.is_empty() {
            let (own, others) = (&mut self.lanes[both.clone()], &other.lanes[both]);
            self.count -= simd.run(Combine::<false>(own, others));
            simd.run(Trim(self));
        }
    }

    /// The members moved by one cell. Those that leave the block's `cells` are lost.
    pub(in crate::machine) fn moved(
        &self,
        shift: Shift,
        cells: u32,
        pool: &mut Pool,
        simd: Simd,
    ) -> Self {
        let mut moved = pool.mask();
        if self.is_empty() {
            return moved;
        }
        lengthen(&mut moved.lanes, self.span.end + 1);
        (moved.span, moved.count) = (self.span(), self.count);
        let (from, to) = (&self.lanes[self.span()], &mut moved.lanes[self.span()]);
        simd.run(Move { from, to, shift });
        // A member at the very end of the span moves into a new lane.
        let (first, last) = (self.span.start as u32 - 1, self.span.end as u32 - 1);
        match shift {
            Shift::Inward if self.contains(first * LANE) => {
                moved.count -= 1;
                if first > 0 {
                    moved.insert(first * LANE - 1);
                }
            }
            Shift::Outward if self.contains(last * LANE - 1) => {
                moved.count -= 1;
                if last * LANE < cells {
                    moved.insert(last * LANE);
                }
            }
            _ => {}
        }
        moved.remove(cells);
        if moved.span.len() > 1 {
            match shift {
                Shift::Inward if moved.lanes[moved.span.end - 1] == Lane::ZERO => {
                    moved.span.end -= 1
                }
                Shift::Outward if moved.lanes[moved.span.start] == Lane::ZERO => {
                    moved.span.start += 1
                }
                _ => {}
            }
        }
        moved
    }

    fn common_span(&self, other: &Self) -> Range<usize> {
        self.span.start.max(other.span.start)..self.span.end.min(other.span.end)
    }

    /// Widens the span, with no new members.
    fn cover(&mut self, span: Range<usize>) {
        if self.span.is_empty() {
            self.span = span.start..span.start;
        }
        lengthen(&mut self.lanes, span.end);
        if span.start < self.span.start {
            self.lanes[span.start..self.span.start].fill(Lane::ZERO);
            self.span.start = span.start;
        }
        if span.end > self.span.end {
            self.lanes[self.span.end..span.end].fill(Lane::ZERO);
            self.span.end = span.end;
        }
    }
}

/// Narrows the span to the lanes that have members.
pub(super) struct Trim<'a>(pub(super) &'a mut Mask);

impl Pass for Trim<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Mask { lanes, span, count } = self.0;
        if *count == 0 {
            *span = 0..0;
            return;
        }
        let (mut first, mut last) = (span.start, span.end - 1);
        while V::load(&lanes[last]).is_zero() {
            last -= 1;
        }
        // A few stragglers at the outer end are common, and spare the search from the inner one.
        if *count < LANE && V::splat(0).tally(V::load(&lanes[last])).total() == *count {
            first = last;
        }
        while V::load(&lanes[first]).is_zero() {
            first += 1;
        }
        *span = first..last + 1;
    }
}

struct Overlap<'a>(&'a [Lane], &'a [Lane]);

impl Pass for Overlap<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self) -> bool {
        let mut common = V::splat(0);
        for (a, b) in self.0.iter().zip(self.1) {
            common = common | V::load(a) & V::load(b);
        }
        !common.is_zero()
    }
}

/// Adds or removes members, and counts those that the two sets had in common.
struct Combine<'a, const ADD: bool>(&'a mut [Lane], &'a [Lane]);

impl<const ADD: bool> Pass for Combine<'_, ADD> {
    type Output = u32;

    #[inline(always)]
    fn run<V: Vector>(self) -> u32 {
        let mut common = V::splat(0);
        for (lane, other) in self.0.iter_mut().zip(self.1) {
            let (own, other) = (V::load(lane), V::load(other));
            common = common.tally(own & other);
            *lane = if ADD { own | other } else { own & !other }.lane();
        }
        common.total()
    }
}

struct Move<'a> {
    from: &'a [Lane],
    to: &'a mut [Lane],
    shift: Shift,
}

impl Pass for Move<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let mut behind = V::splat(0);
        match self.shift {
            Shift::None => self.to.copy_from_slice(self.from),
            Shift::Inward => {
                for (to, from) in self.to.iter_mut().zip(self.from).rev() {
                    *to = V::load(from).inward(behind).lane();
                    behind = V::load(from);
                }
            }
            Shift::Outward => {
                for (to, from) in self.to.iter_mut().zip(self.from) {
                    *to = V::load(from).outward(behind).lane();
                    behind = V::load(from);
                }
            }
        }
    }
}
