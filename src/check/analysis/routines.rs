//! The ROM and each handler's body, reduced to their branches and the ways in which they move values.

use super::heads::{Head, Term, heads};
use crate::firmware::cell_code::{CellAction, CellRegisterId, LocalId, Neighbour};
use crate::firmware::processor_code::{
    Function, Operand, Place, ProcessorAction, RayName, RegisterId, SentType,
};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Channel, Firmware, Guard, TypeId};

#[derive(Debug)]
pub(super) struct Routine {
    /// `None` for the ROM, all of which counts as reached.
    pub(super) head: Option<Head>,
    /// What the processor works out for the head's guards.
    pub(super) for_guards: Step,
    /// One for each statement or operation.
    pub(super) steps: Vec<Step>,
}

#[derive(Debug, Default)]
pub(super) struct Step {
    pub(super) moves: Vec<Move>,
    /// The grid that it sends or waits on.
    pub(super) grid: Option<Grid>,
    /// The ray that it sends or writes to.
    pub(super) touches: Option<RayName>,
    pub(super) exit: Exit,
}

/// Where a handler goes on, as an index into its steps.
#[derive(Debug, Default)]
pub(super) enum Exit {
    #[default]
    Next,
    /// With the next step where the guard holds, and else with this one.
    Branch(Guard<Term>, usize),
    Jump(usize),
    End,
}

/// `to = function(from)`. Any joining of strings counts as `Str`.
#[derive(Debug)]
pub(super) struct Move {
    pub(super) function: Function,
    pub(super) from: Vec<Term>,
    pub(super) to: Target,
}

#[derive(Debug)]
pub(super) enum Target {
    Cell(CellRegisterId),
    Local(LocalId),
    Register(RegisterId),
    /// Whichever register this one names.
    NamedBy(RegisterId),
    Message {
        to_processor: bool,
        kind: Kind,
        field: usize,
        /// `None` is that of the message being handled.
        channel: Option<Channel>,
    },
    /// The name of the label that a `goto` looks for.
    Label,
}

#[derive(Debug, Clone)]
pub(super) enum Kind {
    Fixed(TypeId),
    Held(Term),
}

/// The ROM, then the handlers.
pub(super) fn routines(firmware: &Firmware) -> Vec<Routine> {
    let heads = std::iter::once(None).chain(heads(firmware).map(Some));
    let routines = heads.map(|head| {
        let (mut for_guards, entry) = (Step::default(), head.as_ref().map_or(0, |it| it.entry));
        let steps = if head.as_ref().is_none_or(|head| head.in_processor) {
            if let Some(head) = &head {
                let guards = &firmware.processor_handlers[head.index].guards;
                guards
                    .iter()
                    .for_each(|it| for_guards.compute(it, firmware));
            }
            let actions = firmware.processor_code[entry..].iter().map(|op| &op.action);
            let is_last =
                |it: &ProcessorAction| matches!(it, ProcessorAction::RanOff | ProcessorAction::End);
            let steps = actions.take_while(|it| !is_last(it)).map(|action| {
                let mut step = Step::default();
                step.read_operation(action, entry, firmware);
                step
            });
            steps.collect()
        } else {
            let body = firmware.cell_code[firmware.body_from(entry)].iter();
            body.map(|it| Step::in_cell(&it.action, entry)).collect()
        };
        Routine {
            head,
            for_guards,
            steps,
        }
    });
    routines.collect()
}

impl Step {
    fn add(&mut self, function: Function, from: Vec<Term>, to: Target) {
        self.moves.push(Move { function, from, to });
    }

    fn copy(&mut self, from: Term, to: Target) {
        self.add(Function::Value, vec![from], to);
    }

    fn send(
        &mut self,
        fields: impl Iterator<Item = Term>,
        to_processor: bool,
        kind: &Kind,
        channel: Option<Channel>,
    ) {
        for (field, term) in fields.enumerate() {
            let kind = kind.clone();
            self.copy(
                term,
                Target::Message {
                    to_processor,
                    kind,
                    field,
                    channel,
                },
            );
        }
    }

    fn in_cell(action: &CellAction, entry: usize) -> Self {
        let mut step = Self::default();
        match action {
            CellAction::Assign(register, value) => {
                step.copy(Term::in_cell(value), Target::Cell(*register))
            }
            CellAction::Let(local, value) => step.copy(Term::in_cell(value), Target::Local(*local)),
            CellAction::Send(send) => {
                let (fields, kind) = (
                    send.fields.iter().map(Term::in_cell),
                    Kind::Fixed(send.kind),
                );
                let channel = send.shadow.then_some(Channel::Shadow);
                step.send(fields, send.to == Neighbour::Processor, &kind, channel);
                step.grid = Some(send.grid);
            }
            CellAction::Wait(grid) => step.grid = *grid,
            CellAction::Branch(guard, target) => {
                step.exit = Exit::Branch(guard.map(Term::in_cell), target - entry)
            }
            CellAction::Jump(target) => step.exit = Exit::Jump(target - entry),
            CellAction::Abort(_) | CellAction::Fault(_) | CellAction::End => step.exit = Exit::End,
        }
        step
    }

    fn compute(&mut self, guard: &Guard<Operand>, firmware: &Firmware) {
        for subject in guard.subjects() {
            if let Operand::Computed(id) = subject {
                let code = &firmware.computations[id.0 as usize].code;
                code.iter()
                    .for_each(|op| self.read_operation(&op.action, 0, firmware));
            }
        }
    }

    fn read_operation(&mut self, action: &ProcessorAction, entry: usize, firmware: &Firmware) {
        let term = |operand: &Operand| Term::in_processor(*operand, firmware);
        let empty = Term::Constant(Vec::new());
        match *action {
            ProcessorAction::Assign {
                to,
                place,
                function,
                ref arguments,
            } => {
                self.add(
                    function,
                    arguments.iter().map(term).collect(),
                    Target::Register(to),
                );
                let mut joined = vec![Term::Register(to)];
                match place {
                    Place::Replace => return,
                    Place::Append => {}
                    Place::At(place) => joined.push(term(&place)),
                }
                self.add(Function::Str, joined, Target::Register(to));
            }
            ProcessorAction::Load {
                to, ray, register, ..
            } => {
                self.add(
                    Function::Str,
                    vec![Term::Cell(Some(ray), register)],
                    Target::Register(to),
                );
            }
            ProcessorAction::ReadNext { to, ray } => {
                self.copy(
                    Term::Cell(Some(ray), CellRegisterId::RV),
                    Target::Register(to),
                );
                self.copy(empty, Target::Register(to));
            }
            ProcessorAction::Store {
                ray,
                register,
                value,
            } => {
                self.write(ray, register, term(&value));
                self.copy(empty, Target::Cell(register));
            }
            ProcessorAction::SetFirstCell {
                ray,
                register,
                value,
            } => self.write(ray, register, term(&value)),
            ProcessorAction::WriteNext { ray, value } => {
                self.write(ray, CellRegisterId::RV, term(&value))
            }
            ProcessorAction::Send {
                grid,
                channel,
                to,
                kind,
                ref fields,
            } => {
                let kind = match kind {
                    SentType::Fixed(kind) => Kind::Fixed(kind),
                    SentType::Held(number) => Kind::Held(term(&number)),
                };
                self.send(fields.iter().map(term), to.is_none(), &kind, Some(channel));
                (self.grid, self.touches) = (Some(grid), to);
            }
            ProcessorAction::Goto(label) => self.copy(term(&label), Target::Label),
            ProcessorAction::Wait(grid) => self.grid = grid,
            ProcessorAction::Branch(ref guard, target) => {
                self.compute(guard, firmware);
                self.exit = Exit::Branch(guard.map(term), target - entry);
            }
            ProcessorAction::Jump(target) => self.exit = Exit::Jump(target - entry),
            ProcessorAction::SetmodeSmau
            | ProcessorAction::SetmodeSi
            | ProcessorAction::Fetched
            | ProcessorAction::Abort(..)
            | ProcessorAction::Fault(_)
            | ProcessorAction::Stop
            | ProcessorAction::RanOff
            | ProcessorAction::End => {}
        }
    }

    fn write(&mut self, ray: RayName, register: CellRegisterId, value: Term) {
        if let RayName::Held(name) = ray {
            self.copy(value.clone(), Target::NamedBy(name));
        }
        self.copy(value, Target::Cell(register));
        self.touches = Some(ray);
    }
}
