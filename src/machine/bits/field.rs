//! How a number for each cell lies in planes.

use super::Spot;
use crate::machine::vector::Lane;

/// A number is stored as its difference (XOR) from `base`, in a plane for each `varying` bit. So a
/// register that was never written takes no room, a flag one plane, and ASCII text eight.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(in crate::machine) struct Field {
    pub(in crate::machine) base: u32,
    pub(in crate::machine) varying: u32,
    /// The count of varying bits.
    planes: u32,
}

impl Field {
    pub(in crate::machine) fn new(base: u32, varying: u32) -> Self {
        Self {
            base,
            varying,
            planes: varying.count_ones(),
        }
    }

    #[inline(always)]
    pub(in crate::machine) fn planes(self) -> usize {
        self.planes as usize
    }

    /// The bit that each plane holds.
    pub(in crate::machine) fn bits(self) -> impl Iterator<Item = usize> {
        (0..u32::BITS as usize).filter(move |bit| self.varying >> bit & 1 == 1)
    }

    #[inline(always)]
    pub(in crate::machine) fn holds(self, number: u32) -> bool {
        (number ^ self.base) & !self.varying == 0
    }

    /// `row` starts with this field's planes in the spot's lane.
    #[inline(always)]
    pub(in crate::machine) fn get(self, row: &[Lane], spot: Spot) -> u32 {
        let (mut number, mut rest) = (self.base, self.varying);
        for plane in &row[..self.planes()] {
            let higher = rest & rest.wrapping_sub(1);
            number ^= (rest ^ higher) * u32::from(spot.is_set(plane));
            rest = higher;
        }
        number
    }

    /// The field must hold the number.
    #[inline(always)]
    pub(in crate::machine) fn set(self, row: &mut [Lane], spot: Spot, number: u32) {
        let (difference, mut rest) = (number ^ self.base, self.varying);
        for plane in &mut row[..self.planes()] {
            let higher = rest & rest.wrapping_sub(1);
            spot.put(plane, difference & (rest ^ higher) != 0);
            rest = higher;
        }
    }
}
