//! Whether a blank cell only passes a message on.

use serde::{Deserialize, Serialize};

use crate::firmware::cell_code::{CellRegisterId, CellSend, Neighbour};
use crate::firmware::concrete::{Cell, Concrete, Frame, Stop};
use crate::firmware::symbol::{Grid, Symbol};
use crate::firmware::tables::{Firmware, SiteId};
use crate::machine::message::{Group, Message, Purpose};

/// The statement that passes a message on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Relay {
    pub(super) grid: Grid,
    pub(super) site: SiteId,
}

/// A cell that is blank but for `rv`.
struct Blank<'a> {
    firmware: &'a Firmware,
    message: &'a Message,
    rv: Symbol,
    relay: Option<Relay>,
    does_more: bool,
}

/// If a cell that is blank but for `rv` only relays the message outward, and at most empties `rv`:
/// how it relays it, and its `rv` afterwards.
pub(super) fn relay_on_blank(
    message: &Message,
    rv: Symbol,
    firmware: &Firmware,
) -> Option<(Relay, Symbol)> {
    let (kind, frame) = (message.group.kind(), &mut Frame::default());
    frame.receive(firmware.fields(kind), &message.words);
    let cell = Blank {
        firmware,
        message,
        rv,
        relay: None,
        does_more: false,
    };
    let mut node = Concrete {
        firmware,
        cell,
        frame,
    };
    let [handler] = node.fitting(kind, message.group.channel()).ok()?[..] else {
        return None;
    };
    node.run(handler.entry).ok()?;
    let relay = node.cell.relay.filter(|_| !node.cell.does_more)?;
    Some((relay, node.cell.rv))
}

impl Cell for Blank<'_> {
    fn is_first(&self) -> bool {
        false
    }

    fn get(&self, register: CellRegisterId) -> u32 {
        match register {
            CellRegisterId::RV => self.rv.0,
            _ => self.firmware.domain(register).initial_word(),
        }
    }

    fn set(&mut self, _: usize, register: CellRegisterId, word: u32) -> Result<(), Stop> {
        if (register, word) == (CellRegisterId::RV, Symbol::EMPTY.0) {
            self.rv = Symbol::EMPTY;
        }
        self.does_more |= word != self.get(register);
        Ok(())
    }

    fn send(&mut self, at: usize, send: &CellSend, words: &[u32]) {
        let own = self.message;
        let group = Group::new(
            send.channel(own.group.channel()),
            Purpose::Deliver(send.kind),
        );
        let is_same = (send.to, group, words) == (Neighbour::Next, own.group, &own.words[..]);
        let (grid, site) = (send.grid, self.firmware.cell_code[at].site);
        self.does_more |= !is_same || self.relay.replace(Relay { grid, site }).is_some();
    }

    fn wait(&mut self, _: usize, _: Option<Grid>, _: &Frame) -> bool {
        self.does_more = true;
        true
    }
}
