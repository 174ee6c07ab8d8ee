//! The processor's assignments and expressions.

use super::cell_expressions::check_arguments;
use super::operands::Location;
use super::registers::visible;
use super::{Checked, Compiler, File};
use crate::firmware::functions;
use crate::firmware::processor_code::{Function, Operand, Place, ProcessorAction, RegisterId};
use crate::firmware::usage::Access;
use crate::syntax::Problem;
use crate::syntax::tree::{Expression, Position, Shape, Term, Word};

/// `Chr` needs no more cells than this to know its answer.
const CHR_CELLS: u32 = 8;

type Call = (Function, Vec<Operand>);

impl<'a> Compiler<'a> {
    /// The assignment's last operation. Those before it are emitted on the way.
    pub(super) fn assign(
        &mut self,
        file: File<'a>,
        to: Term<'a>,
        position: Position<'a>,
        value: &Expression<'a>,
    ) -> Checked<ProcessorAction> {
        let read_only = || Problem::error(to.span, "this can be read, but not assigned");
        let (ray, register, is_whole) = match self.locate(file, to, Access::Write)? {
            Location::Near(Operand::Constant(_) | Operand::Computed(_)) => return Err(read_only()),
            Location::Near(Operand::Register(_)) if self.names.get(to.text).is_some() => {
                return Err(read_only());
            }
            Location::Next(ray) => {
                let Position::Replace = position else {
                    return Err(Problem::error(to.span, "`.Next` has no places"));
                };
                let value = self.operand(file, value, None)?;
                return Ok(ProcessorAction::WriteNext { ray, value });
            }
            Location::Near(Operand::Register(to)) => {
                return self.update(file, to, position, value);
            }
            Location::Near(Operand::FirstCell(ray, register)) => (ray, register, false),
            Location::Ray(ray, register) => (ray, register, true),
        };
        let value = if let Position::Replace = position {
            self.operand(file, value, None)?
        } else {
            let old = self.read(file, to, None)?;
            let copy = match old {
                Operand::Register(loaded) => loaded,
                _ => self.evaluate((Function::Value, vec![old])),
            };
            let update = self.update(file, copy, position, value)?;
            self.emit(update);
            Operand::Register(copy)
        };
        Ok(match is_whole {
            true => ProcessorAction::Store {
                ray,
                register,
                value,
            },
            false => ProcessorAction::SetFirstCell {
                ray,
                register,
                value,
            },
        })
    }

    /// An operand for `value`, after the operations that work it out.
    pub(super) fn operand(
        &mut self,
        file: File<'a>,
        value: &Expression<'a>,
        at_most: Option<u32>,
    ) -> Checked<Operand> {
        match value.term() {
            Some(term) => self.read(file, term, at_most),
            None => self.expression(file, value).map(|call| self.result(call)),
        }
    }

    /// Emits all of `value` but its last call, which it gives back.
    fn expression(&mut self, file: File<'a>, value: &Expression<'a>) -> Checked<Call> {
        Ok(match &value.shape {
            Shape::Term(term) => (Function::Value, vec![self.read(file, *term, None)?]),
            Shape::Call(name, arguments) => self.call(file, *name, arguments)?,
            Shape::Chain(first, rest) => {
                let mut call = self.expression(file, first)?;
                for (sign, right) in rest {
                    let sides = vec![self.result(call), self.operand(file, right, None)?];
                    call = (Function::of((*sign).into()), sides);
                }
                call
            }
            Shape::Compare(a, relation, b) => {
                let sides = vec![self.operand(file, a, None)?, self.operand(file, b, None)?];
                (Function::Compare(*relation), sides)
            }
        })
    }

    fn result(&mut self, call: Call) -> Operand {
        match call {
            (Function::Value, arguments) => arguments[0],
            call => Operand::Register(self.evaluate(call)),
        }
    }

    pub(super) fn update(
        &mut self,
        file: File<'a>,
        to: RegisterId,
        position: Position<'a>,
        value: &Expression<'a>,
    ) -> Checked<ProcessorAction> {
        let place = match position {
            Position::Replace => Place::Replace,
            Position::Append => Place::Append,
            Position::At(place) => Place::At(self.read(file, place, None)?),
        };
        let (function, arguments) = self.expression(file, value)?;
        Ok(ProcessorAction::Assign {
            to,
            place,
            function,
            arguments,
        })
    }

    /// A table hides a function of its name.
    fn call(
        &mut self,
        file: File<'a>,
        name: Word<'a>,
        arguments: &[Expression<'a>],
    ) -> Checked<Call> {
        let function = match visible(&self.tables, file.owner, name.text) {
            Some(table) => {
                check_arguments(name, table.arguments, arguments.len())?;
                Function::LookUp(table.id)
            }
            None => {
                let tables = self.out.tables.iter().map(|it| it.name.as_str());
                functions::resolve(name, arguments.len(), true, tables)?
            }
        };
        let at_most = (function == Function::Chr).then_some(CHR_CELLS);
        let arguments = arguments.iter().map(|it| self.operand(file, it, at_most));
        Ok((function, arguments.collect::<Checked<_>>()?))
    }

    fn evaluate(&mut self, (function, arguments): Call) -> RegisterId {
        let (to, place) = (self.temporary(), Place::Replace);
        self.emit(ProcessorAction::Assign {
            to,
            place,
            function,
            arguments,
        });
        to
    }
}
