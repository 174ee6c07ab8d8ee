//! The scalar kernel where a message may end in a fault.

use super::scalar::Runner;
use super::step::Step;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::symbol::Symbol;
use crate::firmware::tables::{Channel, SiteId};
use crate::machine::fault::{Exhibit, Fault};
use crate::machine::message::Message;
use crate::run::ErrorKind;

impl Step<'_> {
    /// The other nodes still run, since one of them may have the fault that is reported.
    #[cold]
    pub(super) fn run_to_conflict(&mut self, messages: &mut [Message]) {
        messages.sort_by_key(|it| (it.cell, it.header.sender(), it.value));
        for meeting in messages.chunk_by(|a, b| a.cell == b.cell) {
            let [first, _, ..] = meeting else {
                self.take_each(meeting);
                continue;
            };
            meeting.iter().for_each(|it| self.record_arrival(it, None));
            let exhibits = meeting.iter().map(|it| Exhibit::message(self.firmware, it));
            self.fail(
                first.cell,
                first.header.stage.channel(),
                Fault::conflict(exhibits),
            );
        }
    }

    /// As `receive`, without the decision tree.
    #[cold]
    pub(super) fn receive_plainly(&mut self, runner: Runner, message: &Message) -> Option<usize> {
        let read = |operand| self.read(runner, operand);
        let fitting = (self.firmware).fitting(message.header.kind, runner.channel, read);
        let fitting: Vec<_> = fitting.map(|it| (it.site, it.entry)).collect();
        let is_waiting = self.block.waiting[runner.channel as usize].contains(runner.cell);
        if let (false, &[(head, entry)]) = (is_waiting, &fitting[..]) {
            self.record_arrival(message, Some(head));
            self.desk.fired[head.0 as usize] = true;
            return Some(entry);
        }
        self.record_arrival(message, None);
        let exhibit = Exhibit::message(self.firmware, message);
        let fault = if is_waiting {
            Fault::new(ErrorKind::Busy, "a message reaches a node that is waiting")
                .showing([exhibit])
        } else {
            let heads: Vec<_> = fitting.iter().map(|&(head, _)| head).collect();
            let mut fault = Fault::unhandled(exhibit, &heads);
            fault.why += &self.describe_registers(runner.cell);
            fault
        };
        self.fail(runner.cell, runner.channel, fault);
        None
    }

    #[cold]
    pub(super) fn check_clash(
        &mut self,
        Runner { cell, channel, .. }: Runner,
        register: CellRegisterId,
        value: Symbol,
        site: SiteId,
    ) -> Result<(), Box<Fault>> {
        let old = self.block.get(cell, register);
        if channel == Channel::Real {
            self.desk.written.insert((cell, register), site);
        } else if let Some(&real) = self.desk.written.get(&(cell, register))
            && old != value
        {
            let name = &self.firmware.cell_registers[register.index()].name;
            let why = format!("the cell's two nodes write {old:?} and {value:?} to `{name}`");
            let real = Exhibit::new("the real node's write", real);
            return Err(Fault::new(ErrorKind::Conflict, why).showing([real]).into());
        }
        Ok(())
    }

    fn describe_registers(&self, cell: u32) -> String {
        let declared = self.firmware.cell_registers.iter();
        let values = declared.zip(self.block.registers_of(cell)).enumerate();
        let shown = values.filter(|(index, (it, value))| *index == 0 || *value != it.initial());
        let shown: Vec<_> = shown
            .map(|(_, (it, value))| format!("{} = {value:?}", it.name))
            .collect();
        format!(", where {}", shown.join(", "))
    }

    #[cold]
    pub(super) fn fail(&mut self, cell: u32, channel: Channel, mut fault: Fault) {
        fault.node = Some(self.node(cell, channel));
        let rank = |fault: &Fault| (fault.node.map(|it| (it.cell, it.channel)), fault.kind);
        let own = &mut self.desk.faults[self.first_fault..];
        match own.iter_mut().find(|it| it.is_abort() == fault.is_abort()) {
            Some(first) if rank(&fault) < rank(first) => *first = fault,
            Some(_) => {}
            None => self.desk.faults.push(fault),
        }
    }
}
