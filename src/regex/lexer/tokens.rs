//! A token, and the series of them in a text.

use std::ops::Range;

use super::{Piece, Scanner};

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

/// The iterator of [`Lexer::tokens`](super::Lexer::tokens).
#[derive(Debug)]
pub struct Tokens<'a>(pub(super) Scanner<'a>);

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    #[inline]
    fn next(&mut self) -> Option<Token<'a>> {
        loop {
            let (piece, bytes) = self.0.next()?;
            let name = match piece {
                Piece::Token(name) => Some(name),
                Piece::Unmatched => None,
                Piece::Skipped(_) => continue,
            };
            return Some(Token { name, bytes });
        }
    }
}
