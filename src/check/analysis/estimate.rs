//! A cell's expressions on sets of values: an abstract interpretation by the shared walk.

use std::convert::Infallible;

use super::flow::Flow;
use super::heads::{Head, Term, string_of};
use super::values::Values;
use crate::firmware::expression::{CellOperand, Conversion, Operator, TableId};
use crate::firmware::tables::Relation;
use crate::firmware::walk;

/// Something that an expression finds out about values.
#[derive(Debug)]
pub(super) enum Question {
    Compare(Values, Relation, Values),
    Arithmetic(Values),
    Code(Values),
}

pub(super) struct Estimate<'a> {
    pub(super) flow: &'a Flow<'a>,
    pub(super) head: Option<&'a Head>,
    pub(super) asked: Vec<Question>,
}

impl walk::Values for Estimate<'_> {
    type Value = Values;
    /// Either, always.
    type Truth = ();
    type Stop = Infallible;

    fn read(&mut self, operand: CellOperand) -> Values {
        self.flow.values(&Term::of_operand(operand), self.head)
    }

    fn operate(&mut self, a: Values, _: Operator, b: Values) -> Result<Values, Infallible> {
        let result = Values::number(a.input | b.input);
        self.asked.extend([a, b].map(Question::Arithmetic));
        Ok(result)
    }

    fn convert(&mut self, conversion: Conversion, a: Values) -> Result<Values, Infallible> {
        let other = conversion == Conversion::Chr;
        self.asked.push(if other {
            Question::Arithmetic(a)
        } else {
            Question::Code(a)
        });
        Ok(Values {
            other,
            ..Values::number(0)
        })
    }

    fn look_up(&mut self, table: TableId, arguments: &[Values]) -> Result<Values, Infallible> {
        let (result, columns) = &self.flow.tables[table.0 as usize];
        let pairs = arguments.iter().cloned().zip(columns.iter().cloned());
        self.asked.extend(
            pairs.map(|(argument, column)| Question::Compare(argument, Relation::Equal, column)),
        );
        Ok(result.clone())
    }

    fn compare(&mut self, a: &Values, relation: Relation, b: &Values) {
        self.asked
            .push(Question::Compare(a.clone(), relation, b.clone()));
    }

    fn is_number(&mut self, _: &Values, _: u64) {}

    fn not(&mut self, (): ()) {}

    fn count(&mut self, (): ()) -> Values {
        Values::of([false, true].map(|it| string_of(it.into())))
    }
}
