//! The planes kernel, up to the handlers: it checks a stage for conflicts, merges the messages of
//! each type into one wave, and splits that among the handlers.

use std::mem;
use std::ops::Range;

use super::planes::Crowd;
use super::step::{SMALLEST_WAVE, Step};
use super::wave::{Values, Wave};
use crate::firmware::dispatch::{Choice, Test};
use crate::machine::Kernel;
use crate::machine::bits::{Mask, Question, View};
use crate::machine::calendar::Slot;
use crate::machine::message::{Header, Message, Stage};

/// The cost of a wave and of each of its lanes, in the units of `Desk::work`.
const WAVE_WORK: u64 = 40;
const LANE_WORK: u64 = 3;

impl Step<'_> {
    /// Runs one stage. `singles` are sorted by group.
    pub(super) fn run_in_waves(&mut self, stage: Stage, mut singles: &[Message]) {
        let mut leftovers = mem::take(&mut self.desk.leftovers);
        if stage.is_delivery() && self.is_contested(stage, singles) {
            leftovers.extend_from_slice(singles);
            self.break_up(&mut leftovers, |header| header.stage == stage);
            self.run_singly(&mut leftovers);
        } else {
            while let Some(header) = self.next_group(stage, singles) {
                let is_own = |message: &Message| message.header.group() == header.group();
                let own;
                (own, singles) = singles.split_at(singles.partition_point(is_own));
                self.run_group(header, own, &mut leftovers);
            }
            self.take_each(&leftovers);
        }
        leftovers.clear();
        self.desk.leftovers = leftovers;
    }

    /// Whether two messages meet, or one meets a waiting node.
    fn is_contested(&mut self, stage: Stage, singles: &[Message]) -> bool {
        if singles.len() > 1 && self.any_meet(singles) {
            return true;
        }
        let simd = self.rules.simd;
        let waiting = &self.block.waiting[stage.channel() as usize];
        let waves = self.block.trays[Slot::of(self.now).index()].waves.iter();
        let waves = waves.filter(|wave| wave.header.stage == stage);
        let masks = waves.map(|wave| &wave.mask).chain([waiting]);
        let mut masks = masks.filter(|mask| !mask.is_empty());
        let is_hit = |mask: &Mask| singles.iter().any(|message| mask.contains(message.cell));
        match (masks.next(), masks.next(), masks.next()) {
            (None, ..) => false,
            (Some(only), None, _) => is_hit(only),
            (Some(a), Some(b), None) => a.overlaps(b, simd) || is_hit(a) || is_hit(b),
            (Some(a), Some(b), Some(c)) => {
                let mut all = self.desk.pool.mask();
                let mut masks = [a, b, c].into_iter().chain(masks);
                let is_contested = masks.any(|mask| all.unite(mask, simd)) || is_hit(&all);
                self.desk.pool.take_back(all);
                is_contested
            }
        }
    }

    /// A header of the lowest group that is still to run.
    fn next_group(&self, stage: Stage, singles: &[Message]) -> Option<Header> {
        let waves = self.block.trays[Slot::of(self.now).index()].waves.iter();
        let headers = waves.map(|wave| wave.header).filter(|it| it.stage == stage);
        let headers = headers.chain(singles.first().map(|message| message.header));
        headers.min_by_key(|header| header.group())
    }

    fn run_group(&mut self, header: Header, mut singles: &[Message], leftovers: &mut Vec<Message>) {
        let mut parts = mem::take(&mut self.desk.parts);
        let waves = &mut self.block.trays[Slot::of(self.now).index()].waves;
        let mut index = 0;
        while index < waves.len() {
            match waves[index].header.group() == header.group() {
                true => parts.push(waves.swap_remove(index)),
                false => index += 1,
            }
        }
        // Those from a neighbouring block would only make the wave copy its values.
        if !parts.is_empty() && singles.len() < SMALLEST_WAVE && !self.effects(header).goes_on {
            leftovers.extend_from_slice(mem::take(&mut singles));
        }
        let spans = parts.iter().map(|wave| wave.mask.span());
        let span = hull(spans.chain(singles.iter().map(|it| Mask::span_of(it.cell))));
        let in_waves = parts.iter().map(|wave| wave.mask.count() as usize);
        let count = singles.len() + in_waves.sum::<usize>();
        if self.rules.kernel == Kernel::Auto && count < SMALLEST_WAVE + span.len() / 2 {
            leftovers.extend_from_slice(singles);
            for wave in &parts {
                leftovers.extend(wave.messages(&self.block.registers));
            }
        } else {
            self.desk.work += WAVE_WORK + LANE_WORK * span.len() as u64;
            let wave = self.merge(header, &mut parts, singles);
            self.run_wave(wave, (&parts, singles), leftovers);
        }
        while let Some(wave) = parts.pop() {
            wave.recycle(&mut self.desk.pool);
        }
        self.desk.parts = parts;
    }

    /// Takes the largest of the `parts`, and adds the messages of the others and the `singles`.
    fn merge(&mut self, header: Header, parts: &mut Vec<Wave>, singles: &[Message]) -> Wave {
        let (pool, simd, lanes) = (&mut self.desk.pool, self.rules.simd, self.block.lanes());
        let largest = (0..parts.len()).max_by_key(|&index| parts[index].mask.count());
        let mut wave = match largest {
            Some(index) => parts.swap_remove(index),
            None => Wave {
                header,
                mask: pool.mask(),
                values: Values::Constant(singles[0].value),
            },
        };
        let agrees = |values: &Values| values.is_same_source(&wave.values);
        if !(parts.iter().all(|part| agrees(&part.values))
            && singles.iter().all(|it| agrees(&Values::Constant(it.value))))
        {
            let registers = &self.block.registers;
            let view = wave.values.view(registers);
            let views = parts.iter().map(|part| part.values.view(registers));
            let views = views.chain(singles.iter().map(|it| View::constant(it.value)));
            let width = views
                .map(|it| it.width_beside(view.base()))
                .max()
                .unwrap_or(0);
            let own_width = view.width_beside(view.base());
            let mut planes = match wave.values {
                Values::Own(planes) if width <= own_width => planes,
                values => {
                    let span = wave.mask.span();
                    let planes = pool.copy(values.view(registers), span, (width, lanes), simd);
                    values.recycle(pool);
                    planes
                }
            };
            planes.fit(lanes);
            for part in parts.iter() {
                planes.blend(
                    &part.mask,
                    part.values.view(registers),
                    (width, lanes),
                    simd,
                );
            }
            singles
                .iter()
                .for_each(|it| planes.set(it.cell, it.value, lanes));
            wave.values = Values::Own(planes);
        }
        for part in parts.iter() {
            wave.mask.unite(&part.mask, simd);
        }
        singles.iter().for_each(|it| wave.mask.insert(it.cell));
        wave
    }

    fn run_wave(
        &mut self,
        wave: Wave,
        merged: (&[Wave], &[Message]),
        leftovers: &mut Vec<Message>,
    ) {
        let Wave {
            header,
            mask,
            mut values,
        } = wave;
        let (channel, reach) = (header.stage.channel(), mask.span());
        if let Values::Own(planes) = &mut values {
            planes.fit(self.block.lanes());
        }
        let mut decided = mem::take(&mut self.desk.decided);
        if let Some(statement) = header.resumes_at() {
            self.block.waiting[channel as usize].subtract(&mask, self.rules.simd);
            decided.push((statement, mask));
        } else if let Some(mask) = self.decide(header, mask, &values, &mut decided) {
            let strays = Wave {
                header,
                mask,
                values,
            };
            self.restore_senders(&strays, merged, leftovers);
            self.desk.pool.take_back(strays.mask);
            values = strays.values;
        }
        while let Some((entry, mask)) = decided.pop() {
            let mut later = decided
                .iter()
                .map(|&(entry, _)| self.dispatch.onward[entry]);
            let crowd = Crowd {
                mask,
                channel,
                shares_values: later.any(|effects| effects.reads_value),
                values: &mut values,
                reach: reach.clone(),
            };
            self.execute_for(crowd, entry);
        }
        values.recycle(&mut self.desk.pool);
        self.desk.decided = decided;
    }

    /// Sends the cells down the decision tree. Those for which it finds no handler come back.
    fn decide(
        &mut self,
        header: Header,
        mask: Mask,
        values: &Values,
        decided: &mut Vec<(usize, Mask)>,
    ) -> Option<Mask> {
        let (desk, simd) = (&mut *self.desk, self.rules.simd);
        let view = |operand| self.block.view(operand, values);
        let mut strays: Option<Mask> = None;
        let root = self
            .dispatch
            .root(header.kind, header.stage.channel(), false);
        let mut next = Some((root, mask));
        while let Some((choice, mut mask)) = next.take().or_else(|| desk.undecided.pop()) {
            let gathered = match self.dispatch.choices[choice as usize] {
                Choice::Ask { test, yes, no } => {
                    let question = match test {
                        Test::IsEmpty(a) => Question::IsEmpty(view(a)),
                        Test::Within(a, low, high) => Question::Within(view(a), low, high),
                        Test::Compare(a, relation, b) => {
                            Question::Compare(view(a), relation, view(b))
                        }
                    };
                    if let Some(answer) = question.common_answer() {
                        next = Some((if answer { yes } else { no }, mask));
                        continue;
                    }
                    let agreeing = mask.split_off(question, &mut desk.pool, simd);
                    for (choice, mask) in [(yes, agreeing), (no, mask)] {
                        match (mask.is_empty(), &next) {
                            (true, _) => desk.pool.take_back(mask),
                            (false, None) => next = Some((choice, mask)),
                            (false, Some(_)) => desk.undecided.push((choice, mask)),
                        }
                    }
                    continue;
                }
                Choice::Run { entry, head } => {
                    desk.fired[head.0 as usize] = true;
                    desk.delivered += u64::from(mask.count());
                    let entry = entry as usize;
                    let Some(earlier) = decided.iter_mut().find(|it| it.0 == entry) else {
                        decided.push((entry, mask));
                        continue;
                    };
                    &mut earlier.1
                }
                Choice::Scan => strays.get_or_insert_with(|| desk.pool.mask()),
            };
            gathered.unite(&mask, simd);
            desk.pool.take_back(mask);
        }
        strays
    }

    /// Breaks up a part of a merged wave, and gives each message the header that it came with.
    #[cold]
    fn restore_senders(&self, wave: &Wave, merged: (&[Wave], &[Message]), out: &mut Vec<Message>) {
        let (parts, mut singles) = (merged.0, merged.1.to_vec());
        singles.sort_unstable_by_key(|message| message.cell);
        out.extend(wave.messages(&self.block.registers).map(|message| {
            let single = singles.binary_search_by_key(&message.cell, |it| it.cell);
            let part = parts.iter().find(|part| part.mask.contains(message.cell));
            let header = part.map_or(message.header, |part| part.header);
            single.map_or(Message { header, ..message }, |index| singles[index])
        }));
    }
}

fn hull(spans: impl Iterator<Item = Range<usize>>) -> Range<usize> {
    let hull = spans.reduce(|all, one| all.start.min(one.start)..all.end.max(one.end));
    hull.unwrap_or_default()
}
