//! The parser's steps through its source, and its checks of the limits.

use super::{Dialect, Parser};
use crate::regex::Error;
use crate::regex::ast::Ast;

impl<'a> Parser<'a> {
    pub(super) fn ahead(&self) -> &'a str {
        &self.source[self.rest.clone()]
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.ahead().chars().next()
    }

    pub(super) fn next(&mut self) -> Option<char> {
        let symbol = self.peek()?;
        self.rest.start += symbol.len_utf8();
        Some(symbol)
    }

    pub(super) fn eat(&mut self, expected: &str) -> bool {
        let found = self.ahead().starts_with(expected);
        if found {
            self.rest.start += expected.len();
        }
        found
    }

    pub(super) fn take_while(&mut self, mut wanted: impl FnMut(char) -> bool) -> &'a str {
        let ahead = self.ahead();
        let end = ahead.find(|symbol| !wanted(symbol)).unwrap_or(ahead.len());
        self.rest.start += end;
        &ahead[..end]
    }

    /// Skips the spaces and comments that `(?x)` allows.
    pub(super) fn skip_layout(&mut self) {
        while self.flags.free_spacing {
            self.take_while(char::is_whitespace);
            if self.dialect != Dialect::Rules && self.eat("#") {
                self.take_while(|symbol| symbol != '\n');
            } else if self.dialect == Dialect::Rules && self.eat("/*") {
                self.skip_to("*/");
                self.eat("*/");
            } else if !self.continue_line() {
                break;
            }
        }
    }

    /// Moves to the next `end`, or else to the end of the pattern.
    pub(super) fn skip_to(&mut self, end: &str) {
        loop {
            self.rest.start += self.ahead().find(end).unwrap_or(self.rest.len());
            if !self.continue_line() {
                break;
            }
        }
    }

    /// Notes that Perl would read what stands at `at` differently.
    pub(super) fn doubt(&mut self, at: usize, warning: &'static str) {
        if self.doubts.iter().all(|&(_, known)| known != warning) {
            self.doubts.push((at, warning));
        }
    }

    pub(in crate::regex) fn warnings(&self) -> Vec<String> {
        let placed = |&(at, warning)| Error::new(warning).at(self.source, at..at).to_string();
        self.doubts.iter().map(placed).collect()
    }

    /// An error in what was read since `start`.
    pub(super) fn error(&self, start: usize, cause: impl Into<String>) -> Error {
        self.placed(start, Error::new(cause))
    }

    pub(super) fn placed(&self, start: usize, error: Error) -> Error {
        error.at(self.source, start..self.rest.start)
    }

    pub(super) fn spend(&mut self, start: usize, bytes: usize) -> Result<(), Error> {
        (self.budget.spend(bytes)).map_err(|error| self.placed(start, error))
    }

    pub(super) fn checked(&self, start: usize, ast: Ast) -> Result<Ast, Error> {
        (ast.check(&self.limits)).map_err(|error| self.placed(start, error))?;
        Ok(ast)
    }

    /// The one door to recursion.
    pub(super) fn nested<T>(
        &mut self,
        start: usize,
        parse: fn(&mut Self, usize) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.depth += 1;
        (self.limits.check_nesting(self.depth)).map_err(|error| self.placed(start, error))?;
        let parsed = parse(self, start);
        self.depth -= 1;
        parsed
    }
}
