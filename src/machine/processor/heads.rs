//! `x.Next`: the head by which the processor goes along a ray, at a constant cost a symbol.
//!
//! While a finite ray is only its text, the head works on that, and no cells are laid.

use std::sync::Arc;

use super::rays::Head;
use super::turn::{Break, Turn};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::{Operand, RayId, RayName, RegisterId};
use crate::firmware::symbol::Symbol;
use crate::machine::port::Cursor;

impl Turn<'_> {
    /// Says whether it is done. Otherwise the processor waits for the head, and tries again.
    pub(super) fn read_next(&mut self, to: RegisterId, name: RayName) -> Result<bool, Break> {
        let id = self.ray(name)?;
        let Some(mut head) = self.free_head(id) else {
            return Ok(false);
        };
        let ray = self.processor.rays.get(id);
        let symbol = if ray.is_plain_text() {
            let symbol = ray.text[head.bytes..].chars().next();
            head.bytes += symbol.map_or(0, char::len_utf8);
            symbol
        } else {
            let mut at = self.cursor(id, head);
            let symbol = Symbol(self.port.read(&mut at, CellRegisterId::RV)?).char();
            head.cursor = Some(match symbol {
                Some(_) => self.port.advance(at, self.now)?,
                None => at,
            });
            symbol
        };
        self.move_head(id, head, symbol.is_some().into());
        let register = self.register_mut(to);
        register.clear();
        register.extend(symbol);
        Ok(true)
    }

    /// As `read_next`. Where it breaks off the head has not moved, so it can be done again.
    pub(super) fn write_next(&mut self, name: RayName, value: Operand) -> Result<bool, Break> {
        let id = self.ray(name)?;
        let Some(mut head) = self.free_head(id) else {
            return Ok(false);
        };
        let value = self.resolve(value)?;
        let (length, ray) = (self.text(&value).len(), self.processor.rays.get(id));
        // A trace shows writes only to cells.
        if ray.is_plain_text() && head.bytes == ray.text.len() && self.port.rules.watch.is_none() {
            let processor = &mut *self.processor;
            let text = Arc::make_mut(&mut processor.rays.at(id).text);
            text.extend(value.text(self.firmware, &processor.registers));
            head.bytes = text.len();
            self.port.count_cells(length as u64);
        } else {
            let mut at = self.cursor(id, head);
            for index in 0..length {
                let symbol = Symbol::of(self.text(&value)[index]);
                self.write(&mut at, CellRegisterId::RV, symbol.0)?;
                at = self.port.advance(at, self.now)?;
            }
            head.cursor = Some(at);
        }
        self.move_head(id, head, length as u64);
        Ok(true)
    }

    fn free_head(&mut self, ray: RayId) -> Option<Head> {
        let head = self.processor.rays.get(ray).head;
        self.processor.resumes = head.arrives.max(self.now);
        (head.arrives <= self.now).then_some(head)
    }

    fn cursor(&mut self, ray: RayId, head: Head) -> Cursor {
        let first = self.processor.rays.touch(ray, &mut self.port);
        head.cursor.unwrap_or(Cursor::new(ray, first, head.before))
    }

    fn move_head(&mut self, ray: RayId, head: Head, cells: u64) {
        self.processor.rays.at(ray).head = Head {
            before: head.before + cells,
            arrives: self.now + cells,
            ..head
        };
    }
}
