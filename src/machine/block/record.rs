//! The events of a watched block.

use super::scalar::Runner;
use super::step::Step;
use crate::firmware::cell_code::{CellRegisterId, Neighbour};
use crate::firmware::symbol::Symbol;
use crate::firmware::tables::{Channel, SiteId};
use crate::machine::events::{Deed, Event};
use crate::machine::message::{Message, Node};

impl Step<'_> {
    #[cold]
    pub(super) fn record_arrival(&mut self, message: &Message, handler: Option<SiteId>) {
        if self.is_watched {
            let deed = Deed::Took {
                message: message.into(),
                handler,
                registers: self.block.registers_of(message.cell),
            };
            self.record(message.cell, message.header.stage.channel(), deed);
        }
    }

    #[cold]
    pub(super) fn record_write(&mut self, runner: Runner, register: CellRegisterId, new: Symbol) {
        let Node { ray, cell, channel } = self.node(runner.cell, runner.channel);
        let old = self.block.get(runner.cell, register);
        if old != new {
            self.record(
                runner.cell,
                channel,
                Deed::Wrote {
                    ray,
                    cell,
                    register,
                    old,
                    new,
                },
            );
        }
    }

    #[cold]
    pub(super) fn record_send(
        &mut self,
        runner: Runner,
        message: &Message,
        to: Neighbour,
        due: u64,
    ) {
        let from = self.node(runner.cell, message.header.stage.channel());
        let cell = match to {
            Neighbour::Next => Some(from.cell + 1),
            Neighbour::Previous => Some(from.cell - 1),
            Neighbour::Processor => None,
        };
        let (message, to) = (message.into(), cell.map(|cell| Node { cell, ..from }));
        self.record(runner.cell, runner.channel, Deed::Sent { message, to, due });
    }

    #[cold]
    pub(super) fn record(&mut self, cell: u32, channel: Channel, deed: Deed) {
        let node = self.node(cell, channel);
        if (self.rules.watch.as_ref()).is_some_and(|it| it.sees(node.ray, node.cell..=node.cell)) {
            let (instant, node) = (self.now, Some(node));
            self.desk.events.push(Event {
                instant,
                node,
                deed,
            });
        }
    }
}
