//! Unsigned arithmetic on wires. Each result is as wide as the bounds of its operands require.

use super::bit::Bit;
use super::graph::Circuit;

/// An unsigned number in each cell.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Number {
    /// Lowest first, as many as `max` needs.
    pub(crate) bits: Vec<Bit>,
    pub(crate) max: u64,
}

fn width(max: u64) -> usize {
    (u64::BITS - max.leading_zeros()) as usize
}

fn saturating_shift(value: u64, by: usize) -> u64 {
    (u128::from(value) << by.min(64))
        .try_into()
        .unwrap_or(u64::MAX)
}

impl Number {
    pub(crate) fn of(value: u64) -> Self {
        let bits = (0..width(value)).map(|it| Bit::of(value >> it & 1 == 1));
        Self::new(bits.collect(), value)
    }

    /// Cuts or pads `bits` to what `max` needs.
    pub(crate) fn new(mut bits: Vec<Bit>, max: u64) -> Self {
        bits.resize(width(max), Bit::CLEAR);
        Self { bits, max }
    }

    /// Clear beyond the number's width.
    pub(crate) fn bit(&self, index: usize) -> Bit {
        self.bits.get(index).copied().unwrap_or(Bit::CLEAR)
    }

    pub(crate) fn constant(&self) -> Option<u64> {
        let mut bits = self.bits.iter().rev();
        bits.try_fold(0, |high, bit| Some(high << 1 | u64::from(bit.constant()?)))
    }

    /// With a lower bound than `max` where clear bits show one.
    pub(super) fn at_most(bits: Vec<Bit>, max: u64) -> Self {
        let used = bits.iter().take(width(max)).rev();
        let possible = used.fold(0, |high, &bit| high << 1 | u64::from(bit != Bit::CLEAR));
        Self::new(bits, max.min(possible))
    }

    fn shifted_left(&self, by: usize) -> Self {
        let bits = std::iter::repeat_n(Bit::CLEAR, by.min(64)).chain(self.bits.iter().copied());
        Self::at_most(bits.collect(), saturating_shift(self.max, by))
    }

    pub(super) fn shifted_right(&self, by: usize) -> Self {
        let max = u128::from(self.max) >> by.min(64);
        Self::at_most(self.bits.iter().skip(by).copied().collect(), max as u64)
    }
}

impl Circuit {
    pub(crate) fn add(&mut self, a: &Number, b: &Number) -> Number {
        let max = a.max.saturating_add(b.max);
        let columns = (0..width(max)).map(|it| vec![a.bit(it), b.bit(it)]);
        Number::at_most(self.sum_columns(columns.collect()), max)
    }

    /// Stops at 0.
    pub(crate) fn subtract(&mut self, a: &Number, b: &Number) -> Number {
        let (bits, is_less) = self.wrapping_subtract(a, b);
        let bits = bits.into_iter().map(|it| self.and(it, !is_less));
        Number::at_most(
            bits.collect(),
            a.max.saturating_sub(b.constant().unwrap_or(0)),
        )
    }

    pub(crate) fn multiply(&mut self, a: &Number, b: &Number) -> Number {
        let max = a.max.saturating_mul(b.max);
        let mut columns = vec![Vec::new(); width(max)];
        for (low, &x) in a.bits.iter().enumerate() {
            for (column, &y) in columns.iter_mut().skip(low).zip(&b.bits) {
                column.push(self.and(x, y));
            }
        }
        Number::at_most(self.sum_columns(columns), max)
    }

    pub(crate) fn bit_and(&mut self, a: &Number, b: &Number) -> Number {
        Number::at_most(self.bitwise(a, b, Self::and), a.max.min(b.max))
    }

    pub(crate) fn bit_or(&mut self, a: &Number, b: &Number) -> Number {
        Number::at_most(self.bitwise(a, b, Self::or), a.max.saturating_add(b.max))
    }

    pub(crate) fn bit_xor(&mut self, a: &Number, b: &Number) -> Number {
        Number::at_most(self.bitwise(a, b, Self::xor), a.max.saturating_add(b.max))
    }

    pub(crate) fn shift_left(&mut self, a: &Number, amount: &Number) -> Number {
        let max = saturating_shift(a.max, amount.max.min(64) as usize);
        Number::at_most(self.barrel_shift(a, amount, Number::shifted_left).bits, max)
    }

    pub(crate) fn shift_right(&mut self, a: &Number, amount: &Number) -> Number {
        self.barrel_shift(a, amount, Number::shifted_right)
    }

    pub(crate) fn min(&mut self, a: &Number, b: &Number) -> Number {
        let is_less = self.less(a, b);
        Number::at_most(self.choose(is_less, a, b).bits, a.max.min(b.max))
    }

    pub(crate) fn max(&mut self, a: &Number, b: &Number) -> Number {
        let is_less = self.less(a, b);
        self.choose(is_less, b, a)
    }

    pub(crate) fn less(&mut self, a: &Number, b: &Number) -> Bit {
        if b.constant().is_some_and(|it| a.max < it) {
            return Bit::SET;
        }
        if a.constant().is_some_and(|it| it >= b.max) {
            return Bit::CLEAR;
        }
        let places = 0..a.bits.len().max(b.bits.len());
        places.fold(Bit::CLEAR, |borrow, it| {
            self.majority(!a.bit(it), b.bit(it), borrow)
        })
    }

    pub(crate) fn equal(&mut self, a: &Number, b: &Number) -> Bit {
        let exceeds = |a: &Number, b: &Number| a.constant().is_some_and(|it| it > b.max);
        if exceeds(a, b) || exceeds(b, a) {
            return Bit::CLEAR;
        }
        // From the top, so that comparisons with nearby constants share a decoder.
        let differences = self.bitwise(a, b, Self::xor).into_iter().rev();
        differences.fold(Bit::SET, |same, differs| self.and(same, !differs))
    }

    /// `a` where the condition is set, else `b`.
    pub(crate) fn choose(&mut self, condition: Bit, a: &Number, b: &Number) -> Number {
        match condition.constant() {
            Some(true) => a.clone(),
            Some(false) => b.clone(),
            None => {
                let bits = self.bitwise(a, b, |circuit, x, y| circuit.select(condition, x, y));
                Number::at_most(bits, a.max.max(b.max))
            }
        }
    }

    /// The difference in as many bits as `a` has, and whether it is negative.
    pub(super) fn wrapping_subtract(&mut self, a: &Number, b: &Number) -> (Vec<Bit>, Bit) {
        let mut borrow = Bit::CLEAR;
        let mut bits = Vec::new();
        for (index, &bit) in a.bits.iter().enumerate() {
            let differs = self.xor(bit, b.bit(index));
            bits.push(self.xor(differs, borrow));
            borrow = self.majority(!bit, b.bit(index), borrow);
        }
        (bits, self.less(a, b))
    }

    /// Adds wires with carry-save adders. Those of column `k` weigh 2^k, and the last carry is lost.
    pub(super) fn sum_columns(&mut self, columns: Vec<Vec<Bit>>) -> Vec<Bit> {
        let mut carries = Vec::new();
        let mut sums = Vec::new();
        for mut column in columns {
            column.append(&mut carries);
            column.retain(|&it| it != Bit::CLEAR);
            let mut sum = if column.len() % 2 == 1 {
                column.pop()
            } else {
                None
            };
            for pair in column.chunks(2) {
                let third = sum.unwrap_or(Bit::CLEAR);
                let differs = self.xor(pair[0], pair[1]);
                sum = Some(self.xor(differs, third));
                carries.push(self.majority(pair[0], pair[1], third));
            }
            sums.push(sum.unwrap_or(Bit::CLEAR));
        }
        sums
    }

    fn bitwise(
        &mut self,
        a: &Number,
        b: &Number,
        gate: impl Fn(&mut Self, Bit, Bit) -> Bit,
    ) -> Vec<Bit> {
        let places = 0..a.bits.len().max(b.bits.len());
        places.map(|it| gate(self, a.bit(it), b.bit(it))).collect()
    }

    fn barrel_shift(
        &mut self,
        a: &Number,
        amount: &Number,
        shift: fn(&Number, usize) -> Number,
    ) -> Number {
        let stages = amount.bits.iter().enumerate();
        stages.fold(a.clone(), |value, (stage, &bit)| {
            self.choose(bit, &shift(&value, 1 << stage.min(6)), &value)
        })
    }
}
