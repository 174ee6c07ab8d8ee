//! Digits to limbs and back, in linear time.

use std::fmt;

use super::radix::Radix;
use super::{Error, Natural, clean_digits};

/// A decimal limb is a pair of digits and two groups of this size; a group fills a machine word.
const GROUP: u64 = 100_000_000;

impl Natural {
    /// Reads a number in ordinary digit order, with letters in either case.
    ///
    /// White space round it, a `+`, leading zeros, and `_` or spaces between digits are allowed.
    /// So is a line end after a backslash, as `bc` writes it.
    ///
    /// # Errors
    /// [`Error::Base`], [`Error::Empty`] or [`Error::Digit`].
    pub fn parse(text: &str, base: u32) -> Result<Self, Error> {
        let radix = Radix::of(base)?;
        // No early exit, so that the test runs on whole vectors of bytes.
        let largest = text.bytes().map(digit_value).max();
        if largest.is_some_and(|largest| u32::from(largest) < base) {
            return Ok(Self::from_symbols(radix, text));
        }
        Ok(Self::from_symbols(radix, &clean_digits(text, base)?))
    }

    /// The number with these digit values, units first. No digits at all make 0.
    ///
    /// # Errors
    /// [`Error::Base`] or [`Error::DigitValue`].
    pub fn from_digits(digits: impl IntoIterator<Item = u8>, base: u32) -> Result<Self, Error> {
        let radix = Radix::of(base)?;
        let mut values: Vec<u8> = digits.into_iter().collect();
        if let Some(index) = values.iter().position(|&value| u32::from(value) >= base) {
            let (value, place) = (values[index], index + 1);
            return Err(Error::DigitValue { value, place, base });
        }
        values.reverse();
        Ok(Self::from_values(radix, &values))
    }

    /// The digit values, units first. The last is not 0 unless it is the only one.
    pub fn to_digits(&self) -> Vec<u8> {
        let mut values = self.values();
        values.reverse();
        values
    }

    fn from_symbols(radix: &'static Radix, symbols: &str) -> Self {
        let values: Vec<u8> = symbols.bytes().map(digit_value).collect();
        Self::from_values(radix, &values)
    }

    /// From digit values in ordinary order.
    fn from_values(radix: &'static Radix, values: &[u8]) -> Self {
        let base = u64::from(radix.base);
        let limbs = values.rchunks(radix.digits_per_limb).map(|chunk| {
            if base == 10 {
                let (head, groups) = chunk.as_rchunks::<8>();
                let append = |limb, &group| limb * GROUP + pack_decimal(group);
                groups.iter().fold(pack(head, 10), append)
            } else {
                pack(chunk, base)
            }
        });
        Self::new(radix, limbs.collect())
    }

    /// The digit values in ordinary order.
    pub(super) fn values(&self) -> Vec<u8> {
        let (base, width) = (u64::from(self.radix.base), self.radix.digits_per_limb);
        let Some(top) = self.limbs.last() else {
            return vec![0];
        };
        let mut values = vec![0; self.limbs.len() * width];
        for (chunk, &limb) in values.rchunks_exact_mut(width).zip(&self.limbs) {
            if base == 10 {
                unpack(&mut chunk[..2], limb / GROUP / GROUP, 10);
                chunk[2..10].copy_from_slice(&unpack_decimal(limb / GROUP % GROUP));
                chunk[10..].copy_from_slice(&unpack_decimal(limb % GROUP));
            } else {
                unpack(chunk, limb, base);
            }
        }
        values.drain(..width - 1 - top.ilog(base) as usize);
        values
    }
}

impl fmt::Display for Natural {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = self.values();
        text.iter_mut().for_each(|byte| *byte = digit_symbol(*byte));
        out.pad_integral(true, "", str::from_utf8(&text).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Natural {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self} (base {})", self.base())
    }
}

pub(super) fn digit_symbol(value: u8) -> u8 {
    value + if value < 10 { b'0' } else { b'A' - 10 }
}

/// 36 or more for a byte that is a digit in no base.
fn digit_value(symbol: u8) -> u8 {
    let figure = symbol.wrapping_sub(b'0');
    let letter = (symbol | 0x20).wrapping_sub(b'a').saturating_add(10);
    if figure < 10 { figure } else { letter }
}

fn pack(values: &[u8], base: u64) -> u64 {
    let append = |limb, &value| limb * base + u64::from(value);
    values.iter().fold(0, append)
}

fn unpack(values: &mut [u8], mut limb: u64, base: u64) {
    for value in values.iter_mut().rev() {
        *value = (limb % base) as u8;
        limb /= base;
    }
}

/// Joins digits into pairs, pairs into fours and those into eight, each step in one word.
fn pack_decimal(values: [u8; 8]) -> u64 {
    let ones = u64::from_le_bytes(values);
    let pairs = (ones * 10 + (ones >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    (fours * 10_000 + (fours >> 32)) & 0xFFFF_FFFF
}

/// Undoes [`pack_decimal`]. A multiplication and a shift divide every field by 100, then by 10.
fn unpack_decimal(group: u64) -> [u8; 8] {
    let fours = (group / 10_000) | (group % 10_000) << 32;
    let hundreds = ((fours * 5243) >> 19) & 0x0000_007F_0000_007F;
    let pairs = hundreds | (fours - hundreds * 100) << 16;
    let tens = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
    (tens | (pairs - tens * 10) << 8).to_le_bytes()
}
