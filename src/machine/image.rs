//! The cells of a machine in a plain form, which depends on no kernel and no block size.

use std::sync::Arc;

use super::block::Section;
use super::message::BlockId;
use super::state::Machine;
use crate::firmware::processor_code::RayId;

impl Machine {
    /// The ray's cells in order, with all that is due at them. None if it is still only its text.
    pub(crate) fn sections(&self, ray: RayId) -> impl Iterator<Item = Section> {
        let blocks = self.blocks_of(ray);
        blocks.map(|block| block.section(0..block.place.cells, self.now, &self.rules.firmware))
    }

    /// Gives a ray that has no cells yet these, however they are cut. What is pending in them must be
    /// due at the next point of some grid after `self.now`. Gives the last block, which needs a tip.
    pub(super) fn restore_ray(
        &mut self,
        ray: RayId,
        sections: impl Iterator<Item = Section>,
    ) -> Option<BlockId> {
        let (rules, mut last) = (Arc::clone(&self.rules), None);
        for section in recut(sections, |before| rules.capacity(before)) {
            let id = self.lead.add_block(ray, last, &section, &rules);
            self.processor.rays.list[ray.0 as usize]
                .first
                .get_or_insert(id);
            last = Some(id);
        }
        last
    }
}

/// The same cells in other pieces. `size` gives that of a piece from the count of cells before it.
pub(super) fn recut(
    mut sections: impl Iterator<Item = Section>,
    size: impl Fn(u64) -> u32,
) -> impl Iterator<Item = Section> {
    // `ready` has whole pieces, the next one last, and `before` counts the cells up to `held`.
    let (mut ready, mut held, mut before) = (Vec::new(), None::<Section>, 0);
    std::iter::from_fn(move || {
        while ready.is_empty() {
            let Some(next) = sections.next() else {
                return held.take().filter(|it| it.cells > 0);
            };
            let all = match &mut held {
                Some(held) => {
                    held.append(next);
                    held
                }
                None => held.insert(next),
            };
            let (mut cuts, mut end) = (Vec::new(), 0);
            while size(before) <= all.cells - end {
                (end, before) = (end + size(before), before + u64::from(size(before)));
                cuts.push(end);
            }
            if !cuts.is_empty() {
                let mut pieces = held.take()?.cut(&cuts).into_iter();
                held = pieces.next();
                ready.extend(pieces);
            }
        }
        ready.pop()
    })
}
