//! A cell's values on wires: their conversions, their order, and tables.
//!
//! An operation that can fault also gives the wire that says that it does not.

use std::collections::HashMap;

use super::coded::Coded;
use crate::circuit::{Bit, Circuit, Number};
use crate::firmware::expression::{Conversion, Operator, Table};
use crate::firmware::symbol::Symbol;
use crate::firmware::tables::Relation;
use crate::firmware::value::{Domain, Value};
use crate::machine::block::Shape;

const ZERO: u32 = Symbol::of_digit(0).0;
const NINE: u32 = Symbol::of_digit(9).0;

/// A number or a symbol. Mostly it is known which, and the other half folds away.
#[derive(Debug, Clone)]
pub(super) struct Word {
    pub(super) is_number: Bit,
    pub(super) number: Number,
    /// It may be a digit.
    pub(super) symbol: Coded,
}

impl From<Number> for Word {
    fn from(number: Number) -> Self {
        Self {
            is_number: Bit::SET,
            number,
            symbol: Coded::of(0),
        }
    }
}

impl From<Coded> for Word {
    fn from(symbol: Coded) -> Self {
        Self {
            is_number: Bit::CLEAR,
            number: Number::of(0),
            symbol,
        }
    }
}

impl From<Value> for Word {
    fn from(value: Value) -> Self {
        match value.number() {
            Some(number) => Number::of(number).into(),
            None => Coded::of(value.as_symbol().unwrap_or_default().0).into(),
        }
    }
}

impl Word {
    pub(super) fn decode(coded: Coded, domain: &Domain) -> Self {
        if domain.is_range() {
            coded.number().into()
        } else {
            coded.into()
        }
    }

    pub(super) fn encode(&self, domain: &Domain, circuit: &mut Circuit) -> (Coded, Bit) {
        if let &Domain::Range(low, high) = domain {
            let (number, is_good) = self.as_number(circuit);
            let is_low = circuit.less(&number, &Number::of(low.into()));
            let is_high = is_above(&number, high.into(), circuit);
            let fits = circuit.and(!is_low, !is_high);
            return (Coded::of_number(&number, high), circuit.and(is_good, fits));
        }
        let (mut symbol, is_good) = self.as_symbol(circuit);
        let fitting = match domain.listed() {
            [] => Shape::UpTo(Symbol::MAX.0),
            values => Shape::of(values.iter().filter_map(|&value| domain.encode(value))),
        };
        let fits = match &fitting {
            _ if fitting.includes(&symbol.shape) => return (symbol, is_good),
            Shape::UpTo(max) => symbol.within(0, *max, circuit),
            Shape::Set(words) => words.iter().fold(Bit::CLEAR, |any, &word| {
                let is_it = symbol.within(word, word, circuit);
                circuit.or(any, is_it)
            }),
        };
        symbol.shape = match (&symbol.shape, &fitting) {
            (Shape::Set(words), other) | (other, Shape::Set(words)) => {
                Shape::of(words.iter().copied().filter(|&it| other.holds(it)))
            }
            (Shape::UpTo(_), Shape::UpTo(_)) => fitting.clone(),
        };
        (symbol, circuit.and(is_good, fits))
    }

    pub(super) fn as_number(&self, circuit: &mut Circuit) -> (Number, Bit) {
        if self.is_number == Bit::SET {
            return (self.number.clone(), Bit::SET);
        }
        let largest = (0..=9).rfind(|&digit| self.symbol.shape.holds(Symbol::of_digit(digit).0));
        let digit = Number::new(self.symbol.bits[1..5].to_vec(), largest.unwrap_or(0).into());
        let is_digit = self.symbol.within(ZERO, NINE, circuit);
        match self.is_number {
            Bit::CLEAR => (digit, is_digit),
            mixed => (
                circuit.choose(mixed, &self.number, &digit),
                circuit.or(mixed, is_digit),
            ),
        }
    }

    fn as_symbol(&self, circuit: &mut Circuit) -> (Coded, Bit) {
        if self.is_number == Bit::CLEAR {
            return (self.symbol.clone(), Bit::SET);
        }
        let (value, mut digit) = (Coded::of_number(&self.number, 9), Coded::of(ZERO));
        digit.bits[1..5].copy_from_slice(&value.bits[..4]);
        let digits = (0..=9).filter(|&digit| value.shape.holds(digit));
        digit.shape = Shape::of(digits.map(|digit| Symbol::of_digit(digit).0));
        let is_large = is_above(&self.number, 9, circuit);
        (
            digit.or_else(self.is_number, &self.symbol, circuit),
            !circuit.and(self.is_number, is_large),
        )
    }

    pub(super) fn operate(
        &self,
        operator: Operator,
        other: &Self,
        circuit: &mut Circuit,
    ) -> (Self, Bit) {
        let ((a, is_a_good), (b, is_b_good)) = (self.as_number(circuit), other.as_number(circuit));
        let mut is_good = circuit.and(is_a_good, is_b_good);
        if matches!(operator, Operator::Divide | Operator::Remainder) {
            let is_zero = circuit.equal(&b, &Number::of(0));
            is_good = circuit.and(is_good, !is_zero);
        }
        let operation = match operator {
            Operator::Add => Circuit::add,
            Operator::Subtract => Circuit::subtract,
            Operator::Multiply => Circuit::multiply,
            Operator::Divide => Circuit::divide,
            Operator::Remainder => Circuit::remainder,
            Operator::And => Circuit::bit_and,
            Operator::Or => Circuit::bit_or,
            Operator::Xor => Circuit::bit_xor,
            Operator::ShiftLeft => Circuit::shift_left,
            Operator::ShiftRight => Circuit::shift_right,
            Operator::Min => Circuit::min,
            Operator::Max => Circuit::max,
        };
        (operation(circuit, &a, &b).into(), is_good)
    }

    pub(super) fn convert(&self, conversion: Conversion, circuit: &mut Circuit) -> (Self, Bit) {
        match conversion {
            Conversion::Code => {
                let (symbol, is_good) = self.encode(&Domain::Symbols, circuit);
                let code = Number::new(symbol.bits[1..].to_vec(), (symbol.shape.max() >> 1).into());
                (code.into(), circuit.and(is_good, symbol.bits[0]))
            }
            Conversion::Chr => {
                let (number, is_good) = self.as_number(circuit);
                let (code, mut symbol) =
                    (Coded::of_number(&number, char::MAX.into()), Coded::of(1));
                symbol.bits[1..].copy_from_slice(&code.bits[..31]);
                symbol.shape = match code.shape.max() {
                    max if max < 64 || code.constant().is_some() => {
                        Shape::of((code.constant().unwrap_or(0)..=max).map(|it| it << 1 | 1))
                    }
                    max => Shape::UpTo(max << 1 | 1),
                };
                let is_surrogate = code.within(0xd800, 0xdfff, circuit);
                let is_large = is_above(&number, char::MAX.into(), circuit);
                let is_valid = circuit.and(!is_surrogate, !is_large);
                (
                    symbol.or_else(is_valid, &Coded::of(0), circuit).into(),
                    is_good,
                )
            }
        }
    }

    pub(super) fn compare(&self, relation: Relation, other: &Self, circuit: &mut Circuit) -> Bit {
        match relation {
            Relation::Equal => self.order(other, true, circuit),
            Relation::NotEqual => !self.order(other, true, circuit),
            Relation::Less => self.order(other, false, circuit),
            Relation::GreaterOrEqual => !self.order(other, false, circuit),
            Relation::Greater => other.order(self, false, circuit),
            Relation::LessOrEqual => !other.order(self, false, circuit),
        }
    }

    /// Whether it is a number of at most `top`.
    pub(super) fn is_at_most(&self, top: u64, circuit: &mut Circuit) -> Bit {
        let is_digit = self
            .symbol
            .within(ZERO, Symbol::of_digit(top.min(9) as u32).0, circuit);
        let is_large = is_above(&self.number, top, circuit);
        circuit.select(self.is_number, !is_large, is_digit)
    }

    /// Whether it equals the other, or else whether it is less.
    fn order(&self, other: &Self, is_equality: bool, circuit: &mut Circuit) -> Bit {
        let numbers = if is_equality {
            Circuit::equal
        } else {
            Circuit::less
        };
        if (self.is_number, other.is_number) == (Bit::SET, Bit::SET) {
            return numbers(circuit, &self.number, &other.number);
        }
        // A number above 9 stands as 9, and only two numbers need be told apart further.
        let [(a, is_a_small), (b, is_b_small)] = [self, other].map(|word| {
            let (symbol, is_small) = word.as_symbol(circuit);
            (
                symbol.or_else(is_small, &Coded::of(NINE), circuit),
                is_small,
            )
        });
        let as_symbols = match (a.constant(), b.constant(), is_equality) {
            (_, Some(0), true) => !a.bits[0],
            (_, Some(b), true) => a.within(b, b, circuit),
            (_, Some(b), false) => !a.within(b, u32::MAX, circuit),
            (Some(_), None, true) => return other.order(self, true, circuit),
            (Some(a), None, false) => !b.within(0, a, circuit),
            (None, None, _) => numbers(circuit, &a.number(), &b.number()),
        };
        if (is_a_small, is_b_small) == (Bit::SET, Bit::SET) {
            return as_symbols;
        }
        let ((a, is_a_number), (b, is_b_number)) =
            (self.as_number(circuit), other.as_number(circuit));
        let (are_numbers, as_numbers) = (
            circuit.and(is_a_number, is_b_number),
            numbers(circuit, &a, &b),
        );
        circuit.select(are_numbers, as_numbers, as_symbols)
    }

    /// `None` if the circuit grows past `largest`.
    pub(super) fn look_up(
        table: &Table,
        arguments: &[Self],
        circuit: &mut Circuit,
        largest: usize,
    ) -> Option<(Self, Bit)> {
        let is_wide = table
            .rows()
            .iter()
            .any(|row| row.result.as_symbol().is_none());
        let (mut is_number, mut bits, mut any_fits) = (Bit::CLEAR, [Bit::CLEAR; 32], Bit::CLEAR);
        let (mut numbers, mut symbols, mut tests) = (Vec::new(), Vec::new(), HashMap::new());
        for row in table.rows() {
            let patterns = row.patterns.iter().enumerate();
            let fits = patterns.filter_map(|(at, it)| Some((at, (*it)?))).fold(
                Bit::SET,
                |all, (at, value)| {
                    let is_it = tests.entry((at, value));
                    let is_it =
                        *is_it.or_insert_with(|| arguments[at].order(&value.into(), true, circuit));
                    circuit.and(all, is_it)
                },
            );
            let is_taken = circuit.and(fits, !any_fits);
            any_fits = circuit.or(any_fits, fits);
            if is_taken == Bit::CLEAR {
                continue;
            }
            let (word, results) = match row.result.number().filter(|_| is_wide) {
                Some(number) => {
                    is_number = circuit.or(is_number, is_taken);
                    (u32::try_from(number).ok()?, &mut numbers)
                }
                None => (row.result.as_symbol()?.0, &mut symbols),
            };
            results.push(word);
            for bit in (0..32).filter(|bit| word >> bit & 1 == 1) {
                bits[bit] = circuit.or(bits[bit], is_taken);
            }
            (circuit.size() <= largest).then_some(())?;
        }
        // Bits in which all results agree are constants, wherever a row fits.
        let coded = |words: &[u32]| {
            let (all, any) = words
                .iter()
                .fold((!0, 0), |(all, any), word| (all & word, any | word));
            let agreed =
                |bit: usize| ((all | !any) >> bit & 1 == 1).then(|| Bit::of(any >> bit & 1 == 1));
            let bits = std::array::from_fn(|bit| agreed(bit).unwrap_or(bits[bit]));
            Coded {
                bits,
                shape: Shape::of(words.iter().copied()),
            }
        };
        let is_number = if symbols.is_empty() {
            Bit::SET
        } else {
            is_number
        };
        Some((
            Self {
                is_number,
                number: coded(&numbers).number(),
                symbol: coded(&symbols),
            },
            any_fits,
        ))
    }
}

fn is_above(number: &Number, top: u64, circuit: &mut Circuit) -> Bit {
    match number.max > top {
        true => circuit.less(&Number::of(top), number),
        false => Bit::CLEAR,
    }
}
