//! What the processor has in hand while it runs one instant.

use super::state::Processor;
use crate::firmware::tables::Firmware;
use crate::machine::events::{Deed, Event};
use crate::machine::fault::Fault;
use crate::machine::port::{Abroad, Port};

pub(super) struct Turn<'a> {
    pub(super) processor: &'a mut Processor,
    pub(super) port: Port<'a>,
    pub(super) firmware: &'a Firmware,
    pub(super) now: u64,
}

/// Why an operation did not finish.
pub(super) enum Break {
    /// It needs a block that another worker has.
    Abroad,
    Fault(Box<Fault>),
}

impl From<Fault> for Break {
    fn from(fault: Fault) -> Self {
        Self::Fault(Box::new(fault))
    }
}

impl From<Abroad> for Break {
    fn from(_: Abroad) -> Self {
        Self::Abroad
    }
}

impl Turn<'_> {
    #[inline]
    pub(super) fn record(&mut self, deed: impl FnOnce() -> Deed) {
        if self.port.rules.watch.is_some() {
            let (instant, node, deed) = (self.now, None, deed());
            self.port.worker.output.events.push(Event {
                instant,
                node,
                deed,
            });
        }
    }
}
