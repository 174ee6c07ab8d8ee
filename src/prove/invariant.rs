//! What a search finds, the checker checks and a certificate stores.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::certificate::Names;
use super::model::abstraction::Abstraction;
use super::model::cell::Cell;
use super::model::{Automaton, ControlId, Letter, Model};

/// A set of abstract states. It is a proof if it holds the start, no alarm, and its own successors.
#[derive(Debug, Clone)]
pub(crate) struct Invariant {
    pub(super) abstraction: Abstraction,
    /// The letters of the automaton.
    pub(super) cells: Vec<Cell>,
    /// One for all rays, so that they can share its states. Its edges are in range.
    pub(super) automaton: Automaton,
    /// For the description of a control, the state that each of its rays starts in. The control's
    /// states are all combinations of their words.
    pub(super) controls: IndexMap<String, Vec<u32>>,
}

impl Invariant {
    /// The automaton's letters are the model's.
    pub(super) fn new(
        model: &Model,
        mut automaton: Automaton,
        controls: impl IntoIterator<Item = (ControlId, Vec<u32>)>,
    ) -> Self {
        let mut letters = IndexSet::<Letter, FxBuildHasher>::default();
        for (letter, _) in automaton.iter_mut().flatten() {
            *letter = letters.insert_full(*letter).0 as Letter;
        }
        let names = Names::new(model.scope());
        let controls = controls
            .into_iter()
            .map(|(control, rays)| (names.describe(model.control(control)), rays));
        Self {
            abstraction: model.abstraction().clone(),
            cells: letters.iter().map(|&it| model.cell(it).clone()).collect(),
            automaton,
            controls: controls.collect(),
        }
    }

    /// The states of the processor, and those of the automaton.
    pub(crate) fn size(&self) -> (usize, usize) {
        (self.controls.len(), self.automaton.len())
    }
}
