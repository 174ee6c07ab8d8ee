//! Which cells a superstep can change: the light cones of the busy cells and of the processor.

use std::ops::Range;

use super::survey::Segment;
use crate::firmware::processor_code::{ProcessorAction, RayId, RayName};
use crate::firmware::symbol::MOMENT;
use crate::machine::geometry::{Geometry, INNER, OUTER};
use crate::machine::state::Machine;
use crate::run::register_room;

/// The digits of a number that comes from a cell.
const LONGEST_NUMBER: usize = 10;

/// How far the processor can get along a ray by itself.
#[derive(Debug)]
pub(super) struct Grasp {
    /// For each statement that moves a head: its ray, unless `@` names it, and the most cells by
    /// which it can run ahead of a cell an instant.
    heads: Vec<(Option<RayId>, u64)>,
}

/// Ranges of cells in order, no two of which meet.
#[derive(Debug)]
pub(super) struct Stirred(Vec<(RayId, Range<u64>)>);

impl Grasp {
    pub(super) fn new(machine: &Machine) -> Self {
        let firmware = &machine.rules.firmware;
        let actions = || firmware.processor_code.iter().map(|it| &it.action);
        let loads = actions().filter_map(|action| match action {
            ProcessorAction::Load { at_most, .. } => at_most.map(|it| it as usize),
            _ => None,
        });
        let room = register_room(&machine.program, machine.config.register_width);
        let names = firmware.constants.iter().chain(&firmware.states);
        let longest = (names.map(|it| it.len()).chain(loads)).fold(room, usize::max);
        let heads = actions().filter_map(|action| match *action {
            ProcessorAction::ReadNext { ray, .. } => Some((ray, 0)),
            ProcessorAction::WriteNext { ray, .. } => Some((ray, longest.max(LONGEST_NUMBER))),
            _ => None,
        });
        let heads = heads.map(|(name, lead)| match name {
            RayName::Fixed(ray) => (Some(ray), lead as u64),
            RayName::Held(_) => (None, lead as u64),
        });
        let mut heads = Vec::from_iter(heads);
        heads.sort_unstable();
        heads.dedup();
        Self { heads }
    }

    /// Within so many instants the processor touches none but this many first cells of the ray.
    pub(super) fn cells(&self, machine: &Machine, ray: RayId, instants: u64) -> u64 {
        let processor = &machine.processor;
        let access = processor.accessed_cell().filter(|it| it.ray == ray);
        let accessed = access.map_or(0, |it| it.before) + instants / MOMENT;
        let leads = self
            .heads
            .iter()
            .filter(|it| it.0.is_none_or(|it| it == ray));
        let head = processor.rays.get(ray).head.before + instants;
        let reached = leads.map(|it| head.saturating_add(it.1));
        match processor.rays.counter == Some(ray) {
            // The host reads the counter's digits at every command.
            true => FAR,
            false => reached.fold(accessed, u64::max).min(FAR) + 2,
        }
    }

    /// The cells that it may touch, on each of these rays.
    pub(super) fn segments(
        &self,
        machine: &Machine,
        rays: impl Iterator<Item = RayId>,
        instants: u64,
    ) -> impl Iterator<Item = Segment> {
        rays.map(move |ray| Segment {
            ray,
            cells: 0..self.cells(machine, ray, instants),
            weight: 0,
        })
    }
}

/// Past the end of any ray, and safe to add to.
pub(super) const FAR: u64 = 1 << 62;

impl Stirred {
    /// All cells that can change, or get a message, within so many instants.
    pub(super) fn new(
        sources: impl Iterator<Item = Segment>,
        instants: u64,
        geometry: &Geometry,
    ) -> Self {
        let reach = geometry.reach(instants).map(|it| it as u64);
        let cones = sources.map(|Segment { ray, cells, .. }| {
            let start = cells.start.saturating_sub(reach[OUTER]);
            (ray, start..cells.end + reach[INNER])
        });
        let mut cones = Vec::from_iter(cones);
        cones.sort_unstable_by_key(|(ray, cells)| (*ray, cells.start));
        cones.dedup_by(|outer, inner| {
            let meet = inner.0 == outer.0 && outer.1.start <= inner.1.end;
            if meet {
                inner.1.end = inner.1.end.max(outer.1.end);
            }
            meet
        });
        Self(cones)
    }

    pub(super) fn has_any(&self, ray: RayId, cells: Range<u64>) -> bool {
        let passed = (self.0).partition_point(|it| (it.0, it.1.end) <= (ray, cells.start));
        (self.0.get(passed)).is_some_and(|it| it.0 == ray && it.1.start < cells.end)
    }
}
