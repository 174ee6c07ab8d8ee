//! The run loop: the ways to drive a machine, and one instant.

use std::mem;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::arrange::arrange;
use super::fault::Fault;
use super::state::Machine;
use super::threads::Platform;
use super::wheel::{CYCLE, NEVER};
use crate::run::{Progress, Report};

impl Machine {
    /// Runs to the end: a halt, a fault or a limit.
    pub fn run(&mut self) -> Report {
        loop {
            if let Some(report) = self.run_while(|_| true) {
                return report;
            }
        }
    }

    /// Runs, and calls `go_on` every few milliseconds. If that says no, the run pauses with `None`.
    pub fn run_while(&mut self, mut go_on: impl FnMut(&Progress) -> bool) -> Option<Report> {
        self.run_until(NEVER, |machine| go_on(&machine.progress()))
    }

    /// As [`Machine::run_while`], but `go_on` sees the whole machine, and the run also pauses once
    /// every instant up to `instant` has run.
    pub(crate) fn run_until(
        &mut self,
        instant: u64,
        go_on: impl FnMut(&Self) -> bool,
    ) -> Option<Report> {
        let mut host = mem::take(&mut self.host);
        self.pause = instant;
        let report = self.run_batches(&mut host, go_on);
        (self.host, self.pause) = (host, NEVER);
        report
    }

    /// Whether the run is not over, and every instant up to `instant` has run.
    pub(crate) fn has_passed(&self, instant: u64) -> bool {
        let next = self.next_due();
        let goes_on = next != NEVER || self.is_part;
        self.report.is_none() && next > instant && goes_on && self.deadline >= instant
    }

    /// Runs the next instant in which anything is due, on this thread. Gives the report once the
    /// run is over.
    pub fn step(&mut self) -> Option<Report> {
        self.guarded(|machine| {
            while machine.advance() && machine.is_midway() {}
            machine.next_instant();
        });
        self.report.clone()
    }

    /// As `step`, but it also returns where the processor breaks off, so that the events of an
    /// endless instant can be taken before they fill the memory.
    pub(crate) fn step_part(&mut self) {
        self.guarded(|machine| {
            machine.advance();
            machine.next_instant();
        });
    }

    /// [`Machine::run_while`] with other threads than the host's.
    #[doc(hidden)]
    pub fn run_on(
        &mut self,
        platform: &mut impl Platform,
        mut go_on: impl FnMut(&Progress) -> bool,
    ) -> Option<Report> {
        self.run_batches(platform, |machine| go_on(&machine.progress()))
    }

    fn run_batches(
        &mut self,
        platform: &mut impl Platform,
        mut go_on: impl FnMut(&Self) -> bool,
    ) -> Option<Report> {
        while self.report.is_none() {
            self.guarded(|machine| machine.run_batch(platform));
            if self.has_passed(self.pause) || self.report.is_none() && !go_on(self) {
                break;
            }
        }
        self.report.clone()
    }

    /// Runs an instant, or more of one in which the processor broke off. `false` if the run is over.
    #[inline]
    fn advance(&mut self) -> bool {
        let Some(now) = self.next_instant() else {
            return false;
        };
        self.begin_cycle(now);
        self.run_instant(now);
        true
    }

    /// If `next` begins a cycle, arranges the blocks for it and says so.
    #[inline]
    pub(super) fn begin_cycle(&mut self, next: u64) -> bool {
        let begins = next.is_multiple_of(CYCLE) && next != self.now;
        if begins {
            arrange(&mut self.lead, next, &self.rules);
        }
        begins
    }

    #[inline]
    pub(super) fn run_instant(&mut self, now: u64) {
        self.now = now;
        self.lead.step(now, &self.rules);
        self.processor.step(now, &mut self.lead, &self.rules);
        let is_eventful = !self.lead.output.faults.is_empty()
            || self.lead.new_cells > self.spare_cells
            || self.processor.has_stopped() != self.stopped.is_some();
        if is_eventful && !self.is_midway() {
            self.conclude_instant();
        }
    }

    /// Whether the processor has yet to finish the instant `now`.
    pub(crate) fn is_midway(&self) -> bool {
        self.processor.resumes == self.now
    }

    /// When something is next due, or `NEVER`.
    #[inline]
    pub(super) fn next_due(&self) -> u64 {
        let cells = self.lead.agenda.occupied.next_due(self.now);
        cells.min(self.processor.next_due(self.now))
    }

    /// Ends the run if there is none to run.
    #[inline]
    pub(super) fn next_instant(&mut self) -> Option<u64> {
        if self.report.is_some() {
            return None;
        }
        let next = self.next_due();
        if next <= self.deadline.min(self.pause) {
            return Some(next);
        }
        if !self.has_passed(self.pause) {
            self.run_out(next);
        }
        None
    }

    pub(super) fn guarded(&mut self, run: impl FnOnce(&mut Self)) {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| run(self))) {
            self.end_with(Fault::panic(0, &*panic));
        }
    }
}
