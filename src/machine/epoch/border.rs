//! Lends a block of the ends the ghost zone beside it, for one epoch.

use crate::firmware::tables::Firmware;
use crate::machine::block::{Block, Body, Packed, Place};
use crate::machine::geometry::{INNER, OUTER};
use crate::machine::message::BlockId;
use crate::machine::worker::Worker;

#[derive(Debug)]
pub(super) struct Border {
    /// The block's place before.
    own: Place,
    side: usize,
    /// The zone's own block, unless it has become a part of the other.
    ghost: Option<BlockId>,
}

impl Border {
    /// A packed block takes the zone in, since an instant of one block costs half as much as of two.
    pub(super) fn open(
        worker: &mut Worker,
        (id, side, zone): (BlockId, usize, Packed),
        firmware: &Firmware,
    ) -> Self {
        let (may_merge, cells) = (!worker.has_failed_to_merge, zone.cells);
        let block = worker.own(id);
        let own = block.place;
        let ghost = match &block.body {
            Body::Packed(packed) if may_merge => {
                let mut parts = [(packed, 0..own.cells), (&zone, 0..cells)];
                if side == INNER {
                    parts.reverse();
                    block.place.before -= u64::from(cells);
                }
                block.replace(Body::Packed(Packed::splice(&parts, firmware)));
                block.place.cells += cells;
                block.ghost_cells[side] = cells;
                None
            }
            _ => Some(add_ghost(worker, own, side, zone)),
        };
        *worker.own(id).place.link(side) = ghost;
        Self { own, side, ghost }
    }

    /// Borders are closed last first. Unless the epoch `is_whole`, the journal has to put the block back.
    pub(super) fn close(mut self, worker: &mut Worker, is_whole: bool, firmware: &Firmware) {
        self.ghost.inspect(|&ghost| drop(worker.remove(ghost)));
        let block = worker.own(self.own.id);
        *block.place.link(self.side) = *self.own.link(self.side);
        if let (None, true, Body::Packed(packed)) = (self.ghost, is_whole, &block.body) {
            let first = (self.own.before - block.place.before) as u32;
            let own = Packed::splice(&[(packed, first..first + self.own.cells)], firmware);
            block.replace(Body::Packed(own));
            (block.place.before, block.place.cells) = (self.own.before, self.own.cells);
            block.ghost_cells[self.side] = 0;
        }
    }
}

fn add_ghost(worker: &mut Worker, own: Place, side: usize, zone: Packed) -> BlockId {
    let mut place = Place {
        id: worker.new_id(),
        before: match side {
            INNER => own.before - u64::from(zone.cells),
            _ => own.end(),
        },
        cells: zone.cells,
        previous: None,
        next: None,
        ..own
    };
    *place.link(INNER + OUTER - side) = Some(own.id);
    let mut ghost = Block::new(place, Body::Packed(zone));
    ghost.is_ghost = true;
    worker.adopt(Box::new(ghost));
    place.id
}
