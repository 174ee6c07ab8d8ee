//! Assignments, each in the order in which the ROM goes about it.

use super::endless::first_offset;
use super::plan::{Assignment, Place};
use super::rays::{REPLACE, Rays};
use super::{Cause, Ending, cost};
use crate::firmware::processor_code::Function;
use crate::firmware::symbol::MOMENT;
use crate::run::functions::{Functions, decrement, increment};

/// What assignments work on.
#[derive(Debug)]
pub(super) struct Store {
    pub(super) rays: Rays,
    pub(super) functions: Functions,
    /// The widest argument or result of a module's function.
    pub(super) width: u64,
    /// The longest string that a register can be loaded with.
    pub(super) register_room: u64,
    /// Roughly the symbols that the host has handled since it last looked at its clock.
    pub(super) work: u64,
    pub(super) scratch: Vec<char>,
}

/// Where a value goes, and the moments that the command has taken so far.
#[derive(Debug, Clone, Copy)]
pub(super) struct Target {
    pub(super) ray: usize,
    pub(super) place: u64,
    pub(super) moments: u64,
}

impl Target {
    pub(super) fn after(self, moments: u64) -> Self {
        Self {
            moments: self.moments + moments,
            ..self
        }
    }

    /// The moments of the whole command, once a shadow of `length` has been moved here.
    pub(super) fn written(self, length: u64) -> u64 {
        self.moments + cost::write(length, self.place == REPLACE)
    }
}

impl Store {
    /// Carries the command out, and gives its moments.
    #[inline(always)]
    pub(super) fn assign(&mut self, command: &Assignment) -> Result<u64, Ending> {
        let (place, moments) = match command.place {
            Place::Known(place, moments) => (place, moments),
            Place::On(ray) => self.packet(ray, 0)?,
        };
        let target = Target {
            ray: command.to,
            place,
            moments,
        };
        let [x, y, z] = command.arguments;
        match command.function {
            Function::Value => {
                let length = self.length(x)?;
                self.copy(target.after(cost::cast(length)), x, 0, length)
            }
            Function::Str => self.substring(target, x, y, z),
            Function::Comp => self.compare(target, x, y),
            Function::Next => self.count(target, x, true),
            Function::Previous => self.count(target, x, false),
            Function::Len => self.measure(target, x),
            Function::From => self.tail(target, x, y),
            Function::Chr => self.symbol_with_code(target, x),
            _ => self.module(target, command),
        }
    }

    /// The number on `ray` and the moments of sending it as a packet, `moments` into a command.
    #[inline(always)]
    pub(super) fn packet(&mut self, ray: usize, moments: u64) -> Result<(u64, u64), Ending> {
        let held = &mut self.rays.all[ray];
        match held.number() {
            Some(number) => {
                self.work += held.len();
                Ok((number, cost::packet(held.len())))
            }
            None => Err(self.failed_check(ray, moments + cost::CALL + 1)),
        }
    }

    /// How the number check ends, which reaches the first cell of `ray` after `moments`.
    #[cold]
    fn failed_check(&self, ray: usize, moments: u64) -> Ending {
        let held = &self.rays.all[ray];
        let digits = match &held.endless {
            Some(string) => first_offset(&[string], |offset| !string.at(offset).is_ascii_digit()),
            None => Some(
                held.symbols
                    .iter()
                    .take_while(|symbol| symbol.is_ascii_digit())
                    .count() as u64,
            ),
        };
        digits.map_or(Ending::Never, |digits| {
            let instants = cost::trip_instants(digits).saturating_add(moments * MOMENT);
            Ending::fault(Cause::NotANumber(ray), instants)
        })
    }

    #[inline(always)]
    pub(super) fn length(&self, ray: usize) -> Result<u64, Ending> {
        let ray = &self.rays.all[ray];
        match ray.endless {
            None => Ok(ray.len()),
            Some(_) => Err(Ending::Never),
        }
    }

    #[inline(always)]
    pub(super) fn copy(
        &mut self,
        target: Target,
        from: usize,
        skip: u64,
        count: u64,
    ) -> Result<u64, Ending> {
        self.work += count;
        self.rays.copy(
            target.ray,
            target.place,
            from,
            skip as usize,
            count as usize,
        )?;
        Ok(target.written(count))
    }

    pub(super) fn write_scratch(&mut self, target: Target) -> Result<u64, Ending> {
        self.work += self.scratch.len() as u64;
        self.rays.write(target.ray, target.place, &self.scratch)?;
        Ok(target.written(self.scratch.len() as u64))
    }

    fn measure(&mut self, target: Target, x: usize) -> Result<u64, Ending> {
        let length = self.length(x)?;
        let digits = self
            .rays
            .write_number(target.ray, target.place, length, &mut self.scratch)?;
        Ok(target
            .after(1 + cost::add_length(length) + cost::cast(digits))
            .written(digits))
    }

    fn symbol_with_code(&mut self, target: Target, x: usize) -> Result<u64, Ending> {
        let ray = &mut self.rays.all[x];
        let (code, last_cell) = match ray.endless.is_none() && ray.len() < cost::CHR_CELLS {
            true => (ray.number(), ray.len() + 1),
            false => (None, cost::CHR_CELLS),
        };
        self.scratch.clear();
        self.scratch
            .extend(code.and_then(|code| char::from_u32(code as u32)));
        self.write_scratch(target.after(last_cell - 1 + cost::answer(self.scratch.len() as u64)))
    }

    /// `Next`, or else `Previous`.
    #[inline(always)]
    fn count(&mut self, target: Target, x: usize, up: bool) -> Result<u64, Ending> {
        if self.rays.all[x].number().is_none() {
            return Err(self.failed_check(x, target.moments + cost::CALL));
        }
        let digits = self.rays.all[x].len();
        self.work += digits;
        let change = if up { cost::INCREMENT } else { cost::DECREMENT };
        let target = target.after(cost::cast(digits) + cost::write(digits, true) + change);
        if (target.ray, target.place) != (x, REPLACE) {
            return self.count_apart(target, x, up);
        }
        self.rays.count(x, up)?;
        let digits = self.rays.all[x].len();
        Ok(target.after(cost::cast(digits)).written(digits))
    }

    fn count_apart(&mut self, target: Target, x: usize, up: bool) -> Result<u64, Ending> {
        self.scratch.clone_from(&self.rays.all[x].symbols);
        match up {
            true => increment(&mut self.scratch),
            false => decrement(&mut self.scratch),
        }
        self.write_scratch(target.after(cost::cast(self.scratch.len() as u64)))
    }
}
