//! An undo log of a worker's blocks, for an epoch that may have to be run again.

use super::block::Block;
use super::message::BlockId;

#[derive(Debug, Clone, Default)]
pub(super) struct Journal {
    pub(super) is_open: bool,
    /// By id: whether the block is in `entries`.
    is_kept: Vec<bool>,
    /// Each block as it was, or `None` if it is new.
    entries: Vec<(BlockId, Option<Box<Block>>)>,
}

impl Journal {
    /// To be called before a block changes, and with `None` before it is made.
    #[inline(always)]
    pub(super) fn keep(&mut self, id: BlockId, block: Option<&Block>) {
        if self.is_open && self.is_kept.get(id.index()) != Some(&true) {
            self.add(id, block);
        }
    }

    /// Gives the entries, and keeps no more.
    pub(super) fn close(&mut self) -> impl Iterator<Item = (BlockId, Option<Box<Block>>)> {
        self.is_open = false;
        self.is_kept.clear();
        self.entries.drain(..)
    }

    #[cold]
    fn add(&mut self, id: BlockId, block: Option<&Block>) {
        self.is_kept
            .resize(self.is_kept.len().max(id.index() + 1), false);
        self.is_kept[id.index()] = true;
        self.entries.push((id, block.cloned().map(Box::new)));
    }
}
