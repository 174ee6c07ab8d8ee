//! Trailing context: in a match of `r/s`, the token is only the head, which is what r matched.

use super::memo::Found;
use super::table::Table;
use crate::regex::automaton::{Automaton, Dfa, StateId, Subsets};
use crate::regex::set::SymbolSet;
use crate::regex::syntax::RulePattern;
use crate::regex::{Budget, Error};

/// How to find where the head ends.
#[derive(Debug)]
pub(super) enum Head {
    Whole,
    /// r has this fixed length.
    First(usize),
    /// s has this fixed length.
    AllBut(usize),
    /// As in flex, the longest start of the match that r's own table accepts.
    Longest(Box<Table>),
}

impl Head {
    /// Also tells whether the head may take symbols that the trailing context matched.
    pub(super) fn of(
        pattern: &RulePattern,
        reads_bytes: bool,
        budget: &mut Budget,
    ) -> Result<(Self, bool), Error> {
        let Some(trail) = &pattern.trail else {
            return Ok((Self::Whole, false));
        };
        if let Some(length) = pattern.head.fixed_length() {
            return Ok((Self::First(length), false));
        } else if let Some(length) = trail.fixed_length() {
            return Ok((Self::AllBut(length), false));
        }
        let mut dfa_of = |ast| {
            let nfa = Automaton::thompson(ast, budget)?;
            Ok::<_, Error>(Subsets::all(&nfa, budget)?.dfa)
        };
        let (head, trail) = (dfa_of(&pattern.head)?, dfa_of(trail)?);
        let accepting = (0..)
            .zip(&head.accepts)
            .filter_map(|(state, it)| it.and(Some(state)));
        let (goes_on, starts) = (
            symbols_from(&head, accepting),
            symbols_from(&trail, [Dfa::START]),
        );
        let table = Table::new(head, &[Dfa::START], reads_bytes);
        Ok((
            Self::Longest(Box::new(table)),
            goes_on.minus(&starts) != goes_on,
        ))
    }

    /// The end of the head, in a match that `table` found from `start`.
    pub(super) fn end(&self, table: &Table, text: &str, start: usize, found: Found) -> usize {
        let Found { end, joined, .. } = found;
        match (self, joined) {
            (Self::Whole, _) => end,
            (Self::First(count), _) if table.reads_bytes() => start + count,
            (Self::AllBut(count), _) if table.reads_bytes() => end - count,
            (Self::First(count), _) => start + width(text[start..].chars().take(*count)),
            (Self::AllBut(count), _) => end - width(text[..end].chars().rev().take(*count)),
            (Self::Longest(_), Some((at, head_end))) if head_end > at => head_end,
            (Self::Longest(own), Some((at, _))) => own.longest_within(text, start..at),
            (Self::Longest(own), None) => own.longest_within(text, start..end),
        }
    }
}

fn width(symbols: impl Iterator<Item = char>) -> usize {
    symbols.map(char::len_utf8).sum()
}

/// The symbols on which any of these states has a transition.
fn symbols_from(dfa: &Dfa, states: impl IntoIterator<Item = StateId>) -> SymbolSet {
    let mut is_read = vec![false; dfa.alphabet.len()];
    for state in states {
        for (is_read, &to) in is_read.iter_mut().zip(dfa.row(state)) {
            *is_read |= to != Dfa::DEAD;
        }
    }
    let sets = dfa.alphabet.sets();
    let read = sets.iter().zip(is_read).filter(|&(_, is_read)| is_read);
    SymbolSet::from_runs(read.flat_map(|(set, _)| set.runs()))
}
