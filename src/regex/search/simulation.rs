//! NFA simulation: all threads of a program move over one symbol together.

use super::program::{Program, State, StateId};
use crate::regex::look::Side;

/// Everything that a scan remembers of the text it has read.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Threads {
    /// The states reached by the last symbol, most preferred first.
    pub(super) states: Vec<StateId>,
    pub(super) before: Side,
    /// Whether a new thread, the least preferred, starts at every place.
    pub(super) seeking: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// A match ends every thread that is less preferred.
    Preferred,
    /// Every way of matching counts.
    Any,
}

/// The scratch space of a step.
#[derive(Debug, Default)]
pub(super) struct Simulation {
    /// The last step in which each state was visited.
    visited: Vec<u64>,
    step: u64,
    stack: Vec<StateId>,
}

impl Simulation {
    /// Moves over `symbol` (`None` at the text's edge), and tells whether a match ends before it.
    pub(super) fn step(
        &mut self,
        program: &Program,
        goal: Goal,
        from: &Threads,
        symbol: Option<char>,
        to: &mut Threads,
    ) -> bool {
        let after = side(program, symbol);
        let mut matched = false;
        self.visited.resize(program.states.len(), 0);
        self.step += 1;
        self.stack.clear();
        self.stack.extend(from.seeking.then_some(program.start));
        self.stack.extend(from.states.iter().rev());
        to.states.clear();
        while let Some(id) = self.stack.pop() {
            if std::mem::replace(&mut self.visited[id as usize], self.step) == self.step {
                continue;
            }
            match program.states[id as usize] {
                State::Accept => {
                    matched = true;
                    if goal == Goal::Preferred {
                        break;
                    }
                }
                State::Read(set, next) => {
                    if symbol.is_some_and(|symbol| program.sets[set as usize].contains(symbol)) {
                        to.states.push(next);
                    }
                }
                State::Fork(first, second) => self.stack.extend([second, first]),
                State::Look(look, next) => {
                    self.stack
                        .extend(look.holds(from.before, after).then_some(next));
                }
                _ => unreachable!("only the atomic form has markers, and it is not simulated"),
            }
        }
        if goal == Goal::Any {
            to.states.sort_unstable();
        }
        to.states.dedup();
        to.before = after;
        to.seeking = from.seeking && !matched;
        matched
    }
}

/// Without assertions all sides are alike, which keeps the DFA small.
#[inline]
pub(super) fn side(program: &Program, symbol: Option<char>) -> Side {
    match program.has_looks {
        true => Side::of(symbol),
        false => Side::Other,
    }
}
