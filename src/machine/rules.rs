//! What every actor of a run knows and none changes.

use std::sync::Arc;

use super::Watch;
use super::vector::Simd;
use crate::firmware::tables::Firmware;
use crate::run::Kernel;

/// Blocks grow past the size asked for once a ray has this many, so that they stay few.
const SMALL_BLOCKS: u64 = 4096;

/// Large enough to hide the cost of a block's instant, and small enough to cut in a moment.
pub(super) const DEFAULT_BLOCK: usize = 1 << 18;

/// No block has more cells.
pub(super) const LARGEST_BLOCK: usize = 1 << 24;

#[derive(Debug, Clone)]
pub(super) struct Rules {
    pub(super) firmware: Arc<Firmware>,
    pub(super) kernel: Kernel,
    pub(super) simd: Simd,
    pub(super) block_size: u32,
    pub(super) watch: Option<Watch>,
    /// Set once the ROM has stopped.
    pub(super) is_settling: bool,
}

impl Rules {
    /// The most cells of a block that has `before` cells before it. A first cell is alone in its
    /// block, so that `IsFirst` is constant in each, and the processor can keep it close.
    pub(super) fn capacity(&self, before: u64) -> u32 {
        match before {
            0 => 1,
            _ => (self.block_size).max((before / SMALL_BLOCKS).min(LARGEST_BLOCK as u64) as u32),
        }
    }
}
