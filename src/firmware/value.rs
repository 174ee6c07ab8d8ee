//! What a cell computes with, and how a register or a message's field stores it.

use std::cmp::Ordering;
use std::fmt;

use super::symbol::Symbol;

/// A value in a cell. Values order as symbols do, with all numbers where the digits stand, and the
/// named states last.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    #[default]
    Empty,
    /// The numbers 0 to 9 are the digit symbols.
    Number(u64),
    /// Never a digit.
    Symbol(char),
    State(StateId),
}

/// An index into `Firmware::states`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StateId(pub(crate) u16);

/// Named states are stored as symbols with codes from here on, which no character has.
const FIRST_STATE: u32 = char::MAX as u32 + 1;

impl Value {
    pub(crate) fn of_char(symbol: char) -> Self {
        match symbol.to_digit(10) {
            Some(digit) => Self::Number(digit.into()),
            None => Self::Symbol(symbol),
        }
    }

    /// `None` for anything but one symbol.
    pub(crate) fn char(self) -> Option<char> {
        self.as_symbol()?.char()
    }

    pub(crate) fn number(self) -> Option<u64> {
        match self {
            Self::Number(number) => Some(number),
            Self::Empty | Self::Symbol(_) | Self::State(_) => None,
        }
    }

    /// Its code in a place that is no range. A number above 9 has none.
    pub(crate) fn as_symbol(self) -> Option<Symbol> {
        match self {
            Self::Empty => Some(Symbol::EMPTY),
            Self::Number(digit @ 0..=9) => Some(Symbol::of_digit(digit as u32)),
            Self::Number(_) => None,
            Self::Symbol(symbol) => Some(Symbol::of(symbol)),
            Self::State(state) => Some(Symbol((FIRST_STATE + u32::from(state.0)) << 1 | 1)),
        }
    }

    fn rank(self) -> (Symbol, u64) {
        let symbol = self.as_symbol().unwrap_or(Symbol::of_digit(9));
        (symbol, self.number().unwrap_or(0))
    }
}

impl From<Symbol> for Value {
    fn from(symbol: Symbol) -> Self {
        match (symbol.char(), (symbol.0 >> 1).checked_sub(FIRST_STATE)) {
            (Some(symbol), _) => Self::of_char(symbol),
            (None, Some(state)) => Self::State(StateId(state as u16)),
            (None, None) => Self::Empty,
        }
    }
}

impl From<Option<char>> for Value {
    fn from(symbol: Option<char>) -> Self {
        symbol.map_or(Self::Empty, Self::of_char)
    }
}

impl From<bool> for Value {
    fn from(holds: bool) -> Self {
        Self::Number(holds.into())
    }
}

impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank().cmp(&other.rank())
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A state's name is known only to the firmware: see `Firmware::show`.
impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Empty => out.write_str("ChrEmpty"),
            Self::Number(digit @ 0..=9) => write!(out, "'{digit}'"),
            Self::Number(number) => write!(out, "{number}"),
            Self::Symbol(symbol) => write!(out, "{symbol:?}"),
            Self::State(state) => write!(out, "state {}", state.0),
        }
    }
}

/// The type of a register or of a message's field: the values that it can hold.
///
/// Each is stored as a *word* of 32 bits. A range stores the number, and the others a [`Symbol`].
/// Within a domain, words order as their values do.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) enum Domain {
    /// Any one symbol, or none.
    #[default]
    Symbols,
    /// These symbols and named states, the initial one first. At least one.
    Listed(Vec<Value>),
    /// The numbers from the first to the second.
    Range(u32, u32),
}

impl Domain {
    /// What a register holds at the start.
    pub(crate) fn initial(&self) -> Value {
        match self {
            Self::Symbols => Value::Empty,
            Self::Listed(values) => values[0],
            Self::Range(low, _) => Value::Number((*low).into()),
        }
    }

    pub(crate) fn initial_word(&self) -> u32 {
        self.encode(self.initial()).unwrap_or_default()
    }

    /// The word for `value`, or `None` if it does not fit.
    pub(crate) fn encode(&self, value: Value) -> Option<u32> {
        match self {
            Self::Symbols if matches!(value, Value::State(_)) => None,
            Self::Listed(values) if !values.contains(&value) => None,
            Self::Symbols | Self::Listed(_) => Some(value.as_symbol()?.0),
            Self::Range(low, high) => {
                let number = u32::try_from(value.number()?).ok()?;
                (*low..=*high).contains(&number).then_some(number)
            }
        }
    }

    #[inline]
    pub(crate) fn decode(&self, word: u32) -> Value {
        match self {
            Self::Symbols | Self::Listed(_) => Symbol(word).into(),
            Self::Range(..) => Value::Number(word.into()),
        }
    }

    /// A word that compares with this domain's as `value` does with their values, if there is one.
    pub(crate) fn word_beside(&self, value: Value) -> Option<u32> {
        match self {
            Self::Symbols | Self::Listed(_) => Some(value.as_symbol()?.0),
            Self::Range(..) => value.number()?.try_into().ok(),
        }
    }

    /// Its values, if it lists them.
    pub(crate) fn listed(&self) -> &[Value] {
        match self {
            Self::Listed(values) => values,
            Self::Symbols | Self::Range(..) => &[],
        }
    }

    /// Whether its words are numbers, and not symbols.
    pub(crate) fn is_range(&self) -> bool {
        matches!(self, Self::Range(..))
    }

    /// Whether every word of `other` is a word of this domain, for the same value.
    pub(crate) fn includes(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Range(low, high), Self::Range(from, to)) => low <= from && to <= high,
            (Self::Range(..), _) | (_, Self::Range(..)) => false,
            (_, Self::Listed(values)) => values.iter().all(|&it| self.encode(it).is_some()),
            (_, Self::Symbols) => *self == Self::Symbols,
        }
    }
}
