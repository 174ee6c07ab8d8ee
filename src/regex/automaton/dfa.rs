//! A DFA as a full table, and its way back to an automaton that can be shown.

use std::collections::HashMap;

use super::{Automaton, StateId, Subsets, braced};
use crate::regex::alphabet::Alphabet;
use crate::regex::set::SymbolSet;
use crate::regex::{Budget, Error};

impl Automaton {
    /// The subset construction, less its dead states.
    pub(crate) fn determinised(&self, budget: &mut Budget) -> Result<Self, Error> {
        let subsets = Subsets::all(self, budget)?;
        let mut result = subsets.dfa.automaton("subset", budget)?;
        let names = self.names_of(&subsets);
        let origins = subsets.members.iter().zip(names).skip(1);
        for (state, (members, name)) in result.states.iter_mut().zip(origins) {
            state.name = name;
            state.note = braced(members.iter().map(|&id| &self.state(id).name), budget)?;
        }
        Ok(result.trimmed())
    }

    /// The DFA with the fewest states, less its dead one. Equal languages get equal names.
    pub(crate) fn minimal(&self, budget: &mut Budget) -> Result<Self, Error> {
        let subsets = Subsets::all(self, budget)?;
        let (minimal, new_ids) = subsets.dfa.minimal(budget)?;
        let mut merged = vec![Vec::new(); minimal.accepts.len()];
        for (name, id) in self.names_of(&subsets).into_iter().zip(new_ids) {
            merged[id as usize].push(name);
        }
        let mut result = minimal.automaton("merges", budget)?;
        for (state, names) in result.states.iter_mut().zip(&merged[1..]) {
            state.note = braced(names, budget)?;
        }
        Ok(result)
    }

    /// Letters, unless this is a user's DFA, whose states keep their names.
    fn names_of(&self, subsets: &Subsets<'_>) -> Vec<String> {
        let keep = self.is_named && subsets.members.iter().all(|members| members.len() <= 1);
        let name = |(id, members): (usize, &[StateId])| match members {
            &[only] if keep => self.state(only).name.clone(),
            _ => letters(id),
        };
        let members = subsets.members.iter().map(|members| &**members);
        members.enumerate().map(name).collect()
    }
}

/// Every state but [`Self::DEAD`] is reachable, and they are numbered breadth first.
#[derive(Debug)]
pub(in crate::regex) struct Dfa {
    pub(in crate::regex) alphabet: Alphabet,
    /// A row for each state, with a column for each class.
    pub(super) table: Vec<StateId>,
    /// For each state, the first part of a union that accepts there.
    pub(in crate::regex) accepts: Vec<Option<u32>>,
}

impl Dfa {
    pub(in crate::regex) const DEAD: StateId = 0;
    pub(in crate::regex) const START: StateId = 1;

    pub(in crate::regex) fn row(&self, state: StateId) -> &[StateId] {
        let width = self.alphabet.len();
        &self.table[state as usize * width..][..width]
    }

    /// Leaves out [`Self::DEAD`], and joins the classes that lead from one state to another.
    fn automaton(&self, legend: &'static str, budget: &mut Budget) -> Result<Automaton, Error> {
        let mut result = Automaton {
            legend,
            ..Automaton::default()
        };
        let sets = self.alphabet.sets();
        let mut unions: HashMap<Vec<usize>, SymbolSet> = HashMap::new();
        for (id, &accepts) in self.accepts.iter().enumerate().skip(1) {
            let from = result.add_named(letters(id), budget)?;
            result.state_mut(from).accepts = accepts;
            let row = self.row(id as StateId);
            let mut classes: Vec<_> = (0..row.len()).filter(|&c| row[c] != Self::DEAD).collect();
            classes.sort_by_key(|&class| row[class]);
            for group in classes.chunk_by(|&a, &b| row[a] == row[b]) {
                if !unions.contains_key(group) {
                    let runs: Vec<_> = group.iter().flat_map(|&c| sets[c].runs()).collect();
                    budget.spend(size_of_val(group) + size_of_val(&*runs))?;
                    unions.insert(group.to_vec(), SymbolSet::from_runs(runs));
                }
                result.connect(from, Some(&unions[group]), row[group[0]] - 1, budget)?;
            }
        }
        Ok(result)
    }
}

/// From 1: A to Z, AA, AB and so on.
fn letters(mut number: usize) -> String {
    let mut name = String::new();
    while number > 0 {
        number -= 1;
        name.insert(0, char::from(b'A' + (number % 26) as u8));
        number /= 26;
    }
    name
}
