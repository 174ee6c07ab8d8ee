//! The power of a base that one limb holds, and quick division by it.

use super::Error;

/// Limbs stay below this, so that 255 products of two limbs and a carry add up within 128 bits.
const LIMB_BOUND: u64 = 1 << 60;

static RADICES: [Radix; 35] = {
    let mut table = [Radix::new(2, 1); 35];
    let mut base = 2;
    while base <= 36 {
        table[base as usize - 2] = Radix::new(base, LIMB_BOUND.ilog(base as u64));
        base += 1;
    }
    table
};

#[derive(Debug, Clone, Copy)]
pub(super) struct Radix {
    pub(super) base: u32,
    pub(super) digits_per_limb: usize,
    /// `base` to the power `digits_per_limb`. Every limb is below it.
    pub(super) size: u64,
    /// How far left `size` must move to have its top bit set.
    shift: u32,
    /// (2^128 − 1) / (`size` << `shift`), less 2^64.
    reciprocal: u64,
}

impl Radix {
    pub(super) fn of(base: u32) -> Result<&'static Self, Error> {
        let index = base.wrapping_sub(2) as usize;
        RADICES.get(index).ok_or(Error::Base(base))
    }

    pub(super) const fn new(base: u32, digits_per_limb: u32) -> Self {
        let size = (base as u64).pow(digits_per_limb);
        let shift = size.leading_zeros();
        Self {
            base,
            digits_per_limb: digits_per_limb as usize,
            size,
            shift,
            reciprocal: (u128::MAX / (size << shift) as u128) as u64,
        }
    }

    /// Quotient and remainder by `size`, where the quotient fits 64 bits.
    ///
    /// This is Möller and Granlund's division by a reciprocal.
    #[inline]
    pub(super) fn split(&self, value: u128) -> (u64, u64) {
        let shift = self.shift % u64::BITS;
        let (value, divisor) = (value << shift, self.size << shift);
        let guess = wide((value >> 64) as u64, self.reciprocal).wrapping_add(value);
        let quotient = ((guess >> 64) as u64).wrapping_add(1);
        let rest = (value as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let over = rest > guess as u64;
        let mut quotient = quotient.wrapping_sub(u64::from(over));
        let mut rest = std::hint::select_unpredictable(over, rest.wrapping_add(divisor), rest);
        if rest >= divisor {
            std::hint::cold_path();
            quotient += 1;
            rest -= divisor;
        }
        (quotient, rest >> shift)
    }

    /// Quotient and remainder by `size`, of any value.
    #[inline]
    pub(super) fn split_wide(&self, value: u128) -> (u128, u64) {
        let (high, rest) = match (value >> 64) as u64 {
            top if top < self.size => (0, top),
            top => self.split(top.into()),
        };
        let (low, rest) = self.split(u128::from(rest) << 64 | u128::from(value as u64));
        (u128::from(high) << 64 | u128::from(low), rest)
    }

    /// A function from a limb to the high and the low limb of its product with the limb `factor`.
    ///
    /// `factor / size` is worked out once as a binary fraction, which leaves the high limb at most
    /// 1 too small.
    #[inline]
    pub(super) fn times(&self, factor: u64) -> impl Fn(u64) -> (u64, u64) + use<> {
        let size = self.size;
        let (fraction, _) = self.split(u128::from(factor) << 64);
        move |limb| {
            let high = (wide(fraction, limb) >> 64) as u64;
            let product = factor.wrapping_mul(limb);
            let (over, low) = carry_out(product.wrapping_sub(high.wrapping_mul(size)), size);
            (high + over, low)
        }
    }
}

#[inline]
pub(super) fn wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// The carry and the limb of a sum below twice `size`.
#[inline]
pub(super) fn carry_out(sum: u64, size: u64) -> (u64, u64) {
    let over = sum >= size;
    let limb = std::hint::select_unpredictable(over, sum.wrapping_sub(size), sum);
    (u64::from(over), limb)
}

/// The borrow and the limb of `limb − taken`, where `taken` is at most `size`.
#[inline]
pub(super) fn borrow_in(limb: u64, taken: u64, size: u64) -> (u64, u64) {
    let (left, under) = limb.overflowing_sub(taken);
    let limb = std::hint::select_unpredictable(under, left.wrapping_add(size), left);
    (u64::from(under), limb)
}
