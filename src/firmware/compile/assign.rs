//! The processor's assignments and expressions.

use super::operands::Location;
use super::{Checked, Compiler, Scope};
use crate::firmware::functions;
use crate::firmware::processor_code::{Function, Operand, Place, ProcessorAction, RegisterId};
use crate::firmware::usage::Access;
use crate::syntax::Problem;
use crate::syntax::tree::{Expression, Position, Sign, Term, Value};

/// `Chr` needs no more cells than this to know its answer.
const CHR_CELLS: u32 = 8;

type Call = (Function, Vec<Operand>);

impl<'a> Compiler<'a> {
    /// The assignment's last operation. Those before it are emitted on the way.
    pub(super) fn assign(
        &mut self,
        scope: Scope<'a>,
        to: Term<'a>,
        position: Position<'a>,
        value: &Expression<'a>,
    ) -> Checked<ProcessorAction> {
        let (ray, register, is_whole) = match self.locate(scope, to, Access::Write)? {
            Location::Near(Operand::Constant(_) | Operand::Register(RegisterId::VALUE)) => {
                return Err(Problem::error(
                    to.span,
                    "this can be read, but not assigned",
                ));
            }
            Location::Near(Operand::Register(to)) => {
                return self.update(scope, to, position, value);
            }
            Location::Near(Operand::FirstCell(ray, register)) => (ray, register, false),
            Location::Ray(ray, register) => (ray, register, true),
        };
        let value = if let Position::Replace = position {
            let call = self.expression(scope, value)?;
            self.result(call)
        } else {
            let old = self.read(scope, to, None)?;
            let copy = match old {
                Operand::Register(loaded) => loaded,
                _ => self.evaluate((Function::Value, vec![old])),
            };
            let update = self.update(scope, copy, position, value)?;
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

    /// Emits all of `sum` but its last call, which it gives back.
    pub(super) fn expression(&mut self, scope: Scope<'a>, sum: &Expression<'a>) -> Checked<Call> {
        let mut call = self.call(scope, &sum.first)?;
        for (sign, value) in &sum.rest {
            let left = self.result(call);
            let right = self.call(scope, value)?;
            let function = match sign {
                Sign::Plus => Function::Add,
                Sign::Minus => Function::Sub,
            };
            call = (function, vec![left, self.result(right)]);
        }
        Ok(call)
    }

    pub(super) fn result(&mut self, call: Call) -> Operand {
        match call {
            (Function::Value, arguments) => arguments[0],
            call => Operand::Register(self.evaluate(call)),
        }
    }

    fn update(
        &mut self,
        scope: Scope<'a>,
        to: RegisterId,
        position: Position<'a>,
        value: &Expression<'a>,
    ) -> Checked<ProcessorAction> {
        let place = match position {
            Position::Replace => Place::Replace,
            Position::Append => Place::Append,
            Position::At(place) => Place::At(self.read(scope, place, None)?),
        };
        let (function, arguments) = self.expression(scope, value)?;
        Ok(ProcessorAction::Assign {
            to,
            place,
            function,
            arguments,
        })
    }

    fn call(&mut self, scope: Scope<'a>, value: &Value<'a>) -> Checked<Call> {
        let (function, terms) = functions::resolve(value, true)?;
        let at_most = (function == Function::Chr).then_some(CHR_CELLS);
        let arguments = terms.iter().map(|&term| self.read(scope, term, at_most));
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
