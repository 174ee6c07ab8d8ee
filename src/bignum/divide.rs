//! Long division: Knuth's algorithm D, under Burnikel and Ziegler's recursion for long operands.
//!
//! Throughout, the divisor has at least two limbs and its top limb is at least half the radix.
//! `rest` is as long as quotient and divisor together, and its top limbs are below the divisor.
//! It goes in as the dividend and comes out as the remainder.

use super::radix::{Radix, borrow_in, carry_out, wide};

/// The length of quotient and divisor, in limbs, from which the recursion is the faster.
/// In `benches/bignum`, 16 is within 1% of the best time, and 64 takes 19% longer.
pub(super) const RECURSION_THRESHOLD: usize = 16;

impl Radix {
    /// Quotient and remainder. The divisor's top limb is not 0, and the dividend is no shorter.
    pub(super) fn div_rem(
        &self,
        dividend: &[u64],
        divisor: &[u64],
        threshold: usize,
    ) -> (Vec<u64>, Vec<u64>) {
        if let [divisor] = *divisor {
            let mut quotient = dividend.to_vec();
            let rest = self.divide_short(&mut quotient, divisor);
            return (quotient, vec![rest]);
        }
        let length = divisor.len();
        let scale = self.size / (divisor[length - 1] + 1);
        let divisor = self.scaled(divisor, scale);
        let mut rest = self.scaled(dividend, scale);
        let mut quotient = vec![0; rest.len() - length];
        self.divide(&mut quotient, &mut rest, &divisor[..length], threshold);
        rest.truncate(length);
        self.divide_short(&mut rest, scale);
        (quotient, rest)
    }

    fn divide(&self, quotient: &mut [u64], rest: &mut [u64], divisor: &[u64], threshold: usize) {
        let length = divisor.len();
        if quotient.len().min(length) < threshold {
            for (place, limb) in quotient.iter_mut().enumerate().rev() {
                *limb = self.next_limb(&mut rest[place..=place + length], divisor);
            }
        } else if quotient.len() >= length {
            let half = quotient.len() / 2;
            let (low, high) = quotient.split_at_mut(half);
            self.divide(high, &mut rest[half..], divisor, threshold);
            self.divide(low, &mut rest[..half + length], divisor, threshold);
        } else {
            self.divide_by_top(quotient, rest, divisor, threshold);
        }
    }

    /// Guesses a short quotient from as many top limbs of the divisor, and mends the guess.
    fn divide_by_top(
        &self,
        quotient: &mut [u64],
        rest: &mut [u64],
        divisor: &[u64],
        threshold: usize,
    ) {
        let length = divisor.len();
        let (low, top) = divisor.split_at(length - quotient.len());
        if rest[length..] == *top {
            // The guess would be one limb too long, so take the largest that fits.
            quotient.fill(self.size - 1);
            rest[length..].fill(0);
            self.add(&mut rest[low.len()..], top);
        } else {
            self.divide(quotient, &mut rest[low.len()..], top, threshold);
        }
        let rest = &mut rest[..=length];
        let mut owed = self.subtract(rest, &self.product(quotient, low));
        while owed != 0 {
            self.subtract(quotient, &[1]);
            owed -= self.add(rest, divisor);
        }
    }

    /// One limb of the quotient; `rest` is one limb longer than the divisor.
    fn next_limb(&self, rest: &mut [u64], divisor: &[u64]) -> u64 {
        let guess = self.guess_limb(rest, divisor);
        let times = self.times(guess);
        let (low, top) = rest.split_at_mut(divisor.len());
        // The product's carry and the difference's borrow run apart, as two short chains.
        let (mut carry, mut borrow) = (0, 0);
        for (limb, &factor) in low.iter_mut().zip(divisor) {
            let (high, low) = times(factor);
            let (over, taken) = carry_out(low + carry, self.size);
            carry = high + over;
            (borrow, *limb) = borrow_in(*limb, taken + borrow, self.size);
        }
        let overdrawn = std::mem::take(&mut top[0]) < carry + borrow;
        if overdrawn {
            self.add(low, divisor);
        }
        guess - u64::from(overdrawn)
    }

    /// The quotient's next limb or 1 more, from three limbs of `rest` and two of the divisor.
    pub(super) fn guess_limb(&self, rest: &[u64], divisor: &[u64]) -> u64 {
        let length = divisor.len();
        let (first, second) = (divisor[length - 1], divisor[length - 2]);
        let top = wide(rest[length], self.size) + u128::from(rest[length - 1]);
        let mut guess = ((top / u128::from(first)) as u64).min(self.size - 1);
        let mut left = (top - wide(guess, first)) as u64;
        while wide(guess, second) > wide(left, self.size) + u128::from(rest[length - 2]) {
            guess -= 1;
            left += first;
        }
        guess
    }
}
