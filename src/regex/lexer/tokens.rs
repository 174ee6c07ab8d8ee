//! A token, and the series of them in a text.

use std::ops::Range;

use super::Lexer;
use crate::regex::visits::Visits;

/// A stretch of text that a rule matched, or that no rule did.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Token<'a> {
    name: Option<&'a str>,
    bytes: Range<usize>,
}

impl<'a> Token<'a> {
    /// The name that its rule gives it, or `None` for a run of symbols at which no rule matches.
    pub fn name(&self) -> Option<&'a str> {
        self.name
    }

    /// Its place in bytes, with which the text can be sliced.
    pub fn bytes(&self) -> Range<usize> {
        self.bytes.clone()
    }
}

/// The iterator of [`Lexer::tokens`].
#[derive(Debug)]
pub struct Tokens<'a> {
    lexer: &'a Lexer,
    text: &'a str,
    at: usize,
    visits: Visits,
    /// The match at `at`, if it was found in looking for the end of unmatched text.
    found: Option<(usize, usize)>,
}

impl<'a> Tokens<'a> {
    pub(super) fn new(lexer: &'a Lexer, text: &'a str) -> Self {
        Self {
            lexer,
            text,
            at: 0,
            visits: lexer.table.visits(),
            found: None,
        }
    }

    #[cold]
    fn unmatched(&mut self) -> Token<'a> {
        let start = self.at;
        for symbol in self.text[start..].chars() {
            self.at += symbol.len_utf8();
            self.found = (self.lexer.table).longest(self.text, self.at, &mut self.visits);
            if self.found.is_some() {
                break;
            }
        }
        let (name, bytes) = (None, start..self.at);
        Token { name, bytes }
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    #[inline]
    fn next(&mut self) -> Option<Token<'a>> {
        while self.at < self.text.len() {
            let found = match self.found.take() {
                None => (self.lexer.table).longest(self.text, self.at, &mut self.visits),
                found => found,
            };
            let Some((rule, end)) = found else {
                return Some(self.unmatched());
            };
            let bytes = std::mem::replace(&mut self.at, end)..end;
            if let name @ Some(_) = self.lexer.names[rule].as_deref() {
                return Some(Token { name, bytes });
            }
        }
        None
    }
}
