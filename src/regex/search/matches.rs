//! A match, and the series of all matches in a text.

use std::ops::Range;

use super::starts::Starts;
use super::{Cache, Compiled};
use crate::regex::visits::Visits;

/// Where a pattern matched.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Match {
    bytes: Range<usize>,
    symbols: Range<usize>,
}

impl Match {
    /// The match in bytes, with which the text can be sliced.
    pub fn bytes(&self) -> Range<usize> {
        self.bytes.clone()
    }

    /// The match in symbols (Unicode scalar values), counted from 0.
    pub fn symbols(&self) -> Range<usize> {
        self.symbols.clone()
    }
}

/// The iterator of [`Regex::find_iter`](super::Regex::find_iter).
#[derive(Debug)]
pub struct Matches<'a> {
    compiled: &'a Compiled,
    text: &'a str,
    /// `None` once the matches have run out.
    cache: Option<Box<Cache>>,
    visits: Visits,
    /// Only with atomic groups, and from the first search on.
    starts: Option<Starts>,
    last_end: Option<usize>,
    counter: Counter,
}

impl<'a> Matches<'a> {
    pub(super) fn new(compiled: &'a Compiled, text: &'a str) -> Self {
        Self {
            compiled,
            text,
            cache: Some(compiled.take_cache()),
            visits: compiled.scanner.visits(),
            starts: None,
            last_end: None,
            counter: Counter::default(),
        }
    }

    #[inline(always)]
    fn search(&mut self, from: usize) -> Option<Range<usize>> {
        let (scanner, text) = (&self.compiled.scanner, self.text);
        let cache = self.cache.as_mut()?;
        let Some(backward) = &self.compiled.backward else {
            return scanner.find(&mut cache.dfas, text, from, Some(&mut self.visits));
        };
        let starts = self.starts.get_or_insert_with(|| {
            match scanner.find(&mut cache.dfas, text, from, None) {
                Some(candidate) => Starts::new(backward, &mut cache.columns, text, candidate.start),
                None => Starts::default(),
            }
        });
        starts.next(backward, &mut cache.columns, text, from)
    }

    fn next_bytes(&mut self) -> Option<Range<usize>> {
        let from = self.last_end.unwrap_or(0);
        let bytes = self.search(from)?;
        if self.last_end.is_none() || bytes.end > from {
            return Some(bytes);
        }
        let symbol = self.text[from..].chars().next()?;
        self.search(from + symbol.len_utf8())
    }

    fn return_cache(&mut self) {
        self.compiled.spare_caches.lock().extend(self.cache.take());
    }
}

impl Iterator for Matches<'_> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        let Some(bytes) = self.next_bytes() else {
            self.return_cache();
            return None;
        };
        self.last_end = Some(bytes.end);
        Some(self.counter.measure(self.text, bytes))
    }
}

impl Drop for Matches<'_> {
    fn drop(&mut self) {
        self.return_cache();
    }
}

/// Counts the symbols of one text, left to right.
#[derive(Debug, Default)]
pub(super) struct Counter {
    byte: usize,
    symbols: usize,
    /// From `byte` up to here the text is ASCII, so close matches need no counting.
    ascii_end: usize,
}

impl Counter {
    const LOOKAHEAD: usize = 128;

    #[inline(always)]
    pub(super) fn measure(&mut self, text: &str, bytes: Range<usize>) -> Match {
        let symbols = self.up_to(text, bytes.start)..self.up_to(text, bytes.end);
        Match { bytes, symbols }
    }

    #[inline(always)]
    fn up_to(&mut self, text: &str, byte: usize) -> usize {
        if byte <= self.ascii_end {
            self.symbols += byte - self.byte;
        } else {
            self.symbols += text[self.byte..byte].chars().count();
            let end = text.len().min(byte + Self::LOOKAHEAD);
            if text.as_bytes()[byte..end].is_ascii() {
                self.ascii_end = end;
            }
        }
        self.byte = byte;
        self.symbols
    }
}
