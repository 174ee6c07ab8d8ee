//! A register of every cell of a block, as bit planes.

use arrayvec::ArrayVec;

use super::{Field, Spot, lengthen};
use crate::firmware::symbol::Symbol;
use crate::machine::vector::Lane;

#[derive(Debug, Clone)]
pub(in crate::machine) struct Sliced {
    pub(in crate::machine) field: Field,
    /// Lane by lane, and within a lane plane by plane. Past a ray's last cell all zeros.
    pub(in crate::machine) lanes: Vec<Lane>,
}

impl Sliced {
    pub(in crate::machine) fn filled(symbol: Symbol) -> Self {
        let (field, lanes) = (Field::new(symbol.0, 0), Vec::new());
        Self { field, lanes }
    }

    /// `symbols` from the first cell on, and the rest empty.
    pub(in crate::machine) fn of_symbols(
        mut symbols: impl Iterator<Item = Symbol> + Clone,
        lanes: usize,
    ) -> Self {
        let mut sliced = Self::filled(Symbol::EMPTY);
        sliced.widen(symbols.clone().fold(0, |any, symbol| any | symbol.0), lanes);
        let bits = Vec::from_iter(sliced.field.bits());
        for first in (0..).step_by(64) {
            let chunk: ArrayVec<Symbol, 64> = symbols.by_ref().take(64).collect();
            if chunk.is_empty() {
                break;
            }
            let spot = Spot::of(first);
            for (plane, bit) in sliced.row_mut(spot.lane).iter_mut().zip(&bits) {
                let cells = chunk.iter().rev().map(|it| u64::from(it.0 >> bit & 1));
                plane.0[spot.word] = cells.fold(0, |all, one| all << 1 | one);
            }
        }
        sliced
    }

    #[inline(always)]
    pub(in crate::machine) fn get(&self, cell: u32) -> Symbol {
        let spot = Spot::of(cell);
        Symbol(self.field.get(self.row(spot.lane), spot))
    }

    /// Cheaper than `get`, as it reads one plane.
    #[inline(always)]
    pub(in crate::machine) fn is_empty_at(&self, cell: u32) -> bool {
        let spot = Spot::of(cell);
        let differs = self.field.varying & 1 == 1 && spot.is_set(&self.row(spot.lane)[0]);
        differs == (self.field.base & 1 == 1)
    }

    #[inline(always)]
    pub(in crate::machine) fn set(&mut self, cell: u32, symbol: Symbol, lanes: usize) {
        if !self.field.holds(symbol.0) {
            self.widen(symbol.0 ^ self.field.base, lanes);
        }
        let (field, spot) = (self.field, Spot::of(cell));
        field.set(self.row_mut(spot.lane), spot, symbol.0);
    }

    /// Makes room for this many lanes.
    pub(in crate::machine) fn fit(&mut self, lanes: usize) {
        lengthen(&mut self.lanes, lanes * self.field.planes());
    }

    /// Takes away the lanes from `lane` on, to be a block's first.
    pub(in crate::machine) fn split_off(&mut self, lane: usize) -> Self {
        let planes = self.field.planes();
        let lanes = self.lanes[(lane - 1) * planes..].to_vec();
        self.lanes.truncate((lane + 1) * planes);
        Self { lanes, ..*self }
    }

    /// Undoes `split_off`. `outer` has `outer_lanes`, margins included.
    pub(in crate::machine) fn append(&mut self, lane: usize, mut outer: Self, outer_lanes: usize) {
        self.widen(outer.field.varying, lane + 1);
        outer.widen(self.field.varying, outer_lanes);
        let planes = self.field.planes();
        self.lanes.truncate(lane * planes);
        self.lanes.extend_from_slice(&outer.lanes[planes..]);
    }

    /// Starts with the planes of `lane`.
    #[inline(always)]
    pub(in crate::machine) fn row(&self, lane: usize) -> &[Lane] {
        &self.lanes[lane * self.field.planes()..]
    }

    #[inline(always)]
    fn row_mut(&mut self, lane: usize) -> &mut [Lane] {
        &mut self.lanes[lane * self.field.planes()..]
    }

    /// Lets these bits vary too.
    #[cold]
    fn widen(&mut self, bits: u32, lanes: usize) {
        let field = Field::new(self.field.base, self.field.varying | bits);
        if field == self.field {
            return;
        }
        let mut wider = vec![Lane::ZERO; lanes * field.planes()];
        let kept = (field.bits().enumerate()).filter(|(_, bit)| self.field.varying >> bit & 1 == 1);
        for (old, (new, _)) in kept.enumerate() {
            for lane in 0..lanes {
                wider[lane * field.planes() + new] = self.row(lane)[old];
            }
        }
        (self.field, self.lanes) = (field, wider);
    }
}
