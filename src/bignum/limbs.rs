//! The linear passes over slices of limbs, least significant first.

use std::cmp::Ordering;

use super::radix::{Radix, borrow_in, carry_out, wide};

impl Radix {
    /// Adds `term`, which is no longer than `sum`, and returns the carry out of the top.
    pub(super) fn add(&self, sum: &mut [u64], term: &[u64]) -> u64 {
        let (low, high) = sum.split_at_mut(term.len());
        let mut carry = 0;
        for (limb, &added) in low.iter_mut().zip(term) {
            (carry, *limb) = carry_out(*limb + added + carry, self.size);
        }
        for limb in high {
            if carry == 0 {
                break;
            }
            (carry, *limb) = carry_out(*limb + carry, self.size);
        }
        carry
    }

    /// Subtracts `term`, which is no longer than `rest`, and returns the borrow out of the top.
    pub(super) fn subtract(&self, rest: &mut [u64], term: &[u64]) -> u64 {
        let (low, high) = rest.split_at_mut(term.len());
        let mut borrow = 0;
        for (limb, &taken) in low.iter_mut().zip(term) {
            (borrow, *limb) = borrow_in(*limb, taken + borrow, self.size);
        }
        for limb in high {
            if borrow == 0 {
                break;
            }
            (borrow, *limb) = borrow_in(*limb, borrow, self.size);
        }
        borrow
    }

    /// `limbs` times the limb `factor`, one limb longer.
    pub(super) fn scaled(&self, limbs: &[u64], factor: u64) -> Vec<u64> {
        let times = self.times(factor);
        let mut product = Vec::with_capacity(limbs.len() + 1);
        let mut carry = 0;
        product.extend(limbs.iter().map(|&limb| {
            let (high, low) = times(limb);
            let (over, limb) = carry_out(low + carry, self.size);
            carry = high + over;
            limb
        }));
        product.push(carry);
        product
    }

    /// Divides in place by any `divisor` but 0, and returns the remainder.
    pub(super) fn divide_short(&self, limbs: &mut [u64], divisor: u64) -> u64 {
        let mut rest = 0;
        for limb in limbs.iter_mut().rev() {
            let part = wide(rest, self.size) + u128::from(*limb);
            *limb = (part / u128::from(divisor)) as u64;
            rest = (part - wide(*limb, divisor)) as u64;
        }
        rest
    }
}

/// Compares two numbers that are of one length or have no zero limbs on top.
pub(super) fn compare(a: &[u64], b: &[u64]) -> Ordering {
    let by_length = a.len().cmp(&b.len());
    by_length.then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// `limbs` less the zero limbs on top.
pub(super) fn significant(limbs: &[u64]) -> &[u64] {
    let top = limbs.iter().rposition(|&limb| limb != 0);
    &limbs[..top.map_or(0, |top| top + 1)]
}
