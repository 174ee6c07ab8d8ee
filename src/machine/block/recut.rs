//! Cutting a block in two and joining two blocks, between instants and between lanes.

use std::mem;

use super::wave::Wave;
use super::{Block, Senders, Tray};
use crate::firmware::dispatch::Dispatch;
use crate::machine::bits::{LANE, Mask, Shift, first_cell_of, hull};
use crate::machine::calendar::Slot;
use crate::machine::message::{BlockId, Message};
use crate::machine::vector::Simd;

impl Block {
    /// Gives the cells from `lane` on to a new block. The block after must still be told.
    pub(in crate::machine) fn split_off(
        &mut self,
        lane: usize,
        id: BlockId,
        dispatch: &Dispatch,
    ) -> Self {
        let (cut, lanes) = (first_cell_of(lane), self.lanes());
        let split = |mask: &mut Mask| {
            let outer = mask.part(lane..lanes, 1);
            *mask = mask.part(1..lane, 1);
            outer
        };
        let trays = self.trays.each_mut().map(|tray| {
            for wave in tray
                .waves
                .iter_mut()
                .filter(|it| it.form.shift != Shift::None)
            {
                let across = cut - u32::from(wave.form.shift == Shift::Outward);
                tray.singles
                    .extend(wave.extract(across, &self.registers, dispatch));
            }
            let singles = tray.singles.extract_if(.., |it| it.cell >= cut);
            let singles = singles.map(|it| Message {
                cell: it.cell - cut,
                ..it
            });
            let waves = tray.waves.iter_mut().map(|wave| {
                let (form, mask) = (wave.form, split(&mut wave.mask));
                Box::new(Wave { form, mask })
            });
            Tray {
                singles: singles.collect(),
                waves: waves.collect(),
                stages: 0,
            }
        });
        let senders = self.senders.iter_mut().map(|it| Senders {
            due: it.due,
            nodes: it.nodes.each_mut().map(split),
        });
        let busy_outside = self.busy.start.max(lane) - lane + 1..self.busy.end.max(lane) - lane + 1;
        let mut outer = Self {
            id,
            before: self.before + u64::from(cut),
            cells: mem::replace(&mut self.cells, cut) - cut,
            previous: Some((self.id, cut - 1)),
            next: self.next.replace(id),
            tip: self.tip.take(),
            load: self.load * busy_outside.len() as u64 / self.busy.len().max(1) as u64,
            busy: busy_outside,
            registers: self
                .registers
                .iter_mut()
                .map(|it| it.split_off(lane))
                .collect(),
            trays,
            waiting: self.waiting.each_mut().map(split),
            senders: senders.collect(),
            ..*self
        };
        self.load -= outer.load;
        self.busy = self.busy.start.min(lane)..self.busy.end.min(lane);
        self.take_stock();
        outer.take_stock();
        outer
    }

    /// Whether its cells end with a lane, as they must to take more.
    pub(in crate::machine) fn can_append(&self) -> bool {
        self.cells.is_multiple_of(LANE)
    }

    /// Takes over the cells of the next block. The block after that must still be told.
    pub(in crate::machine) fn append(&mut self, outer: Self, simd: Simd) {
        let (lane, cut, lanes) = (self.lanes() - 1, self.cells, outer.lanes());
        let moved = |mask: &Mask| mask.part(1..lanes, lane);
        let unite = |own: &mut [Mask; 2], others: &[Mask; 2]| {
            (own.iter_mut().zip(others)).for_each(|(own, other)| own.unite(&moved(other), simd));
        };
        for (own, other) in self.registers.iter_mut().zip(outer.registers) {
            own.append(lane, other, lanes);
        }
        for (own, other) in self.trays.iter_mut().zip(outer.trays) {
            let singles = other.singles.into_iter();
            (own.singles).extend(singles.map(|it| Message {
                cell: it.cell + cut,
                ..it
            }));
            for mut wave in other.waves {
                wave.mask = moved(&wave.mask);
                // Halves of one wave become one again, for which there is a routine already.
                let mut halves = own.waves.iter_mut().filter(|it| it.form == wave.form);
                match halves.find(|it| it.mask.span().end <= lane) {
                    Some(half) => half.mask.append(&wave.mask),
                    None => own.waves.push(wave),
                }
            }
        }
        unite(&mut self.waiting, &outer.waiting);
        for (own, other) in self.senders.iter_mut().zip(&outer.senders) {
            if own.due < other.due {
                (own.due, own.nodes) = (other.due, Default::default());
            }
            if own.due == other.due {
                unite(&mut own.nodes, &other.nodes);
            }
        }
        let busy_outside = outer.busy.start + lane - 1..outer.busy.end + lane - 1;
        self.busy = hull(self.busy.clone(), busy_outside);
        (self.cells, self.load) = (cut + outer.cells, self.load + outer.load);
        (self.next, self.tip, self.lent) = (outer.next, outer.tip, self.lent | outer.lent);
        self.take_stock();
    }

    /// Works out anew what the trays hold.
    fn take_stock(&mut self) {
        for (slot, tray) in Slot::all().zip(&mut self.trays) {
            tray.waves.retain(|wave| !wave.mask.is_empty());
            let stages = tray.waves.iter().map(|wave| wave.form.group.stage());
            let stages = stages.chain(tray.singles.iter().map(|it| it.header.stage));
            tray.stages = stages.fold(0, |all, stage| all | stage.bit());
            match tray.stages {
                0 => self.occupied.remove(slot),
                _ => self.occupied.insert(slot),
            };
        }
    }
}
