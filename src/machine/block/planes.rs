//! The planes kernel's handlers: one pass of a routine over all the cells that its waves reach.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::routine::{MOST_OUTPUTS, Routine, Shelf};
use super::step::Step;
use super::wave::Wave;
use crate::firmware::cell_code::Neighbour;
use crate::firmware::tables::Channel;
use crate::machine::bits::{Mask, Shift, Spot, hull};
use crate::machine::calendar::Slot;
use crate::machine::circuit::Buffers;
use crate::machine::message::Message;

/// The cost of a pass apart from its lanes, in the units of `Desk::work`.
const PASS_WORK: u64 = 150;

impl Step<'_> {
    /// Runs waves of one group that meet nothing. What it cannot run goes to `leftovers`.
    #[inline]
    pub(super) fn run_waves(
        &mut self,
        shelf: &mut Shelf,
        waves: &mut [Box<Wave>],
        leftovers: &mut Vec<Message>,
    ) {
        let mut reach = 0..0;
        for wave in waves.iter_mut() {
            // Whether a message is retired depends on the order of all that the last cell does.
            if self.block.next.is_none() {
                let sender = wave.form.shift.sender(self.block.cells - 1);
                leftovers.extend(wave.extract(sender, &self.block.registers, self.dispatch));
            }
            reach = hull(reach, wave.mask.reach(wave.form.shift));
        }
        reach.end = reach.end.min(self.block.lanes() - 1);
        if reach.is_empty() {
            return;
        }
        if waves.len() > 1 {
            self.untangle(waves);
        }
        let routine = shelf.routine_for(waves, self);
        let routine = routine.filter(|routine| !self.waits_for_earlier_sends(routine, waves));
        let done = routine.map(|routine| self.run_routine(routine, waves, reach.clone()));
        let mut count: u32 = waves.iter().map(|wave| wave.mask.count()).sum();
        if done.as_ref() != Some(&reach) {
            let before = leftovers.len();
            let is_done =
                |cell| (done.as_ref()).is_some_and(|it| it.contains(&Spot::of(cell).lane));
            for wave in waves.iter() {
                let messages = wave.messages(&self.block.registers, self.dispatch);
                leftovers.extend(messages.filter(|message| !is_done(message.cell)));
            }
            count -= (leftovers.len() - before) as u32;
            if done.is_some() {
                shelf.discard();
            }
        }
        if waves[0].form.group.stage().is_delivery() {
            self.desk.delivered += u64::from(count);
        }
    }

    /// A pass that writes in place can read old values from one side only.
    fn untangle(&mut self, waves: &mut [Box<Wave>]) {
        let writes = self.effects(waves[0].form.group).writes;
        let reads =
            |wave: &Wave, shift| wave.form.shift == shift && wave.form.lender() & writes != 0;
        if waves.iter().any(|wave| reads(wave, Shift::Inward)) {
            for wave in waves.iter_mut().filter(|wave| reads(wave, Shift::Outward)) {
                wave.own_values(&self.block.registers, &mut self.desk.pool);
            }
        }
    }

    /// Whether a bare `wait` may last longer than the routine takes it to.
    #[inline]
    fn waits_for_earlier_sends(&self, routine: &Routine, waves: &[Box<Wave>]) -> bool {
        routine.shortest_bare_wait.is_some_and(|grid| {
            let until = grid.map_or(self.now, |grid| grid.after(self.now));
            let channel = waves[0].form.group.stage().channel() as usize;
            let mut later = self.block.senders.iter().filter(|it| it.due > until);
            later.any(|it| self.reaches_any(waves, &it.nodes[channel]))
        })
    }

    fn reaches_any(&self, waves: &[Box<Wave>], cells: &Mask) -> bool {
        let meets =
            |wave: &Wave| Mask::meet(wave.receivers(), (cells, Shift::None), self.rules.simd);
        waves.iter().any(|wave| meets(wave))
    }

    /// Gives the lanes that it has run.
    #[inline]
    fn run_routine(
        &mut self,
        routine: &Routine,
        waves: &mut [Box<Wave>],
        reach: Range<usize>,
    ) -> Range<usize> {
        if self.block.lent & routine.writes != 0 {
            self.call_in(routine.writes, waves);
        }
        let stage = waves[0].form.group.stage();
        if !stage.is_delivery() {
            let waiting = &mut self.block.waiting[stage.channel() as usize];
            (waves.iter()).for_each(|wave| waiting.subtract(&wave.mask, self.rules.simd));
        }
        let mut outputs = ArrayVec::<_, MOST_OUTPUTS>::new();
        for output in &routine.outputs {
            let mut wave = self.desk.pool.wave(&output.form);
            wave.mask.reserve(reach.clone());
            outputs.push(wave);
        }
        let mut buffers = Buffers::new();
        for wave in waves {
            wave.mask.cover(reach.clone());
            buffers.push(&mut wave.mask.lanes);
        }
        let (mut registers, mut passed) = (self.block.registers.iter_mut(), 0);
        for (id, _) in &routine.registers {
            buffers.extend(
                registers
                    .nth(id.index() - passed)
                    .map(|it| &mut it.lanes[..]),
            );
            passed = id.index() + 1;
        }
        for wave in &mut outputs {
            buffers.push(&mut wave.mask.lanes);
        }
        let done = (routine.program).run(&mut buffers, reach, &mut self.desk.scratch);
        drop(buffers);
        self.desk.work += PASS_WORK + routine.program.cost * done.len() as u64 / 16;
        self.block.busy = hull(self.block.busy.clone(), done.clone());
        while let Some(mut wave) = outputs.pop() {
            let index = outputs.len();
            wave.mask
                .settle(done.clone(), self.desk.scratch.count(index));
            self.send_wave(
                wave,
                routine.outputs[index].grid.after(self.now),
                stage.channel(),
            );
        }
        done
    }

    /// Has other waves copy the values that these may overwrite.
    fn call_in(&mut self, writes: u64, waves: &[Box<Wave>]) {
        self.block.lent = 0;
        for slot in self.block.occupied.with(Slot::of(self.now)) {
            for index in 0..self.block.trays[slot.index()].waves.len() {
                let other = &self.block.trays[slot.index()].waves[index];
                self.block.lent |= other.form.lender();
                if other.form.lender() & writes != 0 && self.reaches_any(waves, &other.mask) {
                    let other = &mut self.block.trays[slot.index()].waves[index];
                    other.own_values(&self.block.registers, &mut self.desk.pool);
                }
            }
        }
    }

    /// `channel` is the senders'.
    #[inline(always)]
    fn send_wave(&mut self, mut wave: Box<Wave>, due: u64, channel: Channel) {
        let (simd, shift) = (self.rules.simd, wave.form.shift);
        if shift == Shift::None {
            self.block.waiting[channel as usize].unite(&wave.mask, simd);
        } else {
            if self.dispatch.waits_for_sends {
                self.block.senders_at(due, channel).unite(&wave.mask, simd);
            }
            let (cell, to) = match shift {
                Shift::Outward => (self.block.cells - 1, Neighbour::Next),
                _ => (0, Neighbour::Previous),
            };
            if let Some(leaving) = wave.extract(cell, &self.block.registers, self.dispatch) {
                self.forward(Message { cell, ..leaving }, to, due);
            }
        }
        match wave.mask.is_empty() {
            true => self.desk.pool.take_back(wave),
            false => (self.block).post_wave(Slot::of(due), wave, &mut self.desk.agenda),
        }
    }
}
