//! An operand of the processor, ready to be read as a string.

use crate::firmware::processor_code::{ConstantId, RegisterId};
use crate::firmware::tables::Firmware;
use crate::firmware::value::{StateId, Value};

/// The digits of the largest number that a cell's register holds.
const MOST_DIGITS: usize = 10;

/// An operand with its first cell, if any, already read.
#[derive(Debug, Clone, Copy)]
pub(super) enum Resolved {
    Constant(ConstantId),
    Register(RegisterId),
    State(StateId),
    /// So many of these symbols.
    Short(u8, [char; MOST_DIGITS]),
}

impl Resolved {
    pub(super) const EMPTY: Self = Self::Short(0, ['0'; MOST_DIGITS]);

    /// `None` if there are too many symbols.
    pub(super) fn short(symbols: &[char]) -> Option<Self> {
        let mut padded = ['0'; MOST_DIGITS];
        padded.get_mut(..symbols.len())?.copy_from_slice(symbols);
        Some(Self::Short(symbols.len() as u8, padded))
    }

    #[inline(always)]
    pub(super) fn text<'s>(
        &'s self,
        firmware: &'s Firmware,
        registers: &'s [Vec<char>],
    ) -> &'s [char] {
        match self {
            Self::Constant(constant) => &firmware.constants[constant.0 as usize],
            Self::Register(register) => &registers[register.0 as usize],
            Self::State(state) => &firmware.states[usize::from(state.0)],
            Self::Short(length, symbols) => &symbols[..usize::from(*length)],
        }
    }
}

/// The value of a register or a field. A number is a number string, and a state is its name.
impl From<Value> for Resolved {
    #[inline]
    fn from(value: Value) -> Self {
        match value {
            Value::Empty => Self::EMPTY,
            Value::Symbol(symbol) => Self::Short(1, [symbol; MOST_DIGITS]),
            Value::State(state) => Self::State(state),
            Value::Number(mut number) => {
                let (mut digits, mut length) = (['0'; MOST_DIGITS], 0);
                while number > 0 {
                    digits[length] = char::from(b'0' + (number % 10) as u8);
                    (number, length) = (number / 10, length + 1);
                }
                Self::Short(length.max(1) as u8, digits)
            }
        }
    }
}
