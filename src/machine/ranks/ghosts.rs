//! A rank's ghost zones while a superstep runs.
//!
//! A zone goes wrong from its far edge inward. Wrong cells would make a tile give up for faults
//! that are none, so they are cut off before each epoch. The far block of a zone has only one
//! neighbour, and is therefore never tiled: it runs an instant at a time, and its faults are
//! ignored.

use std::iter::successors;

use super::piece::Piece;
use crate::machine::block::{Block, Place};
use crate::machine::geometry::{Geometry, INNER, OUTER};
use crate::machine::message::BlockId;
use crate::machine::recut::Recut;
use crate::machine::state::Machine;

/// The cells of the ghost zone on each side of a range that is to run so many instants alone.
pub(super) fn zone_widths(geometry: &Geometry, instants: u64) -> [u64; 2] {
    let (epochs, least) = (instants.div_ceil(geometry.instants), geometry.widest_zone());
    (geometry.zones).map(|zone| (epochs * zone as u64).max(least.into()))
}

impl Machine {
    pub(super) fn has_ghost_zones(&self) -> bool {
        self.lead.blocks.iter().flatten().any(|it| it.is_ghost)
    }

    /// Leaves the zones as wide as so many more instants need. `now` must end a cycle.
    pub(super) fn narrow_ghost_zones(&mut self, instants: u64) {
        let widths = zone_widths(&self.rules.geometry, instants);
        let mut has_changed = false;
        for (edge, side, zone) in self.ghost_zones() {
            // Sparse cells are slow to copy, and are not tiled anyway.
            if zone.iter().any(|&id| self.lead.own(id).is_packed()) {
                self.narrow((edge, side), &zone, widths[side]);
                has_changed = true;
            }
        }
        if has_changed {
            self.lead.renew_agenda();
        }
    }

    pub(super) fn drop_ghost_zones(&mut self) {
        for (edge, side, zone) in self.ghost_zones() {
            zone.into_iter().for_each(|id| drop(self.lead.remove(id)));
            *self.lead.own(edge.id).place.link(side) = None;
        }
        self.lead.renew_agenda();
    }

    /// For each zone: the rank's own block beside it, on which side of that it lies, and its
    /// blocks.
    fn ghost_zones(&self) -> Vec<(Place, usize, Vec<BlockId>)> {
        let own = self.lead.blocks.iter().flatten().filter(|it| !it.is_ghost);
        let sides = own.flat_map(|block| [(block, INNER), (block, OUTER)]);
        let zones = sides.map(|(edge, side)| {
            let ghost_beyond = |block: &Block| {
                let id = [block.place.previous, block.place.next][side]?;
                self.lead.block(id).filter(|it| it.is_ghost)
            };
            let ghosts = successors(ghost_beyond(edge), |it| ghost_beyond(it));
            (
                edge.place,
                side,
                Vec::from_iter(ghosts.map(|it| it.place.id)),
            )
        });
        zones.filter(|it| !it.2.is_empty()).collect()
    }

    fn narrow(&mut self, (edge, side): (Place, usize), zone: &[BlockId], width: u64) {
        let kept = match side {
            INNER => edge.before - width..edge.before,
            _ => edge.end()..edge.end() + width,
        };
        let firmware = &*self.rules.firmware;
        let blocks = zone.iter().map(|&id| self.lead.remove(id));
        let blocks = blocks.filter(|it| it.place.before < kept.end && it.place.end() > kept.start);
        let pieces = blocks.map(|block| Piece::of(&block, &kept, self.now, firmware));
        let mut ghost = Piece::joined(pieces.collect(), firmware).into_block(firmware);
        let (id, cells) = (self.lead.new_id(), ghost.place.cells);
        (ghost.place.id, ghost.is_ghost) = (id, true);
        *ghost.place.link(INNER + OUTER - side) = Some(edge.id);
        *self.lead.own(edge.id).place.link(side) = Some(id);
        self.lead.adopt(ghost);
        let far = self.rules.geometry.widest_zone();
        if cells >= 2 * far {
            let mut recut = Recut {
                worker: &mut self.lead,
                rules: &self.rules,
                now: self.now,
                has_changed: false,
            };
            recut.split(id, if side == INNER { far } else { cells - far });
        }
    }
}
