//! How the processor reads and writes: its own registers, first cells, and whole rays.

use super::operand::Resolved;
use super::rays::{LONGEST_NEW_NAME, MOST_NEW_RAYS, Named};
use super::state::Access;
use super::turn::{Break, Turn};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::{Operand, RayId, RayName, RegisterId};
use crate::firmware::symbol::{MOMENT, Symbol};
use crate::firmware::value::{Domain, Value};
use crate::machine::events::Deed;
use crate::machine::fault::Fault;
use crate::machine::port::Cursor;
use crate::run::ErrorKind;
use crate::run::functions::{is_number, quote, too_wide};

impl Turn<'_> {
    #[inline(always)]
    pub(super) fn resolve(&mut self, operand: Operand) -> Result<Resolved, Break> {
        Ok(match operand {
            Operand::Constant(constant) => Resolved::Constant(constant),
            Operand::Register(register) => Resolved::Register(register),
            Operand::FirstCell(ray, register) => self.first_cell(ray, register)?.into(),
            Operand::Computed(id) => self.compute(id)?,
        })
    }

    /// The string of a constant or a register.
    #[inline(always)]
    pub(super) fn stored(&self, operand: Operand) -> Option<&[char]> {
        match operand {
            Operand::Constant(constant) => Some(&self.firmware.constants[constant.0 as usize]),
            Operand::Register(register) => Some(&self.processor.registers[register.0 as usize]),
            Operand::FirstCell(..) | Operand::Computed(_) => None,
        }
    }

    #[inline(always)]
    pub(super) fn text<'s>(&'s self, operand: &'s Resolved) -> &'s [char] {
        operand.text(self.firmware, &self.processor.registers)
    }

    #[inline]
    pub(super) fn register_mut(&mut self, register: RegisterId) -> &mut Vec<char> {
        self.processor.names[register.0 as usize] = None;
        &mut self.processor.registers[register.0 as usize]
    }

    #[inline]
    pub(super) fn ray(&mut self, name: RayName) -> Result<RayId, Break> {
        match self.named(name)? {
            Named::Ray(ray) => Ok(ray),
            Named::Register(register) => {
                let name = &self.firmware.registers[register.0 as usize];
                let why = format!("`@` gives the register `{name}`, where a ray is needed");
                Err(Fault::new(ErrorKind::Firmware, why).into())
            }
        }
    }

    /// The word for a value that is to go into a cell or a message. `place` names where.
    #[inline]
    pub(super) fn word(
        &mut self,
        operand: Operand,
        domain: &Domain,
        place: impl FnOnce() -> String,
    ) -> Result<u32, Break> {
        if let Some(word) = (self.stored(operand)).and_then(|it| self.firmware.word_of(it, domain))
        {
            return Ok(word);
        }
        let operand = self.resolve(operand)?;
        let string = self.text(&operand);
        let word = self.firmware.word_of(string, domain);
        word.ok_or_else(|| Fault::new(ErrorKind::Firmware, misfit(string, domain, &place())).into())
    }

    pub(super) fn set_first_cell(
        &mut self,
        name: RayName,
        register: CellRegisterId,
        value: Operand,
    ) -> Result<(), Break> {
        let (ray, declared) = (
            self.ray(name)?,
            &self.firmware.cell_registers[register.index()],
        );
        let word = self.word(value, &declared.domain, || format!("`{}`", declared.name))?;
        let mut first = self.first_of(ray);
        self.write(&mut first, register, word)
    }

    /// Reads one more cell into `to`, and says whether the string is complete.
    pub(super) fn load(
        &mut self,
        to: RegisterId,
        (name, register): (RayName, CellRegisterId),
        at_most: Option<u32>,
    ) -> Result<bool, Break> {
        let mut access = match self.processor.access {
            Some(access) => self.move_on(access)?,
            None => match self.named(name)? {
                Named::Register(from) => return Ok(self.copy(Resolved::Register(from), to)),
                Named::Ray(ray) => {
                    self.register_mut(to).clear();
                    self.begin(ray, Resolved::EMPTY)
                }
            },
        };
        let symbol = Symbol(self.port.read(&mut access.cursor, register)?).char();
        let touched = access.cursor.before as usize + 1;
        if symbol.is_some() && at_most.is_none() && touched > self.processor.room {
            let ray = format!("`{}`", self.processor.rays.get(access.cursor.ray).shown);
            return Err(
                Fault::new(ErrorKind::Program, too_wide(&ray, self.processor.width)).into(),
            );
        }
        self.register_mut(to).extend(symbol);
        Ok(self.finish(access, symbol.is_none() || at_most == Some(touched as u32)))
    }

    /// Writes one more cell, and says whether that was the empty one at the end.
    pub(super) fn store(
        &mut self,
        (name, register): (RayName, CellRegisterId),
        value: Operand,
    ) -> Result<bool, Break> {
        let mut access = match self.processor.access {
            Some(access) => self.move_on(access)?,
            None => match (self.resolve(value)?, self.named(name)?) {
                (source, Named::Register(to)) => return Ok(self.copy(source, to)),
                (source, Named::Ray(ray)) => self.begin(ray, source),
            },
        };
        let symbol = self
            .text(&access.source)
            .get(access.cursor.before as usize)
            .copied();
        self.write(&mut access.cursor, register, Symbol::from(symbol).0)?;
        Ok(self.finish(access, symbol.is_none()))
    }

    fn begin(&mut self, ray: RayId, source: Resolved) -> Access {
        let cursor = self.first_of(ray);
        Access { cursor, source }
    }

    fn move_on(&mut self, access: Access) -> Result<Access, Break> {
        let cursor = self.port.advance(access.cursor, self.now)?;
        Ok(Access { cursor, ..access })
    }

    fn finish(&mut self, access: Access, is_done: bool) -> bool {
        self.processor.access = (!is_done).then_some(access);
        if !is_done {
            self.processor.resumes = self.now + MOMENT;
        }
        is_done
    }

    fn copy(&mut self, from: Resolved, to: RegisterId) -> bool {
        let string = self.text(&from).to_vec();
        self.processor.spent.effort += string.len() as u64 / 16;
        *self.register_mut(to) = string;
        true
    }

    pub(super) fn write(
        &mut self,
        at: &mut Cursor,
        register: CellRegisterId,
        word: u32,
    ) -> Result<(), Break> {
        let before = self.port.read(at, register)?;
        self.port.write(at, register, word)?;
        let (ray, cell, watch) = (at.ray, at.before + 1, self.port.rules.watch.as_ref());
        if before != word && watch.is_some_and(|it| it.sees(ray, cell..=cell)) {
            let [old, new] = [before, word].map(|it| self.firmware.domain(register).decode(it));
            self.record(|| Deed::Wrote {
                ray,
                cell,
                register,
                old,
                new,
            });
        }
        Ok(())
    }

    fn first_cell(&mut self, name: RayName, register: CellRegisterId) -> Result<Value, Break> {
        let ray = self.ray(name)?;
        let mut first = self.first_of(ray);
        let word = self
            .port
            .read(&mut first, register)
            .expect("first blocks stay with the processor");
        Ok(self.firmware.domain(register).decode(word))
    }

    #[inline]
    fn first_of(&mut self, ray: RayId) -> Cursor {
        Cursor::new(ray, self.processor.rays.touch(ray, &mut self.port), 0)
    }

    #[inline]
    fn named(&mut self, name: RayName) -> Result<Named, Break> {
        match name {
            RayName::Fixed(ray) => Ok(Named::Ray(ray)),
            RayName::Held(register) => match self.processor.names[register.0 as usize] {
                Some(named) => Ok(named),
                None => self.look_up(register),
            },
        }
    }

    fn look_up(&mut self, register: RegisterId) -> Result<Named, Break> {
        let index = register.0 as usize;
        let (name, rays) = (&self.processor.registers[index], &mut self.processor.rays);
        if name.is_empty() {
            let why = format!(
                "`@{}` names nothing: the register is empty",
                self.firmware.registers[index]
            );
            return Err(Fault::new(ErrorKind::Firmware, why).into());
        }
        let named = rays.look_up(name).ok_or_else(|| {
            let why = format!(
                "`@` may make at most {MOST_NEW_RAYS} new rays, with names of up to {LONGEST_NEW_NAME} symbols"
            );
            Fault::new(ErrorKind::Limit, why)
        })?;
        self.processor.names[index] = Some(named);
        Ok(named)
    }
}

#[cold]
fn misfit(string: &[char], domain: &Domain, place: &str) -> String {
    match (domain, string) {
        (Domain::Range(low, high), _) => {
            let shown = match is_number(string) && string.len() <= 20 {
                true => string.iter().rev().collect(),
                false => quote(string),
            };
            format!("{place} cannot hold {shown}: its range is {low}..{high}")
        }
        (Domain::Listed(values), [_, _, ..])
            if values.iter().any(|it| matches!(it, Value::State(_))) =>
        {
            format!("{place} cannot hold {}", quote(string))
        }
        (_, [] | [_]) => format!(
            "{place} cannot hold {:?}",
            Value::from(string.first().copied())
        ),
        _ => format!("a cell takes one symbol, not {}", quote(string)),
    }
}
