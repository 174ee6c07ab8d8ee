//! The handlers of cells.

use super::cases::{Lowered, Lowering};
use super::messages::Head;
use super::registers::IS_FIRST;
use super::{Checked, Compiler, File, Scope};
use crate::firmware::cell_code::{
    CellAction, CellHandler, CellOperand, CellSend, CellStatement, Expression as Compiled,
    Neighbour,
};
use crate::firmware::expression::Operator;
use crate::firmware::symbol::{Grid, Symbol};
use crate::firmware::tables::{Guard, Relation};
use crate::syntax::Problem;
use crate::syntax::suggest::{quoted, suggest};
use crate::syntax::tree::{
    Action, Expression, Handler, Position, Sign, Statement, Term, TermKind, Value, Word,
};

/// `Proc` from a first cell, and `PreviousCell` from any other.
const INWARD: &str = "Inward";

const NEIGHBOURS: [(&str, Neighbour); 4] = [
    ("NextCell", Neighbour::Next),
    ("PreviousCell", Neighbour::Previous),
    ("Proc", Neighbour::Processor),
    (INWARD, Neighbour::Previous),
];

impl<'a> Compiler<'a> {
    pub(super) fn cell_handler(&mut self, file: File<'a>, handler: &Handler<'a>) {
        let lowering = Lowering {
            scope: Scope::of_handler(file, handler),
            section: handler.section,
            value: CellOperand::Field(0),
            operand: Self::cell_operand,
            statement: Self::cell_statement,
            place: Self::place_in_cells,
        };
        lowering.compile(self, handler);
    }

    fn place_in_cells(&mut self, head: Head<CellOperand>, code: Vec<CellStatement>) {
        let (site, action) = (head.site, CellAction::End);
        self.out.cell_handlers.push(CellHandler {
            site,
            kind: head.kind,
            channel: head.channel,
            guards: Vec::from_iter(head.guards.into_iter().map(|guard| match guard {
                Guard::Compare(a, relation, b) => Guard::Compare(a.into(), relation, b.into()),
                Guard::Number(a, wanted) => Guard::Number(a.into(), wanted),
                Guard::Flag(a, wanted) => Guard::Flag(a.into(), wanted),
            })),
            entry: self.out.cell_code.len(),
        });
        self.out.cell_code.extend(code);
        self.out.cell_code.push(CellStatement { site, action });
    }

    /// The symbol that `term` stands for, or `None` where it is no constant.
    pub(super) fn symbol(&mut self, file: File<'a>, term: Term<'a>) -> Checked<Option<Symbol>> {
        if term.kind == TermKind::Phrase {
            self.phrases.prefer_digit(term.text, file.owner);
        }
        let Some(string) = self.phrases.constant(term, file.owner) else {
            return Ok(None);
        };
        let mut symbols = string.chars();
        match (symbols.next(), symbols.next()) {
            (symbol, None) => Ok(Some(symbol.into())),
            _ => {
                let pin = "pin the phrase to a digit: `/# words = 1 #/`".to_owned();
                Err(
                    Problem::error(term.span, "in a cell a value is one symbol or empty")
                        .maybe_help((term.kind == TermKind::Phrase).then_some(pin)),
                )
            }
        }
    }

    fn cell_statement(
        &mut self,
        scope: Scope<'a>,
        statement: &Statement<'a>,
    ) -> Lowered<CellOperand, CellStatement> {
        let site = self.enter(scope.file, statement.span);
        let action = self.cell_action(scope, statement);
        let placed = |action| CellStatement { site, action };
        match (self.report(scope.file, action), &statement.action) {
            (Some(CellAction::Send(send)), Action::Send(message))
                if message.to.is_keyword(INWARD) =>
            {
                self.note_sent(scope.file, message, send.kind, true);
                let one = CellOperand::Constant(true.into());
                let sends = [Neighbour::Processor, Neighbour::Previous]
                    .map(|to| placed(CellAction::Send(CellSend { to, ..send.clone() })));
                Lowered::Either(
                    Guard::Compare(CellOperand::IsFirst, Relation::Equal, one),
                    sends,
                )
            }
            (action, _) => Lowered::Always(Vec::from_iter(action.map(placed))),
        }
    }

    fn cell_action(&mut self, scope: Scope<'a>, statement: &Statement<'a>) -> Checked<CellAction> {
        Ok(match &statement.action {
            Action::Assign(to, Position::Replace, value) => match self.cell_operand(scope, *to)? {
                CellOperand::Register(register) => {
                    CellAction::Assign(register, self.sum(scope, value)?)
                }
                _ => return Err(Problem::error(to.span, "only a register can be assigned")),
            },
            Action::Assign(to, ..) => {
                return Err(Problem::error(
                    to.span,
                    "a cell's register holds one symbol, and has no places",
                ));
            }
            Action::Send(message) => {
                let to = neighbour(message.to)?;
                let kind = self.constant_type(scope.file, message.kind)?;
                self.note_sent(scope.file, message, kind, to == Neighbour::Processor);
                CellAction::Send(CellSend {
                    grid: Grid::of_index(message.grid),
                    shadow: message.shadow,
                    to,
                    kind,
                    fields: vec![self.sum(scope, &message.value)?],
                })
            }
            Action::Wait(grid) => CellAction::Wait(grid.map(Grid::of_index)),
            Action::Abort(why, None) => CellAction::Abort((*why).to_owned()),
            Action::Abort(_, Some(ray)) => {
                return Err(Problem::error(
                    ray.span,
                    "a cell's `Abort` cannot name a ray",
                ));
            }
            Action::Fault(why) => CellAction::Fault((*why).to_owned()),
            _ => {
                let shown = quoted(scope.file.tree.source.slice(statement.span));
                return Err(
                    Problem::error(statement.span, format!("a cell cannot do {shown}")).help(
                        "only the processor can; a first cell tells it with a message to `Proc`",
                    ),
                );
            }
        })
    }

    fn sum(&mut self, scope: Scope<'a>, sum: &Expression<'a>) -> Checked<Compiled> {
        let mut operand = |value: &Value<'a>| match value {
            Value::Term(term) => self.cell_operand(scope, *term),
            Value::Call(name, _) => Err(Problem::error(name.span, "a cell has no functions")
                .maybe_help(suggest(name.text, ["Const"]))
                .help("it has only `+` and `-`, on digits")),
        };
        let first = operand(&sum.first)?.into();
        let rest = sum.rest.iter().map(|(sign, value)| {
            let operator = match sign {
                Sign::Plus => Operator::Add,
                Sign::Minus => Operator::Subtract,
            };
            Ok((operator, operand(value)?.into()))
        });
        let rest = rest.collect::<Checked<Vec<_>>>()?;
        Ok(match rest.is_empty() {
            true => first,
            false => Compiled::Chain(Box::new(first), rest),
        })
    }

    fn cell_operand(&mut self, scope: Scope<'a>, term: Term<'a>) -> Checked<CellOperand> {
        if let Some(symbol) = self.symbol(scope.file, term)? {
            return Ok(CellOperand::Constant(symbol.into()));
        }
        if term.kind == TermKind::Held || term.member.is_some() {
            return Err(Problem::error(
                term.span,
                "a cell sees only its own registers",
            ));
        }
        Ok(match term.text {
            name if scope.bound == Some(name) => CellOperand::Field(0),
            IS_FIRST => CellOperand::IsFirst,
            text => {
                let others = [
                    scope.bound.unwrap_or_default(),
                    "ChrEmpty",
                    "ChrEnter",
                    "ChrClosing",
                ];
                CellOperand::Register(self.cell_register(
                    scope,
                    Word {
                        text,
                        span: term.span,
                    },
                    &others,
                )?)
            }
        })
    }
}

fn neighbour(to: Term<'_>) -> Checked<Neighbour> {
    let known = NEIGHBOURS.into_iter().find(|(name, _)| to.is_keyword(name));
    known.map(|(_, neighbour)| neighbour).ok_or_else(|| {
        Problem::error(
            to.span,
            "a cell sends to `NextCell`, `PreviousCell` or `Proc`, or `Inward`",
        )
        .maybe_help(suggest(to.text, NEIGHBOURS.map(|(name, _)| name)))
    })
}
