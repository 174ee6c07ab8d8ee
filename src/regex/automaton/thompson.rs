//! Thompson's construction. States are numbered left to right, and a concatenation shares a state.

use super::{Automaton, StateId};
use crate::regex::ast::{Ast, Count, Kind};
use crate::regex::{Budget, Error};

impl Automaton {
    pub(in crate::regex) fn thompson(ast: &Ast, budget: &mut Budget) -> Result<Self, Error> {
        let mut nfa = Self::default();
        let start = nfa.add_state(budget)?;
        let end = Builder {
            nfa: &mut nfa,
            budget,
        }
        .build(ast, start)?;
        nfa.accept(end);
        Ok(nfa)
    }
}

/// Each method builds on from a state with no way out, and returns another such state.
struct Builder<'a> {
    nfa: &'a mut Automaton,
    budget: &'a mut Budget,
}

impl Builder<'_> {
    fn build(&mut self, ast: &Ast, from: StateId) -> Result<StateId, Error> {
        match ast.kind() {
            Kind::Empty => self.join(&[from]),
            Kind::Set(set) => {
                let to = self.nfa.add_state(self.budget)?;
                self.nfa.connect(from, Some(set), to, self.budget)?;
                Ok(to)
            }
            Kind::Concat(parts) => parts.iter().try_fold(from, |at, part| self.build(part, at)),
            Kind::Alternate(branches) => self.alternation(branches, from),
            Kind::Repeat(body, count) => self.repeat(body, *count, from),
            Kind::Look(_) | Kind::Atomic(_) => unreachable!("the parser refuses them here"),
        }
    }

    /// Forks in two, as textbooks do, and by halves, which keeps ε-paths short.
    fn alternation(&mut self, branches: &[Ast], from: StateId) -> Result<StateId, Error> {
        if let [only] = branches {
            return self.build(only, from);
        }
        let (left, right) = branches.split_at(branches.len().div_ceil(2));
        let mut ends = [from; 2];
        for (end, half) in ends.iter_mut().zip([left, right]) {
            let start = self.join(&[from])?;
            *end = self.alternation(half, start)?;
        }
        self.join(&ends)
    }

    fn repeat(&mut self, body: &Ast, count: Count, mut at: StateId) -> Result<StateId, Error> {
        let in_loop = usize::from(count.max.is_none());
        for _ in in_loop..count.min {
            at = self.build(body, at)?;
        }
        if count.max == Some(count.min) && count.min > 0 {
            return Ok(at);
        }
        let mut exits = Vec::new();
        for _ in 0..count.max.map_or(1, |max| max - count.min) {
            exits.extend((count.min == 0 || count.max.is_some()).then_some(at));
            let start = self.join(&[at])?;
            at = self.build(body, start)?;
            if count.max.is_none() {
                self.nfa.connect(at, None, start, self.budget)?;
            }
        }
        exits.push(at);
        self.join(&exits)
    }

    /// A new state, with an ε-transition from each of `sources`.
    fn join(&mut self, sources: &[StateId]) -> Result<StateId, Error> {
        let to = self.nfa.add_state(self.budget)?;
        for &from in sources {
            self.nfa.connect(from, None, to, self.budget)?;
        }
        Ok(to)
    }
}
