//! The lexer's DFA, laid out for its inner loop.

use crate::regex::alphabet::Alphabet;
use crate::regex::automaton::{Dfa, StateId};
use crate::regex::visits::Visits;

/// A state is the offset of its row. The dead state comes first, and the accepting ones last.
#[derive(Debug)]
pub(super) struct Table {
    alphabet: Alphabet,
    /// A row holds the next state for each class, and then the rule that wins in it.
    entries: Vec<u32>,
    first_accepting: usize,
    /// Within a line, and at the start of one.
    starts: [usize; 2],
}

const DEAD: usize = 0;

impl Table {
    pub(super) fn new(dfa: Dfa) -> Self {
        let width = dfa.alphabet.len() + 1;
        let accepts = |&state: &StateId| dfa.accepts[state as usize].is_some();
        let mut order: Vec<_> = (0..dfa.accepts.len() as StateId).collect();
        order.sort_by_key(accepts);
        let mut rows = vec![0; order.len()];
        for (index, &state) in order.iter().enumerate() {
            rows[state as usize] = index * width;
        }
        let mut entries = Vec::new();
        for &state in &order {
            entries.extend(dfa.row(state).iter().map(|&to| rows[to as usize] as u32));
            entries.push(dfa.accepts[state as usize].unwrap_or_default());
        }
        let after = |symbol| rows[dfa.row(Dfa::START)[dfa.alphabet.class(symbol)] as usize];
        Self {
            entries,
            first_accepting: order.partition_point(|state| !accepts(state)) * width,
            starts: [' ', '\n'].map(after),
            alphabet: dfa.alphabet,
        }
    }

    /// No two scans meet in an accepting state, since the first would have matched up to there.
    pub(super) fn visits(&self) -> Visits {
        Visits::new(self.first_accepting / (self.alphabet.len() + 1))
    }

    /// The rule and the end of the longest match at `start` that is not empty.
    /// Calls that share `visits` must each start no earlier than the last match ended.
    #[inline(always)]
    pub(super) fn longest(
        &self,
        text: &str,
        start: usize,
        visits: &mut Visits,
    ) -> Option<(usize, usize)> {
        let at_line_start = start == 0 || text.as_bytes()[start - 1] == b'\n';
        let (mut row, mut at) = (self.starts[usize::from(at_line_start)], start);
        let (mut accepted, mut end) = (DEAD, start);
        let mut checkpoint = visits.first_checkpoint(at).min(text.len());
        'scan: loop {
            while at < checkpoint {
                let (class, width) = self.alphabet.class_at(text, at);
                row = self.entries[row + class] as usize;
                at += width;
                if row >= self.first_accepting {
                    (accepted, end) = (row, at);
                } else if row == DEAD {
                    break 'scan;
                }
            }
            let state = row / (self.alphabet.len() + 1);
            if at == text.len() || row < self.first_accepting && !visits.is_first(at, state) {
                break;
            }
            checkpoint = visits.next_checkpoint(at).min(text.len());
        }
        (accepted != DEAD).then(|| (self.entries[accepted + self.alphabet.len()] as usize, end))
    }
}
