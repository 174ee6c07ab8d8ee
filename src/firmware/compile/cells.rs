//! The handlers of cells.

use super::body::Code;
use super::bounds::Bounds;
use super::{Checked, Compiler, File};
use crate::firmware::cell_code::{
    CellAction, CellHandler, CellOperand, CellSend, CellStatement, Expression as Compiled,
    Neighbour,
};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Guard, Relation};
use crate::firmware::value::{Domain, Value};
use crate::syntax::Problem;
use crate::syntax::suggest::{quoted, suggest};
use crate::syntax::tree::{Action, Expression, Handler, Message, Position, Statement, Term};

/// `Proc` from a first cell, and `PreviousCell` from any other.
const INWARD: &str = "Inward";

const NEIGHBOURS: [(&str, Neighbour); 4] = [
    ("NextCell", Neighbour::Next),
    ("PreviousCell", Neighbour::Previous),
    ("Proc", Neighbour::Processor),
    (INWARD, Neighbour::Previous),
];

struct Cells;

impl Code for Cells {
    type Operand = Compiled;

    fn field(index: u8) -> Compiled {
        CellOperand::Field(index).into()
    }

    fn subject<'a>(
        compiler: &mut Compiler<'a>,
        file: File<'a>,
        subject: &Expression<'a>,
    ) -> Checked<Compiled> {
        Ok(compiler.cell_expression(file, subject)?.0)
    }

    fn statement<'a>(compiler: &mut Compiler<'a>, file: File<'a>, statement: &Statement<'a>) {
        compiler.enter(file, statement.span);
        let action = compiler.cell_action(file, statement);
        match (compiler.report(file, action), &statement.action) {
            (Some(CellAction::Send(send)), Action::Send(message))
                if message.to.is_keyword(INWARD) =>
            {
                compiler.note_sent(file, message, send.kind, true);
                let (is_first, one) = (CellOperand::IsFirst.into(), Value::from(true).into());
                let further = Self::leap(
                    compiler,
                    Some(Guard::Compare(is_first, Relation::Equal, one)),
                );
                let to = Neighbour::Processor;
                compiler.add_to_cells(CellAction::Send(CellSend { to, ..send.clone() }));
                let sent = Self::leap(compiler, None);
                Self::land(compiler, further);
                compiler.add_to_cells(CellAction::Send(send));
                Self::land(compiler, sent);
            }
            (Some(action), _) => compiler.add_to_cells(action),
            (None, _) => {}
        }
    }

    fn leap(compiler: &mut Compiler<'_>, guard: Option<Guard<Compiled>>) -> usize {
        compiler.add_to_cells(guard.map_or(CellAction::Jump(0), |it| CellAction::Branch(it, 0)));
        compiler.out.cell_code.len() - 1
    }

    fn land(compiler: &mut Compiler<'_>, leap: usize) {
        let code = &mut compiler.out.cell_code;
        let here = code.len();
        if let CellAction::Branch(_, target) | CellAction::Jump(target) = &mut code[leap].action {
            *target = here;
        }
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn cell_handler(&mut self, file: File<'a>, handler: &Handler<'a>) {
        let head = self.head::<Cells>(file, handler);
        let entry = self.out.cell_code.len();
        self.body::<Cells>(file, handler);
        let Some(head) = head else { return };
        self.site = head.site;
        self.add_to_cells(CellAction::End);
        let listed = self.list_handler(head.kind, handler);
        self.report(file, listed);
        self.out.cell_handlers.push(CellHandler {
            site: head.site,
            kind: head.kind,
            channel: head.channel,
            guards: head.guards,
            entry,
        });
    }

    fn add_to_cells(&mut self, action: CellAction) {
        let site = self.site;
        self.out.cell_code.push(CellStatement { site, action });
    }

    fn cell_action(&mut self, file: File<'a>, statement: &Statement<'a>) -> Checked<CellAction> {
        Ok(match &statement.action {
            Action::Assign(to, Position::Replace, value) => {
                let CellOperand::Register(register) = self.cell_operand(file, *to)?.0 else {
                    let help = "a name from the head or from `let` keeps its value";
                    return Err(Problem::error(to.span, "only a register can be assigned")
                        .maybe_help(self.names.get(to.text).map(|_| help.to_owned())));
                };
                let domain = self.out.domain(register).clone();
                CellAction::Assign(register, self.value_for(file, value, &domain)?)
            }
            Action::Assign(to, ..) => {
                let message = "a cell's register holds one symbol, and has no places";
                return Err(Problem::error(to.span, message));
            }
            Action::Let(name, value) => {
                let local = self.names.next_local(*name)?;
                let value = self.cell_expression(file, value);
                // The name holds after an error too, so that its uses are no further errors.
                let bounds = value.as_ref().map_or(Bounds::FLAG, |it| it.1);
                self.names.add_local(name.text, local, bounds);
                CellAction::Let(local, value?.0)
            }
            Action::Send(message) => CellAction::Send(self.cell_send(file, message)?),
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
                let shown = quoted(file.tree.source.slice(statement.span));
                return Err(
                    Problem::error(statement.span, format!("a cell cannot do {shown}")).help(
                        "only the processor can; a first cell tells it with a message to `Proc`",
                    ),
                );
            }
        })
    }

    fn cell_send(&mut self, file: File<'a>, message: &Message<'a>) -> Checked<CellSend> {
        let to = neighbour(message.to)?;
        let kind = self.constant_type(file, message.kind)?;
        self.note_sent(file, message, kind, to == Neighbour::Processor);
        self.check_fields(kind, message.kind, message.fields.len())?;
        let domains = self.out.fields(kind).to_vec();
        let fields =
            domains
                .iter()
                .enumerate()
                .map(|(index, domain)| match message.fields.get(index) {
                    Some(field) => self.value_for(file, field, domain),
                    None => Ok(Value::Empty.into()),
                });
        Ok(CellSend {
            grid: Grid::of_index(message.grid),
            shadow: message.shadow,
            to,
            kind,
            fields: fields.collect::<Checked<_>>()?,
        })
    }

    /// Warns where a number or a state is written out that a place of this domain cannot hold.
    fn value_for(
        &mut self,
        file: File<'a>,
        value: &Expression<'a>,
        domain: &Domain,
    ) -> Checked<Compiled> {
        let (compiled, _) = self.cell_expression(file, value)?;
        if let Some(CellOperand::Constant(constant)) = compiled.as_operand()
            && domain.encode(constant).is_none()
            && (domain.is_range() || matches!(constant, Value::Number(10..) | Value::State(_)))
        {
            let holds = self.out.show_domain(domain);
            let problem =
                Problem::warning(value.span, "this does not fit, and is a fault if it runs");
            self.found.add(
                file.tree.source,
                problem.help(format!("its place holds `{holds}`")),
            );
        }
        Ok(compiled)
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
