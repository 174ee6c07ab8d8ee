//! A match, and the series of all matches in a text.

use std::ops::Range;

use super::{Cache, Compiled};
use crate::regex::visits::Visits;

/// Where a pattern matched.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Match {
    bytes: Range<usize>,
    symbols: Range<usize>,
}

impl Match {
    pub(super) const START: Self = Self {
        bytes: 0..0,
        symbols: 0..0,
    };

    /// The match in bytes, with which the text can be sliced.
    pub fn bytes(&self) -> Range<usize> {
        self.bytes.clone()
    }

    /// The match in symbols (Unicode scalar values), counted from 0.
    pub fn symbols(&self) -> Range<usize> {
        self.symbols.clone()
    }

    /// A later match in the same text, its symbols counted on from this one.
    pub(super) fn followed_by(&self, text: &str, bytes: Range<usize>) -> Self {
        let start = self.symbols.end + count(&text[self.bytes.end..bytes.start]);
        let symbols = start..start + count(&text[bytes.clone()]);
        Self { bytes, symbols }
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
    /// With atomic groups: the match at each place that has one, the leftmost last.
    found: Option<Vec<Range<usize>>>,
    last: Option<Match>,
}

impl<'a> Matches<'a> {
    pub(super) fn new(compiled: &'a Compiled, text: &'a str) -> Self {
        Self {
            compiled,
            text,
            cache: Some(compiled.take_cache()),
            visits: compiled.scanner.visits(),
            found: None,
            last: None,
        }
    }

    fn search(&mut self, from: usize) -> Option<Range<usize>> {
        let (scanner, text) = (&self.compiled.scanner, self.text);
        let cache = self.cache.as_mut()?;
        let Some(backward) = &self.compiled.backward else {
            return scanner.find(&mut cache.dfas, text, from, Some(&mut self.visits));
        };
        let found = self.found.get_or_insert_with(|| {
            let mut found = Vec::new();
            if let Some(candidate) = scanner.find(&mut cache.dfas, text, from, None) {
                let note = |bytes| found.push(bytes);
                backward.run(&mut cache.columns, text, candidate.start, false, note);
            }
            found
        });
        std::iter::from_fn(|| found.pop()).find(|bytes| bytes.start >= from)
    }

    fn next_bytes(&mut self) -> Option<Range<usize>> {
        let from = self.last.as_ref().map_or(0, |last| last.bytes.end);
        let bytes = self.search(from)?;
        if self.last.is_none() || bytes.end > from {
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
        let last = self.last.as_ref().unwrap_or(&Match::START);
        self.last = Some(last.followed_by(self.text, bytes));
        self.last.clone()
    }
}

impl Drop for Matches<'_> {
    fn drop(&mut self) {
        self.return_cache();
    }
}

/// Between close matches, the call into the standard library's wide loop would cost the most.
#[inline(always)]
fn count(text: &str) -> usize {
    match text.len() {
        ..16 if text.is_ascii() => text.len(),
        _ => text.chars().count(),
    }
}
