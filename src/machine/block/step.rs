//! One instant of one block: which kernel takes which stage.

use std::collections::HashMap;
use std::mem;

use super::Block;
use super::routine::Shelf;
use super::wave::{Pool, Wave};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::dispatch::{Dispatch, Effects};
use crate::firmware::processor_code::RayId;
use crate::firmware::tables::{Channel, Firmware, SiteId};
use crate::machine::bits::Mask;
use crate::machine::calendar::{SLOTS, Slot, Slots};
use crate::machine::circuit::Scratch;
use crate::machine::events::Event;
use crate::machine::fault::Fault;
use crate::machine::message::{BlockId, Group, Letter, Message, Node, Stage};
use crate::machine::rules::Rules;
use crate::run::Kernel;

/// Under `auto`, fewer messages than this go one at a time, however close they lie.
pub(super) const SMALLEST_WAVE: usize = 6;

/// What a worker lends to each block that it steps: where results go, and scratch space.
#[derive(Debug, Clone, Default)]
pub(in crate::machine) struct Desk {
    pub(in crate::machine) agenda: Agenda,
    pub(in crate::machine) for_blocks: Vec<Letter>,
    /// Each with the ray that it comes from.
    pub(in crate::machine) for_processor: Vec<Letter<RayId>>,
    /// Sent outward by the ray's last cell, each with its instant.
    pub(in crate::machine) past_the_tip: Vec<(u64, Message)>,
    /// For each block its first abort and its first other fault; then the processor's.
    pub(in crate::machine) faults: Vec<Fault>,
    pub(in crate::machine) events: Vec<Event>,
    pub(in crate::machine) delivered: u64,
    /// An estimate of the time spent, in nanoseconds of a fast core. It steers, and is never reported.
    pub(in crate::machine) work: u64,
    /// By site: whether the handler with that head has run.
    pub(in crate::machine) fired: Vec<bool>,
    pub(super) pool: Pool,
    /// A bit a cell, all clear between uses.
    pub(super) seen: Vec<u64>,
    /// What the real nodes wrote in this instant, where the shadow nodes may clash with it.
    pub(super) written: HashMap<(u32, CellRegisterId), SiteId>,
    /// Messages that the planes kernel leaves to the scalar one.
    pub(super) leftovers: Vec<Message>,
    pub(super) scratch: Scratch,
    /// By the index of their group.
    pub(super) shelves: Vec<Option<Box<Shelf>>>,
}

impl Desk {
    /// Takes over which handlers have run, and the routines of groups that it has not met.
    pub(in crate::machine) fn learn_from(&mut self, other: &Self) {
        (self.fired.iter_mut().zip(&other.fired)).for_each(|(own, other)| *own |= other);
        let groups = self.shelves.len().max(other.shelves.len());
        self.shelves.resize_with(groups, || None);
        let pairs = self.shelves.iter_mut().zip(&other.shelves);
        for (own, other) in pairs.filter(|(own, _)| own.is_none()) {
            own.clone_from(other);
        }
    }
}

/// The blocks of one worker that have something due.
#[derive(Debug, Clone, Default)]
pub(in crate::machine) struct Agenda {
    pub(in crate::machine) occupied: Slots,
    pub(in crate::machine) blocks: [Vec<BlockId>; SLOTS],
}

impl Agenda {
    #[inline(always)]
    pub(in crate::machine) fn enter(&mut self, slot: Slot, block: BlockId) {
        self.occupied.insert(slot);
        self.blocks[slot.index()].push(block);
    }

    pub(in crate::machine) fn enter_all(&mut self, block: &Block) {
        for slot in Slot::all().filter(|&slot| block.occupied.contains(slot)) {
            self.enter(slot, block.id);
        }
    }
}

/// A block in the course of an instant.
pub(super) struct Step<'a> {
    pub(super) block: &'a mut Block,
    pub(super) desk: &'a mut Desk,
    pub(super) rules: &'a Rules,
    pub(super) firmware: &'a Firmware,
    pub(super) dispatch: &'a Dispatch,
    pub(super) now: u64,
    pub(super) is_watched: bool,
    pub(super) may_clash: bool,
    /// Where this block's faults start in the desk's list.
    pub(super) first_fault: usize,
}

impl Block {
    /// Runs all that is due `now`.
    #[inline]
    pub(in crate::machine) fn step(
        &mut self,
        now: u64,
        rules: &Rules,
        dispatch: &Dispatch,
        desk: &mut Desk,
    ) {
        let cells = self.before + 1..=self.before + u64::from(self.cells);
        let work = desk.work;
        Step {
            is_watched: (rules.watch.as_ref()).is_some_and(|watch| watch.sees(self.ray, cells)),
            first_fault: desk.faults.len(),
            may_clash: false,
            block: self,
            desk,
            rules,
            firmware: &rules.firmware,
            dispatch,
            now,
        }
        .run();
        self.load += desk.work - work;
    }
}

impl Step<'_> {
    #[inline]
    fn run(&mut self) {
        let slot = Slot::of(self.now);
        self.block.occupied.remove(slot);
        let tray = &mut self.block.trays[slot.index()];
        let (mut singles, stages) = (mem::take(&mut tray.singles), mem::take(&mut tray.stages));
        let is_sparse = match self.rules.kernel {
            Kernel::Auto => tray.waves.is_empty() && singles.len() < SMALLEST_WAVE,
            kernel => kernel == Kernel::Scalar,
        };
        let is_scalar = is_sparse || self.is_watched || self.block.before == 0;
        if is_scalar && tray.waves.is_empty() && stages.is_power_of_two() {
            self.run_singly(&mut singles);
        } else {
            self.run_stages(&mut singles, stages, is_scalar);
        }
        singles.clear();
        self.block.trays[slot.index()].singles = singles;
    }

    fn run_stages(&mut self, singles: &mut Vec<Message>, stages: u8, mut is_scalar: bool) {
        if stages & 0b0011 != 0 && stages & 0b1100 != 0 && self.channels_may_clash(singles) {
            self.desk.written.clear();
            (self.may_clash, is_scalar) = (true, true);
        }
        if is_scalar {
            self.break_up(singles, |_| true);
        }
        if !singles.is_sorted_by_key(|message| message.header.group()) {
            singles.sort_unstable_by_key(|message| message.header.group());
        }
        let mut rest = &mut singles[..];
        for stage in Stage::ALL {
            if stages & stage.bit() != 0 {
                let count = rest.partition_point(|message| message.header.stage <= stage);
                let own;
                (own, rest) = rest.split_at_mut(count);
                match is_scalar {
                    true => self.run_singly(own),
                    false => self.run_in_waves(stage, own),
                }
            }
        }
    }

    /// Whether both nodes of some cell act, with handlers that may write one register.
    fn channels_may_clash(&mut self, singles: &[Message]) -> bool {
        let waves = &self.block.trays[Slot::of(self.now).index()].waves;
        let mut writes = [0; 2];
        let groups = singles.iter().map(|message| message.header.group());
        for group in groups.chain(waves.iter().map(|wave| wave.form.group)) {
            writes[group.stage().channel() as usize] |= self.effects(group).writes;
        }
        if writes[0] & writes[1] == 0 {
            return false;
        }
        let channel = |wave: &Wave| wave.form.group.stage().channel();
        let meets = |a: &Wave, b: &Wave| {
            channel(a) < channel(b) && Mask::meet(a.receivers(), b.receivers(), self.rules.simd)
        };
        let is_met = |wave: &Wave| {
            let mut others = singles
                .iter()
                .filter(|it| it.header.stage.channel() != channel(wave));
            others.any(|it| wave.reaches(it.cell)) || waves.iter().any(|other| meets(wave, other))
        };
        // Two singles on one channel count too, which costs only time.
        waves.iter().any(|wave| is_met(wave)) || self.any_meet(singles)
    }

    /// Turns the `chosen` waves of this instant into single messages.
    pub(super) fn break_up(&mut self, singles: &mut Vec<Message>, chosen: impl Fn(Group) -> bool) {
        let waves = &mut self.block.trays[Slot::of(self.now).index()].waves;
        for wave in waves.extract_if(.., |wave| chosen(wave.form.group)) {
            singles.extend(wave.messages(&self.block.registers, self.dispatch));
            self.desk.pool.take_back(wave);
        }
    }

    pub(super) fn effects(&self, group: Group) -> Effects {
        match group.resumes_at() {
            Some(statement) => self.dispatch.onward[statement],
            None => self.dispatch.of_type[usize::from(group.kind().0)],
        }
    }

    pub(super) fn node(&self, cell: u32, channel: Channel) -> Node {
        Node {
            ray: self.block.ray,
            cell: self.block.before + u64::from(cell) + 1,
            channel,
        }
    }
}
