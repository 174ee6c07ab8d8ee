//! A block, whichever layout its cells have.

use std::ops::Range;

use super::packed::Packed;
use super::section::{Column, Section};
use super::sparse::Sparse;
use super::tip::{Fate, Tip};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RayId;
use crate::firmware::tables::{Channel, Firmware};
use crate::machine::geometry::INNER;
use crate::machine::message::{BlockId, LAST_CELL, Message, Node};
use crate::machine::wheel::{Bucket, Buckets};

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
    /// It stays sparse until this instant, after the planes kernel could not run it.
    pub(in crate::machine) packs_from: u64,
    /// A copy of a tiled block's edge, or of another rank's cells. Its messages and faults are
    /// counted by the original.
    pub(in crate::machine) is_ghost: bool,
    /// So many cells at its inner end and at its outer end are such a copy. It is then packed.
    pub(in crate::machine) ghost_cells: [u32; 2],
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
    Packed(Packed),
}

impl Body {
    pub(in crate::machine) fn sparse(section: &Section, firmware: &Firmware) -> Self {
        Self::Sparse(Sparse::new(section, firmware))
    }

    fn occupied(&self) -> Buckets {
        match self {
            Self::Sparse(sparse) => sparse.occupied(),
            Self::Packed(packed) => packed.occupied(),
        }
    }
}

impl Place {
    /// The cells of the ray up to this block's last.
    pub(in crate::machine) fn end(&self) -> u64 {
        self.before + u64::from(self.cells)
    }

    /// Whether this cell is its ray's first.
    #[inline(always)]
    pub(in crate::machine) fn is_first(&self, cell: u32) -> bool {
        self.before == 0 && cell == 0
    }

    /// The neighbour on this side.
    pub(in crate::machine) fn link(&mut self, side: usize) -> &mut Option<BlockId> {
        match side {
            INNER => &mut self.previous,
            _ => &mut self.next,
        }
    }

    pub(in crate::machine) fn node(&self, cell: u32, channel: Channel) -> Node {
        let (ray, cell) = (self.ray, self.before + u64::from(cell) + 1);
        Node { ray, cell, channel }
    }
}

impl Block {
    /// `place` must have as many cells as the body.
    pub(in crate::machine) fn new(place: Place, body: Body) -> Self {
        Self {
            place,
            occupied: body.occupied(),
            body,
            tip: None,
            load: 0,
            packs_from: 0,
            is_ghost: false,
            ghost_cells: [0; 2],
        }
    }

    pub(in crate::machine) fn replace(&mut self, body: Body) {
        (self.occupied, self.body) = (body.occupied(), body);
    }

    /// The cells apart from `ghost_cells`.
    #[inline]
    pub(in crate::machine) fn own_cells(&self) -> Range<u32> {
        self.ghost_cells[0]..self.place.cells - self.ghost_cells[1]
    }

    pub(in crate::machine) fn is_packed(&self) -> bool {
        matches!(self.body, Body::Packed(_))
    }

    /// Makes it sparse, after the instant `now`.
    #[cold]
    pub(in crate::machine) fn unpack(&mut self, now: u64, firmware: &Firmware) {
        self.replace(Body::sparse(
            &self.section(0..self.place.cells, now, firmware),
            firmware,
        ));
    }

    /// For a block that has taken over the other's last cell.
    pub(in crate::machine) fn take_tip_from(&mut self, other: &mut Self) {
        self.tip = other.tip.take();
        if self.tip.is_some() {
            self.at_tip().last_was_written = other.at_tip().last_was_written;
        }
    }

    #[inline(always)]
    pub(in crate::machine) fn get(&self, cell: u32, register: CellRegisterId) -> u32 {
        match &self.body {
            Body::Sparse(sparse) => sparse.records.get(cell, register),
            Body::Packed(packed) => packed.get(cell, register),
        }
    }

    pub(in crate::machine) fn set(
        &mut self,
        cell: u32,
        register: CellRegisterId,
        word: u32,
        firmware: &Firmware,
    ) {
        match &mut self.body {
            Body::Sparse(sparse) => sparse.set(cell, register, word, self.place.cells),
            Body::Packed(packed) => packed.set(cell, register, word, firmware),
        }
    }

    #[inline(always)]
    pub(in crate::machine) fn post(&mut self, mut message: Message, firmware: &Firmware) {
        if message.cell == LAST_CELL {
            message.cell = self.place.cells - 1;
        }
        match &mut self.body {
            Body::Sparse(sparse) => sparse.post(&message, &mut self.occupied),
            Body::Packed(packed) => {
                packed.post(&message, firmware);
                self.occupied.insert(Bucket::of(message.due));
            }
        }
    }

    pub(in crate::machine) fn column(&self, register: CellRegisterId, cells: Range<u32>) -> Column {
        match &self.body {
            Body::Sparse(sparse) => sparse.records.column(register, cells),
            Body::Packed(packed) => packed.column(register, cells),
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
            Body::Packed(packed) => packed.section(cells, now),
        }
    }

    /// The cells of a ray's last block, which is always sparse.
    pub(in crate::machine) fn at_tip(&mut self) -> &mut Sparse {
        match &mut self.body {
            Body::Sparse(sparse) => sparse,
            Body::Packed(_) => unreachable!("a ray's last cell is never packed"),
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
