//! How the processor reads and writes: its own registers, first cells, and whole rays.

use super::rays::{MOST_NEW_RAYS, Named};
use super::{Break, Processor, Turn};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::{ConstantId, Operand, RayId, RayName, RegisterId};
use crate::firmware::symbol::{MOMENT, Symbol};
use crate::machine::events::Deed;
use crate::machine::fault::Fault;
use crate::machine::message::BlockId;
use crate::machine::worker::Worker;
use crate::run::ErrorKind;
use crate::run::functions::{quote, too_wide};

/// The longest name of a ray that `@` brings into being.
const LONGEST_NEW_NAME: usize = 1024;

/// An operand with its first cell, if any, already read.
#[derive(Debug, Clone, Copy)]
pub(super) enum Resolved {
    Constant(ConstantId),
    Register(RegisterId),
    Symbol(Option<char>),
}

/// A `.Register` access under way.
#[derive(Debug, Clone, Copy)]
pub(super) struct Access {
    ray: RayId,
    /// The cell touched last, and how many have been.
    block: BlockId,
    cell: u32,
    touched: usize,
    /// What a store writes.
    source: Resolved,
}

impl Processor {
    /// After blocks were cut or joined. The worker must have all of them.
    pub(in crate::machine) fn find_access_again(&mut self, worker: &Worker) {
        if let Some(access) = &mut self.access
            && let Some(first) = self.rays.get(access.ray).first
        {
            let cell = access.touched as u64 - 1;
            for block in worker.blocks_from(first).take_while(|it| it.before <= cell) {
                (access.block, access.cell) = (block.id, (cell - block.before) as u32);
            }
        }
    }
}

impl Turn<'_> {
    #[inline(always)]
    pub(super) fn resolve(&mut self, operand: Operand) -> Result<Resolved, Break> {
        Ok(match operand {
            Operand::Constant(constant) => Resolved::Constant(constant),
            Operand::Register(register) => Resolved::Register(register),
            Operand::FirstCell(ray, register) => Resolved::Symbol(self.first_cell(ray, register)?),
        })
    }

    #[inline(always)]
    pub(super) fn text<'s>(&'s self, operand: &'s Resolved) -> &'s [char] {
        operand.text(&self.firmware.constants, &self.processor.registers)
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

    /// A value that is to go into a cell.
    pub(super) fn symbol(&mut self, operand: Operand) -> Result<Symbol, Break> {
        let operand = self.resolve(operand)?;
        match self.text(&operand) {
            string @ ([] | [_]) => Ok(string.first().copied().into()),
            string => {
                let why = format!("a cell takes one symbol, not {}", quote(string));
                Err(Fault::new(ErrorKind::Firmware, why).into())
            }
        }
    }

    pub(super) fn set_first_cell(
        &mut self,
        name: RayName,
        register: CellRegisterId,
        value: Operand,
    ) -> Result<(), Break> {
        let (ray, value) = (self.ray(name)?, self.symbol(value)?);
        let declared = &self.firmware.cell_registers[register.index()];
        if !declared.can_hold(value) {
            let why = format!("`{}` cannot hold {value:?}", declared.name);
            return Err(Fault::new(ErrorKind::Firmware, why).into());
        }
        let first = self.processor.rays.touch(ray, self.worker, self.rules);
        self.write(first, 0, register, value)
    }

    /// Reads one more cell into `to`, and says whether the string is complete.
    pub(super) fn load(
        &mut self,
        to: RegisterId,
        (name, register): (RayName, CellRegisterId),
        at_most: Option<u32>,
    ) -> Result<bool, Break> {
        let access = match self.processor.access {
            Some(access) => self.move_on(access)?,
            None => match self.named(name)? {
                Named::Register(from) => return Ok(self.copy(Resolved::Register(from), to)),
                Named::Ray(ray) => {
                    self.register_mut(to).clear();
                    self.begin(ray, Resolved::Symbol(None))
                }
            },
        };
        let block = self.worker.block(access.block).ok_or(Break::Abroad)?;
        let symbol = block.get(access.cell, register).char();
        if symbol.is_some() && at_most.is_none() && access.touched > self.processor.room {
            let ray = format!("`{}`", self.processor.rays.get(access.ray).shown);
            return Err(
                Fault::new(ErrorKind::Program, too_wide(&ray, self.processor.width)).into(),
            );
        }
        self.register_mut(to).extend(symbol);
        Ok(self.finish(
            access,
            symbol.is_none() || at_most == Some(access.touched as u32),
        ))
    }

    /// Writes one more cell, and says whether that was the empty one at the end.
    pub(super) fn store(
        &mut self,
        (name, register): (RayName, CellRegisterId),
        value: Operand,
    ) -> Result<bool, Break> {
        let access = match self.processor.access {
            Some(access) => self.move_on(access)?,
            None => match (self.resolve(value)?, self.named(name)?) {
                (source, Named::Register(to)) => return Ok(self.copy(source, to)),
                (source, Named::Ray(ray)) => self.begin(ray, source),
            },
        };
        let symbol = self.text(&access.source).get(access.touched - 1).copied();
        self.write(access.block, access.cell, register, symbol.into())?;
        Ok(self.finish(access, symbol.is_none()))
    }

    fn begin(&mut self, ray: RayId, source: Resolved) -> Access {
        let block = self.processor.rays.touch(ray, self.worker, self.rules);
        Access {
            ray,
            block,
            cell: 0,
            touched: 1,
            source,
        }
    }

    fn move_on(&mut self, mut access: Access) -> Result<Access, Break> {
        let block = self.worker.block(access.block).ok_or(Break::Abroad)?;
        (access.block, access.cell) = match block.next {
            _ if access.cell + 1 < block.cells => (access.block, access.cell + 1),
            Some(next) => (next, 0),
            None => self.worker.grow(access.block, self.now, self.rules),
        };
        access.touched += 1;
        Ok(access)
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

    fn write(
        &mut self,
        id: BlockId,
        cell: u32,
        register: CellRegisterId,
        new: Symbol,
    ) -> Result<(), Break> {
        let block = self
            .worker
            .blocks
            .get_mut(id.index())
            .and_then(Option::as_mut);
        let block = block.ok_or(Break::Abroad)?;
        let (ray, old) = (block.ray, block.get(cell, register));
        block.set(cell, register, new, self.rules, &mut self.worker.desk);
        let cell = block.before + u64::from(cell) + 1;
        if old != new
            && self
                .rules
                .watch
                .as_ref()
                .is_some_and(|it| it.sees(ray, cell..=cell))
        {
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

    fn first_cell(
        &mut self,
        name: RayName,
        register: CellRegisterId,
    ) -> Result<Option<char>, Break> {
        let ray = self.ray(name)?;
        let first = self.processor.rays.touch(ray, self.worker, self.rules);
        let block = self
            .worker
            .block(first)
            .expect("first cells stay with the processor");
        Ok(block.get(0, register).char())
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
        let named = rays.look_up(name, name.len() <= LONGEST_NEW_NAME).ok_or_else(|| {
            let why = format!(
                "`@` may make at most {MOST_NEW_RAYS} new rays, with names of up to {LONGEST_NEW_NAME} symbols"
            );
            Fault::new(ErrorKind::Limit, why)
        })?;
        self.processor.names[index] = Some(named);
        Ok(named)
    }
}

impl Resolved {
    #[inline(always)]
    pub(super) fn text<'s>(
        &'s self,
        constants: &'s [Vec<char>],
        registers: &'s [Vec<char>],
    ) -> &'s [char] {
        match self {
            Self::Constant(constant) => &constants[constant.0 as usize],
            Self::Register(register) => &registers[register.0 as usize],
            Self::Symbol(symbol) => symbol.as_slice(),
        }
    }
}
