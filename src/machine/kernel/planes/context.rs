//! A worker's code and scratch space for the planes kernel.

use super::cache::CodeCache;
use super::lower::Input;
use crate::circuit::{Scratch, Tile, Words};
use crate::machine::block::Wave;
use crate::machine::wheel::Bucket;

#[derive(Debug, Default)]
pub(in crate::machine) struct Planes {
    pub(in crate::machine) cache: CodeCache,
    /// The instants of blocks that it has run one at a time, and the tiles that it has run.
    pub(in crate::machine) instants: u64,
    pub(in crate::machine) tiles: u64,
    pub(super) scratch: Scratch,
    pub(super) tile: Tile,
    /// The old values of the planes that an instant overwrites.
    pub(super) backup: Words,
    /// The waves that an instant reads and writes.
    pub(super) waves: Vec<Wave>,
    /// Those that it reads, and the bucket of each.
    pub(super) reading: Vec<(Input, Bucket)>,
}

impl Clone for Planes {
    fn clone(&self) -> Self {
        Self {
            cache: self.cache.clone(),
            instants: self.instants,
            tiles: self.tiles,
            ..Self::default()
        }
    }
}
