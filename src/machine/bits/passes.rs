//! What is done to whole sets of cells.

use std::ops::Range;

use super::{Mask, Shift};
use crate::machine::vector::{Pass, Simd, Vector};

impl Mask {
    /// Whether the two sets have a cell in common, once each has moved by its shift.
    #[inline]
    pub(in crate::machine) fn meet(a: (&Self, Shift), b: (&Self, Shift), simd: Simd) -> bool {
        let both = common(a.0.reach(a.1), b.0.reach(b.1));
        !both.is_empty() && simd.run(Meet(a, b, both))
    }

    pub(in crate::machine) fn unite(&mut self, other: &Self, simd: Simd) {
        if !other.is_empty() {
            self.cover(other.span());
            let common = simd.run(Combine::<true>(self, other));
            self.count += other.count - common;
        }
    }

    pub(in crate::machine) fn subtract(&mut self, other: &Self, simd: Simd) {
        let left = self.count - simd.run(Combine::<false>(self, other));
        self.settle(self.span(), left);
    }

    #[inline(always)]
    fn moved<V: Vector>(&self, lane: usize, shift: Shift) -> V {
        let at = lane * self.stride;
        let here = V::load(&self.lanes[at]);
        match shift {
            Shift::None => here,
            Shift::Inward => here.inward(V::load(&self.lanes[at + self.stride])),
            Shift::Outward => here.outward(V::load(&self.lanes[at - self.stride])),
        }
    }
}

fn common(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    a.start.max(b.start)..a.end.min(b.end)
}

struct Meet<'a>((&'a Mask, Shift), (&'a Mask, Shift), Range<usize>);

impl Pass for Meet<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self) -> bool {
        let Self((a, this_way), (b, that_way), lanes) = self;
        let mut both = V::splat(0);
        for lane in lanes {
            both = both | a.moved::<V>(lane, this_way) & b.moved(lane, that_way);
        }
        !both.is_zero()
    }
}

/// Adds or removes members, and counts those that the two sets had in common.
struct Combine<'a, const ADD: bool>(&'a mut Mask, &'a Mask);

impl<const ADD: bool> Pass for Combine<'_, ADD> {
    type Output = u32;

    #[inline(always)]
    fn run<V: Vector>(self) -> u32 {
        let Self(own, other) = self;
        let mut both = V::splat(0);
        for lane in common(own.span(), other.span()) {
            let (a, b): (V, V) = (own.moved(lane, Shift::None), other.moved(lane, Shift::None));
            both = both.tally(a & b);
            own.lanes[lane * own.stride] = if ADD { a | b } else { a & !b }.lane();
        }
        both.total()
    }
}
