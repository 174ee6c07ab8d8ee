//! Guards on bit planes: each splits a set of cells in two.

use std::cmp::Ordering;

use super::mask::Trim;
use super::sliced::bits_in;
use super::vector::{Pass, Simd, Vector};
use super::{Mask, Pool, View, lengthen};
use crate::firmware::symbol::Symbol;
use crate::firmware::tables::Relation;

#[derive(Debug, Clone, Copy)]
pub(in crate::machine) enum Question<'a> {
    IsEmpty(View<'a>),
    /// Both ends included.
    Within(View<'a>, Symbol, Symbol),
    Compare(View<'a>, Relation, View<'a>),
}

impl Question<'_> {
    /// The answer, if it is plain without a pass that all cells give the same.
    pub(in crate::machine) fn common_answer(&self) -> Option<bool> {
        match *self {
            Self::IsEmpty(a) => Some(a.as_constant()? == Symbol::EMPTY),
            Self::Within(a, low, high) if low == high && (a.base.0 ^ low.0) >> a.width != 0 => {
                Some(false)
            }
            Self::Within(a, low, high) => Some((low..=high).contains(&a.as_constant()?)),
            Self::Compare(a, relation, b) => {
                Some(relation.holds(a.as_constant()?.cmp(&b.as_constant()?)))
            }
        }
    }
}

impl Mask {
    /// Moves the cells that answer yes into a set of their own.
    pub(in crate::machine) fn split_off(
        &mut self,
        question: Question<'_>,
        pool: &mut Pool,
        simd: Simd,
    ) -> Self {
        let mut yes = pool.mask();
        let (from, to) = (self, &mut yes);
        match (question.common_answer(), question) {
            (Some(true), _) => std::mem::swap(from, to),
            (Some(false), _) => {}
            (_, Question::IsEmpty(a)) => simd.run(Split(from, to, IsEmpty(a))),
            (_, Question::Within(mut a, low, high)) if low == high => {
                a.base.0 ^= low.0;
                simd.run(Split(from, to, IsZero(a)));
            }
            (_, Question::Within(a, low, high)) => simd.run(Split(from, to, Within(a, low, high))),
            (_, Question::Compare(a, relation, b)) => {
                let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater];
                let wanted = orders.map(|order| u32::from(relation.holds(order)));
                simd.run(Split(from, to, Compare(a, b, wanted)));
            }
        }
        yes
    }
}

/// A question put to a whole lane. `answer` is held to the rules of [`Pass::run`].
pub(super) trait Ask {
    fn answer<V: Vector>(&mut self, lane: usize) -> V;
}

/// Moves the members of the first set that answer yes to the second.
pub(super) struct Split<'a, A>(
    pub(super) &'a mut Mask,
    pub(super) &'a mut Mask,
    pub(super) A,
);

impl<A: Ask> Pass for Split<'_, A> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self(no, yes, mut question) = self;
        let span = no.span();
        lengthen(&mut yes.lanes, span.end);
        let pairs = no.lanes[span.clone()]
            .iter_mut()
            .zip(&mut yes.lanes[span.clone()]);
        let mut counts = V::splat(0);
        for (lane, (no, yes)) in span.clone().zip(pairs) {
            let asked = V::load(no);
            let chosen = asked & question.answer(lane);
            counts = counts.tally(chosen);
            (*yes, *no) = (chosen.lane(), (asked ^ chosen).lane());
        }
        (yes.span, yes.count) = (span, counts.total());
        no.count -= yes.count;
        Trim(yes).run::<V>();
        Trim(no).run::<V>();
    }
}

struct IsEmpty<'a>(View<'a>);

impl Ask for IsEmpty<'_> {
    #[inline(always)]
    fn answer<V: Vector>(&mut self, lane: usize) -> V {
        !self.0.plane::<V>(lane, 0)
    }
}

/// For a view whose base has no bits above its planes.
struct IsZero<'a>(View<'a>);

impl Ask for IsZero<'_> {
    #[inline(always)]
    fn answer<V: Vector>(&mut self, lane: usize) -> V {
        let mut any = V::splat(0);
        for plane in 0..self.0.width {
            any = any | self.0.plane(lane, plane);
        }
        !any
    }
}

pub(super) struct Within<'a>(pub(super) View<'a>, pub(super) Symbol, pub(super) Symbol);

impl Ask for Within<'_> {
    #[inline(always)]
    fn answer<V: Vector>(&mut self, lane: usize) -> V {
        let Self(a, low, high) = *self;
        let (mut below, mut above) = (V::splat(0), V::splat(0));
        for plane in 0..a.width {
            let bit: V = a.plane(lane, plane);
            let (low, high) = (V::spread(low.0, plane), V::spread(high.0, plane));
            below = (bit ^ low).select(low, below);
            above = (bit ^ high).select(bit, above);
        }
        // Above the planes all cells have the bits of the base.
        let [top, low, high] = [a.base.0 >> a.width, low.0 >> a.width, high.0 >> a.width];
        if top != low {
            below = V::spread((top < low).into(), 0);
        }
        if top != high {
            above = V::spread((top > high).into(), 0);
        }
        !(below | above)
    }
}

/// With the answers for less, equal and greater.
struct Compare<'a>(View<'a>, View<'a>, [u32; 3]);

impl Ask for Compare<'_> {
    #[inline(always)]
    fn answer<V: Vector>(&mut self, lane: usize) -> V {
        let Self(a, b, [less, equal, greater]) = *self;
        let (less, greater) = (V::spread(less, 0), V::spread(greater, 0));
        let mut answer = V::spread(equal, 0);
        for plane in 0..a.width.max(b.width).max(bits_in(a.base.0 ^ b.base.0)) {
            let (a, b): (V, V) = (a.plane(lane, plane), b.plane(lane, plane));
            answer = (a ^ b).select(a.select(greater, less), answer);
        }
        answer
    }
}
