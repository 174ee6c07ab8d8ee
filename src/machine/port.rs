//! All that the processor does to cells, besides sending: it lays rays, and reads and writes them.

use std::sync::Arc;

use super::block::{Block, Section, Tip};
use super::message::BlockId;
use super::rules::Rules;
use super::worker::Worker;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::Symbol;

/// The processor's way to the blocks of the worker that it runs on.
pub(super) struct Port<'a> {
    pub(super) worker: &'a mut Worker,
    pub(super) rules: &'a Rules,
}

/// A cell of a ray.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cursor {
    pub(super) ray: RayId,
    /// The cells before it.
    pub(super) before: u64,
    /// The ray's first block, which keeps its id.
    first: BlockId,
    /// The block in which the cell lay last. Blocks may have been cut or joined since.
    hint: BlockId,
}

/// The cell is in a block that another worker has.
#[derive(Debug)]
pub(super) struct Abroad;

impl Cursor {
    pub(super) fn new(ray: RayId, first: BlockId, before: u64) -> Self {
        Self {
            ray,
            before,
            first,
            hint: first,
        }
    }
}

impl Port<'_> {
    /// Makes the cells of `text` and the one after, and gives the first block.
    pub(super) fn lay(&mut self, ray: RayId, text: &str, cycle: Arc<[char]>) -> BlockId {
        let symbols = text.chars().map(Some).chain([cycle.first().copied()]);
        let mut words = symbols.map(|symbol| Symbol::from(symbol).0).peekable();
        let (mut first, mut last, mut before) = (None, None, 0);
        while words.peek().is_some() {
            let cells = self.rules.capacity(before);
            let section = Section::of_text(
                words.by_ref().take(cells as usize).collect(),
                &self.rules.firmware,
            );
            last = Some(self.worker.add_block(ray, last, &section, self.rules));
            (first, before) = (first.or(last), before + u64::from(cells));
        }
        let (first, last) = first.zip(last).expect("there is a cell after the text");
        self.worker.own(last).tip = Some(Box::new(Tip::new(cycle)));
        self.worker.new_cells += 1;
        first
    }

    #[inline]
    pub(super) fn read(&self, at: &mut Cursor, register: CellRegisterId) -> Result<u32, Abroad> {
        let (block, cell) = self.find(at)?;
        Ok(block.get(cell, register))
    }

    pub(super) fn write(
        &mut self,
        at: &mut Cursor,
        register: CellRegisterId,
        word: u32,
    ) -> Result<(), Abroad> {
        let (_, cell) = self.find(at)?;
        (self.worker.own(at.hint)).set(cell, register, word, &self.rules.firmware);
        Ok(())
    }

    /// The next cell, which is made if the ray has none yet.
    #[inline]
    pub(super) fn advance(&mut self, mut at: Cursor, now: u64) -> Result<Cursor, Abroad> {
        let (block, cell) = self.find(&mut at)?;
        at.hint = match block.place.next {
            _ if cell + 1 < block.place.cells => at.hint,
            Some(next) => next,
            None => self.worker.grow(at.hint, now, self.rules).0,
        };
        at.before += 1;
        Ok(at)
    }

    /// Counts symbols that are added to a ray while it is only its text.
    pub(super) fn count_cells(&mut self, cells: u64) {
        self.worker.new_cells += cells;
    }

    /// Whether this worker has all of the ray that starts with this block.
    pub(super) fn has_all_from(&self, first: BlockId) -> bool {
        let last = self.worker.blocks_from(first).last();
        last.is_some_and(|block| block.tip.is_some())
    }

    #[inline]
    fn find(&self, at: &mut Cursor) -> Result<(&Block, u32), Abroad> {
        let has_it = |block: &&Block| {
            block.place.ray == at.ray
                && !block.is_ghost
                && (block.place.before..block.place.end()).contains(&at.before)
        };
        let hinted = self.worker.block(at.hint).filter(has_it);
        let block = hinted.or_else(|| self.worker.blocks_from(at.first).find(has_it));
        let block = block.ok_or(Abroad)?;
        at.hint = block.place.id;
        let cell = (at.before - block.place.before) as u32;
        (block.own_cells().contains(&cell))
            .then_some((block, cell))
            .ok_or(Abroad)
    }
}
