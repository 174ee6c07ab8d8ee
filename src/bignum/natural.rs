//! The number type and its arithmetic.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::{Add, Mul};

use super::Error;
use super::divide::RECURSION_THRESHOLD;
use super::limbs::{compare, significant};
use super::radix::Radix;

/// A natural number of any size, in a base from 2 to 36.
///
/// Add and multiply references: `&a + &b`, `&a * &b`. A result is in the base of the left operand.
/// Numbers of different bases combine and compare by value, after a conversion in quadratic time.
/// `Display` writes the digits in ordinary order, in upper case.
#[derive(Clone)]
pub struct Natural {
    pub(super) radix: &'static Radix,
    /// Least significant first, with no zero on top: 0 has no limbs.
    pub(super) limbs: Vec<u64>,
}

impl Natural {
    /// The base that the number is written in.
    pub fn base(&self) -> u32 {
        self.radix.base
    }

    /// Whether the number is 0.
    pub fn is_zero(&self) -> bool {
        self.limbs.is_empty()
    }

    /// The difference, or 0 where `other` is the larger.
    #[must_use]
    pub fn saturating_sub(&self, other: &Self) -> Self {
        let other = other.limbs_in(self.radix);
        let mut rest = Vec::new();
        if compare(&self.limbs, &other).is_gt() {
            rest.clone_from(&self.limbs);
            self.radix.subtract(&mut rest, &other);
        }
        Self::new(self.radix, rest)
    }

    /// The quotient and the remainder.
    ///
    /// # Errors
    /// [`Error::DivisionByZero`].
    pub fn div_rem(&self, divisor: &Self) -> Result<(Self, Self), Error> {
        if divisor.is_zero() {
            return Err(Error::DivisionByZero);
        }
        Ok(self.div_rem_nonzero(divisor))
    }

    pub(super) fn div_rem_nonzero(&self, divisor: &Self) -> (Self, Self) {
        let radix = self.radix;
        let divisor = divisor.limbs_in(radix);
        let (quotient, rest) = match compare(&self.limbs, &divisor) {
            Ordering::Less => (Vec::new(), self.limbs.clone()),
            _ => radix.div_rem(&self.limbs, &divisor, RECURSION_THRESHOLD),
        };
        (Self::new(radix, quotient), Self::new(radix, rest))
    }

    pub(super) fn new(radix: &'static Radix, mut limbs: Vec<u64>) -> Self {
        limbs.truncate(significant(&limbs).len());
        Self { radix, limbs }
    }

    pub(super) fn limbs_in(&self, radix: &Radix) -> Cow<'_, [u64]> {
        if radix.size == self.radix.size {
            return Cow::Borrowed(&self.limbs);
        }
        let (mut rest, mut converted) = (self.limbs.clone(), Vec::new());
        while !rest.is_empty() {
            converted.push(self.radix.divide_short(&mut rest, radix.size));
            rest.truncate(significant(&rest).len());
        }
        Cow::Owned(converted)
    }
}

impl Add for &Natural {
    type Output = Natural;

    fn add(self, other: Self) -> Natural {
        let other = other.limbs_in(self.radix);
        let length = self.limbs.len().max(other.len()) + 1;
        let mut sum = Vec::with_capacity(length);
        sum.extend_from_slice(&self.limbs);
        sum.resize(length, 0);
        self.radix.add(&mut sum, &other);
        Natural::new(self.radix, sum)
    }
}

impl Mul for &Natural {
    type Output = Natural;

    fn mul(self, other: Self) -> Natural {
        let radix = self.radix;
        Natural::new(radix, radix.product(&self.limbs, &other.limbs_in(radix)))
    }
}

impl Ord for Natural {
    fn cmp(&self, other: &Self) -> Ordering {
        compare(&self.limbs, &other.limbs_in(self.radix))
    }
}

impl PartialOrd for Natural {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Natural {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Natural {}
