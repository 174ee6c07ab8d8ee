//! Quantifiers.

use super::{Dialect, Parser};
use crate::regex::Error;
use crate::regex::ast::{Ast, Count, Kind, STATE_BYTES};

impl Parser<'_> {
    /// Applies the quantifiers that follow the atom at `start`, or only those before the first count.
    pub(super) fn quantified(
        &mut self,
        start: usize,
        mut ast: Ast,
        with_counts: bool,
    ) -> Result<Ast, Error> {
        loop {
            self.skip_layout();
            let quantifier = self.rest.start;
            if !with_counts && self.is_at_count() {
                return Ok(ast);
            }
            let Some((min, max)) = self.bounds()? else {
                return Ok(ast);
            };
            // As in flex, where `a+?` is `(a+)?`: the longest match leaves no room for preferences.
            let has_modes = self.dialect != Dialect::Rules;
            let greedy = !(has_modes && self.eat("?"));
            ast = Ast::new(Kind::Repeat(ast, Count { min, max, greedy }));
            if has_modes && greedy && self.eat("+") {
                self.refuse_if_plain(quantifier, "a possessive quantifier")?;
                ast = Ast::new(Kind::Atomic(ast));
            }
            self.spend(quantifier, STATE_BYTES)?;
            ast = self.checked(start, ast)?;
        }
    }

    fn bounds(&mut self) -> Result<Option<(usize, Option<usize>)>, Error> {
        let start = self.rest.start;
        let bounds = if self.eat("*") {
            (0, None)
        } else if self.eat("+") {
            (1, None)
        } else if self.eat("?") {
            (0, Some(1))
        } else if self.is_at_count() && self.eat("{") {
            self.counts(start)?
        } else {
            return Ok(None);
        };
        Ok(Some(bounds))
    }

    /// In a rule, a brace may open `{NAME}` instead.
    pub(super) fn is_at_count(&self) -> bool {
        let is_name = |text: &str| text.starts_with(|c: char| c.is_alphabetic() || c == '_');
        let inside = self.ahead().strip_prefix('{');
        inside.is_some_and(|inside| !(self.dialect == Dialect::Rules && is_name(inside)))
    }

    fn counts(&mut self, start: usize) -> Result<(usize, Option<usize>), Error> {
        let min = self.number();
        let max = if self.eat(",") { self.number() } else { min };
        if !self.eat("}") || min.or(max).is_none() {
            let cause = "expected a count such as {3}, {3,} or {3,5}; `\\{` is the symbol";
            return Err(self.error(start, cause));
        }
        let min = min.unwrap_or(0);
        if max.is_some_and(|max| max < min) {
            return Err(self.error(start, "the count's minimum is above its maximum"));
        }
        Ok((min, max))
    }

    /// A number too large to hold is left for the size limit to refuse.
    fn number(&mut self) -> Option<usize> {
        self.take_while(|symbol| symbol == ' ');
        let digits = self.take_while(|symbol| symbol.is_ascii_digit());
        self.take_while(|symbol| symbol == ' ');
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
    }
}
