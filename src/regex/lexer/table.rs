//! The lexer's DFA, laid out for its inner loop.

use std::ops::Range;

use super::action::Condition;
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
    /// Indexed by [`entry`].
    starts: Vec<usize>,
    /// Whether a step reads one byte of UTF-8, and not a whole symbol.
    reads_bytes: bool,
}

const DEAD: usize = 0;

/// The number of the start state: each condition has one for a line's start, and one for elsewhere.
pub(super) fn entry(condition: Condition, at_line_start: bool) -> usize {
    2 * condition + usize::from(at_line_start)
}

impl Table {
    pub(super) fn new(dfa: Dfa, starts: &[StateId], reads_bytes: bool) -> Self {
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
        Self {
            entries,
            first_accepting: order.partition_point(|state| !accepts(state)) * width,
            starts: starts.iter().map(|&state| rows[state as usize]).collect(),
            alphabet: dfa.alphabet,
            reads_bytes,
        }
    }

    #[inline(always)]
    pub(super) fn start(&self, entry: usize) -> usize {
        self.starts[entry]
    }

    pub(super) fn reads_bytes(&self) -> bool {
        self.reads_bytes
    }

    /// Only states that do not accept are noted: a scan that meets an accepting one has a match.
    pub(super) fn visits(&self) -> Visits {
        Visits::new(self.first_accepting / (self.alphabet.len() + 1))
    }

    /// The rule and the end of the longest match from `row` at `start` that is not empty.
    ///
    /// At each checkpoint it first asks `is_known` about the place and the state, and stops if the
    /// answer is yes. It also stops where `visits` shows that an earlier scan found nothing more.
    #[inline(always)]
    pub(super) fn longest(
        &self,
        text: &str,
        (mut row, start): (usize, usize),
        visits: &mut Visits,
        mut is_known: impl FnMut(usize, usize) -> bool,
    ) -> Option<(usize, usize)> {
        let (mut accepted, mut end, mut at) = (DEAD, start, start);
        let mut checkpoint = visits.first_checkpoint(at).min(text.len());
        'scan: loop {
            while at < checkpoint {
                (row, at) = self.step(text, row, at);
                if row >= self.first_accepting {
                    (accepted, end) = (row, at);
                } else if row == DEAD {
                    break 'scan;
                }
            }
            let state = row / (self.alphabet.len() + 1);
            if at == text.len()
                || is_known(at, row)
                || row < self.first_accepting && !visits.is_first(at, state)
            {
                break;
            }
            checkpoint = visits.next_checkpoint(at).min(text.len());
        }
        (accepted != DEAD).then(|| (self.entries[accepted + self.alphabet.len()] as usize, end))
    }

    /// The state that `row` becomes over these bytes.
    pub(super) fn after(&self, text: &str, mut row: usize, bytes: Range<usize>) -> usize {
        let mut at = bytes.start;
        while at < bytes.end {
            (row, at) = self.step(text, row, at);
        }
        row
    }

    /// The end of the longest start of these bytes that the table accepts, or else their start.
    pub(super) fn longest_within(&self, text: &str, bytes: Range<usize>) -> usize {
        let (mut row, mut at, mut end) = (self.start(0), bytes.start, bytes.start);
        while at < bytes.end && row != DEAD {
            (row, at) = self.step(text, row, at);
            if row >= self.first_accepting {
                end = at;
            }
        }
        end
    }

    #[inline(always)]
    fn step(&self, text: &str, row: usize, at: usize) -> (usize, usize) {
        let byte = text.as_bytes()[at];
        let (class, width) = match byte.is_ascii() || !self.reads_bytes {
            true => self.alphabet.class_at(text, at),
            false => (self.alphabet.class(byte.into()), 1),
        };
        (self.entries[row + class] as usize, at + width)
    }
}
