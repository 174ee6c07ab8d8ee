//! A block, whichever layout its cells have.

use std::ops::Range;

use super::section::{Column, Section};
use super::sparse::Sparse;
use super::tip::{Fate, Tip};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RayId;
use crate::firmware::tables::{Channel, Firmware};
use crate::machine::message::{BlockId, LAST_CELL, Message, Node};
use crate::machine::wheel::Buckets;

#[derive(Debug, Clone)]
pub(in crate::machine) struct Block {
    pub(in crate::machine) place: Place,
    /// The buckets in which something is due.
    pub(in crate::machine) occupied: Buckets,
    pub(in crate::machine) body: Body,
    /// In a ray's last block.
    pub(in crate::machine) tip: Option<Box<Tip>>,
    /// The work done since blocks were last partitioned, in the units of `Output::work`.
    pub(in crate::machine) load: u64,
}

/// Where a block lies.
#[derive(Debug, Clone, Copy)]
pub(in crate::machine) struct Place {
    pub(in crate::machine) id: BlockId,
    pub(in crate::machine) ray: RayId,
    /// The cells of the ray before this block.
    pub(in crate::machine) before: u64,
    pub(in crate::machine) cells: u32,
    pub(in crate::machine) previous: Option<BlockId>,
    pub(in crate::machine) next: Option<BlockId>,
}

#[derive(Debug, Clone)]
pub(in crate::machine) enum Body {
    Sparse(Sparse),
}

impl Place {
    /// The cells of the ray up to this block's last.
    pub(in crate::machine) fn end(&self) -> u64 {
        self.before + u64::from(self.cells)
    }

    pub(in crate::machine) fn node(&self, cell: u32, channel: Channel) -> Node {
        let (ray, cell) = (self.ray, self.before + u64::from(cell) + 1);
        Node { ray, cell, channel }
    }
}

impl Block {
    /// `place` must have as many cells as the section.
    pub(in crate::machine) fn sparse(place: Place, section: &Section, firmware: &Firmware) -> Self {
        let (sparse, occupied) = Sparse::new(section, firmware);
        Self {
            place,
            occupied,
            body: Body::Sparse(sparse),
            tip: None,
            load: 0,
        }
    }

    #[inline(always)]
    pub(in crate::machine) fn get(&self, cell: u32, register: CellRegisterId) -> u32 {
        match &self.body {
            Body::Sparse(sparse) => sparse.records.get(cell, register),
        }
    }

    pub(in crate::machine) fn set(
        &mut self,
        cell: u32,
        register: CellRegisterId,
        word: u32,
        _: &Firmware,
    ) {
        match &mut self.body {
            Body::Sparse(sparse) => sparse.set(cell, register, word, self.place.cells),
        }
    }

    #[inline(always)]
    pub(in crate::machine) fn post(&mut self, mut message: Message, _: &Firmware) {
        if message.cell == LAST_CELL {
            message.cell = self.place.cells - 1;
        }
        match &mut self.body {
            Body::Sparse(sparse) => sparse.post(&message, &mut self.occupied),
        }
    }

    pub(in crate::machine) fn column(&self, register: CellRegisterId, cells: Range<u32>) -> Column {
        match &self.body {
            Body::Sparse(sparse) => sparse.records.column(register, cells),
        }
    }

    /// These cells, and what is due at them after `now`.
    pub(in crate::machine) fn section(
        &self,
        cells: Range<u32>,
        now: u64,
        firmware: &Firmware,
    ) -> Section {
        match &self.body {
            Body::Sparse(sparse) => sparse.section(cells, now, self.occupied, firmware),
        }
    }

    /// The cells of a ray's last block, which is always sparse.
    pub(in crate::machine) fn at_tip(&mut self) -> &mut Sparse {
        match &mut self.body {
            Body::Sparse(sparse) => sparse,
        }
    }

    /// Decides on a message that the last cell has sent outward. Without a tip it is dropped.
    pub(in crate::machine) fn send_off(
        &mut self,
        message: &Message,
        is_settling: bool,
        firmware: &Firmware,
    ) -> Fate {
        match (&mut self.tip, &self.body) {
            (Some(tip), Body::Sparse(sparse)) => {
                let sent = (message, self.place.end() + 1);
                tip.send_off(sent, sparse.last_was_written, is_settling, firmware)
            }
            _ => Fate::Gone,
        }
    }

    /// Adds a cell with this word in `rv` to a ray's last block.
    pub(in crate::machine) fn lengthen(&mut self, rv: u32) {
        let cell = self.place.cells;
        self.at_tip().lengthen(cell, rv);
        self.place.cells += 1;
    }
}
