//! What a cell register holds, and the grids of time.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Instants in a moment.
pub(crate) const MOMENT: u64 = 16;

/// One symbol or none. Bit 0 says that there is one and the code point stands above it,
/// so that the bits order as the symbols do and ASCII takes eight of them.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Symbol(pub(crate) u32);

impl Symbol {
    pub(crate) const EMPTY: Self = Self(0);
    pub(crate) const MAX: Self = Self::of(char::MAX);

    pub(crate) const fn of(symbol: char) -> Self {
        Self((symbol as u32) << 1 | 1)
    }

    /// The symbol for a digit from 0 to 9.
    pub(crate) const fn of_digit(digit: u32) -> Self {
        Self(Self::of('0').0 + 2 * digit)
    }

    pub(crate) fn char(self) -> Option<char> {
        char::from_u32(self.0 >> 1).filter(|_| self != Self::EMPTY)
    }

    pub(crate) fn digit(self) -> Option<u32> {
        self.char()?.to_digit(10)
    }
}

impl From<Option<char>> for Symbol {
    fn from(symbol: Option<char>) -> Self {
        symbol.map_or(Self::EMPTY, Self::of)
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.char() {
            Some(symbol) => write!(out, "{symbol:?}"),
            None => out.write_str("ChrEmpty"),
        }
    }
}

/// A grid with a point every 2^n instants, n from 0 to 7. Its index in source text is n - 4.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Grid(pub(crate) u8);

impl Grid {
    pub(crate) const COARSEST: Self = Self(7);

    /// The grid of `SendTo_index`, for an index from -4 to 3.
    pub(crate) const fn of_index(index: i8) -> Self {
        Self((index + 4) as u8)
    }

    /// The first point strictly after `now`.
    pub(crate) const fn after(self, now: u64) -> u64 {
        ((now >> self.0) + 1) << self.0
    }
}
