//! The rays of a trace, each as a row of columns: its cells, and one more on each side.
//!
//! Column 0 is the processor where the lane starts at cell 1, which is so next to every ray.

use std::collections::{BTreeMap, HashMap};

use super::model::{History, Message};
use super::window::Window;
use crate::firmware::processor_code::RayId;
use crate::firmware::value::Value;
use crate::machine::{Machine, Node};

/// This many cells at the start of the window are shown even if nothing happens in them.
const IDLE_CELLS: u64 = 32;

#[derive(Debug)]
pub(super) struct Lanes {
    pub(super) list: Vec<Lane>,
    of_ray: HashMap<RayId, usize>,
}

#[derive(Debug)]
pub(super) struct Lane {
    pub(super) name: String,
    /// Whether the program names the ray.
    pub(super) is_own: bool,
    /// The cell in column 1.
    pub(super) first: u64,
    /// The registers of each cell as the window opens.
    pub(super) cells: Vec<Vec<Value>>,
}

/// Where a message is drawn.
#[derive(Debug, Clone, Copy)]
pub(super) struct Course {
    /// `None` where the processor sends it to itself.
    pub(super) lane: Option<usize>,
    pub(super) from: usize,
    pub(super) to: usize,
}

impl Lanes {
    pub(super) fn new(history: &History, window: &Window, start: &Machine, end: &Machine) -> Self {
        let ends = history.messages.iter().flat_map(|it| [it.from, it.to]);
        let ends = ends.flatten().map(|node| (node.ray, node.cell));
        let written = history.changes.iter().map(|it| (it.ray, it.cell));
        let mut spans = BTreeMap::new();
        for (ray, cell) in (ends.chain(written)).filter(|&(ray, cell)| window.has_cell(ray, cell)) {
            let (low, high) = spans.entry(ray).or_insert((cell, cell));
            (*low, *high) = (cell.min(*low), cell.max(*high));
        }
        let is_own = |ray| {
            let name = end.ray_name(ray);
            end.program().rays().iter().any(|own| own == name) && end.ray_named(name) == Some(ray)
        };
        let rays = window.rays.clone().unwrap_or_else(|| {
            let mut rays = Vec::from_iter(spans.keys().copied());
            rays.sort_by_cached_key(|&ray| (!is_own(ray), end.ray_name(ray) == "Program"));
            rays
        });

        let declared = end.program().firmware().cell_registers.iter();
        let blank = Vec::from_iter(declared.map(|register| register.initial()));
        let (lowest, highest) = (*window.cells.start(), *window.cells.end());
        let last_idle = lowest.saturating_add(IDLE_CELLS - 1).min(highest);
        let known = start.all_rays().count();
        let lane = |&ray: &RayId| {
            // `@` may have made the ray since.
            let is_known = (ray.0 as usize) < known;
            let (mut first, mut last) = spans.get(&ray).copied().unwrap_or((lowest, lowest));
            if first <= last_idle {
                let extent = if is_known { start.extent(ray) } else { 1 };
                (first, last) = (lowest, last.max(extent.min(last_idle)));
            }
            let cells = match is_known {
                true => start.cells(ray, first..=last),
                false => (first..=last).map(|_| blank.clone()).collect(),
            };
            Lane {
                name: end.ray_name(ray).to_owned(),
                is_own: is_own(ray),
                first,
                cells,
            }
        };
        Self {
            list: rays.iter().map(lane).collect(),
            of_ray: rays.into_iter().zip(0..).collect(),
        }
    }

    /// The lane and the column of a cell in the window, or next to it.
    pub(super) fn place(&self, ray: RayId, cell: u64) -> (usize, usize) {
        let lane = self.of_ray[&ray];
        (lane, (cell + 1 - self.list[lane].first) as usize)
    }

    pub(super) fn course(&self, message: &Message) -> Course {
        let place = |node: Option<Node>| node.map(|node| self.place(node.ray, node.cell));
        let (from, to) = (place(message.from), place(message.to));
        Course {
            lane: from.or(to).map(|(lane, _)| lane),
            from: from.map_or(0, |(_, column)| column),
            to: to.map_or(0, |(_, column)| column),
        }
    }
}
