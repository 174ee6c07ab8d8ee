//! Multiplication: by columns, and by Karatsuba's method for long operands.

use super::radix::{Radix, wide};

/// The length of the shorter operand, in limbs, from which Karatsuba's method is the faster.
/// In `benches/bignum`, 64 to 192 are within 5% of the best time, and 32 takes 28% longer.
pub(super) const KARATSUBA_THRESHOLD: usize = 128;

/// The most products that one column can add up in 128 bits.
pub(super) const TALLEST_COLUMN: usize = 255;

impl Radix {
    /// The product, as long as both operands together.
    pub(super) fn product(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let mut product = vec![0; a.len() + b.len()];
        self.multiply(&mut product, a, b, KARATSUBA_THRESHOLD);
        product
    }

    /// Overwrites `product`, which is as long as both operands together.
    pub(super) fn multiply(&self, product: &mut [u64], a: &[u64], b: &[u64], threshold: usize) {
        let (long, short) = if a.len() < b.len() { (b, a) } else { (a, b) };
        let half = long.len().div_ceil(2);
        if short.len() < threshold {
            self.multiply_by_columns(product, long, short);
        } else if short.len() > half {
            self.karatsuba(product, long, short, threshold);
        } else {
            let (low, high) = long.split_at(half);
            let mut low_product = vec![0; half + short.len()];
            self.multiply(&mut low_product, low, short, threshold);
            product[..half].fill(0);
            self.multiply(&mut product[half..], high, short, threshold);
            self.add(product, &low_product);
        }
    }

    /// Sums each column whole, so that it costs one division by the radix and not one a product.
    fn multiply_by_columns(&self, product: &mut [u64], long: &[u64], short: &[u64]) {
        debug_assert!(short.len() <= TALLEST_COLUMN);
        if short.is_empty() {
            return product.fill(0);
        }
        let mut carry = 0;
        for (column, limb) in product.iter_mut().enumerate() {
            let first = (column + 1).saturating_sub(long.len());
            let end = short.len().min(column + 1);
            let sum = cross_sum(
                &short[first..end],
                &long[column + 1 - end..column + 1 - first],
            );
            (carry, *limb) = self.split_wide(sum + carry);
        }
    }

    /// Three products of half the length. `short` reaches into the upper half of `long`.
    fn karatsuba(&self, product: &mut [u64], long: &[u64], short: &[u64], threshold: usize) {
        let half = long.len().div_ceil(2);
        let (a_low, a_high) = long.split_at(half);
        let (b_low, b_high) = short.split_at(half);
        let (low, high) = product.split_at_mut(2 * half);
        self.multiply(low, a_low, b_low, threshold);
        self.multiply(high, a_high, b_high, threshold);

        let mut scratch = vec![0; 4 * (half + 1)];
        let (sums, middle) = scratch.split_at_mut(2 * (half + 1));
        let (a_sum, b_sum) = sums.split_at_mut(half + 1);
        for (sum, low, high) in [(&mut *a_sum, a_low, a_high), (&mut *b_sum, b_low, b_high)] {
            sum[..half].copy_from_slice(low);
            self.add(sum, high);
        }
        self.multiply(middle, a_sum, b_sum, threshold);
        self.subtract(middle, low);
        self.subtract(middle, high);
        self.add(&mut product[half..], super::limbs::significant(middle));
    }
}

/// The sum of the products of `a`, read forwards, with `b`, of the same length, read backwards.
#[inline]
fn cross_sum(a: &[u64], b: &[u64]) -> u128 {
    let (a_fours, a_rest) = a.as_chunks::<4>();
    let (b_rest, b_fours) = b.as_rchunks::<4>();
    // Two sums, so that the additions do not all wait for one another.
    let (mut even, mut odd) = (0, 0);
    for (a, b) in a_fours.iter().zip(b_fours.iter().rev()) {
        even += wide(a[0], b[3]) + wide(a[2], b[1]);
        odd += wide(a[1], b[2]) + wide(a[3], b[0]);
    }
    for (&a, &b) in a_rest.iter().zip(b_rest.iter().rev()) {
        even += wide(a, b);
    }
    even + odd
}
