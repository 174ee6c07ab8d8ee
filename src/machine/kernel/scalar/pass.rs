//! What the scalar kernel has in hand while it runs one instant of one block.

use rustc_hash::FxHashMap;

use super::memo::Memo;
use crate::firmware::cell_code::{CellRegisterId, Neighbour};
use crate::firmware::concrete::Frame;
use crate::firmware::tables::{Firmware, SiteId};
use crate::machine::block::{Place, Queue, Sparse};
use crate::machine::events::Watch;
use crate::machine::kernel::output::Output;
use crate::machine::message::Message;
use crate::machine::wheel::Buckets;

/// A worker's scratch space for the scalar kernel.
#[derive(Debug, Clone, Default)]
pub(in crate::machine) struct Scalar {
    /// Takes the place of the queue that is being run.
    pub(super) spare: Option<Box<Queue>>,
    /// For each cell, the serial number of the last search for conflicts that met it.
    pub(super) seen: Vec<u64>,
    pub(super) serial: u64,
    /// What the real nodes wrote in this instant, where the shadow nodes may clash with it.
    pub(super) written: FxHashMap<(u32, CellRegisterId), SiteId>,
    pub(super) frame: Frame,
    pub(super) memo: Memo,
}

pub(super) struct Pass<'a> {
    pub(super) place: &'a Place,
    pub(super) sparse: &'a mut Sparse,
    pub(super) occupied: &'a mut Buckets,
    pub(super) output: &'a mut Output,
    pub(super) scratch: &'a mut Scalar,
    pub(super) firmware: &'a Firmware,
    pub(super) now: u64,
    /// If it sees any of the block's cells.
    pub(super) watch: Option<&'a Watch>,
    /// Whether some cell's two nodes may write one register.
    pub(super) may_clash: bool,
    /// Where this block's faults start in the output's list.
    pub(super) first_fault: usize,
}

impl Pass<'_> {
    /// The receiver's cell, if it is in the block.
    #[inline(always)]
    pub(super) fn neighbour(&self, cell: u32, to: Neighbour) -> Option<u32> {
        let receiver = match to {
            Neighbour::Next => cell + 1,
            Neighbour::Previous | Neighbour::Processor => cell.wrapping_sub(1),
        };
        (receiver < self.place.cells).then_some(receiver)
    }

    /// Sends on a message whose `cell` is still its sender's.
    pub(super) fn forward(&mut self, mut message: Message, to: Neighbour) {
        match self.neighbour(message.cell, to) {
            Some(receiver) => {
                message.cell = receiver;
                self.sparse.post(&message, self.occupied);
            }
            None => self.output.send_out(message, to, self.place),
        }
    }
}
