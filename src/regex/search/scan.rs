//! Scans with the lazy DFA: forward for where a match ends, then backward for where it starts.

use std::ops::Range;

use super::lazy::{LazyDfa, Move};
use super::prefilter::Prefilter;
use super::program::{Form, Program};
use super::simulation::Goal;
use crate::regex::alphabet::Alphabet;
use crate::regex::ast::{Ast, Kind};
use crate::regex::look::Look;
use crate::regex::set::SymbolSet;
use crate::regex::unicode;
use crate::regex::visits::Visits;

/// Takes atomic groups for plain ones.
#[derive(Debug)]
pub(super) struct Scanner {
    forward: Program,
    reversed: Program,
    alphabet: Alphabet,
    prefilter: Option<Prefilter>,
    /// Whether every match starts at the start of the text.
    anchored: bool,
    /// The symbols in every match, if all have as many: no backward scan is then needed.
    fixed_length: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Dfas {
    end: LazyDfa,
    start: LazyDfa,
    whole: LazyDfa,
}

impl Scanner {
    pub(super) fn new(ast: &Ast) -> Self {
        let forward = Program::new(ast, Form::Forward);
        let newline = forward.has_looks.then(|| SymbolSet::one('\n'));
        let about_words = |kind: &Kind| matches!(kind, Kind::Look(look) if look.is_about_words());
        let word = ast.any(&about_words).then(|| &*unicode::WORD);
        let anchored = is_anchored(ast);
        Self {
            reversed: Program::new(ast, Form::Reversed),
            alphabet: Alphabet::new(forward.sets.iter().chain(&newline).chain(word)),
            prefilter: Prefilter::new(&forward).filter(|_| !anchored),
            anchored,
            fixed_length: ast.fixed_length(),
            forward,
        }
    }

    pub(super) fn dfas(&self) -> Dfas {
        let classes = self.alphabet.len();
        Dfas {
            end: match self.anchored {
                true => LazyDfa::anchored(classes, Goal::Preferred),
                false => LazyDfa::seeking(classes, self.prefilter.is_some()),
            },
            start: LazyDfa::anchored(classes, Goal::Any),
            whole: LazyDfa::anchored(classes, Goal::Any),
        }
    }

    pub(super) fn visits(&self) -> Visits {
        Visits::new(self.forward.states.len())
    }

    pub(super) fn is_full_match(&self, dfas: &mut Dfas, text: &str) -> bool {
        let dfa = &mut dfas.whole;
        let mut row = dfa.start(&self.forward, None);
        for symbol in text.chars() {
            let step = dfa.step(&self.forward, row, self.alphabet.class(symbol), || {
                Some(symbol)
            });
            if step.is_dead() {
                return false;
            }
            row = step.row();
        }
        dfa.matches_at_edge(&self.forward, row)
    }

    /// The bytes of the leftmost match from `from` on. `visits` is shared by a series of searches.
    pub(super) fn find(
        &self,
        dfas: &mut Dfas,
        text: &str,
        from: usize,
        visits: Option<&mut Visits>,
    ) -> Option<Range<usize>> {
        let end = self.find_end(&mut dfas.end, text, from, visits)?;
        let start = match self.fixed_length {
            Some(length) => {
                (text[..end].char_indices().rev().take(length).last()).map_or(end, |(at, _)| at)
            }
            None => self.find_start(&mut dfas.start, text, from..end),
        };
        Some(start..end)
    }

    fn find_end(
        &self,
        dfa: &mut LazyDfa,
        text: &str,
        from: usize,
        visits: Option<&mut Visits>,
    ) -> Option<usize> {
        let program = &self.forward;
        let (mut row, mut at) = self.skip(dfa, text, from)?;
        loop {
            (row, at) = self.run(dfa, text, row, at);
            if at == text.len() {
                return dfa.matches_at_edge(program, row).then_some(at);
            }
            let (step, width) = self.step(dfa, text, row, at);
            if step.matched() {
                return Some(self.extend(dfa, text, (step, at + width), at, visits));
            } else if step.is_dead() {
                return None;
            }
            (row, at) = (step.row(), at + width);
            if step.is_idle() {
                (row, at) = self.skip(dfa, text, at)?;
            }
        }
    }

    /// Reads on from a match that ends at `end`, in the hope of a better one.
    /// Checkpoints matter only here, since no later search reads what lies before a match.
    fn extend(
        &self,
        dfa: &mut LazyDfa,
        text: &str,
        (mut step, mut at): (Move, usize),
        mut end: usize,
        mut visits: Option<&mut Visits>,
    ) -> usize {
        let mut checkpoint = visits
            .as_ref()
            .map_or(usize::MAX, |v| v.first_checkpoint(end));
        while !step.is_dead() {
            let mut row = step.row();
            if at == text.len() {
                let matched = dfa.matches_at_edge(&self.forward, row);
                return if matched { at } else { end };
            }
            if let Some(visits) = visits.as_deref_mut().filter(|_| at >= checkpoint) {
                if at >= visits.first_checkpoint(end) {
                    match dfa.retain(row, |&id| visits.is_first(at, id as usize)) {
                        Some(unvisited) => row = unvisited,
                        None => break,
                    }
                }
                checkpoint = visits.next_checkpoint(at);
            }
            let width;
            (step, width) = self.step(dfa, text, row, at);
            if step.matched() {
                end = at;
            }
            at += width;
        }
        end
    }

    /// The move on the symbol at `at`, and that symbol's width.
    #[inline(always)]
    fn step(&self, dfa: &mut LazyDfa, text: &str, row: usize, at: usize) -> (Move, usize) {
        let (class, width) = self.alphabet.class_at(text, at);
        let symbol = || text[at..].chars().next();
        (dfa.step(&self.forward, row, class, symbol), width)
    }

    /// The inner loop: follows plain moves, and gives the row and the place at which they end.
    fn run(&self, dfa: &LazyDfa, text: &str, mut row: usize, mut at: usize) -> (usize, usize) {
        while at < text.len() {
            let (class, width) = self.alphabet.class_at(text, at);
            let step = dfa.table[row + class];
            if !step.is_plain() {
                break;
            }
            (row, at) = (step.row(), at + width);
        }
        (row, at)
    }

    /// The start state and the place for the first candidate from `at` on.
    #[inline(always)]
    fn skip(&self, dfa: &mut LazyDfa, text: &str, mut at: usize) -> Option<(usize, usize)> {
        if let Some(prefilter) = &self.prefilter {
            at = prefilter.find(text, at)?;
        }
        let before = self
            .forward
            .has_looks
            .then(|| text[..at].chars().next_back());
        Some((dfa.start(&self.forward, before.flatten()), at))
    }

    /// The earliest start in `bytes` of a match that ends where they do.
    fn find_start(&self, dfa: &mut LazyDfa, text: &str, bytes: Range<usize>) -> usize {
        let program = &self.reversed;
        let mut row = dfa.start(program, text[bytes.end..].chars().next());
        let (mut start, mut at) = (bytes.end, bytes.end);
        for symbol in text[..bytes.end].chars().rev() {
            let step = dfa.step(program, row, self.alphabet.class(symbol), || Some(symbol));
            if step.matched() {
                start = at;
            }
            if step.is_dead() || at == bytes.start {
                return start;
            }
            (row, at) = (step.row(), at - symbol.len_utf8());
        }
        if dfa.matches_at_edge(program, row) {
            0
        } else {
            start
        }
    }
}

fn is_anchored(ast: &Ast) -> bool {
    match ast.kind() {
        Kind::Look(look) => *look == Look::TextStart,
        Kind::Concat(parts) => is_anchored(&parts[0]),
        Kind::Alternate(branches) => branches.iter().all(is_anchored),
        _ => false,
    }
}
