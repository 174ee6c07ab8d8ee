//! The rays in a checkpoint: each is its text, or its cells and its tip.

use std::cell::RefCell;
use std::collections::HashSet;
use std::sync::Arc;

use super::cells::{restore_cells, store_cells};
use super::events::Sorter;
use crate::checkpoint::schema::{self, CELLS_IN_A_RECORD, Laid, Name};
use crate::checkpoint::{
    Names, Reader, Result, Writer, damaged, name_declared, require, too_many_cells, unnamed,
};
use crate::firmware::processor_code::RayId;
use crate::machine::block::{Body, Tip};
use crate::machine::image::recut;
use crate::machine::state::Machine;

const HEAD_IS_OFF: &str = "the head of `.Next` is off its ray";

impl Machine {
    /// `rays` has each ray's name.
    pub(super) fn store_rays(
        &self,
        records: &mut Writer<'_>,
        rays: &[String],
        names: &Names<'_>,
    ) -> Result<()> {
        for (id, name) in (0..).map(RayId).zip(rays) {
            let ray = self.processor.rays.get(id);
            let laid = self
                .blocks_of(id)
                .last()
                .map(|last| match (&last.tip, &last.body) {
                    (Some(tip), Body::Sparse(sparse)) => {
                        tip.store((last.place.end(), sparse.last_was_written), names)
                    }
                    _ => Err(unnamed("the end of a ray")),
                });
            records.record(&Some(schema::Ray {
                name: name.clone(),
                cycle: ray.cycle.iter().collect(),
                head: (ray.head.before, ray.head.arrives.saturating_sub(self.now)),
                laid: laid.transpose()?,
            }))?;
            if ray.first.is_none() {
                records.text(ray.text.chars())?;
            }
            self.store_laid(id, records, names)?;
        }
        records.record(&None::<schema::Ray>)
    }

    fn store_laid(&self, id: RayId, records: &mut Writer<'_>, names: &Names<'_>) -> Result<()> {
        let (sorter, mut before) = (RefCell::new(Sorter::default()), 0);
        let registers = self.sections(id).map(|mut section| {
            (sorter.borrow_mut()).add(std::mem::take(&mut section.pending), before, self.now);
            before += u64::from(section.cells);
            section
        });
        for (section, index) in recut(registers, |_| CELLS_IN_A_RECORD).zip(0..) {
            let cells = store_cells(&section, sorter.borrow_mut().take(index), self.now, names)?;
            records.record(&cells)?;
        }
        Ok(())
    }

    /// For a new machine at the stored instant. Gives the count of each ray's cells, 0 for a text.
    pub(super) fn restore_rays(
        &mut self,
        records: &mut Reader<'_>,
        registers: &[Name],
        names: &Names<'_>,
    ) -> Result<Vec<u64>> {
        let columns = columns(registers, names)?;
        let mut seen = HashSet::new();
        while let Some(stored) = records.record::<Option<schema::Ray>>()? {
            let id = self.processor.rays.find_or_make(&stored.name);
            let id = id.filter(|&id| seen.insert(id));
            let id = id.ok_or_else(|| damaged("a ray is there twice, or cannot have its name"))?;
            let ray = &mut self.processor.rays.list[id.0 as usize];
            self.spare_cells += std::mem::take(&mut ray.text).chars().count() as u64;
            ray.cycle = stored.cycle.chars().collect();
            let (before, delay) = stored.head;
            match &stored.laid {
                Some(laid) => {
                    require(before < laid.cells, HEAD_IS_OFF)?;
                    self.restore_laid((id, laid), records, &columns, names)?;
                }
                None => self.restore_text(id, records.text()?, before)?,
            }
            require(delay <= before, HEAD_IS_OFF)?;
            let head = &mut self.processor.rays.list[id.0 as usize].head;
            (head.before, head.arrives) = (before, self.now + delay);
        }
        let rays = (0..self.processor.rays.list.len() as u32).map(RayId);
        let ends = rays.map(|ray| self.blocks_of(ray).last().map_or(0, |it| it.place.end()));
        Ok(ends.collect())
    }

    /// `head` counts the symbols before the head of `.Next`.
    fn restore_text(&mut self, id: RayId, text: String, head: u64) -> Result<()> {
        self.take_cells(text.chars().count() as u64)?;
        let mut starts = text.char_indices().map(|it| it.0).chain([text.len()]);
        let bytes = usize::try_from(head).ok().and_then(|head| starts.nth(head));
        let ray = &mut self.processor.rays.list[id.0 as usize];
        ray.head.bytes = bytes.ok_or_else(|| damaged(HEAD_IS_OFF))?;
        ray.text = Arc::new(text);
        Ok(())
    }

    fn restore_laid(
        &mut self,
        (id, laid): (RayId, &Laid),
        records: &mut Reader<'_>,
        columns: &[Option<usize>],
        names: &Names<'_>,
    ) -> Result<()> {
        self.take_cells(laid.cells)?;
        let (now, mut failure) = (self.now, None);
        let starts = (0..laid.cells).step_by(CELLS_IN_A_RECORD as usize);
        let sections = starts.map_while(|start| {
            let cells = (laid.cells - start).min(CELLS_IN_A_RECORD.into()) as u32;
            let read =
                (records.record()).and_then(|it| restore_cells(&it, (cells, now), columns, names));
            read.map_err(|error| failure = Some(error)).ok()
        });
        let last = self.restore_ray(id, sections);
        if let Some(error) = failure {
            return Err(error);
        }
        let cycle = Arc::clone(&self.processor.rays.get(id).cycle);
        let tip = Box::new(Tip::restore(laid, cycle, now, names)?);
        let last = self
            .lead
            .own(last.ok_or_else(|| damaged("a ray has no cells"))?);
        (last.tip, last.at_tip().last_was_written) = (Some(tip), laid.last_was_written);
        Ok(())
    }

    fn take_cells(&mut self, cells: u64) -> Result<()> {
        let spare = self.spare_cells.checked_sub(cells);
        self.spare_cells = spare.ok_or_else(|| too_many_cells(&self.config))?;
        Ok(())
    }
}

/// For each register of the cells, its column in the records.
fn columns(stored: &[Name], names: &Names<'_>) -> Result<Vec<Option<usize>>> {
    let declared = name_declared(
        names
            .firmware
            .cell_registers
            .iter()
            .map(|it| it.name.clone()),
    );
    let columns = Vec::from_iter(
        declared
            .iter()
            .map(|name| stored.iter().position(|it| it == name)),
    );
    let are_all_declared = columns.iter().flatten().count() == stored.len();
    require(
        are_all_declared,
        "its cells have a register that is not declared",
    )
    .map(|()| columns)
}
