//! The one walk over cells' handlers, generic in what a value is.
//!
//! It is run on plain values (`concrete`), on the wires of a circuit, and on the abstract values of
//! the analyses. It fixes the order of evaluation, and leaves each operation to the implementation.

use arrayvec::ArrayVec;

use super::cell_code::{CellAction, CellRegisterId, CellSend, MOST_FIELDS};
use super::expression::{CellOperand, Conversion, Expression, LocalId, Operator, TableId};
use super::symbol::Grid;
use super::tables::{Firmware, Guard, Relation};
use super::value::Value;

/// What expressions and guards are computed with.
pub(crate) trait Values {
    type Value;
    type Truth;
    /// Why the walk cannot go on: a fault, or a limit of the implementation.
    type Stop;

    fn read(&mut self, operand: CellOperand) -> Self::Value;
    fn operate(
        &mut self,
        a: Self::Value,
        operator: Operator,
        b: Self::Value,
    ) -> Result<Self::Value, Self::Stop>;
    fn convert(
        &mut self,
        conversion: Conversion,
        a: Self::Value,
    ) -> Result<Self::Value, Self::Stop>;
    fn look_up(
        &mut self,
        table: TableId,
        arguments: &[Self::Value],
    ) -> Result<Self::Value, Self::Stop>;
    fn compare(&mut self, a: &Self::Value, relation: Relation, b: &Self::Value) -> Self::Truth;
    /// Whether `a` is a number of at most `top`.
    fn is_number(&mut self, a: &Self::Value, top: u64) -> Self::Truth;
    fn not(&mut self, truth: Self::Truth) -> Self::Truth;
    /// 1 or 0.
    fn count(&mut self, truth: Self::Truth) -> Self::Value;
}

/// A node that runs a handler. Each `at` is the statement's index in `Firmware::cell_code`.
pub(crate) trait Actor: Values {
    fn assign(
        &mut self,
        at: usize,
        register: CellRegisterId,
        value: Self::Value,
    ) -> Result<(), Self::Stop>;
    fn bind(&mut self, local: LocalId, value: Self::Value);
    fn send(
        &mut self,
        at: usize,
        send: &CellSend,
        fields: &[Self::Value],
    ) -> Result<(), Self::Stop>;
    /// Says whether the node is suspended, to go on at `at + 1`. A bare `wait` may not suspend it.
    fn wait(&mut self, at: usize, grid: Option<Grid>) -> Self::Truth;
    /// `Abort`, or else `Fault`.
    fn fail(&mut self, is_abort: bool, why: &str) -> Result<(), Self::Stop>;
}

/// Where a handler goes on after a statement.
#[derive(Debug)]
pub(crate) enum Flow<Truth> {
    Go(usize),
    /// With the next statement where this is true, and else with the given one.
    Branch(Truth, usize),
    /// With the next statement: later where this is true, and else at once.
    Waits(Truth),
    End,
}

pub(crate) fn evaluate<V: Values>(
    values: &mut V,
    expression: &Expression,
) -> Result<V::Value, V::Stop> {
    Ok(match expression {
        Expression::Operand(operand) => values.read(*operand),
        Expression::Chain(first, rest) => {
            let mut result = evaluate(values, first)?;
            for (operator, right) in rest {
                let right = evaluate(values, right)?;
                result = values.operate(result, *operator, right)?;
            }
            result
        }
        Expression::Compare(a, relation, b) => {
            let (a, b) = (evaluate(values, a)?, evaluate(values, b)?);
            let truth = values.compare(&a, *relation, &b);
            values.count(truth)
        }
        Expression::Convert(conversion, argument) => {
            let argument = evaluate(values, argument)?;
            values.convert(*conversion, argument)?
        }
        Expression::LookUp(table, arguments) => {
            let arguments = evaluate_all(values, arguments)?;
            values.look_up(*table, &arguments)?
        }
    })
}

pub(crate) fn holds<V: Values>(
    values: &mut V,
    guard: &Guard<Expression>,
) -> Result<V::Truth, V::Stop> {
    let (subject, top, wanted) = match guard {
        Guard::Compare(a, relation, b) => {
            let (a, b) = (evaluate(values, a)?, evaluate(values, b)?);
            return Ok(values.compare(&a, *relation, &b));
        }
        Guard::Number(subject, wanted) => (subject, u64::MAX, *wanted),
        Guard::Flag(subject, wanted) => (subject, 1, *wanted),
    };
    let subject = evaluate(values, subject)?;
    let truth = values.is_number(&subject, top);
    Ok(if wanted { truth } else { values.not(truth) })
}

/// Runs the statement with the index `at`.
pub(crate) fn perform<A: Actor>(
    actor: &mut A,
    firmware: &Firmware,
    at: usize,
) -> Result<Flow<A::Truth>, A::Stop> {
    match &firmware.cell_code[at].action {
        CellAction::Assign(register, expression) => {
            let value = evaluate(actor, expression)?;
            actor.assign(at, *register, value)?;
        }
        CellAction::Let(local, expression) => {
            let value = evaluate(actor, expression)?;
            actor.bind(*local, value);
        }
        CellAction::Send(send) => {
            let fields = evaluate_all(actor, &send.fields)?;
            actor.send(at, send, &fields)?;
        }
        CellAction::Wait(grid) => return Ok(Flow::Waits(actor.wait(at, *grid))),
        CellAction::Branch(guard, otherwise) => {
            return Ok(Flow::Branch(holds(actor, guard)?, *otherwise));
        }
        CellAction::Jump(target) => return Ok(Flow::Go(*target)),
        CellAction::Abort(why) => return actor.fail(true, why).map(|()| Flow::End),
        CellAction::Fault(why) => return actor.fail(false, why).map(|()| Flow::End),
        CellAction::End => return Ok(Flow::End),
    }
    Ok(Flow::Go(at + 1))
}

/// A message's fields, or a table's arguments.
fn evaluate_all<V: Values>(
    values: &mut V,
    expressions: &[Expression],
) -> Result<ArrayVec<V::Value, MOST_FIELDS>, V::Stop> {
    expressions.iter().map(|it| evaluate(values, it)).collect()
}

impl From<Value> for Expression {
    fn from(value: Value) -> Self {
        Self::Operand(CellOperand::Constant(value))
    }
}
