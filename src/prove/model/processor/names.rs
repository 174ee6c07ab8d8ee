//! What a name stands for.
//!
//! A standard program has any number of rays, all alike. They lie in a pool. One that a command
//! uses is taken out under a name such as `‹1›`, and goes back when no register holds that name.

use std::rc::Rc;

use super::sketches::Sketch;
use super::strings::Held;
use super::{Access, Origin, Post, Routes, Text, Turn, cannot_follow};
use crate::firmware::constants::{COUNTER_RAY, PROGRAM_RAY, is_predefined};
use crate::firmware::processor_code::{RayName, RegisterId};
use crate::prove::model::scope::{ANY_OPERAND, ANY_VARIABLE, POOL, kind_of_ray};
use crate::prove::model::terms::Stop;

pub(super) enum Named {
    /// An index into the control's rays.
    Ray(usize),
    Register(RegisterId),
}

fn taken_name(number: usize) -> Rc<str> {
    format!("‹{number}›").into()
}

impl Turn<'_> {
    pub(super) fn touch_named_rays(&mut self) {
        let scope = &self.rules.scope;
        let inputs = scope.inputs.iter().map(|(ray, _)| ray);
        for ray in scope.firmware().rays.iter().chain(inputs) {
            self.touch(ray);
        }
        for ray in [PROGRAM_RAY, COUNTER_RAY, POOL]
            .into_iter()
            .filter(|_| scope.is_interpreter())
        {
            self.touch(ray);
        }
    }

    pub(super) fn touch(&mut self, ray: &str) -> usize {
        self.index_of(ray)
            .unwrap_or_else(|| self.add_ray(ray.into(), Origin::Untouched(ray.into())))
    }

    /// `@` of a register's name is a `firmware` fault here.
    pub(super) fn ray(&mut self, name: RayName) -> Result<usize, Stop> {
        match self.named(name)? {
            Named::Ray(ray) => Ok(ray),
            Named::Register(_) => Err(Stop::Dead),
        }
    }

    pub(super) fn named(&mut self, name: RayName) -> Result<Named, Stop> {
        let (scope, firmware) = (&self.rules.scope, self.rules.firmware());
        let register = match name {
            RayName::Fixed(ray) => {
                return Ok(Named::Ray(self.touch(&firmware.rays[ray.0 as usize])));
            }
            RayName::Held(register) => register,
        };
        let unknown = || {
            cannot_follow(&format!(
                "which ray `@{}` names",
                firmware.registers[register.0 as usize]
            ))
        };
        let held = self.read_register(register);
        if let Some(Sketch::Ray(ray)) = self.sketch(&held) {
            return self.index_of(ray).map(Named::Ray).ok_or_else(unknown);
        }
        let name = String::from_iter(self.pin(&held).ok_or_else(unknown)?.iter());
        if name.is_empty() {
            return Err(Stop::Dead);
        }
        if let Some(ray) = self
            .index_of(&name)
            .filter(|_| name != POOL && !self.is_taken(&name))
        {
            return Ok(Named::Ray(ray));
        }
        let is_ray = scope.program.rays().contains(&name)
            || (is_predefined(&name) && name != PROGRAM_RAY && name != COUNTER_RAY);
        match firmware.registers.iter().rposition(|it| *it == name) {
            Some(register) if !is_ray => Ok(Named::Register(RegisterId(register as u32))),
            // It might be the name of a ray in the pool.
            _ if scope.is_interpreter() || name == POOL => Err(unknown()),
            _ => Ok(Named::Ray(self.touch(&name))),
        }
    }

    /// If the register holds a stand-in, this chooses the ray that it names.
    pub(super) fn bind_stand_in(&mut self, register: RegisterId) {
        let Some(Sketch::Ray(name)) = self.sketch(&self.registers[register.0 as usize]) else {
            return;
        };
        let is_operand = &**name == ANY_OPERAND;
        let Some(pool) = self
            .index_of(POOL)
            .filter(|_| is_operand || &**name == ANY_VARIABLE)
        else {
            return;
        };
        let rays = self.control.rays.iter();
        let mut choices = Vec::from_iter(
            rays.filter(|it| self.is_taken(it) || (is_operand && is_predefined(it)))
                .cloned(),
        );
        let fresh = (1..).map(taken_name).find(|it| self.index_of(it).is_none());
        choices.extend(fresh);
        let name = choices.swap_remove(self.terms.choose(choices.len()));
        self.registers[register.0 as usize] = match self.is_taken(&name) {
            true => self.hold(&Text::Name(Rc::clone(&name))),
            false => Held::Known(name.chars().collect()),
        };
        if self.index_of(&name).is_none() {
            self.add_ray(name, self.routes[pool].0.clone());
        }
    }

    /// Whether the string is the name of one of the control's rays, outside the pool.
    pub(super) fn is_name(&self, string: &[char]) -> bool {
        let mut names = self.control.rays.iter();
        names.any(|name| name.chars().eq(string.iter().copied()))
    }

    /// Puts back into the pool each ray that nothing names, and numbers the others in the order of
    /// their mention. Then sorts the rays. The control must have the registers.
    pub(super) fn sort_rays(&mut self) -> Routes {
        let mut names = self.control.rays.clone();
        let taken = Vec::from_iter((0..names.len()).filter(|&ray| self.is_taken(&names[ray])));
        taken.iter().for_each(|&ray| names[ray] = POOL.into());
        let (control, mut count) = (&mut self.control, 0);
        let mut rename = |old: &str| {
            let ray = *taken.iter().find(|&&ray| *control.rays[ray] == *old)?;
            if &*names[ray] == POOL {
                count += 1;
                names[ray] = taken_name(count);
            }
            Some(Rc::clone(&names[ray]))
        };
        let fields = control.inbox.iter_mut().flat_map(|it| &mut it.fields);
        for text in control
            .registers
            .iter_mut()
            .chain(fields)
            .filter(|_| !taken.is_empty())
        {
            if let Text::Name(ray) = text {
                *ray = rename(ray).unwrap_or_else(|| Rc::clone(ray));
            }
        }
        if let Some(Access::Store { ray, .. }) = &mut control.access {
            *ray = rename(ray).unwrap_or_else(|| Rc::clone(ray));
        }
        for Post { ray, .. } in &mut control.posted {
            *ray = rename(ray).unwrap_or_else(|| Rc::clone(ray));
        }
        control.posted.sort();
        control.rays.clone_from(&names);
        control.rays.sort();
        control.rays.dedup();
        let routes = std::mem::take(&mut self.routes).into_iter().zip(&names);
        routes
            .map(|((from, edits), name)| {
                (from, edits, control.rays.partition_point(|it| it < name))
            })
            .collect()
    }

    pub(super) fn is_taken(&self, ray: &str) -> bool {
        let is_stand_in = [POOL, ANY_OPERAND, ANY_VARIABLE].contains(&ray);
        self.rules.scope.is_interpreter() && kind_of_ray(ray) == POOL && !is_stand_in
    }

    fn index_of(&self, ray: &str) -> Option<usize> {
        self.control.rays.iter().position(|it| &**it == ray)
    }

    fn add_ray(&mut self, name: Rc<str>, from: Origin) -> usize {
        self.control.rays.push(name);
        self.routes.push((from, Vec::new()));
        self.routes.len() - 1
    }
}
