//! What only a rules file's patterns have: quotes, names, and an end at white space.

use std::ops::Range;

use super::Parser;
use super::escape::Escape;
use crate::regex::Error;
use crate::regex::ast::{Ast, STATE_BYTES};

impl<'a> Parser<'a> {
    /// Tells whether the name is new.
    pub(in crate::regex) fn define(&mut self, name: &'a str, pattern: Range<usize>) -> bool {
        self.definitions.insert(name, pattern).is_none()
    }

    pub(in crate::regex) fn ignore_case(&mut self) {
        self.flags.ignore_case = true;
    }

    /// After `"`.
    pub(super) fn quoted(&mut self, start: usize) -> Result<Ast, Error> {
        let mut parts = Vec::new();
        loop {
            let at = self.rest.start;
            let symbol = match self.next() {
                None => return Err(self.error(start, "this quotation is never closed")),
                Some('"') => return Ok(Ast::concat(parts)),
                Some('\\') => match self.escape(at, true)? {
                    Escape::Symbol(symbol) => symbol,
                    _ => return Err(self.error(at, "a class cannot stand inside quotes")),
                },
                Some(symbol) => symbol,
            };
            self.spend(at, STATE_BYTES)?;
            parts.push(self.literal(symbol));
        }
    }

    /// After the `{` of `{NAME}`. The definition is parsed afresh, so the flags in force apply to it.
    pub(super) fn reference(&mut self, start: usize) -> Result<Ast, Error> {
        let name = self.take_while(|symbol| symbol != '}');
        if !self.eat("}") {
            return Err(self.error(start, "expected {NAME}; `\\{` is the symbol"));
        }
        let Some(pattern) = self.definitions.get(name).cloned() else {
            return Err(self.error(start, format!("`{name}` is not defined")));
        };
        if self.expanding.contains(&name) {
            return Err(self.error(start, format!("`{name}` is defined in terms of itself")));
        }
        self.spend(start, pattern.len())?;
        self.expanding.push(name);
        let ast = self.parse(pattern);
        self.expanding.pop();
        ast
    }

    /// Whether the pattern ends here, outside all groups, in the branch that starts at `branch`.
    ///
    /// A `/` is a plain symbol wherever flex would not take it for trailing context.
    pub(super) fn ends_rule(&self, branch: usize) -> Result<bool, Error> {
        let is_end = |text: &str| text.chars().next().is_none_or(char::is_whitespace);
        let sign = match self.ahead().split_at_checked(1) {
            Some(("$", after)) if is_end(after) => '$',
            Some(("/", after))
                if !(is_end(after)
                    || after.starts_with('|')
                    || self.source[branch..].starts_with('/')) =>
            {
                '/'
            }
            _ => return Ok(is_end(self.ahead())),
        };
        let cause = format!("trailing context is not supported; `\\{sign}` is the symbol");
        Err(Error::new(cause).at(self.source, self.rest.start..self.rest.start + 1))
    }
}
