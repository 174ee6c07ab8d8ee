//! Automata as text: JSON and JFLAP in; JSON, tables and DOT out.

mod dot;
mod expression;
mod jflap;
mod json;
mod json_writer;
mod table;
mod xml;

use std::fmt;

use super::Automaton;
use crate::regex::{Budget, Error, Limits};

/// What a file's tree is counted as, for each byte of the file.
const TREE_BYTES: usize = 8;

impl Automaton {
    /// Reads JSON or JFLAP's XML, whichever the text is. Also gives warnings.
    pub(crate) fn read(
        text: &str,
        limits: &Limits,
        budget: &mut Budget,
    ) -> Result<(Self, Vec<String>), Error> {
        budget.spend(text.len().saturating_mul(TREE_BYTES))?;
        let mut automaton = Self {
            is_named: true,
            ..Self::default()
        };
        let warnings = match text.trim_start().chars().next() {
            Some('{') => Vec::from_iter(automaton.read_json(text, limits, budget)?),
            Some('<') => automaton.read_jflap(text, limits, budget)?,
            None => return Err(Error::new("the file is empty")),
            Some(first) => {
                let start = text.len() - text.trim_start().len();
                let cause = "expected `{` or `<`, the start of JSON or a JFLAP file";
                return Err(Error::new(cause).at(text, start..start + first.len_utf8()));
            }
        };
        automaton.drop_repeated_edges();
        Ok((automaton, warnings))
    }
}

/// Output, counted against the budget as it grows.
struct Page<'a> {
    text: String,
    budget: &'a mut Budget,
}

impl<'a> Page<'a> {
    fn new(budget: &'a mut Budget) -> Self {
        let text = String::new();
        Self { text, budget }
    }

    /// Serves `write!` and `writeln!`.
    fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) -> Result<(), Error> {
        let before = self.text.len();
        fmt::write(&mut self.text, arguments).expect("a string takes any text");
        self.budget.spend(self.text.len() - before)
    }
}
