//! Groups and flags.

use super::Parser;
use crate::regex::Error;
use crate::regex::ast::{Ast, Kind};

/// What may follow `(?` in Perl but cannot be matched in linear time.
const UNSUPPORTED: [(&str, &str); 9] = [
    ("=", "look-around (a look-ahead)"),
    ("!", "look-around (a negative look-ahead)"),
    ("<=", "look-around (a look-behind)"),
    ("<!", "look-around (a negative look-behind)"),
    ("P=", "a back-reference"),
    ("P>", "recursion"),
    ("R", "recursion"),
    ("&", "recursion"),
    ("(", "a conditional group"),
];

impl Parser<'_> {
    /// After `(`. `None` for what only sets flags or is a comment.
    pub(super) fn group(&mut self, start: usize) -> Result<Option<Ast>, Error> {
        let outer = self.flags;
        let atomic = self.eat("?>");
        if atomic {
            self.refuse_if_plain(start, "an atomic group")?;
        } else if self.eat("?") && !self.extension(start)? {
            return Ok(None);
        }
        let body = self.alternation()?;
        self.close_group(start)?;
        self.flags = outer;
        Ok(Some(if atomic {
            Ast::new(Kind::Atomic(body))
        } else {
            body
        }))
    }

    /// After `(?`. Tells whether a body follows.
    fn extension(&mut self, start: usize) -> Result<bool, Error> {
        if let Some((_, what)) = UNSUPPORTED.iter().find(|(opening, _)| self.eat(opening)) {
            return Err(self.error(start, format!("{what} is not supported")));
        }
        let unsigned = self
            .ahead()
            .strip_prefix(['+', '-'])
            .unwrap_or(self.ahead());
        if unsigned.starts_with(|symbol: char| symbol.is_ascii_digit()) {
            self.take_while(|symbol| symbol.is_ascii_digit() || matches!(symbol, '+' | '-'));
            return Err(self.error(start, "recursion is not supported"));
        }
        if self.eat("#") {
            self.skip_to(")");
            self.close_group(start)?;
            return Ok(false);
        }
        if self.eat("P<") || self.eat("<") {
            let name = self.take_while(|symbol| symbol.is_alphanumeric() || symbol == '_');
            if name.is_empty() || !self.eat(">") {
                return Err(self.error(start, "expected a group's name and `>`"));
            }
            return Ok(true);
        }
        let mut on = true;
        loop {
            let at = self.rest.start;
            match self.next() {
                Some('i') => self.flags.ignore_case = on,
                Some('m') => self.flags.multi_line = on,
                Some('s') => self.flags.dot_all = on,
                Some('x') => {
                    self.flags.free_spacing = on;
                    self.flags.doubled_x = !self.take_while(|flag| flag == 'x').is_empty() && on;
                }
                Some('-') if on => on = false,
                Some(':') | None => return Ok(true),
                Some(')') if at > start + "(?".len() => return Ok(false),
                Some(_) => return Err(self.error(at, "expected one of the flags i, m, s and x")),
            }
        }
    }

    fn close_group(&mut self, start: usize) -> Result<(), Error> {
        if self.eat(")") {
            return Ok(());
        }
        Err(Error::new("this group is never closed").at(self.source, start..start + 1))
    }
}
