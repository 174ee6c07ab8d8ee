//! The sets of symbols on an automaton's transitions, each kept once.

use std::collections::HashMap;

use super::ID_BYTES;
use crate::regex::alphabet::Alphabet;
use crate::regex::set::SymbolSet;
use crate::regex::{Budget, Error};

/// An index into [`Labels::sets`].
pub(super) type LabelId = u32;

/// A set of more runs than this is too slow to hash for every transition.
const FEW_RUNS: usize = 8;

#[derive(Debug, Default, Clone)]
pub(super) struct Labels {
    sets: Vec<SymbolSet>,
    by_value: HashMap<SymbolSet, LabelId>,
    /// Holds on to each set, so that no other can take its address.
    by_address: HashMap<usize, (LabelId, SymbolSet)>,
}

impl Labels {
    pub(super) fn id(&mut self, set: &SymbolSet) -> LabelId {
        let mut by_value = || {
            *self.by_value.entry(set.clone()).or_insert_with(|| {
                self.sets.push(set.clone());
                self.sets.len() as LabelId - 1
            })
        };
        if set.runs().len() <= FEW_RUNS {
            return by_value();
        }
        let known = self.by_address.entry(set.address());
        known.or_insert_with(|| (by_value(), set.clone())).0
    }

    pub(super) fn sets(&self) -> &[SymbolSet] {
        &self.sets
    }

    /// The classes that the labels cut the symbols into, and those that make up each label.
    pub(super) fn classes(&self, budget: &mut Budget) -> Result<(Alphabet, Vec<Vec<u32>>), Error> {
        let alphabet = Alphabet::new(&self.sets);
        let mut classes_of_label = Vec::new();
        for set in &self.sets {
            let classes = alphabet.classes_of(set);
            budget.spend(classes.len() * ID_BYTES)?;
            classes_of_label.push(classes);
        }
        Ok((alphabet, classes_of_label))
    }
}
