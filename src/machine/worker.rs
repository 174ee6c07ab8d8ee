//! A worker: the blocks that one thread steps, and the post between them.

use std::mem;
use std::sync::Arc;

use super::block::{Agenda, Block, Desk, Fate, MOST_GHOSTS, Tip};
use super::calendar::Slot;
use super::fault::Fault;
use super::message::{BlockId, Letter, Message, Node};
use super::rules::Rules;
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::Symbol;
use crate::firmware::tables::Channel;
use crate::run::ErrorKind;

#[derive(Debug, Clone)]
pub(super) struct Worker {
    /// By id. A block is in one worker's list at a time.
    pub(super) blocks: Vec<Option<Box<Block>>>,
    pub(super) desk: Desk,
    /// Letters for blocks that another worker has.
    pub(super) abroad: Vec<Letter>,
    /// The cells that it has added to rays, and that no one has yet counted.
    pub(super) new_cells: u64,
    /// How often it has found the barrier shut in this stretch.
    pub(super) waited: u64,
    /// The id of its next new block. Workers that run together count in steps of `id_step`.
    pub(super) next_id: u32,
    pub(super) id_step: u32,
}

impl Worker {
    pub(super) fn new(rules: &Rules) -> Self {
        let mut desk = Desk::default();
        desk.fired = vec![false; rules.firmware.sites.len()];
        Self {
            blocks: Vec::new(),
            desk,
            abroad: Vec::new(),
            new_cells: 0,
            waited: 0,
            next_id: 0,
            id_step: 1,
        }
    }

    /// Steps every block that has something due `now`.
    #[inline]
    pub(super) fn step(&mut self, now: u64, rules: &Rules) {
        let slot = Slot::of(now);
        if !self.desk.agenda.occupied.remove(slot) {
            return;
        }
        let dispatch = rules.firmware.dispatch();
        while let Some(id) = self.desk.agenda.blocks[slot.index()].pop() {
            let block = self.blocks[id.index()].as_mut().expect(OWNED);
            block.step(now, rules, dispatch, &mut self.desk);
            if !self.desk.past_the_tip.is_empty() {
                self.pass_the_tip(id, now, rules);
            }
        }
        while let Some(letter) = self.desk.for_blocks.pop() {
            self.post(letter);
        }
    }

    #[inline]
    pub(super) fn post(&mut self, letter: Letter) {
        match self.blocks.get_mut(letter.to.index()) {
            Some(Some(block)) => block.post(letter.slot, letter.message, &mut self.desk.agenda),
            _ => self.abroad.push(letter),
        }
    }

    /// `None` if another worker has it.
    pub(super) fn block(&self, id: BlockId) -> Option<&Block> {
        self.blocks.get(id.index())?.as_deref()
    }

    pub(super) fn own_block(&self, id: BlockId) -> &Block {
        self.block(id).expect(OWNED)
    }

    /// The blocks of a ray from `first` on, as far as this worker has them.
    pub(super) fn blocks_from(&self, first: BlockId) -> impl Iterator<Item = &Block> {
        std::iter::successors(self.block(first), |block| self.block(block.next?))
    }

    /// Takes a block over, with all that is due in it.
    pub(super) fn adopt(&mut self, block: Box<Block>) {
        self.desk.agenda.enter_all(&block);
        let index = block.id.index();
        if self.blocks.len() <= index {
            self.blocks.resize_with(index + 1, || None);
        }
        self.blocks[index] = Some(block);
    }

    /// Adds the next block to this one, if they fit in one. The worker must have all blocks.
    pub(super) fn try_join(&mut self, id: BlockId, rules: &Rules) -> bool {
        let inner = self.own_block(id);
        let fits = |outer: &&Block| inner.cells + outer.cells <= rules.capacity(inner.before);
        let outer = inner.next.and_then(|next| self.block(next)).filter(fits);
        let Some(outer) = outer.filter(|_| inner.can_append()).map(|it| it.id) else {
            return false;
        };
        let outer = self.blocks[outer.index()].take().expect(OWNED);
        self.own(id).append(*outer, rules.simd);
        self.link_next(id);
        true
    }

    /// Cuts the block before `lane`, if it has cells on both sides. The worker must have all blocks.
    pub(super) fn try_split(&mut self, id: BlockId, lane: usize, rules: &Rules) {
        if (2..self.own_block(id).lanes() - 1).contains(&lane) {
            let free = self.blocks.iter().position(Option::is_none);
            let new = BlockId(free.unwrap_or(self.blocks.len()) as u32);
            let outer = self.own(id).split_off(lane, new, rules.firmware.dispatch());
            self.adopt(Box::new(outer));
            self.next_id = self.blocks.len() as u32;
            self.link_next(new);
        }
    }

    /// Works out anew which blocks have something due, after they were cut or dealt.
    pub(super) fn renew_agenda(&mut self) {
        self.desk.agenda = Agenda::default();
        for block in self.blocks.iter().flatten() {
            self.desk.agenda.enter_all(block);
        }
    }

    /// Makes the cells of `text` and the one after, and gives the first block.
    pub(super) fn lay(
        &mut self,
        ray: RayId,
        text: &str,
        cycle: Arc<[char]>,
        rules: &Rules,
    ) -> BlockId {
        let mut symbols = text
            .chars()
            .map(Symbol::of)
            .chain([cycle.first().copied().into()]);
        let first = BlockId(self.next_id);
        let (mut last, mut before) = (None, 0);
        while symbols.clone().next().is_some() {
            let cells = rules.capacity(before) as usize;
            last = Some(self.add_block(ray, last, symbols.clone().take(cells), rules));
            symbols.nth(cells - 1);
            before += cells as u64;
        }
        self.own(last.unwrap_or(first)).tip = Some(Box::new(Tip::new(cycle)));
        self.new_cells += 1;
        first
    }

    /// Adds a cell after the ray's last, which is in the block `id`, and says where it is.
    pub(super) fn grow(&mut self, id: BlockId, now: u64, rules: &Rules) -> (BlockId, u32) {
        self.new_cells += 1;
        let block = self.own(id);
        let (ray, cell) = (block.ray, block.before + u64::from(block.cells) + 1);
        let mut tip = block.tip.take().expect("only the last block grows");
        let mut revived = Vec::new();
        let symbol = tip.grow((cell, now), |due, message| revived.push((due, message)));
        let place = if block.cells < rules.capacity(block.before) {
            block.lengthen(symbol.unwrap_or_default());
            (id, block.cells - 1)
        } else {
            (
                self.add_block(
                    ray,
                    Some(id),
                    [symbol.unwrap_or_default()].into_iter(),
                    rules,
                ),
                0,
            )
        };
        self.own(place.0).tip = Some(tip);
        for (due, message) in revived {
            self.post_at(place, due, message);
        }
        if symbol.is_none() {
            let why = format!(
                "the ray has caught up with {MOST_GHOSTS} retired messages, the most that are kept"
            );
            let mut fault = Fault::new(ErrorKind::Limit, why);
            let channel = Channel::Real;
            fault.node = Some(Node { ray, cell, channel });
            self.desk.faults.push(fault);
        }
        place
    }

    fn pass_the_tip(&mut self, id: BlockId, now: u64, rules: &Rules) {
        let mut leaving = mem::take(&mut self.desk.past_the_tip);
        let mut new_cell = None;
        for (due, message) in leaving.drain(..) {
            let block = self.own(id);
            let cell = block.before + u64::from(block.cells) + 1;
            if new_cell.is_none()
                && let Some(tip) = &mut block.tip
                && tip.send_off(message, (cell, due), rules) == Fate::NeedsACell
            {
                new_cell = Some(self.grow(id, now, rules));
            }
            if let Some(place) = new_cell {
                self.post_at(place, due, message);
            }
        }
        self.desk.past_the_tip = leaving;
    }

    fn post_at(&mut self, (to, cell): (BlockId, u32), due: u64, mut message: Message) {
        message.cell = cell;
        let slot = Slot::of(due);
        self.post(Letter { to, slot, message });
    }

    fn add_block(
        &mut self,
        ray: RayId,
        after: Option<BlockId>,
        text: impl Iterator<Item = Symbol> + Clone,
        rules: &Rules,
    ) -> BlockId {
        let id = BlockId(self.next_id);
        self.next_id += self.id_step;
        let mut block = Box::new(Block::new(id, ray, text, rules));
        if let Some(previous) = after.map(|after| self.own(after)) {
            previous.next = Some(id);
            block.before = previous.before + u64::from(previous.cells);
            block.previous = Some((previous.id, previous.cells - 1));
        }
        self.adopt(block);
        id
    }

    fn link_next(&mut self, id: BlockId) {
        let Block { next, cells, .. } = *self.own_block(id);
        if let Some(next) = next {
            self.own(next).previous = Some((id, cells - 1));
        }
    }

    fn own(&mut self, id: BlockId) -> &mut Block {
        self.blocks[id.index()].as_mut().expect(OWNED)
    }
}

const OWNED: &str = "a worker steps and grows only its own blocks";
