//! A pattern as a Thompson NFA whose forks are in order of preference.

use std::collections::HashMap;

use crate::regex::ast::{Ast, Count, Kind};
use crate::regex::look::Look;
use crate::regex::set::SymbolSet;

/// An index into [`Program::states`].
pub(super) type StateId = u32;

#[derive(Debug)]
pub(super) struct Program {
    pub(super) states: Vec<State>,
    pub(super) sets: Vec<SymbolSet>,
    pub(super) start: StateId,
    pub(super) has_looks: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum State {
    Accept,
    /// Reads a symbol of the set with this index.
    Read(u32, StateId),
    /// The first is preferred.
    Fork(StateId, StateId),
    Look(Look, StateId),
    AtomicStart(StateId),
    AtomicEnd(StateId),
    /// Starts a round of a loop whose body may read nothing.
    RoundStart(StateId),
    /// As in Perl, a round that read nothing is the last.
    RoundEnd {
        again: StateId,
        out: StateId,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// Atomic groups are plain groups, so it matches all that the pattern does and maybe more.
    Forward,
    /// The same, reading right to left.
    Reversed,
    /// The only form with the states that mark atomic groups and rounds.
    Atomic,
}

impl Program {
    pub(super) fn new(ast: &Ast, form: Form) -> Self {
        let program = Self {
            states: vec![State::Accept],
            sets: Vec::new(),
            start: 0,
            has_looks: false,
        };
        let mut compiler = Compiler {
            program,
            form,
            set_ids: HashMap::new(),
        };
        compiler.program.start = compiler.compile(ast, 0);
        compiler.program
    }
}

struct Compiler {
    program: Program,
    form: Form,
    /// By the address of the set in the tree, so the copies of a repeat share it.
    set_ids: HashMap<*const SymbolSet, u32>,
}

impl Compiler {
    /// The state from which `ast` is matched and `next` follows.
    fn compile(&mut self, ast: &Ast, next: StateId) -> StateId {
        let reversed = self.form == Form::Reversed;
        match ast.kind() {
            Kind::Empty => next,
            Kind::Set(set) => {
                let sets = &mut self.program.sets;
                let id = *self.set_ids.entry(set).or_insert_with(|| {
                    sets.push(set.clone());
                    sets.len() as u32 - 1
                });
                self.add(State::Read(id, next))
            }
            Kind::Look(look) => {
                self.program.has_looks = true;
                let look = if reversed { look.mirrored() } else { *look };
                self.add(State::Look(look, next))
            }
            Kind::Concat(parts) if reversed => {
                (parts.iter()).fold(next, |next, part| self.compile(part, next))
            }
            Kind::Concat(parts) => {
                (parts.iter()).rfold(next, |next, part| self.compile(part, next))
            }
            Kind::Alternate(branches) => {
                let mut later = None;
                for branch in branches.iter().rev() {
                    let start = self.compile(branch, next);
                    later = Some(later.map_or(start, |later| self.add(State::Fork(start, later))));
                }
                later.unwrap_or(next)
            }
            Kind::Repeat(body, count) => self.repeat(body, *count, next),
            Kind::Atomic(body) if self.form == Form::Atomic => {
                let end = self.add(State::AtomicEnd(next));
                let start = self.compile(body, end);
                self.add(State::AtomicStart(start))
            }
            Kind::Atomic(body) => self.compile(body, next),
        }
    }

    fn repeat(&mut self, body: &Ast, count: Count, out: StateId) -> StateId {
        let fork = |round| match count.greedy {
            true => State::Fork(round, out),
            false => State::Fork(out, round),
        };
        let mut start = out;
        if let Some(max) = count.max {
            for _ in count.min..max {
                let round = self.round(body, start, out);
                start = self.add(fork(round));
            }
            if count.min > 0 {
                start = self.round(body, start, out);
            }
        } else {
            let again = self.add(State::Accept);
            start = self.round(body, again, out);
            self.program.states[again as usize] = fork(start);
            if count.min == 0 {
                // Were the loop entered at `again`, an empty first round would find it taken.
                start = match body.is_nullable() {
                    true => self.add(fork(start)),
                    false => again,
                };
            }
        }
        (1..count.min).fold(start, |next, _| self.compile(body, next))
    }

    fn round(&mut self, body: &Ast, again: StateId, out: StateId) -> StateId {
        if self.form != Form::Atomic || !body.is_nullable() || again == out {
            return self.compile(body, again);
        }
        let end = self.add(State::RoundEnd { again, out });
        let start = self.compile(body, end);
        self.add(State::RoundStart(start))
    }

    fn add(&mut self, state: State) -> StateId {
        self.program.states.push(state);
        self.program.states.len() as StateId - 1
    }
}
