//! What every actor of a run knows and none changes.

use std::sync::Arc;

use super::block::Place;
use super::events::Watch;
use super::geometry::Geometry;
use crate::circuit::Backend;
use crate::firmware::tables::Firmware;
use crate::run::Kernel;

/// Blocks grow past the size asked for once a ray has this many, so that they stay few.
const SMALL_BLOCKS: u64 = 4096;

/// With its ghost zones a block of this size is one tile: 256 columns of 64 rows.
pub(super) const DEFAULT_BLOCK: usize = 14_336;

/// No block has more cells.
pub(super) const LARGEST_BLOCK: usize = 1 << 24;

#[derive(Debug, Clone)]
pub(super) struct Rules {
    pub(super) firmware: Arc<Firmware>,
    pub(super) kernel: Kernel,
    pub(super) backend: Backend,
    pub(super) block_size: u32,
    pub(super) geometry: Geometry,
    /// These two are for tests: see `Forced`.
    pub(super) forces_tiles: bool,
    pub(super) forgets_code: bool,
    pub(super) watch: Option<Watch>,
    /// Set once the ROM has stopped.
    pub(super) is_settling: bool,
}

impl Rules {
    /// Whether events are recorded in any of these cells, which keeps their block sparse.
    #[inline]
    pub(super) fn watches(&self, place: &Place) -> bool {
        (self.watch.as_ref()).is_some_and(|it| it.sees(place.ray, place.before + 1..=place.end()))
    }

    /// The most cells of a block that has `before` cells before it.
    pub(super) fn capacity(&self, before: u64) -> u32 {
        (self.block_size).max((before / SMALL_BLOCKS).min(LARGEST_BLOCK as u64) as u32)
    }
}
