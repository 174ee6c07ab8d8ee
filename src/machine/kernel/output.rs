//! Where a worker's blocks leave whatever does not stay in them.

use crate::firmware::cell_code::Neighbour;
use crate::machine::block::Place;
use crate::machine::events::Event;
use crate::machine::fault::Fault;
use crate::machine::message::{BlockId, LAST_CELL, Message};

#[derive(Debug, Clone, Default)]
pub(in crate::machine) struct Output {
    pub(in crate::machine) for_blocks: Vec<(BlockId, Message)>,
    pub(in crate::machine) for_processor: Vec<Message>,
    /// Sent outward by the last cell of a block that has no next.
    pub(in crate::machine) past_the_tip: Vec<Message>,
    /// For each block its first abort and its first other fault; then the processor's.
    pub(in crate::machine) faults: Vec<Fault>,
    pub(in crate::machine) events: Vec<Event>,
    pub(in crate::machine) delivered: u64,
    /// An estimate of the time spent, in nanoseconds. It steers, and is never reported.
    pub(in crate::machine) work: u64,
    /// By site: whether the handler with that head has run. The planes kernel does not note it.
    pub(in crate::machine) fired: Vec<bool>,
}

impl Output {
    /// Takes a message that leaves its block.
    #[inline]
    pub(super) fn send_out(&mut self, mut message: Message, to: Neighbour, from: &Place) {
        match (to, from.previous, from.next) {
            (Neighbour::Next, _, None) => self.past_the_tip.push(message),
            (Neighbour::Next, _, Some(next)) => {
                message.cell = 0;
                self.for_blocks.push((next, message));
            }
            (Neighbour::Previous, Some(previous), _) => {
                message.cell = LAST_CELL;
                self.for_blocks.push((previous, message));
            }
            // The far edge of a ghost zone.
            (Neighbour::Previous, None, _) => {}
            (Neighbour::Processor, ..) => self.for_processor.push(message),
        }
    }

    /// Takes over what another worker has found and counted.
    pub(in crate::machine) fn absorb(&mut self, other: &mut Self) {
        self.faults.append(&mut other.faults);
        self.events.append(&mut other.events);
        self.delivered += std::mem::take(&mut other.delivered);
        self.work += std::mem::take(&mut other.work);
        (self.fired.iter_mut().zip(&other.fired)).for_each(|(own, other)| *own |= other);
    }
}
