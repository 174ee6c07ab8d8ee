//! The block actor: a run of cells on one ray, with the messages in flight to them.
//!
//! Both kernels work on this one state, so either may take any stage of any instant. The planes
//! kernel reports no fault itself: it hands the cell at fault to the scalar one.

mod gather;
mod planes;
mod scalar;
mod step;
mod tip;
mod wave;

use super::bits::{Mask, Shift, Sliced, lanes_for};
use super::calendar::{SLOTS, Slot, Slots};
use super::message::{BlockId, Message};
use super::rules::Rules;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::Symbol;
use crate::firmware::tables::Channel;
pub(super) use step::{Agenda, Desk};
pub(super) use tip::{Fate, MOST_GHOSTS, Tip};
use wave::{Values, Wave};

#[derive(Debug, Clone)]
pub(super) struct Block {
    pub(super) id: BlockId,
    pub(super) ray: RayId,
    /// The cells of the ray before this block.
    pub(super) before: u64,
    /// Below the block's capacity only at the ray's tip.
    pub(super) cells: u32,
    /// With the index of its last cell.
    pub(super) previous: Option<(BlockId, u32)>,
    pub(super) next: Option<BlockId>,
    /// There exactly if `next` is not.
    pub(super) tip: Option<Box<Tip>>,
    /// The work done since blocks were last dealt out, in the units of [`Desk::work`].
    pub(super) load: u64,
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
    waves: Vec<Wave>,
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
    pub(super) fn new(id: BlockId, ray: RayId, text: &[Symbol], rules: &Rules) -> Self {
        let declared = rules.firmware.cell_registers.iter();
        let mut registers: Vec<_> = declared.map(|it| Sliced::filled(it.initial())).collect();
        let cells = text.len() as u32;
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
            occupied: Slots::default(),
            registers,
            trays: Default::default(),
            lent: 0,
            waiting: Default::default(),
            senders: vec![Senders::default(); if remembers_sends { SLOTS } else { 0 }],
        }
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
            self.call_in(register, rules, desk);
        }
        let lanes = self.lanes();
        self.registers[register.index()].set(cell, value, lanes);
        if cell + 1 == self.cells {
            self.mark_tip(register);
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
    pub(super) fn pending(&self, slot: Slot) -> impl Iterator<Item = Message> {
        let tray = &self.trays[slot.index()];
        let in_waves = (tray.waves.iter()).flat_map(|wave| wave.messages(&self.registers));
        tray.singles.iter().copied().chain(in_waves)
    }

    #[inline(always)]
    fn lanes(&self) -> usize {
        lanes_for(self.cells)
    }

    #[inline(always)]
    fn open(&mut self, slot: Slot, agenda: &mut Agenda) -> &mut Tray {
        if self.occupied.insert(slot) {
            agenda.enter(slot, self.id);
        }
        &mut self.trays[slot.index()]
    }

    fn post_wave(&mut self, slot: Slot, wave: Wave, agenda: &mut Agenda) {
        if let Values::Lent(register, _) = wave.values {
            self.lent |= register.bit();
        }
        let tray = self.open(slot, agenda);
        tray.stages |= wave.header.stage.bit();
        tray.waves.push(wave);
    }

    /// Gives each wave that reads `register` a copy of its own, so that the register may change.
    fn call_in(&mut self, register: CellRegisterId, rules: &Rules, desk: &mut Desk) {
        self.lent &= !register.bit();
        let lanes = self.lanes();
        for wave in self.trays.iter_mut().flat_map(|tray| &mut tray.waves) {
            if wave.values.reads(register) {
                let (view, span) = (wave.values.view(&self.registers), wave.mask.span());
                wave.values = Values::Own(desk.pool.copy(view, span, (0, lanes), rules.simd));
            }
        }
    }

    /// Notes it if the ray's last cell is no longer blank in `register`.
    fn mark_tip(&mut self, register: CellRegisterId) {
        let register = self.registers[register.index()].view(Shift::None);
        if let Some(tip) = &mut self.tip {
            tip.was_written |= register.get(self.cells - 1) != register.base();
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
