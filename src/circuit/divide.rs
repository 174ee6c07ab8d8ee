//! Restoring division.

use super::bit::Bit;
use super::graph::Circuit;
use super::number::Number;

impl Circuit {
    /// Anything where the divisor is 0.
    pub(crate) fn divide(&mut self, a: &Number, divisor: &Number) -> Number {
        self.long_division(a, divisor).0
    }

    /// Anything where the divisor is 0.
    pub(crate) fn remainder(&mut self, a: &Number, divisor: &Number) -> Number {
        self.long_division(a, divisor).1
    }

    fn long_division(&mut self, a: &Number, divisor: &Number) -> (Number, Number) {
        let Some(twos) = divisor.bits.iter().position(|&it| it != Bit::CLEAR) else {
            return (Number::of(0), Number::of(0));
        };
        // The divisor's factors of two cost no gates.
        let (high, odd) = (a.shifted_right(twos), divisor.shifted_right(twos));
        let mut quotient = high.bits.clone();
        let mut rest = Number::of(0);
        if odd.max > 1 {
            for (place, bit) in quotient.iter_mut().enumerate().rev() {
                rest.bits.insert(0, *bit);
                let max = (rest.max << 1 | 1).min(high.max >> place);
                (*bit, rest) = self.division_step(&Number::new(rest.bits, max), &odd);
            }
        }
        let least = divisor.constant().unwrap_or(1 << twos);
        let low = (0..twos).map(|it| a.bit(it));
        let max = a.max.min(divisor.max - 1);
        (
            Number::at_most(quotient, a.max / least),
            Number::at_most(low.chain(rest.bits).collect(), max),
        )
    }

    /// Subtracts the divisor where it fits, which is at most once.
    fn division_step(&mut self, value: &Number, divisor: &Number) -> (Bit, Number) {
        let (difference, is_less) = self.wrapping_subtract(value, divisor);
        let rest = self.choose(is_less, value, &Number::new(difference, value.max));
        (
            !is_less,
            Number::at_most(rest.bits, value.max.min(divisor.max - 1)),
        )
    }
}
