//! The part of a run that a trace holds.

use std::ops::RangeInclusive;

use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RayId;
use crate::machine::{Node, Watch};

#[derive(Debug, Clone)]
pub(crate) struct Window {
    /// In the order in which they are drawn. `None` is every ray on which something happens.
    pub(crate) rays: Option<Vec<RayId>>,
    /// From 1.
    pub(crate) cells: RangeInclusive<u64>,
    pub(crate) instants: RangeInclusive<u64>,
    /// The most messages delivered.
    pub(crate) limit: u64,
    /// Those that a diagram shows, the first in colour. At least one. All are recorded.
    pub(crate) registers: Vec<CellRegisterId>,
    /// Whether a diagram leaves the messages out. They are still recorded.
    pub(crate) hides_messages: bool,
    /// The instant after which the run pauses. `instants` ends no later.
    pub(crate) until: Option<u64>,
}

impl Default for Window {
    fn default() -> Self {
        Self {
            rays: None,
            cells: 1..=u64::MAX,
            instants: 0..=u64::MAX,
            limit: 250_000,
            registers: vec![CellRegisterId::RV, CellRegisterId::SV],
            hides_messages: false,
            until: None,
        }
    }
}

impl Window {
    /// The register whose values have colours.
    pub(super) fn coloured(&self) -> CellRegisterId {
        self.registers[0]
    }

    pub(super) fn has_cell(&self, ray: RayId, cell: u64) -> bool {
        self.cells.contains(&cell) && self.rays.as_ref().is_none_or(|rays| rays.contains(&ray))
    }

    /// Whether it is one of the window's cells, which the processor is not.
    pub(super) fn has_node(&self, node: Option<Node>) -> bool {
        node.is_some_and(|node| self.has_cell(node.ray, node.cell))
    }

    /// What the processor sends to itself belongs to no ray, so any choice of rays leaves it out.
    pub(super) fn has_flight(&self, from: Option<Node>, to: Option<Node>) -> bool {
        match (from, to) {
            (None, None) => self.rays.is_none() && self.cells.contains(&1),
            _ => self.has_node(from) || self.has_node(to),
        }
    }

    /// A cell more on each side, to see who sends the messages that come in.
    pub(super) fn watch(&self) -> Watch {
        Watch {
            rays: (self.rays.as_ref()).map(|rays| rays.iter().copied().collect()),
            cells: self.cells.start().saturating_sub(1)..=self.cells.end().saturating_add(1),
        }
    }
}
