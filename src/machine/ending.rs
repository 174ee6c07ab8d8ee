//! How a run ends: the stop, settling, the choice among faults, and the report.

use std::fmt::Write;
use std::mem;
use std::sync::Arc;

use super::fault::{Exhibit, Fault};
use super::state::Machine;
use super::wheel::NEVER;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::symbol::MOMENT;
use crate::firmware::tables::Channel;
use crate::run::LAST_INSTANT;
use crate::run::functions::{QUOTED, blame};
use crate::run::{ErrorKind, Report, RunError};

/// The slowest message takes this many moments to cross a cell and come back.
const SLOWEST_ROUND_TRIP: u64 = 16;

impl Machine {
    /// Acts on what the instant `now` has brought: faults, the stop, too many cells.
    #[cold]
    pub(super) fn conclude_instant(&mut self) {
        let faults = mem::take(&mut self.lead.output.faults);
        let can_settle = faults.iter().all(Fault::is_abort);
        let first = faults.into_iter().min_by_key(|fault| {
            let node = (fault.node).map(|it| (self.ray_name(it.ray), it.ray, it.cell, it.channel));
            (
                fault.kind != ErrorKind::Internal,
                node.is_none(),
                node,
                fault.kind,
            )
        });
        match first {
            Some(fault) if !can_settle => return self.end_with(fault),
            Some(abort) => {
                self.processor.abort();
                self.fault = Some(self.abort.get_or_insert((abort, self.now)).clone());
            }
            None => {}
        }
        let Some(spare) = self
            .spare_cells
            .checked_sub(mem::take(&mut self.lead.new_cells))
        else {
            return self.end_with(Fault::new(ErrorKind::MaxCells, ""));
        };
        self.spare_cells = spare;
        if self.processor.has_stopped() && self.stopped.is_none() {
            self.begin_settling(self.now, self.config.max_cells - spare);
        }
    }

    /// After a stop at the instant `stopped`, when the rays had so many cells.
    pub(super) fn begin_settling(&mut self, stopped: u64, cells: u64) {
        (self.stopped, self.cells_at_stop) = (Some(stopped), cells);
        Arc::make_mut(&mut self.rules).is_settling = true;
        // Settling is no part of the run's time, but it too must end.
        let trips = cells.saturating_mul(SLOWEST_ROUND_TRIP * MOMENT);
        let allowed = self.config.last_instant().saturating_add(trips);
        self.deadline = stopped.saturating_add(allowed).min(LAST_INSTANT);
    }

    pub(super) fn has_panicked(&self) -> bool {
        let mut faults = self.lead.output.faults.iter();
        faults.any(|fault| fault.kind == ErrorKind::Internal)
    }

    /// Ends the run, in which nothing is due before `next`.
    #[cold]
    pub(super) fn run_out(&mut self, next: u64) {
        if next != NEVER {
            self.now = self.deadline;
            return self.end_with(Fault::new(ErrorKind::MaxMoments, ""));
        }
        if self.stopped.is_none() {
            let why = "it is in SMAU mode, and no message is on its way";
            let entered =
                (self.processor.rom_site).map(|site| Exhibit::new("the mode was set", site));
            return self.end_with(Fault::new(ErrorKind::Deadlock, why).showing(entered));
        }
        let rays = &self.processor.rays;
        let strings = rays
            .reported
            .iter()
            .map(|&ray| rays.string(ray, &self.lead));
        self.report = Some(Report {
            rays: Some(self.program.rays().iter().cloned().zip(strings).collect()),
            messages: Some(self.lead.output.delivered),
            counter: rays.counter.and_then(|ray| rays.string(ray, &self.lead)),
            ..self.bare_report()
        });
    }

    /// Ends the run without settling.
    pub(super) fn end_with(&mut self, fault: Fault) {
        self.fault = Some((fault, self.now));
        self.report = Some(self.bare_report());
    }

    fn bare_report(&self) -> Report {
        Report {
            rays: None,
            commands: self.processor.commands,
            instants: self.stopped.unwrap_or(self.now),
            messages: None,
            counter: None,
            error: (self.fault.as_ref()).map(|(fault, instant)| self.describe(fault, *instant)),
        }
    }

    pub(super) fn describe(&self, fault: &Fault, instant: u64) -> RunError {
        let (kind, config) = (fault.kind, &self.config);
        let line = self.processor.line(&self.rules.firmware);
        let limit = |limit| RunError::limit(kind, limit, line, instant);
        let mut error = match (kind, fault.quoted) {
            (ErrorKind::MaxMoments, _) => return limit(config.last_instant() / MOMENT),
            (ErrorKind::MaxCommands, _) => return limit(self.processor.commands),
            (ErrorKind::MaxCells, _) => return limit(config.max_cells),
            (ErrorKind::Program, Some(ray)) => {
                let symbols = self
                    .processor
                    .rays
                    .symbols(ray, CellRegisterId::RV, &self.lead);
                let (name, string) = (self.ray_name(ray), Vec::from_iter(symbols.take(QUOTED + 1)));
                let why = blame(&fault.why, name, &string);
                RunError::program(&why, line, instant, Some(name.to_owned()))
            }
            (ErrorKind::Program, None) if fault.node.is_none() => {
                RunError::program(&fault.why, line, instant, None)
            }
            _ => {
                let (name, place, why) = (kind.name(), self.place(fault), &fault.why);
                RunError {
                    line,
                    instant: Some(instant),
                    ray: fault.node.map(|node| self.ray_name(node.ray).to_owned()),
                    cell: fault.node.map(|node| node.cell),
                    channel: fault.node.map(|node| node.channel),
                    ..RunError::new(kind, format!("{name} at instant {instant}{place}: {why}"))
                }
            }
        };
        for Exhibit { site, role } in &fault.exhibits {
            let site = &self.rules.firmware.sites[site.0 as usize];
            // The insides of the stock firmware say nothing about an SI program's own fault.
            if kind != ErrorKind::Program || !site.stock {
                let text = site.text.lines().next().unwrap_or_default().trim();
                let _ = write!(
                    error.message,
                    "\n  {role} at {}:{}: {text}",
                    site.file, site.line
                );
            }
        }
        error
    }

    fn place(&self, fault: &Fault) -> String {
        let Some(node) = fault.node else {
            let is_placed = fault.kind != ErrorKind::Internal;
            return if is_placed { " in the processor" } else { "" }.to_owned();
        };
        let channel = match node.channel {
            Channel::Real => "real",
            Channel::Shadow => "shadow",
        };
        format!(
            " in cell {} of `{}`, {channel} channel",
            node.cell,
            self.ray_name(node.ray)
        )
    }
}
