//! The scalar kernel: one message at a time. This is the plain statement of what cells do.

use super::step::Step;
use crate::firmware::cell_code::{
    CellAction, CellOperand, CellRegisterId, CellSend, Neighbour, Sum,
};
use crate::firmware::dispatch::{BadSum, Choice, Test};
use crate::firmware::symbol::Symbol;
use crate::firmware::tables::{Channel, SiteId};
use crate::machine::calendar::Slot;
use crate::machine::events::Deed;
use crate::machine::fault::{Exhibit, Fault};
use crate::machine::message::{Header, Letter, Message};
use crate::run::ErrorKind;

/// The cost of a message, in the units of `Desk::work`.
const WORK: u64 = 25;

/// A node that is running a handler, and the value of its message.
#[derive(Debug, Clone, Copy)]
pub(super) struct Runner {
    pub(super) cell: u32,
    pub(super) value: Symbol,
    pub(super) channel: Channel,
}

impl Step<'_> {
    /// Runs one stage.
    #[inline]
    pub(super) fn run_singly(&mut self, messages: &mut [Message]) {
        if messages.len() > 1 && messages[0].header.stage.is_delivery() && self.any_meet(messages) {
            return self.run_to_conflict(messages);
        }
        self.take_each(messages);
    }

    /// Runs messages that are known to reach a node each.
    pub(super) fn take_each(&mut self, messages: &[Message]) {
        self.desk.work += WORK * messages.len() as u64;
        for message in messages {
            let runner = Runner {
                cell: message.cell,
                value: message.value,
                channel: message.header.stage.channel(),
            };
            let entry = match message.header.resumes_at() {
                Some(statement) => Some(self.resume(runner, statement)),
                None => self.receive(runner, message),
            };
            if let Some(entry) = entry {
                self.execute(runner, entry);
            }
        }
    }

    pub(super) fn any_meet(&mut self, messages: &[Message]) -> bool {
        let (seen, words) = (&mut self.desk.seen, self.block.cells.div_ceil(64) as usize);
        if seen.len() < words {
            seen.resize(words, 0);
        }
        let mut twice = 0;
        for message in messages {
            let (word, bit) = (
                &mut seen[message.cell as usize / 64],
                1 << (message.cell % 64),
            );
            twice |= *word & bit;
            *word |= bit;
        }
        for message in messages {
            seen[message.cell as usize / 64] = 0;
        }
        twice != 0
    }

    fn resume(&mut self, Runner { cell, channel, .. }: Runner, statement: usize) -> usize {
        self.block.waiting[channel as usize].remove(cell);
        if self.is_watched {
            let deed = Deed::Resumed {
                statement: self.firmware.cell_code[statement].site,
                registers: self.block.registers_of(cell),
            };
            self.record(cell, channel, deed);
        }
        statement
    }

    /// The entry of the handler that takes the message, unless it ends in a fault.
    #[inline(always)]
    fn receive(&mut self, runner: Runner, message: &Message) -> Option<usize> {
        self.desk.delivered += 1;
        if self.is_watched || self.block.waiting[runner.channel as usize].contains(runner.cell) {
            return self.receive_plainly(runner, message);
        }
        let is_first = self.block.before == 0;
        let mut choice = (self.dispatch).root(message.header.kind, runner.channel, is_first);
        loop {
            choice = match self.dispatch.choices[choice as usize] {
                Choice::Ask { test, yes, .. } if self.passes(runner, test) => yes,
                Choice::Ask { no, .. } => no,
                Choice::Run { entry, head } => {
                    self.desk.fired[head.0 as usize] = true;
                    return Some(entry as usize);
                }
                Choice::Scan => return self.receive_plainly(runner, message),
            }
        }
    }

    #[inline(always)]
    fn passes(&self, runner: Runner, test: Test) -> bool {
        match test {
            Test::IsEmpty(CellOperand::Register(register)) => {
                self.block.registers[register.index()].is_empty_at(runner.cell)
            }
            Test::IsEmpty(a) => self.read(runner, a) == Symbol::EMPTY,
            Test::Within(a, low, high) => (low..=high).contains(&self.read(runner, a)),
            Test::Compare(a, relation, b) => {
                relation.holds(self.read(runner, a).cmp(&self.read(runner, b)))
            }
        }
    }

    #[inline(always)]
    pub(super) fn read(&self, runner: Runner, operand: CellOperand) -> Symbol {
        match operand {
            CellOperand::Constant(symbol) => symbol,
            CellOperand::Register(register) => self.block.get(runner.cell, register),
            CellOperand::Value => runner.value,
            CellOperand::IsFirst => Symbol::of_digit((self.block.before == 0).into()),
        }
    }

    /// Runs a handler from the statement `entry` to its end, a wait or a fault.
    #[inline]
    fn execute(&mut self, runner: Runner, entry: usize) {
        for (statement, next) in self.firmware.cell_code[entry..].iter().zip(entry + 1..) {
            let site = statement.site;
            let outcome = match &statement.action {
                CellAction::End => return,
                CellAction::Assign(register, sum) => self.assign(runner, *register, sum, site),
                CellAction::Send(send) => self.send(runner, send, site),
                CellAction::Wait(grid) => {
                    let due = grid.map(|grid| grid.after(self.now));
                    match due.or_else(|| self.last_departure(runner)) {
                        Some(due) => return self.suspend(runner, next, due),
                        None => Ok(()),
                    }
                }
                CellAction::Abort(why) => Err(Fault::new(ErrorKind::Program, why).into()),
                CellAction::Fault(why) => Err(firmware_fault(why)),
            };
            if let Err(fault) = outcome {
                let fault = fault.showing([Exhibit::new("the statement", site)]);
                return self.fail(runner.cell, runner.channel, fault);
            }
        }
    }

    #[inline(always)]
    fn evaluate(&self, runner: Runner, sum: &Sum) -> Result<Symbol, Box<Fault>> {
        if sum.rest.is_empty() {
            return Ok(self.read(runner, sum.first));
        }
        sum.value(|it| self.read(runner, it)).map_err(|bad| {
            firmware_fault(&match bad {
                BadSum::NoDigit(symbol) => format!("arithmetic on {symbol:?}, which is no digit"),
                BadSum::AboveNine(sum) => format!("the sum {sum} does not fit in a cell"),
            })
        })
    }

    #[inline(always)]
    fn assign(
        &mut self,
        runner: Runner,
        register: CellRegisterId,
        sum: &Sum,
        site: SiteId,
    ) -> Result<(), Box<Fault>> {
        let value = self.evaluate(runner, sum)?;
        let declared = &self.firmware.cell_registers[register.index()];
        if !declared.can_hold(value) {
            return Err(firmware_fault(&format!(
                "`{}` cannot hold {value:?}",
                declared.name
            )));
        }
        if self.may_clash {
            self.check_clash(runner, register, value, site)?;
        }
        if self.is_watched {
            self.record_write(runner, register, value);
        }
        (self.block).set(runner.cell, register, value, self.rules, self.desk);
        Ok(())
    }

    #[inline(always)]
    fn send(&mut self, runner: Runner, send: &CellSend, site: SiteId) -> Result<(), Box<Fault>> {
        let value = self.evaluate(runner, &send.value)?;
        match (send.to, self.block.before) {
            (Neighbour::Previous, 0) => return Err(firmware_fault("cell 1 has no `PreviousCell`")),
            (Neighbour::Processor, 1..) => {
                return Err(firmware_fault("only cell 1 reaches `Proc`"));
            }
            _ => {}
        }
        let (cell, header) = (runner.cell, Header::sent(send, runner.channel, site));
        let (message, due) = (
            Message {
                cell,
                value,
                header,
            },
            send.grid.after(self.now),
        );
        if self.dispatch.waits_for_sends {
            self.block.senders_at(due, runner.channel).insert(cell);
        }
        if self.is_watched {
            self.record_send(runner, &message, send.to, due);
        }
        self.forward(message, send.to, due);
        Ok(())
    }

    /// Sends on a message whose `cell` is still its sender's.
    #[inline(always)]
    pub(super) fn forward(&mut self, mut message: Message, to: Neighbour, due: u64) {
        let (block, desk, slot) = (&mut *self.block, &mut *self.desk, Slot::of(due));
        match (to, block.previous, block.next) {
            (Neighbour::Next, ..) if message.cell + 1 < block.cells => {
                message.cell += 1;
                block.post(slot, message, &mut desk.agenda);
            }
            (Neighbour::Previous, ..) if message.cell > 0 => {
                message.cell -= 1;
                block.post(slot, message, &mut desk.agenda);
            }
            (Neighbour::Next, _, None) => desk.past_the_tip.push((due, message)),
            (Neighbour::Next, _, Some(to)) => {
                message.cell = 0;
                desk.for_blocks.push(Letter { to, slot, message });
            }
            (Neighbour::Previous, Some((to, last)), _) => {
                message.cell = last;
                desk.for_blocks.push(Letter { to, slot, message });
            }
            (Neighbour::Previous | Neighbour::Processor, ..) => {
                let to = block.ray;
                desk.for_processor.push(Letter { to, slot, message });
            }
        }
    }

    /// When the last message that the node has buffered leaves.
    fn last_departure(&self, Runner { cell, channel, .. }: Runner) -> Option<u64> {
        let mut senders = self.block.senders.iter().rev();
        let last =
            senders.find(|it| it.due > self.now && it.nodes[channel as usize].contains(cell));
        last.map(|senders| senders.due)
    }

    fn suspend(
        &mut self,
        Runner {
            cell,
            value,
            channel,
        }: Runner,
        statement: usize,
        due: u64,
    ) {
        self.block.waiting[channel as usize].insert(cell);
        let header = Header::reminder(channel, statement);
        let reminder = Message {
            cell,
            value,
            header,
        };
        self.block
            .post(Slot::of(due), reminder, &mut self.desk.agenda);
    }
}

#[cold]
fn firmware_fault(why: &str) -> Box<Fault> {
    Fault::new(ErrorKind::Firmware, why).into()
}
