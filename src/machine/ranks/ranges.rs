//! A rank's blocks by their position, while ranges of cells are taken out and put in.

use std::collections::BTreeMap;
use std::ops::Range;

use super::piece::Piece;
use crate::firmware::processor_code::RayId;
use crate::machine::block::Block;
use crate::machine::message::BlockId;
use crate::machine::recut::Recut;
use crate::machine::state::Machine;

/// The links between blocks and the agenda are wrong until [`Ranges::close`].
pub(super) struct Ranges<'a> {
    machine: &'a mut Machine,
    /// By ray, and by the cells before the block.
    index: BTreeMap<(RayId, u64), BlockId>,
    /// Those that have been put in.
    fresh: Vec<BlockId>,
}

impl<'a> Ranges<'a> {
    /// The machine must have no ghost blocks.
    pub(super) fn open(machine: &'a mut Machine) -> Self {
        let places = machine.lead.blocks.iter().flatten().map(|it| it.place);
        Self {
            index: places.map(|it| ((it.ray, it.before), it.id)).collect(),
            machine,
            fresh: Vec::new(),
        }
    }

    pub(super) fn copy(&self, ray: RayId, cells: &Range<u64>) -> impl Iterator<Item = Piece> {
        let (now, firmware) = (self.machine.now, &self.machine.rules.firmware);
        let blocks = self.overlapping(ray, cells);
        blocks.map(move |block| Piece::of(block, cells, now, firmware))
    }

    /// Removes these cells. `visit` sees each block that has some of them, just before it goes.
    pub(super) fn cut_out(
        &mut self,
        ray: RayId,
        cells: &Range<u64>,
        mut visit: impl FnMut(&Block),
    ) {
        for place in Vec::from_iter(self.overlapping(ray, cells).map(|it| it.place)) {
            self.index.remove(&(ray, place.before));
            let lead = &mut self.machine.lead;
            // The processor knows a ray by the id of its first block, so that id is not given up.
            let block = match place.before {
                0 => lead.blocks[place.id.index()].take().expect("it is indexed"),
                _ => lead.remove(place.id),
            };
            visit(&block);
            for rest in [place.before..cells.start, cells.end..place.end()] {
                if !rest.is_empty() {
                    let (now, firmware) = (self.machine.now, &self.machine.rules.firmware);
                    self.insert(Piece::of(&block, &rest, now, firmware).into_block(firmware));
                }
            }
        }
    }

    pub(super) fn insert(&mut self, block: Box<Block>) {
        let (place, id) = (block.place, self.adopt(block));
        self.index.insert((place.ray, place.before), id);
        self.fresh.push(id);
    }

    /// Links the blocks that meet, and each ghost zone to the range that ends at its border.
    pub(super) fn close(mut self, zones: impl IntoIterator<Item = (u64, Box<Block>)>) {
        let mut last = None;
        for &id in self.index.values() {
            let place = &mut self.machine.lead.own(id).place;
            (place.previous, place.next) = (None, None);
            let (start, end) = ((place.ray, place.before), (place.ray, place.end()));
            if let Some((inner, _)) = last.replace((id, end)).filter(|it| it.1 == start) {
                link(self.machine, inner, id);
            }
        }
        for (border, mut zone) in zones {
            zone.is_ghost = true;
            let (place, ghost) = (zone.place, self.adopt(zone));
            let at = (place.ray, border);
            let last_inside = || self.index.range(..at).next_back().expect(BORDERED).1;
            match place.before == border {
                true => link(self.machine, *last_inside(), ghost),
                false => link(self.machine, ghost, *self.index.get(&at).expect(BORDERED)),
            }
        }
        let mut recut = Recut {
            worker: &mut self.machine.lead,
            rules: &self.machine.rules,
            now: self.machine.now,
            has_changed: false,
        };
        for id in self.fresh {
            if let Some(place) = recut.worker.block(id).map(|it| it.place) {
                [Some(id), place.previous]
                    .into_iter()
                    .flatten()
                    .for_each(|inner| _ = mend_seam(&mut recut, inner));
            }
        }
        recut.worker.renew_agenda();
    }

    fn adopt(&mut self, mut block: Box<Block>) -> BlockId {
        let first = self.machine.processor.rays.get(block.place.ray).first;
        let id = first.filter(|_| block.place.before == 0);
        let id = id.unwrap_or_else(|| self.machine.lead.new_id());
        block.place.id = id;
        self.machine.lead.adopt(block);
        id
    }

    fn overlapping(&self, ray: RayId, cells: &Range<u64>) -> impl Iterator<Item = &Block> {
        let (start, end) = ((ray, cells.start), (ray, cells.end));
        let ids = self.index.range(..start).next_back().into_iter();
        let blocks = ids.chain(self.index.range(start..end));
        let blocks = blocks.filter_map(|(_, &id)| self.machine.lead.block(id));
        blocks.filter(move |it| it.place.ray == ray && it.place.end() > start.1)
    }
}

const BORDERED: &str = "a rank gets a ghost zone only beside its own cells";

fn link(machine: &mut Machine, inner: BlockId, outer: BlockId) {
    machine.lead.own(inner).place.next = Some(outer);
    machine.lead.own(outer).place.previous = Some(inner);
}

/// Joins a block and the next where they fit in one. A block narrower than an epoch's ghost zone
/// would keep its neighbours from being tiled, so that one is joined in any case.
fn mend_seam(recut: &mut Recut<'_>, id: BlockId) -> Option<()> {
    let inner = recut.worker.block(id)?;
    let pair = [inner, recut.worker.block(inner.place.next?)?];
    pair.iter().all(|it| !it.is_ghost).then_some(())?;
    let [inner, outer] = pair.map(|it| it.place.cells);
    let zone = recut.rules.geometry.widest_zone();
    let capacity = recut.rules.capacity(pair[0].place.before);
    if inner.min(outer) >= zone || capacity < zone {
        return recut.try_join(id, capacity).then_some(());
    }
    let is_mixed = pair[0].is_packed() != pair[1].is_packed();
    let has_no_end = |it: &&&Block| it.place.before > 0 && it.tip.is_none();
    let sparse = pair.iter().find(|it| is_mixed && !it.is_packed());
    if let Some(sparse) = sparse.filter(has_no_end).map(|it| it.place.id) {
        recut.pack(sparse);
    }
    let cells = inner + outer;
    if recut.try_join(id, capacity + zone) && cells > capacity.max(2 * zone) {
        recut.split(id, if inner < outer { zone } else { cells - zone });
    }
    Some(())
}
