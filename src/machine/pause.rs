//! A run that is paused at an instant, and its state as it then stands.

use super::state::Machine;
use super::wheel::NEVER;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::Symbol;
use crate::run::Report;

/// Evenly spaced cells of a ray. The last must have a number below 2⁶⁴.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spaced {
    /// From 1.
    pub(crate) first: u64,
    pub(crate) step: u64,
    pub(crate) count: usize,
}

impl Machine {
    /// As [`Machine::run_while`]. If the run lasts past the instant `until`, it pauses there, and
    /// the report is of the machine as it stands.
    pub(crate) fn run_or_pause(
        &mut self,
        until: Option<u64>,
        mut go_on: impl FnMut(&Self) -> bool,
    ) -> Option<Report> {
        if let Some(until) = until {
            if let Some(report) = self.run_until(until, &mut go_on) {
                return Some(report);
            }
            if !self.has_passed(until) {
                return None;
            }
            // A run that has been aborted only settles, and its fault must not go unreported.
            if self.fault.is_none() {
                return Some(self.report_as_it_stands(until));
            }
        }
        self.run_until(NEVER, go_on)
    }

    /// Lets the time pass up to a pause. The last instant that was run may depend on the kernel.
    pub(crate) fn idle_until(&mut self, instant: u64) {
        if self.has_passed(instant) {
            self.now = self.now.max(instant);
        }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.report.is_some()
    }

    /// The rays and the counts so far, with no error.
    pub(crate) fn report_as_it_stands(&self, instants: u64) -> Report {
        let (rays, progress) = (&self.processor.rays, self.progress());
        let strings = (rays.reported.iter()).map(|&ray| rays.string(ray, &self.lead));
        Report {
            rays: Some(self.program.rays().iter().cloned().zip(strings).collect()),
            commands: progress.commands,
            instants,
            messages: progress.messages,
            error: None,
            counter: rays.counter.and_then(|ray| rays.string(ray, &self.lead)),
        }
    }

    /// The word that one register holds in each of `cells`, as its `Domain` encodes it. The time
    /// does not grow with the distance between them.
    pub(crate) fn sample(&self, ray: RayId, register: CellRegisterId, cells: Spaced) -> Vec<u32> {
        let places = (0..cells.count as u64).map(|index| cells.first - 1 + index * cells.step);
        let (mut places, mut words) = (places.peekable(), Vec::with_capacity(cells.count));
        let mut last = None;
        for block in self.blocks_of(ray) {
            while let Some(place) = places.next_if(|&place| place < block.place.end()) {
                words.push(block.get((place - block.place.before) as u32, register));
            }
            last = Some(block);
        }
        let word = |symbol: Option<char>| Symbol::from(symbol).0;
        match last {
            _ if register != CellRegisterId::RV => {
                let initial = self.rules.firmware.domain(register).initial_word();
                words.resize(cells.count, initial);
            }
            Some(block) => words.extend(places.map(|place| {
                let skipped = (place - block.place.end()) as usize;
                word((block.tip.as_ref()).and_then(|tip| tip.beyond(skipped).next()))
            })),
            None => {
                let ray = self.processor.rays.get(ray);
                let (mut text, mut read) = (ray.text.chars(), 0);
                let length = text.clone().count();
                words.extend(places.map(|place| {
                    let place = place as usize;
                    word(match place.checked_sub(length) {
                        None => text.nth(place - std::mem::replace(&mut read, place + 1)),
                        Some(beyond) => beyond.checked_rem(ray.cycle.len()).map(|at| ray.cycle[at]),
                    })
                }));
            }
        }
        words
    }
}
