//! `x.Next`. Where a head stands is not kept: it reads any symbol, and may write into any cell.

use std::rc::Rc;

use super::{Access, Turn, cannot_follow};
use crate::firmware::processor_code::{Operand, RayName, RegisterId};
use crate::firmware::value::Value;
use crate::prove::model::cell::Edit;
use crate::prove::model::set::Set;
use crate::prove::model::terms::Stop;

/// A head that may need more instants than this may need any number.
const LONGEST_MOVE: u64 = 128;

impl Turn<'_> {
    pub(super) fn read_next(
        &mut self,
        at: usize,
        to: RegisterId,
        ray: RayName,
    ) -> Result<Option<usize>, Stop> {
        let Some(ray) = self.free_head(ray)? else {
            return Ok(self.wait_for_head(at));
        };
        self.control
            .heads
            .insert(Rc::clone(&self.control.rays[ray]), Some(1));
        self.registers[to.0 as usize] = self.any_of(Set::symbols().or(&Set::of([Value::Empty])));
        Ok(Some(at + 1))
    }

    pub(super) fn write_next(
        &mut self,
        at: usize,
        ray: RayName,
        value: Operand,
    ) -> Result<Option<usize>, Stop> {
        let Some(ray) = self.free_head(ray)? else {
            return Ok(self.wait_for_head(at));
        };
        let value = self.read(value)?;
        if !value.is_empty() {
            let needs = self.longest(&value).filter(|&it| it <= LONGEST_MOVE);
            self.control
                .heads
                .insert(Rc::clone(&self.control.rays[ray]), needs);
            if self.routes[ray].1.last() != Some(&Edit::Overwrite) {
                self.edit(ray, Edit::Overwrite)?;
            }
        }
        Ok(Some(at + 1))
    }

    /// The ray, in the cases in which its head has arrived.
    fn free_head(&mut self, name: RayName) -> Result<Option<usize>, Stop> {
        let ray = self.ray(name)?;
        let name = &self.control.rays[ray];
        if self.is_taken(name) {
            return Err(cannot_follow("`.Next` on a ray of a standard program"));
        }
        self.control.access = None;
        let is_moving = self.control.heads.contains_key(name) && self.terms.choose(2) == 0;
        if !is_moving {
            self.control.heads.remove(name);
        }
        Ok((!is_moving).then_some(ray))
    }

    fn wait_for_head(&mut self, at: usize) -> Option<usize> {
        self.control.access = Some(Access::Head);
        let next = self
            .rules
            .abstraction
            .clock
            .phase(u64::from(self.control.phase) + 1);
        self.pause(at, Some(next))
    }
}
