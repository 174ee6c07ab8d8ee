//! The cells of a machine in a plain form, which depends on no kernel and no block size.

use super::block::{Section, Tip};
use super::state::Machine;
use crate::firmware::processor_code::RayId;

impl Machine {
    /// The ray's cells in order, with all that is due at them. None if it is still only its text.
    pub(crate) fn sections(&self, ray: RayId) -> impl Iterator<Item = Section> {
        let blocks = self.blocks_of(ray);
        blocks.map(|block| block.section(0..block.place.cells, self.now, &self.rules.firmware))
    }

    /// Gives a ray that has no cells yet these, however they are cut. There must be at least one.
    /// What is pending in them must be due at the next point of some grid after `self.now`.
    pub(super) fn restore_ray(
        &mut self,
        ray: RayId,
        sections: impl Iterator<Item = Section>,
        tip: Tip,
        last_was_written: bool,
    ) {
        let (mut last, mut before) = (None, 0);
        for mut section in sections {
            while section.cells > 0 {
                let rest = section.split_off(section.cells.min(self.rules.capacity(before)));
                let id = self.lead.add_block(ray, last, &section, &self.rules);
                self.processor.rays.list[ray.0 as usize]
                    .first
                    .get_or_insert(id);
                (last, before, section) = (Some(id), before + u64::from(section.cells), rest);
            }
        }
        let last = self.lead.own(last.expect("a ray has a cell"));
        (last.tip, last.at_tip().last_was_written) = (Some(Box::new(tip)), last_was_written);
    }
}
