//! The block actor: a run of cells on one ray, with the messages in flight to them.
//!
//! Both kernels work on this one state, so either may take any stage of any instant. The planes
//! kernel reports no fault itself: it stops short, and leaves the rest to the scalar one.

mod faults;
mod gather;
mod lower;
mod planes;
mod record;
mod recut;
mod routine;
mod scalar;
mod step;
mod tip;
mod wave;

use std::ops::Range;

use super::bits::{Mask, Sliced, lanes_for};
use super::calendar::{SLOTS, Slot, Slots};
use super::message::{BlockId, Message};
use super::rules::Rules;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::dispatch::Dispatch;
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::Symbol;
use crate::firmware::tables::Channel;
pub(super) use step::{Agenda, Desk};
pub(super) use tip::{Fate, MOST_GHOSTS, Tip};
use wave::{Wave, Waves};

#[derive(Debug, Clone)]
pub(super) struct Block {
    pub(super) id: BlockId,
    pub(super) ray: RayId,
    /// The cells of the ray before this block.
    pub(super) before: u64,
    pub(super) cells: u32,
    /// With the index of its last cell.
    pub(super) previous: Option<(BlockId, u32)>,
    pub(super) next: Option<BlockId>,
    /// There exactly if `next` is not.
    pub(super) tip: Option<Box<Tip>>,
    /// The work done since blocks were last dealt out, in the units of [`Desk::work`].
    pub(super) load: u64,
    /// The lanes that waves have covered since then.
    pub(super) busy: Range<usize>,
    /// The trays that are not empty.
    pub(super) occupied: Slots,
    registers: Vec<Sliced>,
    trays: [Tray; SLOTS],
    /// A bit for each register that a wave may be reading its values from.
    lent: u64,
    /// By channel.
    waiting: [Mask; 2],
    /// By slot, if the firmware has a bare `wait`.
    senders: Vec<Senders>,
}

/// All that is due in one instant.
#[derive(Debug, Clone, Default)]
struct Tray {
    singles: Vec<Message>,
    waves: Waves,
    /// The bits of their stages.
    stages: u8,
}

/// The nodes, by channel, that have buffered a message to leave at `due`.
#[derive(Debug, Clone, Default)]
struct Senders {
    due: u64,
    nodes: [Mask; 2],
}

impl Block {
    /// A block with no neighbours, whose cells have these symbols in `rv` and are otherwise blank.
    pub(super) fn new(
        id: BlockId,
        ray: RayId,
        text: impl Iterator<Item = Symbol> + Clone,
        rules: &Rules,
    ) -> Self {
        let declared = rules.firmware.cell_registers.iter();
        let mut registers: Vec<_> = declared.map(|it| Sliced::filled(it.initial())).collect();
        let cells = text.clone().count() as u32;
        registers[CellRegisterId::RV.index()] = Sliced::of_symbols(text, lanes_for(cells));
        let remembers_sends = rules.firmware.dispatch().waits_for_sends;
        Self {
            id,
            ray,
            before: 0,
            cells,
            previous: None,
            next: None,
            tip: None,
            load: 0,
            busy: 0..0,
            occupied: Slots::default(),
            registers,
            trays: Default::default(),
            lent: 0,
            waiting: Default::default(),
            senders: vec![Senders::default(); if remembers_sends { SLOTS } else { 0 }],
        }
    }

    pub(super) fn forget_load(&mut self) {
        (self.load, self.busy) = (0, 0..0);
    }

    #[inline(always)]
    pub(super) fn get(&self, cell: u32, register: CellRegisterId) -> Symbol {
        self.registers[register.index()].get(cell)
    }

    pub(super) fn registers_of(&self, cell: u32) -> Vec<Symbol> {
        self.registers.iter().map(|it| it.get(cell)).collect()
    }

    #[inline(always)]
    pub(super) fn set(
        &mut self,
        cell: u32,
        register: CellRegisterId,
        value: Symbol,
        rules: &Rules,
        desk: &mut Desk,
    ) {
        if self.lent & register.bit() != 0 {
            self.call_in(cell, register, rules.firmware.dispatch(), desk);
        }
        let lanes = self.lanes();
        self.registers[register.index()].set(cell, value, lanes);
        if cell + 1 == self.cells
            && let Some(tip) = &mut self.tip
        {
            tip.was_written |= value.0 != self.registers[register.index()].field.base;
        }
    }

    #[inline(always)]
    pub(super) fn post(&mut self, slot: Slot, message: Message, agenda: &mut Agenda) {
        let tray = self.open(slot, agenda);
        tray.stages |= message.header.stage.bit();
        tray.singles.push(message);
    }

    /// Adds a cell with `symbol` in `rv`.
    pub(super) fn lengthen(&mut self, symbol: Symbol) {
        self.cells += 1;
        let lanes = self.lanes();
        if lanes > lanes_for(self.cells - 1) {
            self.registers.iter_mut().for_each(|it| it.fit(lanes));
        }
        if symbol != Symbol::EMPTY {
            self.registers[CellRegisterId::RV.index()].set(self.cells - 1, symbol, lanes);
        }
    }

    /// The messages and reminders in one slot, in no order.
    pub(super) fn pending<'a>(
        &'a self,
        slot: Slot,
        dispatch: &'a Dispatch,
    ) -> impl Iterator<Item = Message> {
        let tray = &self.trays[slot.index()];
        let in_waves =
            (tray.waves.iter()).flat_map(|wave| wave.messages(&self.registers, dispatch));
        tray.singles.iter().copied().chain(in_waves)
    }

    #[inline(always)]
    pub(super) fn lanes(&self) -> usize {
        lanes_for(self.cells)
    }

    #[inline(always)]
    fn open(&mut self, slot: Slot, agenda: &mut Agenda) -> &mut Tray {
        if self.occupied.insert(slot) {
            agenda.enter(slot, self.id);
        }
        &mut self.trays[slot.index()]
    }

    #[inline(always)]
    fn post_wave(&mut self, slot: Slot, wave: Box<Wave>, agenda: &mut Agenda) {
        self.lent |= wave.form.lender();
        let tray = self.open(slot, agenda);
        tray.stages |= wave.form.group.stage().bit();
        tray.waves.push(wave);
    }

    /// Sees to it that no wave reads this cell's `register`, which is about to change.
    fn call_in(
        &mut self,
        cell: u32,
        register: CellRegisterId,
        dispatch: &Dispatch,
        desk: &mut Desk,
    ) {
        self.lent = 0;
        for (slot, tray) in Slot::all().zip(&mut self.trays) {
            for wave in &mut tray.waves {
                self.lent |= wave.form.lender();
                if wave.form.lender() != register.bit() || !wave.mask.contains(cell) {
                    continue;
                }
                // The tray that is being run takes no more single messages.
                match self.occupied.contains(slot) {
                    true => (tray.singles).extend(wave.extract(cell, &self.registers, dispatch)),
                    false => wave.own_values(&self.registers, &mut desk.pool),
                }
            }
        }
    }

    fn senders_at(&mut self, due: u64, channel: Channel) -> &mut Mask {
        let senders = &mut self.senders[Slot::of(due).index()];
        if senders.due != due {
            senders.due = due;
            senders.nodes.iter_mut().for_each(Mask::clear);
        }
        &mut senders.nodes[channel as usize]
    }
}
