//! What a search finds, the checker checks and a certificate stores.

use indexmap::IndexMap;

use super::certificate::Names;
use super::model::abstraction::Abstraction;
use super::model::cell::Cell;
use super::model::processor::Control;
use super::model::{Automaton, Model};

/// A set of abstract states. It is a proof if it holds the start, no alarm, and its own successors.
#[derive(Debug, Clone)]
pub(crate) struct Invariant {
    pub(super) abstraction: Abstraction,
    /// The letters of the automata.
    pub(super) cells: Vec<Cell>,
    /// Each has a state 0, and its edges are in range.
    pub(super) automata: Vec<Automaton>,
    /// For the description of a control, an index into `automata` for each of its rays. Its states
    /// are all combinations of their words.
    pub(super) controls: IndexMap<String, Vec<usize>>,
}

impl Invariant {
    pub(super) fn new(
        model: &Model,
        cells: Vec<Cell>,
        automata: Vec<Automaton>,
        controls: Vec<(Control, Vec<usize>)>,
    ) -> Self {
        let names = Names::new(model.scope().firmware());
        let controls = controls
            .into_iter()
            .map(|(control, rays)| (names.describe(&control), rays));
        Self {
            abstraction: model.abstraction().clone(),
            cells,
            automata,
            controls: controls.collect(),
        }
    }

    /// The states of the processor, and those of all automata together.
    pub(crate) fn size(&self) -> (usize, usize) {
        (
            self.controls.len(),
            self.automata.iter().map(Vec::len).sum(),
        )
    }
}
