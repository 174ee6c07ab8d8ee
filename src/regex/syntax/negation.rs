//! The mimic dialect's `~`.

use super::Parser;
use crate::regex::Error;
use crate::regex::ast::Ast;
use crate::regex::automaton::others_of_its_length;

impl Parser<'_> {
    /// After `~`, which binds more tightly than a quantifier.
    pub(super) fn negation(&mut self, start: usize) -> Result<Ast, Error> {
        let was_plain = std::mem::replace(&mut self.plain, true);
        let operand = match self.peek() {
            Some('|' | ')') => None,
            _ => self.atom()?,
        };
        self.plain = was_plain;
        let cause = match operand.as_ref().map(|ast| (ast, ast.fixed_length())) {
            None => "`~` needs a symbol or a group after it; `\\~` is the symbol",
            Some((_, None)) => "`~` needs a pattern of fixed length",
            Some((_, Some(0))) => "`~` needs a pattern of at least one symbol",
            Some((ast, Some(_))) => {
                let others = others_of_its_length(ast, &self.limits, &mut self.budget);
                return self.checked(start, others.map_err(|error| self.placed(start, error))?);
            }
        };
        Err(self.error(start, cause))
    }
}
