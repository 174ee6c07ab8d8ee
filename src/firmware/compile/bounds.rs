//! Interval arithmetic, by which the loader proves that no number in a cell passes 2^64 - 1.

use crate::firmware::expression::Operator;
use crate::firmware::value::{Domain, Value};

/// Where a value lies if it is a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Bounds {
    low: u64,
    high: u64,
}

impl Bounds {
    pub(super) const FLAG: Self = Self::up_to(1);
    pub(super) const DIGIT: Self = Self::up_to(9);
    pub(super) const CODE: Self = Self::up_to(char::MAX as u64);

    const fn up_to(high: u64) -> Self {
        Self { low: 0, high }
    }

    pub(super) fn of_values(values: impl Iterator<Item = Value> + Clone) -> Self {
        let numbers = values.filter_map(Value::number);
        Self {
            low: numbers.clone().min().unwrap_or(0),
            high: numbers.max().unwrap_or(0),
        }
    }

    pub(super) fn of_domain(domain: &Domain) -> Self {
        match *domain {
            Domain::Symbols => Self::DIGIT,
            Domain::Listed(ref values) => Self::of_values(values.iter().copied()),
            Domain::Range(low, high) => Self {
                low: low.into(),
                high: high.into(),
            },
        }
    }

    /// `None` if the result might pass 2^64 - 1.
    pub(super) fn apply(self, operator: Operator, right: Self) -> Option<Self> {
        let (a, b) = (self, right);
        let at = |x, y| operator.apply(x, y);
        let ones = |number: u64| u64::MAX.checked_shr(number.leading_zeros()).unwrap_or(0);
        let (low, high) = match operator {
            Operator::Add
            | Operator::Multiply
            | Operator::ShiftLeft
            | Operator::Min
            | Operator::Max => (at(a.low, b.low)?, at(a.high, b.high)?),
            Operator::Subtract | Operator::ShiftRight => (at(a.low, b.high)?, at(a.high, b.low)?),
            Operator::Divide => (at(a.low, b.high.max(1))?, at(a.high, b.low.max(1))?),
            Operator::Remainder => (0, a.high.min(b.high.saturating_sub(1))),
            Operator::And => (0, a.high.min(b.high)),
            Operator::Or => (
                a.low.max(b.low),
                ones(a.high | b.high).min(a.high.saturating_add(b.high)),
            ),
            Operator::Xor => (0, ones(a.high | b.high).min(a.high.saturating_add(b.high))),
        };
        Some(Self { low, high })
    }

    pub(super) fn high(self) -> u64 {
        self.high
    }
}
