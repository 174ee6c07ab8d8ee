//! How the processor reads and writes first cells and whole rays.

use std::rc::Rc;

use super::names::Named;
use super::strings::{Held, ranks_of};
use super::{Access, Text, Turn};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::constants::PROGRAM_RAY;
use crate::firmware::processor_code::{Operand, RayName, RegisterId};
use crate::firmware::symbol::MOMENT;
use crate::firmware::value::{StateId, Value};
use crate::prove::model::abstraction::Place;
use crate::prove::model::cell::Edit;
use crate::prove::model::scope::command_forms;
use crate::prove::model::set::Set;
use crate::prove::model::terms::Stop;

impl Turn<'_> {
    pub(super) fn read_first_cell(
        &mut self,
        ray: RayName,
        register: CellRegisterId,
    ) -> Result<Held, Stop> {
        let ray = self.ray(ray)?;
        if let Some(held) = self.first_cells.get(&(ray, register)) {
            return Ok(held.clone());
        }
        let edits = self.routes[ray].1.iter().rev();
        let earlier = edits
            .take_while(|it| **it != Edit::Overwrite)
            .find_map(|edit| match edit {
                Edit::Read(it, class) | Edit::Write(it, class) if *it == register => {
                    Some(class.clone())
                }
                _ => None,
            });
        let class = match earlier {
            Some(class) => class,
            None => {
                let classes = self.classes(ray, Place::Register(register));
                let class = classes[self.terms.choose(classes.len())].clone();
                self.edit(ray, Edit::Read(register, class.clone()))?;
                class
            }
        };
        let held = self.any_of(class);
        let held = self.with_states_named(held);
        self.first_cells.insert((ray, register), held.clone());
        Ok(held)
    }

    /// The class of a string in a place of the ray. One that does not fit is a `firmware` fault.
    pub(super) fn classify(&mut self, ray: usize, place: Place, held: &Held) -> Result<Set, Stop> {
        let (firmware, classes) = (self.rules.firmware(), self.classes(ray, place));
        let mut term = self.term(held);
        for (state, name) in (0..)
            .map(|it| Value::State(StateId(it)))
            .zip(&firmware.states)
        {
            let is_named = classes.iter().any(|class| class.contains(state))
                && match held {
                    Held::Known(string) => string[..] == name[..],
                    Held::Unknown(_) => {
                        self.terms.set(term).meets(&ranks_of(name)) && self.terms.choose(2) == 0
                    }
                };
            if is_named {
                term = self.terms.constant(state);
                break;
            }
        }
        self.terms.classify(term, &classes)
    }

    fn classes(&self, ray: usize, place: Place) -> Vec<Set> {
        let abstraction = &self.rules.abstraction;
        let view = &abstraction.views[abstraction.view_of(&self.control.rays[ray])];
        view.classes(self.rules.firmware(), place).into_owned()
    }

    /// A read of a whole string takes any count of moments, and gives any string.
    pub(super) fn load(
        &mut self,
        to: RegisterId,
        ray: RayName,
        register: CellRegisterId,
    ) -> Result<(), Stop> {
        let fetches = match self.control.access.take() {
            Some(Access::Load { fetches }) => {
                // The string may be too wide.
                self.may_abort()?;
                fetches
            }
            Some(Access::Store { .. } | Access::Head) | None => match self.named(ray)? {
                Named::Register(from) => {
                    self.registers[to.0 as usize] = self.read_register(from);
                    return Ok(());
                }
                Named::Ray(ray) => {
                    let is_program = &*self.control.rays[ray] == PROGRAM_RAY;
                    self.rules.scope.is_interpreter()
                        && is_program
                        && register == CellRegisterId::SV
                }
            },
        };
        self.control.access = (self.terms.choose(2) == 0).then_some(Access::Load { fetches });
        self.registers[to.0 as usize] = match fetches && self.control.access.is_none() {
            true => {
                let forms = command_forms();
                let form = self.terms.choose(forms.len());
                self.command(&forms[form])
            }
            false => self.any_of(Set::strings()),
        };
        Ok(())
    }

    /// Writes one more cell.
    pub(super) fn store(
        &mut self,
        ray: RayName,
        register: CellRegisterId,
        value: Operand,
    ) -> Result<(), Stop> {
        let is_first = self.control.access.is_none();
        let (ray, (symbol, rest)) = match self.control.access.take() {
            Some(Access::Store {
                ray,
                rest: Text::Known(rest),
            }) => (self.touch(&ray), self.split(&Held::Known(rest))),
            Some(Access::Store {
                ray,
                rest: Text::Among(set),
            }) => (
                self.touch(&ray),
                (self.any_of(set.clone()), Text::Among(set)),
            ),
            Some(Access::Store {
                rest: Text::Name(_),
                ..
            }) => unreachable!("`split` keeps no name"),
            Some(Access::Load { .. } | Access::Head) | None => {
                match (self.read(value)?, self.named(ray)?) {
                    (value, Named::Register(to)) => {
                        self.registers[to.0 as usize] = value;
                        return Ok(());
                    }
                    (value, Named::Ray(ray)) => (ray, self.split(&value)),
                }
            }
        };
        let goes_on = !self.is_in(&symbol, &Set::of([Value::Empty]));
        let class = self.classify(ray, Place::Register(register), &symbol)?;
        self.control.access = goes_on.then(|| Access::Store {
            ray: Rc::clone(&self.control.rays[ray]),
            rest,
        });
        if !is_first {
            return self.edit(
                ray,
                Edit::WriteNext {
                    register,
                    class,
                    moves_mark: goes_on,
                },
            );
        }
        self.edit(ray, Edit::Write(register, class))?;
        if goes_on {
            self.edit(ray, Edit::Mark)
        } else {
            Ok(())
        }
    }

    pub(super) fn after_access(&mut self, at: usize) -> Option<usize> {
        let later = self
            .rules
            .abstraction
            .clock
            .phase(u64::from(self.control.phase) + MOMENT);
        self.pause(at, self.control.access.is_some().then_some(later))
    }

    /// A string's first symbol, or nothing; and the `rest` of an access.
    fn split(&mut self, string: &Held) -> (Held, Text) {
        let or_empty = |set: &Set| set.or(&Set::of([Value::Empty]));
        if let Held::Known(string) = string {
            let (first, rest) = string.split_at(string.len().min(1));
            return (Held::Known(first.into()), Text::Known(rest.into()));
        }
        if self.is_in(string, &or_empty(&Set::symbols())) {
            return (string.clone(), Text::Known(Rc::new([])));
        }
        let symbols = if self.is_in(string, &Set::numbers(0, None)) {
            Set::digits()
        } else {
            Set::symbols()
        };
        (
            self.any_of(symbols.clone()),
            Text::Among(or_empty(&symbols)),
        )
    }
}
