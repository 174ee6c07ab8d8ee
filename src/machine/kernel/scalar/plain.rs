//! Runs a message by the definition of its handlers, with all faults and events.

use std::mem;

use super::pass::Pass;
use crate::firmware::cell_code::{CellOperand, CellRegisterId, CellSend, Expression, Neighbour};
use crate::firmware::concrete::{Cell, Concrete, Frame, Stop};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Channel, SiteId};
use crate::firmware::value::Value;
use crate::machine::block::{Queue, Queued};
use crate::machine::events::{Content, Deed, Event};
use crate::machine::fault::{Exhibit, Fault};
use crate::machine::message::{Group, Message, Node, Payload, Purpose, restore_frame, save_frame};
use crate::run::ErrorKind;

/// A node of the block, while it runs a handler.
struct Running<'p, 'a> {
    pass: &'p mut Pass<'a>,
    cell: u32,
    channel: Channel,
}

impl<'a> Pass<'a> {
    #[inline(never)]
    pub(super) fn resume(&mut self, reminder: &Queued, queue: &Queue) {
        let Purpose::Resume(statement) = reminder.group.purpose() else {
            unreachable!("departures are never queued");
        };
        self.sparse
            .set_waiting(reminder.cell, reminder.group.channel(), false);
        self.record(reminder.cell, reminder.group.channel(), |pass| {
            Deed::Resumed {
                statement: pass.firmware.cell_code[statement].site,
                registers: pass.registers(reminder.cell),
            }
        });
        restore_frame(
            &mut self.scratch.frame,
            queue.words(reminder),
            statement,
            self.firmware,
        );
        self.run_from(reminder, statement);
    }

    /// Chooses the handler and runs it, unless the message ends in a fault.
    #[inline(never)]
    pub(super) fn take_plainly(&mut self, message: &Queued, queue: &Queue) {
        let (kind, channel) = (message.group.kind(), message.group.channel());
        (self.scratch.frame).receive(self.firmware.fields(kind), queue.words(message));
        let fitting = self.as_node(message, |node| node.fitting(kind, channel));
        let is_waiting = self.sparse.is_waiting(message.cell, channel);
        if let (false, Ok([handler])) = (is_waiting, fitting.as_deref()) {
            self.record_arrival(message, queue, Some(handler.site));
            self.output.fired[handler.site.0 as usize] = true;
            return self.run_from(message, handler.entry);
        }
        self.record_arrival(message, queue, None);
        let exhibit = Exhibit::message(self.firmware, &queue.message(message, self.now));
        let fault = match fitting {
            _ if is_waiting => {
                Fault::new(ErrorKind::Busy, "a message reaches a node that is waiting")
                    .showing([exhibit])
            }
            Ok(handlers) => {
                let mut fault =
                    Fault::unhandled(exhibit, &Vec::from_iter(handlers.iter().map(|it| it.site)));
                fault.why += &self.describe_registers(message, handlers.is_empty());
                fault
            }
            Err((stop, head)) => {
                Fault::from(stop).showing([exhibit, Exhibit::new("the handler", head)])
            }
        };
        self.fail(message, fault);
    }

    /// Runs the rest of the message's handler, in which no `let` has run yet.
    #[inline(never)]
    pub(super) fn finish_plainly(&mut self, message: &Queued, queue: &Queue, statement: usize) {
        let domains = self.firmware.fields(message.group.kind());
        self.scratch.frame.receive(domains, queue.words(message));
        self.run_from(message, statement);
    }

    /// The other nodes still run, since one of them may have the fault that is reported.
    #[cold]
    pub(super) fn run_to_conflict(&mut self, mut messages: Vec<Queued>, queue: &Queue) {
        messages.sort_by_key(|it| (it.cell, it.sender(), Payload::from_slice(queue.words(it))));
        for meeting in messages.chunk_by(|a, b| a.cell == b.cell) {
            if let [only] = meeting {
                self.output.delivered += 1;
                self.take_plainly(only, queue);
                continue;
            }
            meeting
                .iter()
                .for_each(|it| self.record_arrival(it, queue, None));
            let exhibit = |it| Exhibit::message(self.firmware, &queue.message(it, self.now));
            self.fail(&meeting[0], Fault::conflict(meeting.iter().map(exhibit)));
        }
    }

    fn run_from(&mut self, at: &Queued, statement: usize) {
        if let Err((stop, site)) = self.as_node(at, |node| node.run(statement)) {
            self.fail(
                at,
                Fault::from(stop).showing([Exhibit::new("the statement", site)]),
            );
        }
    }

    fn as_node<T>(
        &mut self,
        at: &Queued,
        run: impl FnOnce(&mut Concrete<'_, 'a, Running<'_, 'a>>) -> T,
    ) -> T {
        let (firmware, mut frame) = (self.firmware, mem::take(&mut self.scratch.frame));
        let cell = Running {
            pass: self,
            cell: at.cell,
            channel: at.group.channel(),
        };
        let result = run(&mut Concrete {
            firmware,
            cell,
            frame: &mut frame,
        });
        self.scratch.frame = frame;
        result
    }

    fn registers(&self, cell: u32) -> Vec<Value> {
        let declared = self.firmware.cell_registers.iter().zip(0..);
        let word = |index| self.sparse.records.get(cell, CellRegisterId(index));
        declared
            .map(|(it, index)| it.domain.decode(word(index)))
            .collect()
    }

    /// Shows `rv`, the registers that are not blank, and if asked those that the heads test.
    fn describe_registers(&self, message: &Queued, shows_tested: bool) -> String {
        let heads = (self.firmware).cell_handlers_of(message.group.kind(), message.group.channel());
        let subjects = heads
            .flat_map(|it| &it.guards)
            .flat_map(|guard| guard.subjects());
        let tested = Vec::from_iter(
            subjects
                .flat_map(Expression::operands)
                .filter(|_| shows_tested),
        );
        let values = self
            .firmware
            .cell_registers
            .iter()
            .zip(self.registers(message.cell));
        let shown = values.zip(0..).filter(|&((register, value), index)| {
            let is_tested = tested.contains(&CellOperand::Register(CellRegisterId(index)));
            index == 0 || value != register.domain.initial() || is_tested
        });
        let shown =
            shown.map(|((it, value), _)| format!("{} = {}", it.name, self.firmware.show(value)));
        format!(", where {}", Vec::from_iter(shown).join(", "))
    }

    /// Keeps the block's first abort, and its first other fault.
    #[cold]
    fn fail(&mut self, at: &Queued, mut fault: Fault) {
        fault.node = Some(self.place.node(at.cell, at.group.channel()));
        let rank = |fault: &Fault| (fault.node.map(|it| (it.cell, it.channel)), fault.kind);
        let own = &mut self.output.faults[self.first_fault..];
        match own.iter_mut().find(|it| it.is_abort() == fault.is_abort()) {
            Some(first) if rank(&fault) < rank(first) => *first = fault,
            Some(_) => {}
            None => self.output.faults.push(fault),
        }
    }

    fn record_arrival(&mut self, message: &Queued, queue: &Queue, handler: Option<SiteId>) {
        self.record(message.cell, message.group.channel(), |pass| Deed::Took {
            message: Content::of(&queue.message(message, pass.now), pass.firmware),
            handler,
            registers: pass.registers(message.cell),
        });
    }

    #[inline]
    fn record(&mut self, cell: u32, channel: Channel, deed: impl FnOnce(&Self) -> Deed) {
        let node = self.place.node(cell, channel);
        if self
            .watch
            .is_some_and(|it| it.sees(node.ray, node.cell..=node.cell))
        {
            let (instant, node, deed) = (self.now, Some(node), deed(self));
            self.output.events.push(Event {
                instant,
                node,
                deed,
            });
        }
    }
}

impl Cell for Running<'_, '_> {
    fn is_first(&self) -> bool {
        self.pass.place.is_first(self.cell)
    }

    #[inline]
    fn get(&self, register: CellRegisterId) -> u32 {
        self.pass.sparse.records.get(self.cell, register)
    }

    fn set(&mut self, at: usize, register: CellRegisterId, word: u32) -> Result<(), Stop> {
        let (firmware, cell, before) = (self.pass.firmware, self.cell, self.get(register));
        let values = || [before, word].map(|it| firmware.domain(register).decode(it));
        if self.pass.may_clash {
            let written = &mut self.pass.scratch.written;
            if self.channel == Channel::Real {
                written.insert((cell, register), firmware.cell_code[at].site);
            } else if let Some(&real) = written.get(&(cell, register)).filter(|_| before != word) {
                let [old, new] = values().map(|it| firmware.show(it));
                let name = &firmware.cell_registers[register.index()].name;
                let why = format!("the cell's two nodes write {old} and {new} to `{name}`");
                return Err(Stop::Clash(why, real));
            }
        }
        if before != word {
            self.pass.record(cell, self.channel, |pass| {
                let (Node { ray, cell, .. }, [old, new]) =
                    (pass.place.node(cell, Channel::Real), values());
                Deed::Wrote {
                    ray,
                    cell,
                    register,
                    old,
                    new,
                }
            });
        }
        self.pass
            .sparse
            .set(cell, register, word, self.pass.place.cells);
        Ok(())
    }

    fn send(&mut self, at: usize, send: &CellSend, words: &[u32]) {
        let (firmware, cell, due) = (
            self.pass.firmware,
            self.cell,
            send.grid.after(self.pass.now),
        );
        let message = Message {
            due,
            cell,
            group: Group::new(send.channel(self.channel), Purpose::Deliver(send.kind)),
            sender: firmware.cell_code[at].site,
            words: Payload::from_slice(words),
        };
        if firmware.dispatch().waits_for_sends {
            self.pass.sparse.note_departure(cell, self.channel, due);
        }
        self.pass.record(cell, self.channel, |pass| {
            let from = pass.place.node(cell, message.group.channel());
            let to = match send.to {
                Neighbour::Next => Some(from.cell + 1),
                Neighbour::Previous => Some(from.cell - 1),
                Neighbour::Processor => None,
            };
            let to = to.map(|cell| Node { cell, ..from });
            Deed::Sent {
                message: Content::of(&message, firmware),
                to,
                due,
            }
        });
        self.pass.forward(message, send.to);
    }

    fn wait(&mut self, at: usize, grid: Option<Grid>, frame: &Frame) -> bool {
        let (
            Self {
                pass,
                cell,
                channel,
            },
            statement,
        ) = (self, at + 1);
        let due = grid.map(|grid| grid.after(pass.now));
        let Some(due) = due.or_else(|| pass.sparse.last_departure(*cell, *channel, pass.now))
        else {
            return false;
        };
        let reminder = Message {
            due,
            cell: *cell,
            group: Group::new(*channel, Purpose::Resume(statement)),
            sender: SiteId(0),
            words: save_frame(frame, statement, pass.firmware),
        };
        pass.sparse.post(&reminder, pass.occupied);
        true
    }
}
