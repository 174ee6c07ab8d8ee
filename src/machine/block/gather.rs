//! The planes kernel, up to the handlers: it checks a stage for conflicts, and sorts the messages of
//! each type into waves and leftovers.

use std::mem;

use arrayvec::ArrayVec;

use super::routine::{MOST_INPUTS, Shelf};
use super::step::{SMALLEST_WAVE, Step};
use super::wave::{Form, Values, Wave};
use crate::machine::bits::{Field, Mask, Shift, Spot};
use crate::machine::calendar::Slot;
use crate::machine::message::{Group, Message, Stage};
use crate::run::Kernel;

impl Step<'_> {
    /// Runs one stage. `singles` are sorted by group.
    #[inline]
    pub(super) fn run_in_waves(&mut self, stage: Stage, mut singles: &[Message]) {
        let mut leftovers = mem::take(&mut self.desk.leftovers);
        if stage.is_delivery() && self.is_contested(stage, singles) {
            leftovers.extend_from_slice(singles);
            self.break_up(&mut leftovers, |group| group.stage() == stage);
            self.run_singly(&mut leftovers);
        } else {
            while let Some(group) = self.next_group(stage, singles) {
                let count = singles.iter().take_while(|it| it.header.group() == group);
                let own;
                (own, singles) = singles.split_at(count.count());
                self.run_group(group, own, &mut leftovers);
            }
            self.take_each(&leftovers);
        }
        leftovers.clear();
        self.desk.leftovers = leftovers;
    }

    /// Whether two messages meet, or one meets a waiting node.
    #[inline]
    fn is_contested(&mut self, stage: Stage, singles: &[Message]) -> bool {
        if singles.len() > 1 && self.any_meet(singles) {
            return true;
        }
        let waiting = &self.block.waiting[stage.channel() as usize];
        let meet = |a: &Wave, b| Mask::meet(a.receivers(), b, self.rules.simd);
        let waves = self.block.trays[Slot::of(self.now).index()].waves.iter();
        let mut waves = waves.filter(|wave| wave.form.group.stage() == stage);
        while let Some(wave) = waves.next() {
            if singles.iter().any(|message| wave.reaches(message.cell))
                || !waiting.is_empty() && meet(wave, (waiting, Shift::None))
                || waves.clone().any(|other| meet(wave, other.receivers()))
            {
                return true;
            }
        }
        !waiting.is_empty() && singles.iter().any(|it| waiting.contains(it.cell))
    }

    /// The lowest that is still to run.
    #[inline]
    fn next_group(&self, stage: Stage, singles: &[Message]) -> Option<Group> {
        let waves = self.block.trays[Slot::of(self.now).index()].waves.iter();
        let groups = waves.map(|wave| wave.form.group);
        let groups = groups.chain(singles.first().map(|message| message.header.group()));
        groups.min().filter(|group| group.stage() == stage)
    }

    #[inline]
    fn run_group(&mut self, group: Group, singles: &[Message], leftovers: &mut Vec<Message>) {
        let (mut waves, first_loose) = (ArrayVec::<_, MOST_INPUTS>::new(), leftovers.len());
        let tray = &mut self.block.trays[Slot::of(self.now).index()].waves;
        while let Some(index) = tray.iter().rposition(|wave| wave.form.group == group) {
            let wave = tray.swap_remove(index);
            let (count, lanes) = (wave.mask.count() as usize, wave.mask.span().len());
            let is_thin = self.rules.kernel == Kernel::Auto && count < thinnest(lanes) / 2;
            if is_thin || waves.len() == MOST_INPUTS - 1 {
                leftovers.extend(wave.messages(&self.block.registers, self.dispatch));
                self.desk.pool.take_back(wave);
            } else {
                waves.push(wave);
            }
        }
        for message in singles {
            if !waves.iter_mut().any(|wave| self.absorb(wave, message)) {
                leftovers.push(*message);
            }
        }
        let loose = &leftovers[first_loose..];
        let is_crowd = self.is_crowd(loose);
        if is_crowd || !waves.is_empty() {
            let index = group.index(self.firmware);
            if self.desk.shelves.len() <= index {
                self.desk.shelves.resize_with(index + 1, || None);
            }
            let mut shelf: Box<Shelf> = self.desk.shelves[index].take().unwrap_or_default();
            if is_crowd && shelf.is_open_to(loose.len(), self.rules.kernel) {
                waves.push(self.wave_of(group, loose));
                leftovers.truncate(first_loose);
            }
            self.run_waves(&mut shelf, &mut waves, leftovers);
            self.desk.shelves[index] = Some(shelf);
        }
        while let Some(wave) = waves.pop() {
            self.desk.pool.take_back(wave);
        }
    }

    /// Adds the message to the wave if the wave can hold it as it is.
    #[inline]
    fn absorb(&mut self, wave: &mut Wave, message: &Message) -> bool {
        let (sender, value) = (wave.form.shift.sender(message.cell), message.value);
        let origin = message.header.origin_in_group(self.dispatch);
        let is_outside = sender >= self.block.cells;
        if !wave.has_room_for(origin, value)
            || sender == self.block.cells && self.block.next.is_none()
        {
            return false;
        }
        if let Values::Lent(register) = wave.form.values {
            let lanes = self.block.lanes();
            let register = &mut self.block.registers[register.index()];
            // The margin stands in for the neighbouring block's cell.
            if is_outside && register.field.holds(value.0) {
                register.set(sender, value, lanes);
            } else if is_outside || register.get(sender) != value {
                return false;
            }
        }
        wave.insert(sender, origin, value);
        true
    }

    /// Whether these would be cheaper as a wave.
    #[inline]
    fn is_crowd(&self, messages: &[Message]) -> bool {
        let lanes = || messages.iter().map(|message| Spot::of(message.cell).lane);
        match self.rules.kernel {
            Kernel::Planes => !messages.is_empty(),
            _ if messages.len() < SMALLEST_WAVE => false,
            _ => {
                messages.len() >= thinnest(lanes().max().unwrap_or(0) - lanes().min().unwrap_or(0))
            }
        }
    }

    /// Its form depends little on the messages, so that few routines are needed.
    fn wave_of(&mut self, group: Group, messages: &[Message]) -> Box<Wave> {
        let origin = |message: &Message| message.header.origin_in_group(self.dispatch);
        let field_up_to = |top: u32| Field::new(0, (top + 1).next_power_of_two() - 1);
        let largest = messages.iter().map(|it| it.value.0).max().unwrap_or(0);
        let mut wave = self.desk.pool.wave(&Form {
            group,
            shift: Shift::None,
            origin: field_up_to(group.last_origin(self.dispatch)),
            values: Values::Own(field_up_to(if largest > 0 { largest | 0xff } else { 0 })),
        });
        for message in messages {
            wave.insert(message.cell, origin(message), message.value);
        }
        wave
    }
}

/// The fewest messages over so many lanes that are worth making a wave of. To keep one, half do.
fn thinnest(lanes: usize) -> usize {
    SMALLEST_WAVE + lanes / 2
}
