//! `for name in ray: …`, as a loop of the ROM.
//!
//! After each send the ROM listens until the message has left. A message of its own wakes it.

use super::bounds::Bounds;
use super::{Checked, Compiler, File};
use crate::firmware::processor_code::{Operand, ProcessorAction, ProcessorHandler, SentType};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Channel, Guard, MessageType, Relation, TypeId};
use crate::firmware::usage::Access;
use crate::syntax::Problem;
use crate::syntax::tree::{Action, Statement, Term, Word};

impl<'a> Compiler<'a> {
    /// The loop's last operation. Those before it are emitted on the way.
    pub(super) fn feed(
        &mut self,
        file: File<'a>,
        name: Word<'a>,
        ray: Term<'a>,
        commands: &[Statement<'a>],
    ) -> Checked<ProcessorAction> {
        let grid = pace(commands)?;
        let (site, start) = (self.site, self.out.processor_code.len());
        let ray = self.ray(file, super::processor::whole(ray)?, Access::Read)?;
        let local = self.names.next_local(name)?;
        let (to, empty) = (self.local_register(local), self.constant(String::new()));
        self.emit(ProcessorAction::ReadNext { to, ray });
        let goes_on = Guard::Compare(Operand::Register(to), Relation::NotEqual, empty);
        self.emit(ProcessorAction::Branch(goes_on, 0));
        self.names.add_local(name.text, local, Bounds::DIGIT);
        for command in commands {
            self.statement(file, command, true);
        }
        self.names.begin(None);
        self.site = site;
        let kind = SentType::Fixed(self.waking_type());
        self.emit(ProcessorAction::Send {
            grid,
            channel: Channel::Real,
            to: None,
            kind,
            fields: vec![empty],
        });
        self.emit(ProcessorAction::SetmodeSmau);
        let after = self.out.processor_code.len() + 1;
        if let ProcessorAction::Branch(_, target) = &mut self.out.processor_code[start + 1].action {
            *target = after;
        }
        Ok(ProcessorAction::Jump(start))
    }

    fn waking_type(&mut self) -> TypeId {
        let (kind, _) = *self.waking.get_or_insert_with(|| {
            self.out.types.push(MessageType {
                name: "the next symbol of `for`".to_owned(),
                is_declared: true,
                ..MessageType::default()
            });
            (TypeId(self.out.types.len() as u16 - 1), self.site)
        });
        kind
    }

    /// After the ROM.
    pub(super) fn add_waking_handler(&mut self) {
        let Some((kind, site)) = self.waking else {
            return;
        };
        let handlers = &mut self.out.processor_handlers;
        self.out.types[usize::from(kind.0)]
            .processor_handlers
            .push(handlers.len());
        handlers.push(ProcessorHandler {
            site,
            kind,
            channel: None,
            guards: Vec::new(),
            entry: self.out.processor_code.len(),
        });
        self.site = site;
        self.emit(ProcessorAction::SetmodeSi);
        self.emit(ProcessorAction::End);
    }
}

/// The grid of the last command, which must send to a ray. The others assign or send.
fn pace(commands: &[Statement<'_>]) -> Checked<Grid> {
    let mut grid = None;
    for command in commands {
        grid = match &command.action {
            Action::Send(message) if !message.to.is_keyword("Proc") => Some(message.grid),
            Action::Assign(..) => None,
            _ => {
                return Err(Problem::error(
                    command.span,
                    "`for` only assigns, and sends to rays",
                ));
            }
        };
    }
    grid.map(Grid::of_index).ok_or_else(|| {
        let last = commands.last().map(|it| it.span).unwrap_or_default();
        Problem::error(last, "`for` ends with a send").help("its grid sets the pace")
    })
}
