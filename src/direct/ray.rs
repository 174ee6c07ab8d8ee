//! One ray as a plain string, and the number that it spells.

use super::endless::Endless;
use crate::run::functions::{decrement, increment, is_number};

/// Stands for every number from here up. No run has the time to reach such a place.
pub(super) const FAR: u64 = 10_u64.pow(FAR_DIGITS as u32);
const FAR_DIGITS: usize = 18;
pub(super) const UNKNOWN: u64 = u64::MAX;

/// The most symbols in a [`Short`].
pub(super) const SHORT: usize = 16;

#[derive(Debug)]
pub(super) struct Ray {
    /// On an endless ray it is empty and has no capacity.
    pub(super) symbols: Vec<char>,
    pub(super) endless: Option<Box<Endless>>,
    /// The number that `symbols` spell, up to [`FAR`]; or `UNKNOWN` if not read since a change.
    pub(super) number: u64,
}

impl Ray {
    pub(super) fn finite(symbols: Vec<char>) -> Self {
        Self {
            symbols,
            endless: None,
            number: UNKNOWN,
        }
    }

    pub(super) fn endless(string: Endless) -> Self {
        Self {
            endless: Some(Box::new(string)),
            ..Self::finite(Vec::new())
        }
    }

    /// The length of a finite ray.
    pub(super) fn len(&self) -> u64 {
        self.symbols.len() as u64
    }

    /// Its number up to [`FAR`], if it holds one.
    #[inline]
    pub(super) fn number(&mut self) -> Option<u64> {
        match self.number {
            UNKNOWN => self.read_number(),
            known => Some(known),
        }
    }

    /// Its number, if that is below [`FAR`] and has been read since the last change.
    #[inline]
    pub(super) fn known_number(&self) -> Option<u64> {
        Some(self.number).filter(|&number| number < FAR)
    }

    /// Adds one to its number, which is known, or else subtracts one.
    #[inline(always)]
    pub(super) fn count(&mut self, up: bool) {
        match (up, &mut self.symbols[0]) {
            (true, units @ '0'..='8') => *units = char::from(*units as u8 + 1),
            (false, units @ '1'..='9') => *units = char::from(*units as u8 - 1),
            (true, _) => increment(&mut self.symbols),
            (false, _) => decrement(&mut self.symbols),
        }
        self.number = match up {
            _ if self.symbols.len() > FAR_DIGITS => FAR,
            true => self.number + 1,
            false => self.number.saturating_sub(1),
        };
    }

    /// The string of a finite ray.
    pub(super) fn string(&self) -> String {
        // Folding has no early exit, so both passes over ASCII are vectorised.
        let is_ascii = self
            .symbols
            .iter()
            .fold(0, |bits, &symbol| bits | u32::from(symbol))
            < 0x80;
        let bytes = is_ascii.then(|| self.symbols.iter().map(|&symbol| symbol as u8).collect());
        let ascii = bytes.and_then(|bytes| String::from_utf8(bytes).ok());
        ascii.unwrap_or_else(|| self.symbols.iter().collect())
    }

    /// At most `count` symbols from its start.
    pub(super) fn head(&self, count: usize) -> Vec<char> {
        match &self.endless {
            Some(string) => string.symbols_from(0).take(count).collect(),
            None => self.symbols.iter().copied().take(count).collect(),
        }
    }

    fn read_number(&mut self) -> Option<u64> {
        if !is_number(&self.symbols) {
            return None;
        }
        let digits = self
            .symbols
            .iter()
            .rev()
            .map(|&digit| u64::from(digit as u8 - b'0'));
        self.number = match self.symbols.len() {
            ..=FAR_DIGITS => digits.fold(0, |sum, digit| 10 * sum + digit),
            _ => FAR,
        };
        Some(self.number)
    }
}

/// A constant padded to a fixed size, so that it is copied without a loop.
#[derive(Debug)]
pub(super) struct Short {
    pub(super) padded: [char; SHORT],
    pub(super) length: usize,
    /// As in [`Ray`].
    pub(super) number: u64,
}

impl Short {
    pub(super) fn new(text: &str) -> Option<Self> {
        let mut ray = Ray::finite(text.chars().take(SHORT + 1).collect());
        let (length, mut padded) = (ray.symbols.len(), ['\0'; SHORT]);
        padded.get_mut(..length)?.copy_from_slice(&ray.symbols);
        let number = ray.number().unwrap_or(UNKNOWN);
        Some(Self {
            padded,
            length,
            number,
        })
    }

    pub(super) fn symbols(&self) -> &[char] {
        &self.padded[..self.length]
    }
}
