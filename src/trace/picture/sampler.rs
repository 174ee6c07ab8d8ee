//! Pauses a run once a moment and reads a register. No event is recorded, so any kernel can run.
//!
//! How far the run and the ray will go is not known beforehand. So when an axis is full, every
//! other sample is dropped, and the step is doubled.

use std::cmp::Reverse;

use super::{Axis, Picture};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::MOMENT;
use crate::firmware::value::Value;
use crate::machine::{Machine, Spaced};
use crate::run::Report;
use crate::trace::palette::Palette;
use crate::trace::window::Window;

/// The most pixels either way.
const SIDE: usize = 4096;

struct Sampler {
    ray: RayId,
    register: CellRegisterId,
    /// What the register holds in a cell that nothing has reached.
    blank: u32,
    /// `None` where the picture is to be as wide as what happens. Cells past a row's end are then
    /// drawn blank, even on an endless ray.
    last_cell: Option<u64>,
    cells: Axis,
    moments: Axis,
    rows: Vec<Vec<u32>>,
    /// The length of the longest row.
    width: usize,
}

/// As [`Machine::run_or_pause`], with the picture beside the report. There must be a ray.
pub(in crate::trace) fn sample(
    machine: &mut Machine,
    window: &Window,
    mut go_on: impl FnMut(&Machine) -> bool,
) -> (Option<Report>, Picture) {
    let mut sampler = Sampler::new(machine, window);
    while let Some(instant) = sampler
        .next_instant()
        .filter(|it| it <= window.instants.end())
    {
        match machine.run_until(instant, &mut go_on) {
            // After a fault that does not let the machine settle, its last instant is unfinished.
            Some(report) if report.rays.is_none() || machine.progress().instant < instant => break,
            None if !machine.has_passed(instant) || !go_on(machine) => {
                return (None, sampler.finish(machine));
            }
            _ => sampler.add_row(machine),
        }
    }
    let report = machine.run_or_pause(window.until, go_on);
    (report, sampler.finish(machine))
}

impl Sampler {
    fn new(machine: &Machine, window: &Window) -> Self {
        let register = window.coloured();
        let chosen = window.rays.iter().flatten().next().copied();
        let (first, last) = (*window.cells.start(), *window.cells.end());
        let last_cell = (last < u64::MAX || first == last).then_some(last);
        let opens = machine.progress().instant.max(*window.instants.start());
        Self {
            ray: chosen.unwrap_or_else(|| longest_ray(machine)),
            register,
            blank: machine.program().firmware().domain(register).initial_word(),
            last_cell,
            cells: Axis {
                first,
                step: last_cell.map_or(1, |last| (last - first) / SIDE as u64 + 1),
            },
            moments: Axis {
                first: opens.div_ceil(MOMENT),
                step: 1,
            },
            rows: Vec::new(),
            width: 1,
        }
    }

    fn next_instant(&self) -> Option<u64> {
        let since = self.moments.step.checked_mul(self.rows.len() as u64)?;
        self.moments.first.checked_add(since)?.checked_mul(MOMENT)
    }

    fn add_row(&mut self, machine: &Machine) {
        // The new row has an even index, so it is one of those that stay.
        if self.rows.len() == SIDE {
            halve(&mut self.rows);
            self.moments.step *= 2;
        }
        let last = (self.last_cell).unwrap_or_else(|| self.last_in_use(machine));
        let span = last.saturating_sub(self.cells.first);
        while span / self.cells.step >= SIDE as u64 {
            self.rows.iter_mut().for_each(halve);
            (self.cells.step, self.width) = (2 * self.cells.step, self.width.div_ceil(2));
        }
        let Axis { first, step } = self.cells;
        let count = (span / step) as usize + 1;
        self.width = self.width.max(count);
        let cells = Spaced { first, step, count };
        self.rows
            .push(machine.sample(self.ray, self.register, cells));
    }

    /// The last cell that has come into being, or the one before if that holds nothing: a ray
    /// ends in an empty cell, which would only add a blank column.
    fn last_in_use(&self, machine: &Machine) -> u64 {
        let extent = machine.extent(self.ray);
        let blank = machine.program().firmware().domain(self.register).initial();
        let last = machine.cell(self.ray, extent);
        let is_unused = last[CellRegisterId::RV.index()] == Value::Empty
            && last[self.register.index()] == blank;
        extent - u64::from(is_unused)
    }

    fn finish(mut self, machine: &Machine) -> Picture {
        for row in &mut self.rows {
            row.resize(self.width, self.blank);
        }
        let domain = machine.program().firmware().domain(self.register);
        Picture {
            program: machine.program().clone(),
            ray: machine.ray_name(self.ray).to_owned(),
            register: self.register,
            cells: self.cells,
            moments: self.moments,
            palette: Palette::new(domain, self.rows.iter().flatten().copied()),
            rows: self.rows,
        }
    }
}

/// Of the program's own rays, if it has any, the first with the longest input.
fn longest_ray(machine: &Machine) -> RayId {
    let own = machine.program().rays().iter();
    let own = own.filter_map(|name| machine.ray_named(name));
    (own.min_by_key(|&ray| Reverse(machine.extent(ray)))).unwrap_or(RayId(0))
}

/// Keeps the first, the third and so on.
fn halve<T>(samples: &mut Vec<T>) {
    *samples = std::mem::take(samples).into_iter().step_by(2).collect();
}
