//! Symbols in a circuit: their order, and sums of digits.

use std::array::from_fn;

use super::{Bit, Circuit, Plane};
use crate::firmware::cell_code::Sign;
use crate::firmware::symbol::Symbol;
use crate::firmware::tables::Relation;
use crate::machine::bits::{Field, Shift};

/// Lowest bit first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::machine) struct Word(pub(in crate::machine) [Bit; Symbol::BITS]);

/// A digit's symbol is that of 0, with its value in these bits.
const DIGIT_BITS: std::ops::Range<usize> = 1..5;

impl Word {
    pub(in crate::machine) fn of(number: u32) -> Self {
        Self(from_fn(|bit| Bit::of(number >> bit & 1 == 1)))
    }

    /// The least field that holds whatever any of the words may be.
    pub(in crate::machine) fn field_for(words: &[Self]) -> Field {
        let all_are = |bit: usize, constant| words.iter().all(|word| word.0[bit] == constant);
        let (mut base, mut varying) = (0, 0);
        for bit in 0..Symbol::BITS {
            base |= u32::from(all_are(bit, Bit::SET)) << bit;
            varying |= u32::from(!all_are(bit, Bit::SET) && !all_are(bit, Bit::CLEAR)) << bit;
        }
        Field::new(base, varying)
    }
}

impl Circuit {
    /// Reads a field whose planes start at `first`.
    pub(in crate::machine) fn read_word(
        &mut self,
        field: Field,
        first: Plane,
        shift: Shift,
    ) -> Word {
        let mut word = Word::of(field.base);
        for (bit, index) in field.bits().zip(first.index..) {
            let difference = self.read(Plane { index, ..first }, shift);
            word.0[bit] = self.xor(word.0[bit], difference);
        }
        word
    }

    /// Writes each case's word where its condition holds. Other cells keep theirs if `keeps`, and
    /// else get noise.
    pub(in crate::machine) fn write_word(
        &mut self,
        (field, first): (Field, Plane),
        cases: &[(Bit, Word)],
        keeps: bool,
    ) {
        let base = Word::of(field.base);
        for (bit, index) in field.bits().zip(first.index..) {
            let plane = Plane { index, ..first };
            let old = keeps.then(|| self.read(plane, Shift::None));
            let differences: Vec<_> = (cases.iter())
                .map(|(condition, word)| (*condition, self.xor(word.0[bit], base.0[bit])))
                .collect();
            let new = self.choose(differences, old);
            if Some(new) != old {
                self.writes.push((plane, new));
            }
        }
    }

    /// Whether `field` holds the word.
    pub(in crate::machine) fn fits(&mut self, word: &Word, field: Field) -> Bit {
        let mut nearest = Word::of(field.base);
        field.bits().for_each(|bit| nearest.0[bit] = word.0[bit]);
        self.equal(word, &nearest)
    }

    pub(in crate::machine) fn compare(&mut self, a: &Word, relation: Relation, b: &Word) -> Bit {
        let (holds, is_wanted) = match relation {
            Relation::Equal => (self.equal(a, b), true),
            Relation::NotEqual => (self.equal(a, b), false),
            Relation::Less => (self.less(a, b), true),
            Relation::GreaterOrEqual => (self.less(a, b), false),
            Relation::Greater => (self.less(b, a), true),
            Relation::LessOrEqual => (self.less(b, a), false),
        };
        self.xor(holds, Bit::of(!is_wanted))
    }

    /// Both ends included.
    pub(in crate::machine) fn within(&mut self, a: &Word, low: Symbol, high: Symbol) -> Bit {
        if low == high {
            return self.equal(a, &Word::of(low.0));
        }
        let is_high_enough = self.compare(a, Relation::GreaterOrEqual, &Word::of(low.0));
        let is_low_enough = self.compare(a, Relation::LessOrEqual, &Word::of(high.0));
        self.and(is_high_enough, is_low_enough)
    }

    /// `a ± b`, and whether both are digits and so is the result.
    pub(in crate::machine) fn add_up(&mut self, a: &Word, sign: Sign, b: &Word) -> (Word, Bit) {
        let (zero, nine) = (Symbol::of_digit(0), Symbol::of_digit(9));
        let are_digits = [a, b].map(|word| self.within(word, zero, nine));
        let mut is_good = self.and(are_digits[0], are_digits[1]);
        // Subtracting adds the complement and 1; then no carry out means a result below 0.
        let subtracts = Bit::of(matches!(sign, Sign::Minus));
        let (mut sum, mut carry) = (Word::of(zero.0), subtracts);
        for bit in DIGIT_BITS {
            let added = self.xor(b.0[bit], subtracts);
            let differ = self.xor(a.0[bit], added);
            sum.0[bit] = self.xor(differ, carry);
            carry = self.select(differ, carry, added);
        }
        if subtracts == Bit::SET {
            DIGIT_BITS.for_each(|bit| sum.0[bit] = self.and(sum.0[bit], carry));
        } else {
            let is_large = self.less(&Word::of(nine.0), &sum);
            let overflows = self.or(carry, is_large);
            is_good = self.select(overflows, Bit::CLEAR, is_good);
        }
        (sum, is_good)
    }

    /// From the top down, so that tests for neighbouring symbols share most of their gates.
    fn equal(&mut self, a: &Word, b: &Word) -> Bit {
        (a.0.iter().zip(b.0).rev()).fold(Bit::SET, |so_far, (&a, b)| {
            let differ = self.xor(a, b);
            self.select(differ, Bit::CLEAR, so_far)
        })
    }

    fn less(&mut self, a: &Word, b: &Word) -> Bit {
        (a.0.iter().zip(b.0)).fold(Bit::CLEAR, |below, (&a, b)| {
            let differ = self.xor(a, b);
            // Where they differ either decides, and a constant folds away.
            let decides = if a <= Bit::SET { self.not(a) } else { b };
            self.select(differ, decides, below)
        })
    }
}
