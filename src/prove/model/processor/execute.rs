//! The processor's operations.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::strings::Held;
use super::{Mode, Post, Turn, cannot_follow};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::{
    ComputationId, Function, Operand, Place, ProcessorAction, RayName, RegisterId, SentType,
};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Channel, TypeId};
use crate::prove::model::abstraction::{self, Phase};
use crate::prove::model::cell::{Edit, Message};
use crate::prove::model::set::Set;
use crate::prove::model::terms::Stop;

/// After this many operations in one go, a loop's counters are abstracted.
const MOST_OPERATIONS: usize = 20_000;

/// Operations of one case that reach one ray, or the processor itself.
const MOST_ACCESSES: usize = 256;

impl Turn<'_> {
    /// Runs until time must pass or a handler ends. It breaks off a loop, and then leaves `next`.
    pub(super) fn execute(&mut self) -> Result<(), Stop> {
        let (mut loop_heads, mut operations) = (FxHashMap::default(), 0);
        while let Some(at) = self.next {
            if let Some(kept) = self.rules.abstraction.kept_at.get(&at) {
                self.forget_all_but(kept);
            }
            self.next = self
                .perform(at)
                .inspect_err(|_| self.control.paused = Some(at))?;
            operations += 1;
            if let Some(head) = self.next.filter(|&next| next <= at) {
                let choices = self.terms.choices_made();
                if loop_heads
                    .insert(head, choices)
                    .is_some_and(|before| before < choices || operations > MOST_OPERATIONS)
                {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Gives the operation that follows in this instant.
    fn perform(&mut self, at: usize) -> Result<Option<usize>, Stop> {
        let (firmware, clock, now) = (
            self.rules.firmware(),
            self.rules.abstraction.clock,
            self.control.phase,
        );
        match firmware.processor_code[at].action {
            ProcessorAction::Assign {
                to,
                place,
                function,
                ref arguments,
            } => self.assign(to, place, function, arguments)?,
            ProcessorAction::Load {
                to,
                ray,
                register,
                at_most: _,
            } => {
                self.load(to, ray, register)?;
                return Ok(self.after_access(at));
            }
            ProcessorAction::Store {
                ray,
                register,
                value,
            } => {
                self.store(ray, register, value)?;
                return Ok(self.after_access(at));
            }
            ProcessorAction::SetFirstCell {
                ray,
                register,
                value,
            } => {
                let (ray, value) = (self.ray(ray)?, self.read(value)?);
                let class = self.classify(ray, abstraction::Place::Register(register), &value)?;
                self.edit(ray, Edit::Write(register, class))?;
            }
            ProcessorAction::Send {
                grid,
                channel,
                to,
                kind,
                ref fields,
            } => self.send((grid, channel, to), kind, fields)?,
            ProcessorAction::Wait(Some(grid)) => {
                return Ok(self.pause(at, Some(clock.after(now, grid)?)));
            }
            ProcessorAction::Wait(None) => return Ok(self.pause(at, self.control.departs)),
            ProcessorAction::ReadNext { to, ray } => return self.read_next(at, to, ray),
            ProcessorAction::WriteNext { ray, value } => return self.write_next(at, ray, value),
            ProcessorAction::Branch(ref guard, otherwise) => {
                return Ok(Some(if self.holds(guard)? {
                    at + 1
                } else {
                    otherwise
                }));
            }
            ProcessorAction::Jump(target) => return Ok(Some(target)),
            ProcessorAction::Goto(label) => return self.goto(at, label).map(Some),
            ProcessorAction::SetmodeSmau => {
                (self.control.mode, self.control.entered) = (Mode::Smau, Some(at));
                return Ok(None);
            }
            ProcessorAction::SetmodeSi => self.control.mode = Mode::LeavingSmau,
            ProcessorAction::End if self.control.mode == Mode::LeavingSmau => {
                self.control.mode = Mode::Si;
                return Ok(Some(self.control.entered.take().map_or(0, |at| at + 1)));
            }
            ProcessorAction::End => return Ok(None),
            ProcessorAction::Stop => {
                (self.control.mode, self.control.paused) = (Mode::Stopped, Some(at));
                return Ok(None);
            }
            // `--max-commands` may end the run here.
            ProcessorAction::Fetched => self.may_abort()?,
            ProcessorAction::Abort(..) | ProcessorAction::RanOff => return Err(Stop::Abort),
            ProcessorAction::Fault(_) => return Err(Stop::Dead),
        }
        Ok(Some(at + 1))
    }

    /// With no time to wait for, it goes straight on.
    pub(super) fn pause(&mut self, at: usize, until: Option<Phase>) -> Option<usize> {
        (self.control.paused, self.control.resumes) = (until.map(|_| at), until);
        until.is_none().then_some(at + 1)
    }

    fn assign(
        &mut self,
        to: RegisterId,
        place: Place,
        function: Function,
        arguments: &[Operand],
    ) -> Result<(), Stop> {
        let value = match (function, arguments) {
            (Function::Value, &[Operand::Register(from)])
                if matches!(place, Place::Replace)
                    && self.rules.abstraction.loose.contains(&from) =>
            {
                self.registers[from.0 as usize].clone()
            }
            _ => {
                let arguments = arguments.iter().map(|&it| self.read(it));
                let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
                self.apply(function, &arguments)?
            }
        };
        let old = self.registers[to.0 as usize].clone();
        self.registers[to.0 as usize] = match place {
            Place::Replace => value,
            Place::Append => self.splice(old, None, value)?,
            Place::At(place) => {
                let place = self.read(place)?;
                self.splice(old, Some(place), value)?
            }
        };
        Ok(())
    }

    /// An expression in a guard.
    pub(super) fn compute(&mut self, id: ComputationId) -> Result<Held, Stop> {
        let computation = &self.rules.firmware().computations[id.0 as usize];
        for op in &computation.code {
            if let ProcessorAction::Assign {
                to,
                place,
                function,
                ref arguments,
            } = op.action
            {
                self.assign(to, place, function, arguments)?;
            }
        }
        Ok(self.read_register(computation.result))
    }

    fn goto(&mut self, at: usize, label: Operand) -> Result<usize, Stop> {
        let (label, labels) = (self.read(label)?, &self.rules.firmware().labels);
        if let Some(label) = self.pin(&label) {
            return Ok(*labels.get(&label[..]).unwrap_or(&(at + 1)));
        }
        let mut targets = Vec::from_iter(labels.values().copied().chain([at + 1]));
        targets.sort_unstable();
        targets.dedup();
        Ok(targets[self.terms.choose(targets.len())])
    }

    fn send(
        &mut self,
        (grid, channel, to): (Grid, Channel, Option<RayName>),
        kind: SentType,
        fields: &[Operand],
    ) -> Result<(), Stop> {
        let (firmware, clock, now) = (
            self.rules.firmware(),
            self.rules.abstraction.clock,
            self.control.phase,
        );
        let kind = match kind {
            SentType::Fixed(kind) => kind,
            SentType::Held(number) => {
                let number = self.read(number)?;
                let number = self
                    .pin(&number)
                    .ok_or_else(|| cannot_follow("a message type that is computed"))?;
                *firmware
                    .type_of_number
                    .get(&number[..])
                    .unwrap_or(&TypeId::UNKNOWN)
            }
        };
        let due = clock.after(now, grid)?;
        self.control.departs = clock.later(now, self.control.departs, due);
        let values = fields
            .iter()
            .map(|&it| self.read(it))
            .collect::<Result<Vec<_>, _>>()?;
        if values.len() != firmware.fields(kind).len() {
            return Err(Stop::Dead);
        }
        let Some(to) = to else {
            let fields = values.iter().map(|it| self.generalise(it)).collect();
            self.control.inbox.push(Message {
                due,
                channel,
                kind,
                fields,
            });
            return few_enough(self.control.inbox.len());
        };
        let ray = self.ray(to)?;
        let fields = (0..)
            .zip(&values)
            .map(|(index, it)| self.classify(ray, abstraction::Place::Field(kind, index), it));
        let fields: Vec<_> = fields.collect::<Result<_, _>>()?;
        let is_remembered = self.rules.abstraction.remembered.contains(&kind);
        let post = Post {
            due,
            ray: Rc::clone(&self.control.rays[ray]),
            kind,
            fields: if is_remembered {
                fields.clone()
            } else {
                Vec::new()
            },
        };
        if let Err(place) = self.control.posted.binary_search(&post) {
            self.control.posted.insert(place, post);
        }
        self.edit(
            ray,
            Edit::Post(Message {
                due,
                channel,
                kind,
                fields,
            }),
        )
    }

    pub(super) fn edit(&mut self, ray: usize, edit: Edit) -> Result<(), Stop> {
        match edit {
            Edit::Write(register, _) => drop(self.first_cells.remove(&(ray, register))),
            Edit::Overwrite => drop(self.first_cells.remove(&(ray, CellRegisterId::RV))),
            Edit::Post(_) | Edit::Read(..) | Edit::Mark | Edit::WriteNext { .. } => {}
        }
        self.routes[ray].1.push(edit);
        few_enough(self.routes[ray].1.len())
    }

    pub(super) fn forget_all_but(&mut self, kept: &[RegisterId]) {
        let anything = Set::strings();
        for (register, held) in (0..).map(RegisterId).zip(&mut self.registers) {
            if !kept.contains(&register) {
                *held = Held::Unknown(self.terms.any_of(anything.clone()));
            }
        }
    }
}

fn few_enough(accesses: usize) -> Result<(), Stop> {
    match accesses <= MOST_ACCESSES {
        true => Ok(()),
        false => Err(cannot_follow(&format!(
            "more than {MOST_ACCESSES} sends and writes in one instant"
        ))),
    }
}
