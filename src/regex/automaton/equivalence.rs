//! Whether two automata accept the same words.

use super::{Automaton, Dfa, StateId, Subsets};
use crate::regex::set::SymbolSet;
use crate::regex::{Budget, Error, print};

impl Automaton {
    /// A shortest word that only one of the two accepts, and which: 0 for this, 1 for `other`.
    ///
    /// It runs the subset construction on both at once and stops at the first disagreement, so a
    /// short word is found even where the DFAs are far too large to build.
    pub(crate) fn difference(
        &self,
        other: &Self,
        budget: &mut Budget,
    ) -> Result<Option<(String, usize)>, Error> {
        let both = Self::union(&[self, other], budget)?;
        let mut subsets = Subsets::begin(&both, budget)?;
        let mut state = Dfa::START;
        loop {
            while let Some(&first) = subsets.dfa.accepts.get(state as usize) {
                let is_alone = |&first: &u32| subsets.accepting_parts(state).all(|p| p == first);
                if let Some(only) = first.filter(is_alone) {
                    return Ok(Some((shortest_word(&subsets.dfa, state), only as usize)));
                }
                state += 1;
            }
            if !subsets.expand_next(budget)? {
                return Ok(None);
            }
        }
    }
}

/// States are numbered breadth first, so a state's first entry in the table ends a shortest path.
fn shortest_word(dfa: &Dfa, state: StateId) -> String {
    let mut first_entries = vec![0; dfa.accepts.len()];
    for (entry, &to) in dfa.table.iter().enumerate().rev() {
        first_entries[to as usize] = entry;
    }
    let examples: Vec<_> = dfa.alphabet.sets().iter().map(example).collect();
    let (mut at, mut backwards) = (state as usize, Vec::new());
    while at != Dfa::START as usize {
        backwards.extend(examples[first_entries[at] % examples.len()]);
        at = first_entries[at] / examples.len();
    }
    backwards.iter().rev().collect()
}

/// A symbol of the class, one that is easy to read if it has any.
fn example(class: &SymbolSet) -> Option<char> {
    let mut plain = ('a'..='z').chain('0'..='9');
    (plain.find(|&symbol| class.contains(symbol)))
        .or_else(|| class.symbols().find(|&symbol| print::is_visible(symbol)))
        .or_else(|| class.symbols().next())
}
