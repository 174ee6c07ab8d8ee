//! The ROM and each handler's body, reduced to the ways in which they move values.

use super::heads::{Head, Term, heads};
use crate::firmware::cell_code::{CellAction, CellRegisterId, Expression, Neighbour};
use crate::firmware::processor_code::{
    Function, Place, ProcessorAction, RayName, RegisterId, SentType,
};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Channel, Firmware, TypeId};

#[derive(Debug)]
pub(super) struct Routine {
    /// `None` for the ROM.
    pub(super) head: Option<Head>,
    pub(super) moves: Vec<Move>,
    /// The grids that it sends or waits on.
    pub(super) grids: Vec<Grid>,
    /// The rays that it sends or writes to.
    pub(super) touches: Vec<RayName>,
}

/// `to = function(from)`. A cell's sum counts as `Add`, and any joining of strings as `Str`.
#[derive(Debug)]
pub(super) struct Move {
    pub(super) function: Function,
    pub(super) from: Vec<Term>,
    pub(super) to: Target,
}

#[derive(Debug)]
pub(super) enum Target {
    Cell(CellRegisterId),
    Register(RegisterId),
    /// Whichever register this one names.
    NamedBy(RegisterId),
    Message {
        to_processor: bool,
        kind: Kind,
        /// `None` is that of the message being handled.
        channel: Option<Channel>,
    },
    /// The name of the label that a `goto` looks for.
    Label,
}

#[derive(Debug)]
pub(super) enum Kind {
    Fixed(TypeId),
    Held(Term),
}

/// The ROM, then the handlers.
pub(super) fn routines(firmware: &Firmware) -> Vec<Routine> {
    let heads = std::iter::once(None).chain(heads(firmware).map(Some));
    let routines = heads.map(|head| {
        let (in_processor, entry) =
            (head.as_ref()).map_or((true, 0), |head| (head.in_processor, head.entry));
        let mut routine = Routine {
            head,
            moves: Vec::new(),
            grids: Vec::new(),
            touches: Vec::new(),
        };
        match in_processor {
            true => routine.read_processor_code(firmware, entry),
            false => routine.read_cell_code(firmware, entry),
        }
        routine
    });
    routines.collect()
}

impl Routine {
    fn add(&mut self, function: Function, from: Vec<Term>, to: Target) {
        self.moves.push(Move { function, from, to });
    }

    fn add_sum(&mut self, sum: &Expression, to: Target) {
        let function = match sum.as_operand().is_some() {
            true => Function::Value,
            false => Function::Add,
        };
        self.add(
            function,
            sum.operands().into_iter().map(Term::in_cell).collect(),
            to,
        );
    }

    fn read_cell_code(&mut self, firmware: &Firmware, entry: usize) {
        for statement in &firmware.cell_code[entry..] {
            match &statement.action {
                CellAction::Assign(register, sum) => self.add_sum(sum, Target::Cell(*register)),
                CellAction::Send(send) => {
                    let message = Target::Message {
                        to_processor: send.to == Neighbour::Processor,
                        kind: Kind::Fixed(send.kind),
                        channel: send.shadow.then_some(Channel::Shadow),
                    };
                    self.add_sum(&send.fields[0], message);
                    self.grids.push(send.grid);
                }
                CellAction::Let(..) | CellAction::Branch(..) | CellAction::Jump(_) => {}
                CellAction::Wait(grid) => self.grids.extend(grid),
                CellAction::Abort(_) | CellAction::Fault(_) | CellAction::End => break,
            }
        }
    }

    fn read_processor_code(&mut self, firmware: &Firmware, entry: usize) {
        let term = |operand| Term::in_processor(operand, firmware);
        for op in &firmware.processor_code[entry..] {
            match op.action {
                ProcessorAction::Assign {
                    to,
                    place,
                    function,
                    ref arguments,
                } => {
                    let from = arguments.iter().copied().map(term).collect();
                    self.add(function, from, Target::Register(to));
                    let mut joined = vec![Term::Register(to)];
                    match place {
                        Place::Replace => continue,
                        Place::Append => {}
                        Place::At(place) => joined.push(term(place)),
                    }
                    self.add(Function::Str, joined, Target::Register(to));
                }
                ProcessorAction::Load {
                    to, ray, register, ..
                } => {
                    let cells = vec![Term::Cell(Some(ray), register)];
                    self.add(Function::Str, cells, Target::Register(to));
                }
                ProcessorAction::Store {
                    ray,
                    register,
                    value,
                }
                | ProcessorAction::SetFirstCell {
                    ray,
                    register,
                    value,
                } => {
                    self.add(Function::Value, vec![term(value)], Target::Cell(register));
                    if matches!(op.action, ProcessorAction::Store { .. }) {
                        let end = Term::Constant(Vec::new());
                        self.add(Function::Value, vec![end], Target::Cell(register));
                    }
                    self.touches.push(ray);
                    if let RayName::Held(name) = ray {
                        self.add(Function::Value, vec![term(value)], Target::NamedBy(name));
                    }
                }
                ProcessorAction::Send {
                    grid,
                    channel,
                    to,
                    kind,
                    ref fields,
                } => {
                    let message = Target::Message {
                        to_processor: to.is_none(),
                        kind: match kind {
                            SentType::Fixed(kind) => Kind::Fixed(kind),
                            SentType::Held(number) => Kind::Held(term(number)),
                        },
                        channel: Some(channel),
                    };
                    self.add(Function::Value, vec![term(fields[0])], message);
                    self.grids.push(grid);
                    self.touches.extend(to);
                }
                ProcessorAction::Goto(label) => {
                    self.add(Function::Value, vec![term(label)], Target::Label);
                }
                ProcessorAction::Wait(grid) => self.grids.extend(grid),
                ProcessorAction::RanOff | ProcessorAction::End => break,
                _ => {}
            }
        }
    }
}
