//! A run of cells in a plain form, which depends on no layout.

use serde::{Deserialize, Serialize};

use crate::firmware::tables::Firmware;
use crate::machine::message::Message;

/// Blocks are made from these, cut and joined through them, and stored as them.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Section {
    pub(crate) cells: u32,
    /// By `CellRegisterId`.
    pub(crate) registers: Vec<Column>,
    /// In no order. Their cells count from the section's first.
    pub(crate) pending: Vec<Message>,
}

/// One register's word in each cell.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Column {
    Same(u32),
    Each(Vec<u32>),
}

impl Section {
    /// Cells that have these words in `rv`, and are otherwise blank.
    pub(crate) fn of_text(rv: Vec<u32>, firmware: &Firmware) -> Self {
        let cells = rv.len() as u32;
        let others = firmware.cell_registers.iter().skip(1);
        let others = others.map(|register| Column::Same(register.domain.initial_word()));
        Self {
            cells,
            registers: std::iter::once(Column::Each(rv)).chain(others).collect(),
            pending: Vec::new(),
        }
    }

    /// Takes away the cells from `at` on.
    pub(crate) fn split_off(&mut self, at: u32) -> Self {
        let registers = self.registers.iter_mut().map(|column| match column {
            Column::Same(word) => Column::Same(*word),
            Column::Each(words) => Column::Each(words.split_off(at as usize)),
        });
        let registers = registers.collect();
        let mut pending = Vec::from_iter(self.pending.extract_if(.., |it| it.cell >= at));
        pending.iter_mut().for_each(|it| it.cell -= at);
        Self {
            cells: std::mem::replace(&mut self.cells, at) - at,
            registers,
            pending,
        }
    }

    /// The pieces between these places, which ascend. The outermost comes first.
    pub(crate) fn cut(mut self, places: &[u32]) -> Vec<Self> {
        let mut pending = vec![Vec::new(); places.len() + 1];
        for mut message in std::mem::take(&mut self.pending) {
            let piece = places.partition_point(|&at| at <= message.cell);
            message.cell -= places[..piece].last().unwrap_or(&0);
            pending[piece].push(message);
        }
        let mut pieces = Vec::from_iter(places.iter().rev().map(|&at| self.split_off(at)));
        pieces.push(self);
        for (piece, pending) in pieces.iter_mut().zip(pending.into_iter().rev()) {
            piece.pending = pending;
        }
        pieces
    }

    pub(crate) fn append(&mut self, outer: Self) {
        for (own, other) in self.registers.iter_mut().zip(outer.registers) {
            if matches!(own, Column::Each(_)) || *own != other {
                let mut words = std::mem::replace(own, Column::Same(0)).into_words(self.cells);
                words.extend(other.into_words(outer.cells));
                *own = Column::Each(words);
            }
        }
        self.pending.extend(outer.pending.into_iter().map(|mut it| {
            it.cell += self.cells;
            it
        }));
        self.cells += outer.cells;
    }
}

impl Column {
    pub(crate) fn into_words(self, cells: u32) -> Vec<u32> {
        match self {
            Self::Same(word) => vec![word; cells as usize],
            Self::Each(words) => words,
        }
    }

    /// Each of its words at least once.
    pub(super) fn words(&self) -> &[u32] {
        match self {
            Self::Same(word) => std::slice::from_ref(word),
            Self::Each(words) => words,
        }
    }
}
