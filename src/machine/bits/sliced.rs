//! A symbol for each cell of a block, as bit planes.

use std::ops::Range;

use super::vector::{Lane, Pass, Simd, Vector};
use super::{Mask, Pool, Shift, lengthen, locate};
use crate::firmware::symbol::Symbol;

/// Each cell's symbol is stored as its difference (XOR) from `base`, and only the low `width` bits
/// of that. So a register that was never written takes no room, and one of ASCII eight planes.
#[derive(Debug, Clone, Default)]
pub(in crate::machine) struct Sliced {
    pub(super) base: Symbol,
    pub(super) width: usize,
    /// Lane by lane, and within a lane plane by plane.
    pub(super) lanes: Vec<Lane>,
}

/// Symbols to read: a constant, or planes that may be a cell out of place.
#[derive(Debug, Clone, Copy)]
pub(in crate::machine) struct View<'a> {
    pub(super) base: Symbol,
    pub(super) width: usize,
    pub(super) lanes: &'a [Lane],
    pub(super) shift: Shift,
}

impl Pool {
    /// Planes of noise.
    pub(in crate::machine) fn sliced(
        &mut self,
        base: Symbol,
        width: usize,
        lanes: usize,
    ) -> Sliced {
        let mut sliced = Sliced {
            base,
            width,
            lanes: self.for_values.pop().unwrap_or_default(),
        };
        sliced.fit(lanes);
        sliced
    }

    /// A copy of `view` within `span`, at least `width` planes wide, with noise elsewhere.
    pub(in crate::machine) fn copy(
        &mut self,
        view: View<'_>,
        span: Range<usize>,
        (width, lanes): (usize, usize),
        simd: Simd,
    ) -> Sliced {
        let mut to = self.sliced(view.base, width.max(view.width), lanes);
        simd.run(Transcribe(&mut to, view, span));
        to
    }

    pub(in crate::machine) fn take_back_planes(&mut self, sliced: Sliced) {
        self.for_values.push(sliced.lanes);
    }
}

impl Sliced {
    /// Every cell holds `base`.
    pub(in crate::machine) fn filled(base: Symbol) -> Self {
        Self {
            base,
            ..Self::default()
        }
    }

    /// `symbols` from the first cell on, and the rest empty.
    pub(in crate::machine) fn of_symbols(symbols: &[Symbol], lanes: usize) -> Self {
        let mut sliced = Self::default();
        let any = symbols.iter().fold(0, |any, symbol| any | symbol.0);
        sliced.widen(bits_in(any), lanes);
        for (chunk, first) in symbols.chunks(64).zip((0..).step_by(64)) {
            let (lane, word, _) = locate(first);
            for plane in 0..sliced.width {
                let bits = chunk.iter().rev().map(|it| u64::from(it.0 >> plane & 1));
                sliced.lanes[lane * sliced.width + plane].0[word] =
                    bits.fold(0, |all, bit| all << 1 | bit);
            }
        }
        sliced
    }

    #[inline(always)]
    pub(in crate::machine) fn view(&self, shift: Shift) -> View<'_> {
        View {
            base: self.base,
            width: self.width,
            lanes: &self.lanes,
            shift,
        }
    }

    #[inline(always)]
    pub(in crate::machine) fn get(&self, cell: u32) -> Symbol {
        self.view(Shift::None).get(cell)
    }

    /// Cheaper than `get`, as it reads one plane.
    #[inline(always)]
    pub(in crate::machine) fn is_empty_at(&self, cell: u32) -> bool {
        let (lane, word, bit) = locate(cell);
        let stored = match self.width {
            0 => 0,
            width => self.lanes[lane * width].0[word] >> bit,
        };
        (stored as u32 ^ self.base.0) & 1 == 0
    }

    #[inline(always)]
    pub(in crate::machine) fn set(&mut self, cell: u32, symbol: Symbol, lanes: usize) {
        let mut bits = symbol.0 ^ self.base.0;
        if bits >> self.width != 0 {
            self.widen(bits_in(bits), lanes);
        }
        let (lane, word, bit) = locate(cell);
        for plane in &mut self.lanes[lane * self.width..][..self.width] {
            plane.0[word] = plane.0[word] & !(1 << bit) | u64::from(bits & 1) << bit;
            bits >>= 1;
        }
    }

    /// Makes room for this many lanes. In a register the new cells hold `base`.
    pub(in crate::machine) fn fit(&mut self, lanes: usize) {
        lengthen(&mut self.lanes, lanes * self.width);
    }

    /// Gives the cells of `mask` their symbols in `from`, which need no more than `width` planes.
    pub(in crate::machine) fn blend(
        &mut self,
        mask: &Mask,
        mut from: View<'_>,
        (width, lanes): (usize, usize),
        simd: Simd,
    ) {
        let width = width.min(from.width_beside(self.base));
        if width > self.width {
            self.widen(width, lanes);
        }
        from.base.0 ^= self.base.0;
        simd.run(Blend(self, mask, from));
    }

    /// Gives each cell of `mask` the symbol of a neighbour, in place.
    pub(in crate::machine) fn slide(&mut self, mask: &Mask, shift: Shift, simd: Simd) {
        simd.run(Slide(self, mask, shift));
    }

    #[cold]
    fn widen(&mut self, width: usize, lanes: usize) {
        let mut wider = vec![Lane::ZERO; lanes * width];
        if self.width > 0 {
            let pairs = wider
                .chunks_mut(width)
                .zip(self.lanes.chunks_exact(self.width));
            pairs.for_each(|(new, old)| new[..old.len()].copy_from_slice(old));
        }
        (self.width, self.lanes) = (width, wider);
    }
}

impl View<'_> {
    pub(in crate::machine) fn constant(symbol: Symbol) -> Self {
        Self {
            base: symbol,
            width: 0,
            lanes: &[],
            shift: Shift::None,
        }
    }

    /// The symbol, if all cells have the same.
    pub(in crate::machine) fn as_constant(&self) -> Option<Symbol> {
        (self.width == 0).then_some(self.base)
    }

    /// The same planes, seen from the cells that messages with these values reach.
    pub(in crate::machine) fn moved(self, shift: Shift) -> Self {
        debug_assert_eq!(self.shift, Shift::None);
        Self { shift, ..self }
    }

    pub(in crate::machine) fn base(&self) -> Symbol {
        self.base
    }

    /// The planes that these symbols take as differences from `base`.
    pub(in crate::machine) fn width_beside(&self, base: Symbol) -> usize {
        self.width.max(bits_in(self.base.0 ^ base.0))
    }

    #[inline(always)]
    pub(in crate::machine) fn get(&self, cell: u32) -> Symbol {
        let (lane, word, bit) = locate(match self.shift {
            Shift::None => cell,
            Shift::Inward => cell + 1,
            Shift::Outward => cell - 1,
        });
        let planes = self.lanes[lane * self.width..][..self.width].iter().rev();
        let bits = planes.fold(0, |all, plane| all << 1 | plane.0[word] >> bit & 1);
        Symbol(bits as u32 ^ self.base.0)
    }

    /// One bit of the symbols of a lane.
    #[inline(always)]
    pub(super) fn plane<V: Vector>(&self, lane: usize, plane: usize) -> V {
        let base = V::spread(self.base.0, plane);
        if plane >= self.width {
            return base;
        }
        base ^ self.stored(lane * self.width + plane)
    }

    #[inline(always)]
    fn stored<V: Vector>(&self, at: usize) -> V {
        let here = V::load(&self.lanes[at]);
        match self.shift {
            Shift::None => here,
            Shift::Inward => here.inward(V::load(&self.lanes[at + self.width])),
            Shift::Outward => here.outward(V::load(&self.lanes[at - self.width])),
        }
    }
}

pub(super) fn bits_in(bits: u32) -> usize {
    (u32::BITS - bits.leading_zeros()) as usize
}

struct Transcribe<'a>(&'a mut Sliced, View<'a>, Range<usize>);

impl Pass for Transcribe<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self(to, mut from, span) = self;
        let width = to.width;
        if width == from.width {
            let (start, end) = (span.start * width, span.end * width);
            let (to, here) = (&mut to.lanes[start..end], &from.lanes[start..end]);
            let pairs = to.iter_mut().zip(here);
            match from.shift {
                Shift::None => to.copy_from_slice(here),
                Shift::Inward => {
                    for ((to, here), next) in pairs.zip(&from.lanes[start + width..end + width]) {
                        *to = V::load(here).inward(V::load(next)).lane();
                    }
                }
                Shift::Outward => {
                    for ((to, here), inner) in pairs.zip(&from.lanes[start - width..end - width]) {
                        *to = V::load(here).outward(V::load(inner)).lane();
                    }
                }
            }
            return;
        }
        from.base = Symbol::EMPTY;
        for lane in span {
            for (plane, to) in to.lanes[lane * width..][..width].iter_mut().enumerate() {
                *to = from.plane::<V>(lane, plane).lane();
            }
        }
    }
}

struct Blend<'a>(&'a mut Sliced, &'a Mask, View<'a>);

impl Pass for Blend<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self(to, mask, from) = self;
        let (width, lanes) = (to.width, &mut to.lanes[..]);
        for (lane, chosen) in mask.span().zip(&mask.lanes[mask.span()]) {
            let chosen = V::load(chosen);
            if chosen.is_zero() {
                continue;
            }
            for (plane, to) in lanes[lane * width..][..width].iter_mut().enumerate() {
                *to = chosen.select(from.plane(lane, plane), V::load(to)).lane();
            }
        }
    }
}

struct Slide<'a>(&'a mut Sliced, &'a Mask, Shift);

impl Pass for Slide<'_> {
    type Output = ();

    /// Each lane reads its neighbour before that is written.
    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self(sliced, mask, shift) = self;
        let (width, lanes) = (sliced.width, &mut sliced.lanes[..]);
        let chosen = mask.span().zip(&mask.lanes[mask.span()]);
        if shift == Shift::Inward {
            for (lane, chosen) in chosen {
                let (here, next) = lanes[lane * width..][..2 * width].split_at_mut(width);
                for (here, next) in here.iter_mut().zip(next) {
                    let old = V::load(here);
                    *here = V::load(chosen)
                        .select(old.inward(V::load(next)), old)
                        .lane();
                }
            }
        } else if shift == Shift::Outward {
            for (lane, chosen) in chosen.rev() {
                let (inner, here) = lanes[(lane - 1) * width..][..2 * width].split_at_mut(width);
                for (here, inner) in here.iter_mut().zip(inner) {
                    let old = V::load(here);
                    *here = V::load(chosen)
                        .select(old.outward(V::load(inner)), old)
                        .lane();
                }
            }
        }
    }
}
