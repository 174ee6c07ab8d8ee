//! The expressions of cells, each with the bounds of its value.

use super::bounds::Bounds;
use super::declarations::Callee;
use super::names::Name;
use super::registers::{IS_FIRST, visible};
use super::{Checked, Compiler, File};
use crate::firmware::cell_code::{CellOperand, Expression as Compiled};
use crate::firmware::expression::{Conversion, Operator};
use crate::syntax::suggest::{quoted, suggest};
use crate::syntax::tree::{Expression, Shape, Sign, Term, TermKind, Word};
use crate::syntax::{Problem, Span};

const FUNCTIONS: [(&str, Function); 4] = [
    ("min", Function::Operate(Operator::Min)),
    ("max", Function::Operate(Operator::Max)),
    ("Code", Function::Convert(Conversion::Code, Bounds::CODE)),
    ("Chr", Function::Convert(Conversion::Chr, Bounds::DIGIT)),
];

#[derive(Debug, Clone, Copy)]
enum Function {
    Operate(Operator),
    Convert(Conversion, Bounds),
    LookUp(Callee),
}

type Bounded = (Compiled, Bounds);

impl<'a> Compiler<'a> {
    pub(super) fn cell_expression(
        &mut self,
        file: File<'a>,
        expression: &Expression<'a>,
    ) -> Checked<Bounded> {
        match &expression.shape {
            Shape::Term(term) => {
                let (operand, bounds) = self.cell_operand(file, *term)?;
                Ok((operand.into(), bounds))
            }
            Shape::Chain(first, rest) => {
                let mut result = self.cell_expression(file, first)?;
                for (sign, right) in rest {
                    let span = first.span.to(right.span);
                    result = operate(
                        result,
                        (*sign).into(),
                        self.cell_expression(file, right)?,
                        span,
                    )?;
                }
                Ok(result)
            }
            Shape::Compare(a, relation, b) => {
                let (a, b) = (
                    self.cell_expression(file, a)?,
                    self.cell_expression(file, b)?,
                );
                Ok((
                    Compiled::Compare(a.0.into(), *relation, b.0.into()),
                    Bounds::FLAG,
                ))
            }
            Shape::Call(name, arguments) => self.cell_call(file, *name, arguments, expression.span),
        }
    }

    fn cell_call(
        &mut self,
        file: File<'a>,
        name: Word<'a>,
        arguments: &[Expression<'a>],
        span: Span,
    ) -> Checked<Bounded> {
        let function = self.cell_function(file, name)?;
        let wanted = match function {
            Function::Operate(_) => 2,
            Function::Convert(..) => 1,
            Function::LookUp(table) => table.arguments,
        };
        check_arguments(name, wanted, arguments.len())?;
        let arguments = arguments.iter().map(|it| self.cell_expression(file, it));
        let mut arguments = arguments.collect::<Checked<Vec<_>>>()?;
        match function {
            Function::Operate(operator) => {
                operate(arguments.remove(0), operator, arguments.remove(0), span)
            }
            Function::Convert(conversion, bounds) => Ok((
                Compiled::Convert(conversion, arguments.remove(0).0.into()),
                bounds,
            )),
            Function::LookUp(table) => {
                let arguments = arguments.into_iter().map(|it| it.0).collect();
                Ok((Compiled::LookUp(table.id, arguments), table.bounds))
            }
        }
    }

    /// A table hides a function of its name.
    fn cell_function(&self, file: File<'a>, name: Word<'a>) -> Checked<Function> {
        let built_in = FUNCTIONS
            .iter()
            .find(|it| it.0.eq_ignore_ascii_case(name.text));
        let table = visible(&self.tables, file.owner, name.text).map(Function::LookUp);
        table.or(built_in.map(|it| it.1)).ok_or_else(|| {
            let tables = self.out.tables.iter().map(|it| it.name.as_str());
            let known = tables.chain(FUNCTIONS.map(|it| it.0)).chain(["Const"]);
            let message = format!("a cell has no function or table {}", quoted(name.text));
            Problem::error(name.span, message)
                .maybe_help(suggest(name.text, known))
                .help("its functions are `min`, `max`, `Code` and `Chr`")
        })
    }

    pub(super) fn cell_operand(
        &mut self,
        file: File<'a>,
        term: Term<'a>,
    ) -> Checked<(CellOperand, Bounds)> {
        if let Some(value) = self.value(file, term)? {
            return Ok((
                CellOperand::Constant(value),
                Bounds::of_values([value].into_iter()),
            ));
        }
        if term.kind == TermKind::Held || term.member.is_some() {
            return Err(Problem::error(
                term.span,
                "a cell sees only its own registers",
            ));
        }
        Ok(match self.names.get(term.text) {
            Some(Name::Field(index)) => {
                let fields = self
                    .names
                    .kind
                    .map_or(&[][..], |kind| self.out.fields(kind));
                let bounds = fields.get(usize::from(index)).map(Bounds::of_domain);
                (CellOperand::Field(index), bounds.unwrap_or(Bounds::DIGIT))
            }
            Some(Name::Local(local, bounds)) => (CellOperand::Local(local), bounds),
            None if term.text == IS_FIRST => (CellOperand::IsFirst, Bounds::FLAG),
            None => {
                if self.known_cell_register(file, term.text).is_none() {
                    self.names.check_given(term)?;
                }
                let (text, span) = (term.text, term.span);
                let constants = ["ChrEmpty", "ChrEnter", "ChrClosing"];
                let register = self.cell_register(file, Word { text, span }, &constants)?;
                (
                    CellOperand::Register(register),
                    Bounds::of_domain(self.out.domain(register)),
                )
            }
        })
    }
}

fn operate(left: Bounded, operator: Operator, right: Bounded, span: Span) -> Checked<Bounded> {
    let bounds = left.1.apply(operator, right.1).ok_or_else(|| {
        let (a, b) = (left.1.high(), right.1.high());
        Problem::error(span, "this might pass 2^64 - 1, the largest number on the way to a result")
            .help(format!("its sides may reach {a} and {b}: narrow a range, or cut a side down with `%`, `&` or `min`"))
    })?;
    let (first, mut rest) = match left.0 {
        Compiled::Chain(first, rest) => (first, rest),
        other => (Box::new(other), Vec::new()),
    };
    rest.push((operator, right.0));
    Ok((Compiled::Chain(first, rest), bounds))
}

pub(super) fn check_arguments(name: Word<'_>, wanted: usize, given: usize) -> Checked<()> {
    if wanted == given {
        return Ok(());
    }
    let plural = if wanted == 1 { "" } else { "s" };
    let message = format!(
        "{} takes {wanted} argument{plural}, not {given}",
        quoted(name.text)
    );
    Err(Problem::error(name.span, message))
}

impl From<Sign> for Operator {
    fn from(sign: Sign) -> Self {
        match sign {
            Sign::Plus => Self::Add,
            Sign::Minus => Self::Subtract,
            Sign::Times => Self::Multiply,
            Sign::Divide => Self::Divide,
            Sign::Remainder => Self::Remainder,
            Sign::And => Self::And,
            Sign::Or => Self::Or,
            Sign::Xor => Self::Xor,
            Sign::ShiftLeft => Self::ShiftLeft,
            Sign::ShiftRight => Self::ShiftRight,
        }
    }
}
