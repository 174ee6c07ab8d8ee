//! Cutting, joining and packing blocks, just before a multiple of `CYCLE`.

use super::block::{Block, Body, Packed, Place};
use super::message::BlockId;
use super::rules::Rules;
use super::worker::Worker;

/// After any change the worker's agenda must be renewed.
pub(super) struct Recut<'a> {
    pub(super) worker: &'a mut Worker,
    pub(super) rules: &'a Rules,
    /// The instant before that multiple.
    pub(super) now: u64,
    pub(super) has_changed: bool,
}

impl Recut<'_> {
    /// Gives the cells from `at` on to a new block.
    pub(super) fn split(&mut self, id: BlockId, at: u32) -> BlockId {
        let (firmware, new) = (&*self.rules.firmware, self.worker.new_id());
        let block = self.worker.own(id);
        let Place { before, cells, .. } = block.place;
        let parts = [0..at, at..cells];
        let [inner, outer] = match &block.body {
            Body::Sparse(_) => {
                parts.map(|it| Body::sparse(&block.section(it, self.now, firmware), firmware))
            }
            Body::Packed(packed) => {
                parts.map(|it| Body::Packed(Packed::splice(&[(packed, it)], firmware)))
            }
        };
        let place = Place {
            id: new,
            before: before + u64::from(at),
            cells: cells - at,
            previous: Some(id),
            ..block.place
        };
        let mut outer = Block::new(place, outer);
        outer.take_tip_from(block);
        outer.is_ghost = block.is_ghost;
        block.replace(inner);
        (block.place.cells, block.place.next) = (at, Some(new));
        self.worker.adopt(Box::new(outer));
        self.link_back(new);
        new
    }

    /// Adds the next block to this one, if they are of one layout and have at most `most` cells.
    pub(super) fn try_join(&mut self, id: BlockId, most: u32) -> bool {
        let firmware = &*self.rules.firmware;
        let pair = self
            .worker
            .block(id)
            .and_then(|it| Some((it, self.worker.block(it.place.next?)?)));
        let pair = pair.filter(|(a, b)| a.is_ghost == b.is_ghost);
        let Some((inner, outer)) = pair.filter(|(a, b)| a.place.cells + b.place.cells <= most)
        else {
            return false;
        };
        let body = match (&inner.body, &outer.body) {
            (Body::Packed(a), Body::Packed(b)) => Body::Packed(Packed::splice(
                &[a, b].map(|it| (it, 0..it.cells)),
                firmware,
            )),
            (Body::Sparse(_), Body::Sparse(_)) => {
                let [mut section, rest] =
                    [inner, outer].map(|it| it.section(0..it.place.cells, self.now, firmware));
                section.append(rest);
                Body::sparse(&section, firmware)
            }
            (Body::Packed(_), Body::Sparse(_)) | (Body::Sparse(_), Body::Packed(_)) => {
                return false;
            }
        };
        let mut outer = self.worker.remove(outer.place.id);
        let inner = self.worker.own(id);
        inner.replace(body);
        inner.take_tip_from(&mut outer);
        (inner.place.cells, inner.place.next) =
            (inner.place.cells + outer.place.cells, outer.place.next);
        self.link_back(id);
        true
    }

    /// Packs a sparse block, apart from a ray's first cell and its last. Gives the packed block.
    pub(super) fn pack(&mut self, mut id: BlockId) -> Option<BlockId> {
        let block = self.worker.block(id)?;
        let Place { before, cells, .. } = block.place;
        let inside = u32::from(before == 0)..cells - u32::from(block.tip.is_some());
        if inside.is_empty() {
            return None;
        }
        if inside.end < cells {
            self.split(id, inside.end);
        }
        if inside.start > 0 {
            id = self.split(id, inside.start);
        }
        let (firmware, least) = (
            &*self.rules.firmware,
            self.worker.planes.cache.layout.clone(),
        );
        let section = self
            .worker
            .own(id)
            .section(0..inside.len() as u32, self.now, firmware);
        let mut packed = Packed::new(&section, &least, firmware);
        self.worker.planes.cache.agree_with(&mut packed, firmware);
        self.worker.own(id).replace(Body::Packed(packed));
        self.has_changed = true;
        Some(id)
    }

    /// Makes a packed block sparse, and joins it to its sparse neighbours where they fit.
    pub(super) fn unpack(&mut self, id: BlockId) {
        self.worker.own(id).unpack(self.now, &self.rules.firmware);
        self.has_changed = true;
        self.join_neighbours(id);
    }

    pub(super) fn join_neighbours(&mut self, id: BlockId) {
        let Place {
            before, previous, ..
        } = self.worker.own(id).place;
        self.try_join(id, self.rules.capacity(before));
        if let Some(previous) = previous {
            self.try_join(previous, self.rules.capacity(before));
        }
    }

    fn link_back(&mut self, id: BlockId) {
        if let Some(next) = self.worker.own(id).place.next {
            self.worker.own(next).place.previous = Some(id);
        }
        self.has_changed = true;
    }
}
