//! Arithmetic on digits, on bit planes.

use super::questions::{Ask, Split, Within};
use super::vector::{Simd, Vector};
use super::{Mask, Pool, Sliced, View};
use crate::firmware::cell_code::Sign;
use crate::firmware::symbol::Symbol;

/// As a difference from `0`, a digit has a plane of zeros and then its four bits.
const PLANES: usize = 5;

/// `left ± right` for the cells of `mask`. Those with an operand that is no digit, or a sum above
/// 9, are moved to a set of their own.
pub(in crate::machine) fn add_up(
    (left, sign, right): (View<'_>, Sign, View<'_>),
    mask: &mut Mask,
    lanes: usize,
    pool: &mut Pool,
    simd: Simd,
) -> (Sliced, Mask) {
    let mut sum = pool.sliced(Symbol::of_digit(0), PLANES, lanes);
    let mut faulty = pool.mask();
    let adder = Adder {
        left,
        right,
        subtracts: matches!(sign, Sign::Minus),
        sum: &mut sum,
    };
    simd.run(Split(mask, &mut faulty, adder));
    (sum, faulty)
}

struct Adder<'a> {
    left: View<'a>,
    right: View<'a>,
    subtracts: bool,
    sum: &'a mut Sliced,
}

impl Ask for Adder<'_> {
    #[inline(always)]
    fn answer<V: Vector>(&mut self, lane: usize) -> V {
        let (zero, nine) = (Symbol::of_digit(0), Symbol::of_digit(9));
        let are_digits = Within(self.left, zero, nine).answer::<V>(lane)
            & Within(self.right, zero, nine).answer::<V>(lane);
        // Subtracting adds the complement and 1; then no carry out means a result below 0.
        let subtracts = V::spread(self.subtracts.into(), 0);
        let mut carry = subtracts;
        let mut bits = [V::splat(0); PLANES];
        for (plane, bit) in bits.iter_mut().enumerate().skip(1) {
            let left: V = self.left.plane(lane, plane);
            let differ = left ^ self.right.plane(lane, plane) ^ subtracts;
            *bit = differ ^ carry;
            carry = differ.select(carry, left);
        }
        let kept = carry | !subtracts;
        for (to, bit) in self.sum.lanes[lane * PLANES..].iter_mut().zip(bits) {
            *to = (bit & kept).lane();
        }
        let above_nine = (carry | bits[4] & (bits[3] | bits[2])) & !subtracts;
        !are_digits | above_nine
    }
}
