//! Where a rank has work, and where its rays end.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::firmware::processor_code::RayId;
use crate::machine::block::{Block, Body};
use crate::machine::state::Machine;

/// A sparse block has a crowd with at least so many messages, and each then weighs as much as this
/// many busy cells of a packed block.
const LEAST_CROWD: usize = 32;
const MESSAGE_WEIGHT: u64 = 48;
/// Busy cells this close together, and of about one density, are reported as one segment.
const WIDEST_GAP: u64 = 256;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Survey {
    /// By ray, and from the inside out.
    pub(super) busy: Vec<Segment>,
    /// The length of each ray whose tip it has, unless that is too short to share.
    pub(super) extents: Vec<(RayId, u64)>,
}

/// A range that has cells at which something is due. All such cells lie in one.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Segment {
    pub(super) ray: RayId,
    pub(super) cells: Range<u64>,
    /// How much work it is. 0 unless it has a crowd of messages.
    pub(super) weight: u64,
}

impl Machine {
    pub(super) fn survey(&self) -> Survey {
        let blocks = || self.lead.blocks.iter().flatten();
        let mut busy = Vec::from_iter(blocks().filter_map(|it| Segment::of(it)));
        busy.sort_unstable_by_key(|it| (it.ray, it.cells.start));
        busy.dedup_by(|outer, inner| inner.absorb(outer));
        let least = u64::from(self.rules.geometry.widest_zone());
        let tips = blocks().filter(|it| it.tip.is_some() && it.place.end() > least);
        Survey {
            busy,
            extents: tips.map(|it| (it.place.ray, it.place.end())).collect(),
        }
    }
}

impl Survey {
    pub(super) fn merged(surveys: impl Iterator<Item = Self>) -> Self {
        let mut all = Self::default();
        for survey in surveys {
            all.busy.extend(survey.busy);
            all.extents.extend(survey.extents);
        }
        all.busy.sort_unstable_by_key(|it| (it.ray, it.cells.start));
        all
    }
}

impl Segment {
    fn of(block: &Block) -> Option<Self> {
        (!block.occupied.is_empty()).then_some(())?;
        let (cells, weight) = match &block.body {
            Body::Packed(packed) => (packed.busy_cells(), packed.busy_cells().len() as u64),
            Body::Sparse(sparse) => {
                let messages = sparse.queues.iter().flat_map(|it| &it.messages);
                let cells = messages.map(|it| it.cell);
                let count = Some(cells.clone().count()).filter(|&it| it >= LEAST_CROWD);
                let weight = count.map_or(0, |it| it as u64 * MESSAGE_WEIGHT);
                (cells.clone().min()?..cells.max()? + 1, weight)
            }
        };
        let before = block.place.before;
        Some(Self {
            ray: block.place.ray,
            cells: before + u64::from(cells.start)..before + u64::from(cells.end),
            weight,
        })
    }

    pub(super) fn width(&self) -> u64 {
        self.cells.end - self.cells.start
    }

    fn absorb(&mut self, outer: &Self) -> bool {
        let [own, other] = [&*self, outer].map(|it| it.weight as f64 / it.width() as f64);
        let is_alike = own.max(other) <= 1.25 * own.min(other);
        let is_near = self.ray == outer.ray && outer.cells.start <= self.cells.end + WIDEST_GAP;
        if is_alike && is_near {
            self.cells.end = self.cells.end.max(outer.cells.end);
            self.weight += outer.weight;
        }
        is_alike && is_near
    }
}
