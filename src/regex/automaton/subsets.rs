//! The subset construction, breadth first and a state at a time.

use std::collections::HashMap;
use std::rc::Rc;

use super::cleanup::Closure;
use super::{Automaton, Dfa, ID_BYTES, StateId};
use crate::regex::{Budget, Error};

/// An allocation and an entry of the map.
const ENTRY_BYTES: usize = 96;

pub(in crate::regex) struct Subsets<'a> {
    /// Has a row for each state that has been expanded.
    pub(in crate::regex) dfa: Dfa,
    /// The states of the NFA that each state of the DFA stands for.
    pub(super) members: Vec<Rc<[StateId]>>,
    nfa: &'a Automaton,
    classes_of_label: Vec<Vec<u32>>,
    /// The state of each set's ε-closure, for every set met, closed or not.
    ids: HashMap<Rc<[StateId]>, StateId>,
    closure: Closure,
    /// Scratch: the targets on each class.
    moves: Vec<Vec<StateId>>,
}

impl<'a> Subsets<'a> {
    pub(in crate::regex) fn all(nfa: &'a Automaton, budget: &mut Budget) -> Result<Self, Error> {
        let mut subsets = Self::begin(nfa, budget)?;
        while subsets.expand_next(budget)? {}
        Ok(subsets)
    }

    /// The parts of a union that accept in `state`, in order.
    pub(in crate::regex) fn accepting_parts(&self, state: StateId) -> impl Iterator<Item = u32> {
        (self.members[state as usize].iter()).filter_map(|&id| self.nfa.state(id).accepts)
    }

    pub(super) fn begin(nfa: &'a Automaton, budget: &mut Budget) -> Result<Self, Error> {
        let (alphabet, classes_of_label) = nfa.labels.classes(budget)?;
        let mut subsets = Self {
            moves: vec![Vec::new(); alphabet.len()],
            dfa: Dfa {
                alphabet,
                table: Vec::new(),
                accepts: Vec::new(),
            },
            members: Vec::new(),
            nfa,
            classes_of_label,
            ids: HashMap::new(),
            closure: Closure::new(nfa),
        };
        subsets.state_of(&[], budget)?;
        subsets.state_of(&[nfa.start], budget)?;
        Ok(subsets)
    }

    /// Fills in the next row, or tells that none is left.
    pub(super) fn expand_next(&mut self, budget: &mut Budget) -> Result<bool, Error> {
        let mut moves = std::mem::take(&mut self.moves);
        let width = self.dfa.alphabet.len();
        let Some(members) = self.members.get(self.dfa.table.len() / width) else {
            return Ok(false);
        };
        budget.spend(width * ID_BYTES)?;
        for edge in members.iter().flat_map(|&id| &self.nfa.state(id).edges) {
            let Some(label) = edge.label else { continue };
            let classes = &self.classes_of_label[label as usize];
            budget.spend(classes.len() * ID_BYTES)?;
            for &class in classes {
                moves[class as usize].push(edge.to);
            }
        }
        for targets in &mut moves {
            targets.sort_unstable();
            targets.dedup();
            let to = match targets.is_empty() {
                true => Dfa::DEAD,
                false => self.state_of(targets, budget)?,
            };
            self.dfa.table.push(to);
            targets.clear();
        }
        self.moves = moves;
        Ok(true)
    }

    fn state_of(&mut self, seeds: &[StateId], budget: &mut Budget) -> Result<StateId, Error> {
        if let Some(&known) = self.ids.get(seeds) {
            return Ok(known);
        }
        budget.spend(2 * ENTRY_BYTES)?;
        let members: Rc<[StateId]> = self.closure.of(self.nfa, seeds, budget)?.into();
        let fresh = self.members.len() as StateId;
        let state = *self.ids.entry(members.clone()).or_insert(fresh);
        if state == fresh {
            self.members.push(members);
            let first = self.accepting_parts(state).next();
            self.dfa.accepts.push(first);
        }
        self.ids.insert(seeds.into(), state);
        Ok(state)
    }
}
