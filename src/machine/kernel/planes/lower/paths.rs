//! The state of one way through a handler, and how ways join again.

use std::collections::BTreeMap;

use super::coded::Coded;
use super::words::Word;
use crate::circuit::{Bit, Circuit};
use crate::firmware::cell_code::{CellRegisterId, LocalId};
use crate::firmware::specialised::{Claim, Source, Subject};
use crate::firmware::symbol::Grid;
use crate::machine::block::Shape;

#[derive(Debug, Clone)]
pub(super) struct Path {
    /// The cells that have come this way.
    pub(super) reach: Bit,
    pub(super) assigned: BTreeMap<CellRegisterId, Coded>,
    /// What the guards on the way have shown of registers and fields.
    pub(super) known: BTreeMap<Source, Shape>,
    pub(super) locals: BTreeMap<LocalId, Word>,
    /// Where the handler has sent on each grid so far.
    pub(super) sent: BTreeMap<Grid, Bit>,
}

impl Path {
    pub(super) fn start() -> Self {
        Self {
            reach: Bit::SET,
            assigned: BTreeMap::new(),
            known: BTreeMap::new(),
            locals: BTreeMap::new(),
            sent: BTreeMap::new(),
        }
    }

    /// Narrows the shape of a guard's subject, which is `shape` so far, given the guard's outcome.
    pub(super) fn learn(&mut self, claim: Claim, holds: bool, shape: &Shape) {
        if let (Claim::Open(Subject::Word(source), (low, high), is_inside), Shape::Set(words)) =
            (claim, shape)
        {
            let possible = |word: &u32| (low..=high).contains(word) == (is_inside == holds);
            self.known
                .insert(source, Shape::of(words.iter().copied().filter(possible)));
        }
    }

    /// Takes in a way that no cell shares with it. `old` gives a register before the handler.
    pub(super) fn join(&mut self, mut other: Self, old: &[Coded], circuit: &mut Circuit) {
        for &register in other.assigned.keys() {
            self.assigned
                .entry(register)
                .or_insert_with(|| old[register.index()].clone());
        }
        for (register, own) in &mut self.assigned {
            let theirs = other
                .assigned
                .get(register)
                .unwrap_or(&old[register.index()]);
            *own = theirs.or_else(other.reach, own, circuit);
        }
        self.known.retain(|source, own| {
            let theirs = other.known.get(source);
            theirs.inspect(|theirs| *own = own.union(theirs)).is_some()
        });
        // A local that is read later was bound before the ways parted.
        self.locals.append(&mut other.locals);
        for (grid, theirs) in other.sent {
            let own = self.sent.entry(grid).or_insert(Bit::CLEAR);
            *own = circuit.or(*own, theirs);
        }
        self.reach = circuit.or(self.reach, other.reach);
    }
}
