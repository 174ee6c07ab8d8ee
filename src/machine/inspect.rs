//! Looking into a machine between instants, for the checker, traces and the debugger.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::events::{Content, Event, Watch};
use super::fault::Fault;
use super::message::{Node, Purpose};
use super::processor::Mode;
use super::state::Machine;
use super::wheel::NEVER;
use crate::firmware::Program;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::{ProcessorAction, RayId};
use crate::firmware::tables::SiteId;
use crate::firmware::value::Value;
use crate::run::RunError;

/// Something that is due at a node.
#[derive(Debug, Clone)]
pub(crate) struct Pending {
    pub(crate) due: u64,
    /// `None` is the processor.
    pub(crate) node: Option<Node>,
    /// `None` where a waiting cell is to resume.
    pub(crate) message: Option<Content>,
}

#[derive(Debug, Clone)]
pub(crate) struct ProcessorState<'a> {
    pub(crate) mode: Mode,
    /// By `RegisterId`.
    pub(crate) registers: &'a [Vec<char>],
    /// The statement of the ROM that was run last.
    pub(crate) rom_site: Option<SiteId>,
    /// If it waits: until when, and the statement that it goes on with.
    pub(crate) resumes: Option<(u64, SiteId)>,
}

impl Machine {
    pub(crate) fn program(&self) -> &Program {
        &self.program
    }

    /// Starts, changes or ends the recording of events.
    pub(crate) fn watch(&mut self, watch: Option<Watch>) {
        Arc::make_mut(&mut self.rules).watch = watch;
    }

    /// The events since the last call, in an order that depends on no setting.
    pub(crate) fn take_events(&mut self) -> Vec<Event> {
        let mut events = std::mem::take(&mut self.lead.output.events);
        events.sort_by_key(Event::order);
        events
    }

    /// Starts or ends the noting of which operations the processor begins.
    pub(crate) fn note_operations(&mut self, is_on: bool) {
        self.processor.begun = is_on.then(BTreeSet::new);
    }

    /// Those since the last call, as indices of `Firmware::processor_code`.
    pub(crate) fn take_operations(&mut self) -> BTreeSet<usize> {
        let begun = self.processor.begun.as_mut();
        begun.map(std::mem::take).unwrap_or_default()
    }

    /// A generous estimate of the bytes that a clone takes.
    pub(crate) fn footprint(&self) -> usize {
        const BLOCK: usize = 4096;
        const RAY: usize = 128;
        const MESSAGES_AT_A_CELL: usize = 32;
        let cell = MESSAGES_AT_A_CELL + 3 * self.rules.firmware.cell_registers.len();
        let blocks = self.lead.blocks.iter().flatten();
        let blocks = blocks.map(|block| BLOCK + cell * block.place.cells as usize);
        let registers = self.processor.registers.iter();
        let registers = registers.map(|it| size_of_val(it) + size_of_val(&it[..]));
        blocks.chain(registers).sum::<usize>() + RAY * self.processor.rays.list.len()
    }

    /// The fault in words, also while the machine has yet to settle after it.
    pub(crate) fn error(&self) -> Option<RunError> {
        (self.fault.as_ref()).map(|(fault, instant)| self.describe(fault, *instant))
    }

    /// The instant that `step` would run.
    pub(crate) fn upcoming(&self) -> Option<u64> {
        Some(self.next_due()).filter(|&due| due != NEVER && self.report.is_none())
    }

    /// The fault that the report describes, and its instant.
    pub(crate) fn fault(&self) -> Option<&(Fault, u64)> {
        self.fault.as_ref()
    }

    /// By site: whether the handler with that head has run on the scalar kernel.
    pub(crate) fn fired(&self) -> &[bool] {
        &self.lead.output.fired
    }

    /// Every ray so far: the firmware's, the program's with its constants, and those made by `@`.
    pub(crate) fn all_rays(&self) -> impl Iterator<Item = RayId> + use<> {
        (0..self.processor.rays.list.len() as u32).map(RayId)
    }

    pub(crate) fn ray_name(&self, ray: RayId) -> &str {
        &self.processor.rays.get(ray).shown
    }

    /// By `RayId`: the names by which `@` finds them.
    #[cfg(all(test, feature = "cli"))]
    pub(crate) fn ray_names(&self) -> Vec<String> {
        self.processor.rays.names()
    }

    /// Where the program and the firmware each have a ray of this name, the program's.
    pub(crate) fn ray_named(&self, name: &str) -> Option<RayId> {
        let own = self.processor.rays.reported.iter().copied();
        own.chain(self.all_rays())
            .find(|&ray| self.ray_name(ray) == name)
    }

    /// The ray's string (`rv`) or shadow (`sv`), which may be endless.
    pub(crate) fn symbols(
        &self,
        ray: RayId,
        register: CellRegisterId,
    ) -> impl Iterator<Item = char> {
        self.processor.rays.symbols(ray, register, &self.lead)
    }

    /// The cells that have come into being, or for an untouched ray would at a touch.
    pub(crate) fn extent(&self, id: RayId) -> u64 {
        let untouched = || self.processor.rays.get(id).text.chars().count() as u64 + 1;
        (self.blocks_of(id).last()).map_or_else(untouched, |block| block.place.end())
    }

    /// The registers of a cell, which counts from 1, by `CellRegisterId`.
    pub(crate) fn cell(&self, id: RayId, cell: u64) -> Vec<Value> {
        let ray = self.processor.rays.get(id);
        let declared = self.rules.firmware.cell_registers.iter();
        let block = self
            .blocks_of(id)
            .take_while(|it| it.place.before < cell)
            .last();
        let offset = (cell - block.map_or(0, |it| it.place.before)).saturating_sub(1) as usize;
        let rv = match block {
            Some(block) if offset < block.place.cells as usize => {
                let word = |index| block.get(offset as u32, CellRegisterId(index));
                return Vec::from_iter(
                    declared
                        .zip(0..)
                        .map(|(it, index)| it.domain.decode(word(index))),
                );
            }
            Some(block) => (block.tip.as_ref())
                .and_then(|tip| tip.beyond(offset - block.place.cells as usize).next()),
            None => ray.text.chars().nth(offset).or_else(|| {
                let beyond = offset - ray.text.chars().count();
                ray.cycle.get(beyond.checked_rem(ray.cycle.len())?).copied()
            }),
        };
        let others = declared.skip(1).map(|it| it.initial());
        std::iter::once(rv.into()).chain(others).collect()
    }

    /// One register of a range of cells, which count from 1. It is quick on long ranges.
    pub(crate) fn register_values(
        &self,
        id: RayId,
        register: CellRegisterId,
        cells: RangeInclusive<u64>,
    ) -> Vec<Value> {
        let (domain, mut values) = (self.rules.firmware.domain(register), Vec::new());
        for block in self.blocks_of(id) {
            let offset = |cell: u64| {
                (cell.clamp(block.place.before, block.place.end()) - block.place.before) as u32
            };
            let part = offset(cells.start() - 1)..offset(*cells.end());
            if !part.is_empty() {
                let words = block
                    .column(register, part.clone())
                    .into_words(part.len() as u32);
                values.extend(words.into_iter().map(|word| domain.decode(word)));
            }
        }
        let rest = self.cells(id, cells.start() + values.len() as u64..=*cells.end());
        values.extend(rest.iter().map(|cell| cell[register.index()]));
        values
    }

    /// The cells, from 1, in which a declared register does not hold its first value.
    pub(crate) fn marked(&self, id: RayId, register: CellRegisterId) -> impl Iterator<Item = u64> {
        let initial = self.rules.firmware.domain(register).initial_word();
        self.blocks_of(id).flat_map(move |block| {
            let cells =
                (0..block.place.cells).filter(move |&cell| block.get(cell, register) != initial);
            cells.map(|cell| block.place.before + u64::from(cell) + 1)
        })
    }

    /// As `cell`, for each of a range, without reading an untouched ray's text anew for each.
    pub(crate) fn cells(&self, id: RayId, range: RangeInclusive<u64>) -> Vec<Vec<Value>> {
        let ray = self.processor.rays.get(id);
        if ray.first.is_some() {
            return range.map(|cell| self.cell(id, cell)).collect();
        }
        let (length, first) = (ray.text.chars().count(), self.cell(id, 1));
        let mut text = ray.text.chars().skip(*range.start() as usize - 1);
        let registers = |cell: u64| {
            let beyond = || (cell as usize - 1 - length).checked_rem(ray.cycle.len());
            let rv = text.next().or_else(|| Some(ray.cycle[beyond()?]));
            [&[rv.into()], &first[1..]].concat()
        };
        range.map(registers).collect()
    }

    /// What is due on a ray, or with `None` at the processor: block by block, in no further order.
    pub(crate) fn pending(&self, ray: Option<RayId>) -> impl Iterator<Item = Pending> {
        let firmware = &*self.rules.firmware;
        let blocks = ray.into_iter().flat_map(|ray| self.blocks_of(ray));
        let at_cells = blocks
            .filter(|block| !block.occupied.is_empty())
            .flat_map(move |block| {
                let section = block.section(0..block.place.cells, self.now, firmware);
                section.pending.into_iter().filter_map(move |pending| {
                    let message = match pending.group.purpose() {
                        Purpose::Deliver(_) => Some(Content::of(&pending, firmware)),
                        Purpose::Resume(_) => None,
                        Purpose::Depart(_) => return None,
                    };
                    let node = Some(block.place.node(pending.cell, pending.group.channel()));
                    Some(Pending {
                        due: pending.due,
                        node,
                        message,
                    })
                })
            });
        let buckets = self
            .processor
            .occupied
            .iter()
            .filter(move |_| ray.is_none());
        let at_processor = buckets.flat_map(move |bucket| {
            self.processor.inbox[bucket.index()]
                .iter()
                .map(move |mail| Pending {
                    due: bucket.due(self.now),
                    node: None,
                    message: Some(mail.content(firmware)),
                })
        });
        at_cells.chain(at_processor)
    }

    /// If a read of a whole string is under way: its ray and register, and what it has read so far.
    pub(crate) fn reading(&self) -> Option<(RayId, CellRegisterId, &[char])> {
        let (processor, code) = (&self.processor, &self.rules.firmware.processor_code);
        let ray = processor.access?.cursor.ray;
        match code[processor.at].action {
            ProcessorAction::Load { to, register, .. } => {
                Some((ray, register, &processor.registers[to.0 as usize]))
            }
            _ => None,
        }
    }

    pub(crate) fn processor_state(&self) -> ProcessorState<'_> {
        let processor = &self.processor;
        let next = self.rules.firmware.processor_code.get(processor.at);
        ProcessorState {
            mode: processor.mode,
            registers: &processor.registers,
            rom_site: processor.rom_site,
            resumes: next
                .filter(|_| processor.resumes != NEVER)
                .map(|op| (processor.resumes, op.site)),
        }
    }
}
