//! Atomic groups, in one pass from the end of the text to its start.
//!
//! What a backtracking matcher would report from a state at a place depends only on what it would
//! report from later states at that place, and from states at the next. So the pass keeps two columns
//! of outcomes, and takes time pattern × text and memory for the pattern alone. An outcome is the end
//! of a match, or a failure with the number of enclosing atomic groups that may not be tried again:
//! leaving a group adds one, entering it takes one away, and a fork tries its second way only at zero.

use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use super::program::{Form, Program, State, StateId};
use super::simulation::side;
use crate::regex::Error;
use crate::regex::ast::{Ast, STATE_BYTES};
use crate::regex::limits::Limits;

/// A count of closed groups, or `MATCH` plus the byte at which the match ends.
type Outcome = u64;
const FAILURE: Outcome = 0;
const MATCH: Outcome = 1 << 63;

/// A program without round markers, in which every move that reads nothing goes to an earlier state.
#[derive(Debug)]
pub(super) struct Backward(Program);

#[derive(Debug, Default)]
pub(super) struct Columns {
    here: Vec<Outcome>,
    next: Vec<Outcome>,
}

/// A pass in progress, from which it can be resumed.
#[derive(Debug, Clone)]
pub(super) struct Bookmark {
    /// The next place to be worked out.
    pub(super) at: usize,
    /// The outcomes at the place after it.
    next: Vec<Outcome>,
}

impl Backward {
    pub(super) fn new(ast: &Ast, limits: &Limits) -> Result<Self, Error> {
        let mut program = Program::new(ast, Form::Atomic);
        let mut budget = limits.pattern_budget();
        let mut ids: HashMap<Replica, StateId> = HashMap::new();
        let mut states = Vec::new();
        let mut after_reads = vec![(program.start, 0)];
        let mut stack = Vec::new();
        while let Some(replica) = stack.pop().or_else(|| after_reads.pop()) {
            if ids.contains_key(&replica) {
                continue;
            }
            let state = program.states[replica.0 as usize];
            let targets = silent_targets(state, replica.1);
            if let Some(&waiting) = targets.iter().flatten().find(|to| !ids.contains_key(to)) {
                stack.extend([replica, waiting]);
                continue;
            }
            budget.spend(STATE_BYTES)?;
            let [first, second] = targets.map(|to| to.map_or(0, |to| ids[&to]));
            states.push(match state {
                State::Accept => state,
                State::Read(_, next) => {
                    after_reads.push((next, 0));
                    state
                }
                State::Fork(..) => State::Fork(first, second),
                State::Look(look, _) => State::Look(look, first),
                State::AtomicStart(_) => State::AtomicStart(first),
                State::AtomicEnd(_) => State::AtomicEnd(first),
                State::RoundStart(_) | State::RoundEnd { .. } => {
                    ids.insert(replica, first);
                    continue;
                }
            });
            ids.insert(replica, states.len() as StateId - 1);
        }
        for state in &mut states {
            if let State::Read(_, next) = state {
                *next = ids[&(*next, 0)];
            }
        }
        (program.start, program.states) = (ids[&(program.start, 0)], states);
        Ok(Self(program))
    }

    /// Reports the preferred match at each place from `from` on, the last place first.
    /// With `to_the_end`, only what reaches the end of the text is a match.
    pub(super) fn run(
        &self,
        columns: &mut Columns,
        text: &str,
        from: usize,
        to_the_end: bool,
        report: impl FnMut(Range<usize>),
    ) {
        self.pass(columns, text, from..=text.len(), to_the_end, report);
    }

    pub(super) fn bookmark_at_end(&self, text: &str) -> Bookmark {
        let (at, next) = (text.len(), vec![FAILURE; self.0.states.len()]);
        Bookmark { at, next }
    }

    pub(super) fn bookmark_bytes(&self) -> usize {
        self.0.states.len() * size_of::<Outcome>()
    }

    /// Goes on from `bookmark` down to the place `from`, and gives the bookmark for the places before it.
    pub(super) fn resume(
        &self,
        columns: &mut Columns,
        text: &str,
        bookmark: &Bookmark,
        from: usize,
        report: impl FnMut(Range<usize>),
    ) -> Bookmark {
        columns.next.clone_from(&bookmark.next);
        self.pass(columns, text, from..=bookmark.at, false, report);
        Bookmark {
            at: text.floor_char_boundary(from.saturating_sub(1)),
            next: columns.here.clone(),
        }
    }

    /// Unless the places reach the text's end, `next` must hold the outcomes after the last one.
    fn pass(
        &self,
        Columns { here, next }: &mut Columns,
        text: &str,
        places: RangeInclusive<usize>,
        to_the_end: bool,
        mut report: impl FnMut(Range<usize>),
    ) {
        let program = &self.0;
        here.resize(program.states.len(), FAILURE);
        next.resize(program.states.len(), FAILURE);
        let (from, mut at) = places.into_inner();
        let mut symbol = text[at..].chars().next();
        loop {
            let previous = text[..at].chars().next_back();
            let (before, after) = (side(program, previous), side(program, symbol));
            let reads = |set| symbol.is_some_and(|c| program.sets[set as usize].contains(c));
            for (id, &state) in program.states.iter().enumerate() {
                let of = |id: StateId| here[id as usize];
                here[id] = match state {
                    State::Accept if !to_the_end || symbol.is_none() => MATCH + at as Outcome,
                    State::Read(set, to) if next[to as usize] != FAILURE && reads(set) => {
                        next[to as usize]
                    }
                    State::Fork(first, second) if of(first) == FAILURE => of(second),
                    State::Look(look, to) if look.holds(before, after) => of(to),
                    State::AtomicStart(to) if of(to) < MATCH => of(to).saturating_sub(1),
                    State::AtomicEnd(to) if of(to) < MATCH => of(to) + 1,
                    State::Fork(to, _) | State::AtomicStart(to) | State::AtomicEnd(to) => of(to),
                    _ => FAILURE,
                };
            }
            if let Some(end) = here[program.start as usize].checked_sub(MATCH) {
                report(at..end as usize);
            }
            match previous {
                Some(previous) if at > from => at -= previous.len_utf8(),
                _ => return,
            }
            symbol = previous;
            std::mem::swap(here, next);
        }
    }
}

/// A state, and how many of the rounds around it have read nothing yet. Replicas form no silent cycle.
type Replica = (StateId, u32);

fn silent_targets(state: State, empty_rounds: u32) -> [Option<Replica>; 2] {
    let only = match state {
        State::Accept | State::Read(..) => return [None, None],
        State::Fork(first, second) => return [first, second].map(|to| Some((to, empty_rounds))),
        State::Look(_, to) | State::AtomicStart(to) | State::AtomicEnd(to) => (to, empty_rounds),
        State::RoundStart(to) => (to, empty_rounds + 1),
        State::RoundEnd { again, .. } if empty_rounds == 0 => (again, 0),
        State::RoundEnd { out, .. } => (out, empty_rounds - 1),
    };
    [Some(only), None]
}
