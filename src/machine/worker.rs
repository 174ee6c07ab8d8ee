//! A worker: the blocks that one thread steps, and the messages between them.

use std::mem;

use super::block::{Block, Body, Fate, MOST_RETIRED, Place, Section};
use super::fault::Fault;
use super::journal::Journal;
use super::kernel::{Output, Planes, Scalar};
use super::message::{BlockId, Message};
use super::rules::Rules;
use super::wheel::{BUCKETS, Bucket, Buckets};
use crate::firmware::processor_code::RayId;
use crate::firmware::tables::Channel;
use crate::run::{ErrorKind, Kernel};

/// The instants for which a block stays sparse after a side exit.
const UNPACKED_FOR: u64 = 4096;

#[derive(Debug, Clone)]
pub(super) struct Worker {
    /// By id. A block is in one worker's list at a time.
    pub(super) blocks: Vec<Option<Box<Block>>>,
    pub(super) agenda: Agenda,
    pub(super) output: Output,
    /// Messages for blocks that another worker has.
    pub(super) abroad: Vec<(BlockId, Message)>,
    /// The cells that it has added to rays, and that no one has yet counted.
    pub(super) new_cells: u64,
    /// How often it has found the barrier shut in this batch.
    pub(super) waited: u64,
    /// The id of its next new block. Workers that run together count in steps of `id_step`.
    pub(super) next_id: u32,
    pub(super) id_step: u32,
    /// Ids of blocks that are gone.
    free_ids: Vec<BlockId>,
    /// Whether any block had a crowd when they were last arranged. If not, no code is compiled.
    pub(super) expects_crowds: bool,
    /// How many handlers the first code would have to serve, when they were last counted.
    pub(super) handlers_met: u64,
    /// The nanoseconds that an epoch's ends take.
    pub(super) ends_load: u64,
    /// Whether a block with `ghost_cells` has had a side exit, which leaves it of no use. It may have
    /// come from those cells, so from then on ghost zones are blocks of their own.
    pub(super) has_failed_to_merge: bool,
    journal: Journal,
    scalar: Scalar,
    pub(super) planes: Planes,
}

/// The blocks of one worker that have something due.
#[derive(Debug, Clone, Default)]
pub(super) struct Agenda {
    pub(super) occupied: Buckets,
    blocks: [Vec<BlockId>; BUCKETS],
}

impl Agenda {
    #[inline]
    pub(super) fn due(&self, instant: u64) -> &[BlockId] {
        &self.blocks[Bucket::of(instant).index()]
    }

    #[inline(always)]
    fn enter(&mut self, buckets: Buckets, block: BlockId) {
        for bucket in buckets.iter() {
            self.occupied.insert(bucket);
            self.blocks[bucket.index()].push(block);
        }
    }
}

impl Worker {
    pub(super) fn new(rules: &Rules) -> Self {
        let fired = vec![false; rules.firmware.sites.len()];
        Self {
            blocks: Vec::new(),
            agenda: Agenda::default(),
            output: Output {
                fired,
                ..Output::default()
            },
            abroad: Vec::new(),
            new_cells: 0,
            waited: 0,
            next_id: 0,
            id_step: 1,
            free_ids: Vec::new(),
            expects_crowds: false,
            handlers_met: 0,
            ends_load: 0,
            has_failed_to_merge: false,
            journal: Journal::default(),
            scalar: Scalar::default(),
            planes: Planes::default(),
        }
    }

    /// Steps every block that has something due `now`.
    #[inline]
    pub(super) fn step(&mut self, now: u64, rules: &Rules) {
        let bucket = Bucket::of(now);
        if !self.agenda.occupied.remove(bucket) {
            return;
        }
        let setting = (&*rules.firmware, rules.watch.as_ref());
        while let Some(id) = self.agenda.blocks[bucket.index()].pop() {
            let block = &mut **self.blocks[id.index()].as_mut().expect(OWNED);
            block.occupied.remove(bucket);
            let (occupied, work) = (block.occupied, self.output.work);
            let before = (self.output.delivered, self.output.faults.len());
            if block.is_packed() {
                let may_compile = self.expects_crowds || rules.kernel == Kernel::Planes;
                self.has_failed_to_merge |= !step_packed(
                    block,
                    now,
                    (rules, may_compile),
                    &mut self.planes,
                    &mut self.output,
                );
            }
            if let Body::Sparse(sparse) = &mut block.body {
                let state = (&block.place, sparse, &mut block.occupied);
                self.scalar.step(state, now, setting, &mut self.output);
            }
            if block.is_ghost {
                self.output.delivered = before.0;
                self.output.faults.truncate(before.1);
            }
            block.load += self.output.work - work;
            self.agenda.enter(block.occupied.without(occupied), id);
            if !self.output.past_the_tip.is_empty() {
                self.pass_the_tip(id, now, rules);
            }
        }
        while let Some((to, message)) = self.output.for_blocks.pop() {
            self.post(to, message, rules);
        }
    }

    #[inline]
    pub(super) fn post(&mut self, to: BlockId, message: Message, rules: &Rules) {
        let Some(Some(block)) = self.blocks.get_mut(to.index()) else {
            return self.abroad.push((to, message));
        };
        self.journal.keep(to, Some(block));
        let occupied = block.occupied;
        block.post(message, &rules.firmware);
        self.agenda.enter(block.occupied.without(occupied), to);
    }

    /// `None` if another worker has it.
    #[inline]
    pub(super) fn block(&self, id: BlockId) -> Option<&Block> {
        self.blocks.get(id.index())?.as_deref()
    }

    pub(super) fn own(&mut self, id: BlockId) -> &mut Block {
        let block = self.blocks[id.index()].as_mut().expect(OWNED);
        self.journal.keep(id, Some(block));
        block
    }

    pub(super) fn new_id(&mut self) -> BlockId {
        let id = self.free_ids.pop().unwrap_or_else(|| {
            self.next_id += self.id_step;
            BlockId(self.next_id - self.id_step)
        });
        self.journal.keep(id, None);
        id
    }

    /// Takes a block away for good. The agenda must then be renewed.
    pub(super) fn remove(&mut self, id: BlockId) -> Box<Block> {
        self.free_ids.push(id);
        self.blocks[id.index()].take().expect(OWNED)
    }

    /// From now on, keeps each block as it was before it changes.
    pub(super) fn open_journal(&mut self) {
        self.renew_agenda();
        self.journal.is_open = true;
        for &id in self.agenda.blocks.iter().flatten() {
            self.journal.keep(id, self.blocks[id.index()].as_deref());
        }
    }

    /// Unless it `keeps` the changes, puts the blocks back, and forgets what they sent and found.
    pub(super) fn close_journal(&mut self, keeps: bool) {
        for (id, old) in self.journal.close().filter(|_| !keeps) {
            if mem::replace(&mut self.blocks[id.index()], old).is_some()
                && self.blocks[id.index()].is_none()
            {
                self.free_ids.push(id);
            }
        }
        if !keeps {
            self.output.faults.clear();
            self.renew_agenda();
        }
    }

    /// Takes over what another worker has found, counted and compiled.
    pub(super) fn absorb(&mut self, other: &mut Self, rules: &Rules) {
        self.output.absorb(&mut other.output);
        self.new_cells += mem::take(&mut other.new_cells);
        self.planes
            .cache
            .learn_from(&other.planes.cache, &rules.firmware);
        self.planes.instants += mem::take(&mut other.planes.instants);
        self.planes.tiles += mem::take(&mut other.planes.tiles);
    }

    /// The blocks of a ray from `first` on, as far as this worker has them.
    pub(super) fn blocks_from(&self, first: BlockId) -> impl Iterator<Item = &Block> {
        std::iter::successors(self.block(first), |block| self.block(block.place.next?))
    }

    /// Takes a block over, with all that is due in it.
    pub(super) fn adopt(&mut self, block: Box<Block>) {
        self.agenda.enter(block.occupied, block.place.id);
        let index = block.place.id.index();
        if self.blocks.len() <= index {
            self.blocks.resize_with(index + 1, || None);
        }
        self.blocks[index] = Some(block);
    }

    /// Works out anew which blocks have something due, after they were cut or handed out.
    pub(super) fn renew_agenda(&mut self) {
        self.agenda.occupied = Buckets::default();
        self.agenda.blocks.iter_mut().for_each(Vec::clear);
        for block in self.blocks.iter().flatten() {
            self.agenda.enter(block.occupied, block.place.id);
        }
    }

    /// Adds a block at the end of a ray, which then has no tip.
    pub(super) fn add_block(
        &mut self,
        ray: RayId,
        after: Option<BlockId>,
        section: &Section,
        rules: &Rules,
    ) -> BlockId {
        let id = self.new_id();
        let mut place = Place {
            id,
            ray,
            before: 0,
            cells: section.cells,
            previous: after,
            next: None,
        };
        if let Some(previous) = after.map(|after| self.own(after)) {
            previous.place.next = Some(id);
            place.before = previous.place.end();
        }
        self.adopt(Box::new(Block::new(
            place,
            Body::sparse(section, &rules.firmware),
        )));
        id
    }

    /// Adds a cell after the ray's last, which is in the block `id`, and says where it is.
    pub(super) fn grow(&mut self, id: BlockId, now: u64, rules: &Rules) -> (BlockId, u32) {
        self.new_cells += 1;
        let block = self.own(id);
        let (place, mut revived) = (block.place, Vec::new());
        let mut tip = block.tip.take().expect("only the last block grows");
        let symbol = tip.grow((place.end() + 1, now), &mut revived);
        let rv = symbol.unwrap_or_default().0;
        let (id, cell) = if place.cells < rules.capacity(place.before) {
            block.lengthen(rv);
            (id, place.cells)
        } else {
            let section = Section::of_text(vec![rv], &rules.firmware);
            (self.add_block(place.ray, Some(id), &section, rules), 0)
        };
        self.own(id).tip = Some(tip);
        for message in revived {
            self.post(id, Message { cell, ..message }, rules);
        }
        if symbol.is_none() {
            let why = format!(
                "the ray has caught up with {MOST_RETIRED} retired messages, the most that are kept"
            );
            let mut fault = Fault::new(ErrorKind::Limit, why);
            fault.node = Some(place.node(place.cells, Channel::Real));
            self.output.faults.push(fault);
        }
        (id, cell)
    }

    /// Retires what the last cell has sent outward, or grows the ray for it.
    #[inline(never)]
    fn pass_the_tip(&mut self, id: BlockId, now: u64, rules: &Rules) {
        let mut leaving = mem::take(&mut self.output.past_the_tip);
        let mut new_cell = None;
        for message in leaving.drain(..) {
            if new_cell.is_none()
                && self
                    .own(id)
                    .send_off(&message, rules.is_settling, &rules.firmware)
                    == Fate::NeedsACell
            {
                new_cell = Some(self.grow(id, now, rules));
            }
            if let Some((id, cell)) = new_cell {
                self.post(id, Message { cell, ..message }, rules);
            }
        }
        self.output.past_the_tip = leaving;
    }
}

/// Runs the instant on the planes kernel, or else leaves the block sparse with all that is due.
/// `false` if it can do neither, because the block has `ghost_cells`.
#[inline(never)]
fn step_packed(
    block: &mut Block,
    now: u64,
    (rules, may_compile): (&Rules, bool),
    planes: &mut Planes,
    output: &mut Output,
) -> bool {
    let (is_merged, counted) = (block.ghost_cells != [0; 2], block.own_cells());
    let setting = (
        &*rules.firmware,
        rules.backend,
        may_compile || block.is_ghost || is_merged,
    );
    let Body::Packed(packed) = &mut block.body else {
        return true;
    };
    let state = (&block.place, packed, &mut block.occupied);
    if !rules.watches(&block.place) && planes.step(state, (now, counted), setting, output) {
        return true;
    }
    if !is_merged {
        block.unpack(now - 1, &rules.firmware);
        block.occupied.remove(Bucket::of(now));
        block.packs_from = if may_compile { now + UNPACKED_FOR } else { 0 };
    }
    !is_merged
}

const OWNED: &str = "a worker steps and grows only its own blocks";
