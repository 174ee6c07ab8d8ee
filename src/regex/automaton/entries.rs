//! A union of automata with several start states, as a lexer needs for its start conditions.
//!
//! The constructions know only one start. So the starts hang on a chain from it: n line feeds and
//! then any other symbol lead to start number n.

use super::{Automaton, Dfa, StateId};
use crate::regex::set::SymbolSet;
use crate::regex::{Budget, Error};

impl Automaton {
    /// Each of `entries` lists the parts that are tried from one start.
    pub(in crate::regex) fn with_entries(
        parts: &[Self],
        entries: &[Vec<usize>],
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let mut union = Self::default();
        let mut link = union.add_state(budget)?;
        let mut starts = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            starts.push(union.add_part(part, index, budget)?);
        }
        let onward = SymbolSet::one('\n');
        let inward = onward.complement();
        for entry in entries {
            let [start, next] = [union.add_state(budget)?, union.add_state(budget)?];
            union.connect(link, Some(&inward), start, budget)?;
            union.connect(link, Some(&onward), next, budget)?;
            for &part in entry {
                union.connect(start, None, starts[part], budget)?;
            }
            link = next;
        }
        Ok(union)
    }
}

impl Dfa {
    /// The first `count` starts, in the DFA of an automaton from [`Automaton::with_entries`].
    pub(in crate::regex) fn entries(&self, count: usize) -> Vec<StateId> {
        let after = |state, symbol| self.row(state)[self.alphabet.class(symbol)];
        let chain = std::iter::successors(Some(Self::START), |&link| Some(after(link, '\n')));
        chain.take(count).map(|link| after(link, ' ')).collect()
    }
}
