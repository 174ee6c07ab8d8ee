//! The ROM and the handlers of the processor.

use super::cases::{Lowered, Lowering};
use super::messages::{Head, channel};
use super::{Checked, Compiler, File, Scope};
use crate::firmware::processor_code::{
    Operand, ProcessorAction, ProcessorHandler, ProcessorOp, RegisterId, SentType,
};
use crate::firmware::symbol::Grid;
use crate::firmware::usage::{Access, first_labels, missing_label};
use crate::syntax::tree::{Action, Handler, Message, Statement, Term};
use crate::syntax::{Problem, Span};

impl<'a> Compiler<'a> {
    pub(super) fn rom(&mut self, rom: Option<File<'a>>) {
        let Some(file) = rom else { return };
        let scope = Scope { file, bound: None };
        let labels = first_labels(file.tree, self.found);
        for command in &file.tree.commands {
            if self.found.is_full() {
                return;
            }
            if let Action::Label(name) = command.action {
                let here = self.out.processor_code.len();
                self.out
                    .labels
                    .entry(name.text.chars().collect())
                    .or_insert(here);
                continue;
            }
            if let Action::Goto(target) = command.action
                && let Some(label) = self.phrases.constant(target, file.owner)
                && !labels.contains_key(label.as_str())
            {
                missing_label(file.tree, target, &label, self.found);
            }
            self.statement(scope, command, true);
        }
        let last = file.tree.commands.last();
        self.enter(file, last.map_or(Span::default(), |command| command.span));
        self.emit(ProcessorAction::RanOff);
        for op in &mut self.out.processor_code {
            if let ProcessorAction::Goto(Operand::Constant(label)) = op.action
                && let Some(&target) = self.out.labels.get(&self.out.constants[label.0 as usize])
            {
                op.action = ProcessorAction::Jump(target);
            }
        }
    }

    pub(super) fn processor_handler(&mut self, file: File<'a>, handler: &Handler<'a>) {
        let lowering = Lowering {
            scope: Scope::of_handler(file, handler),
            section: handler.section,
            value: Operand::Register(RegisterId::VALUE),
            operand: Self::guard_operand,
            statement: |compiler, scope, statement| {
                let start = compiler.out.processor_code.len();
                compiler.statement(scope, statement, false);
                Lowered::Always(compiler.out.processor_code.split_off(start))
            },
            place: Self::place_in_processor,
        };
        lowering.compile(self, handler);
    }

    fn place_in_processor(&mut self, head: Head<Operand>, code: Vec<ProcessorOp>) {
        self.out.processor_handlers.push(ProcessorHandler {
            site: head.site,
            kind: head.kind,
            channel: head.channel,
            guards: head.guards,
            entry: self.out.processor_code.len(),
        });
        self.out.processor_code.extend(code);
        self.site = head.site;
        self.emit(ProcessorAction::End);
    }

    fn statement(&mut self, scope: Scope<'a>, statement: &Statement<'a>, in_rom: bool) {
        if self.found.is_full() {
            return;
        }
        self.enter(scope.file, statement.span);
        let action = self.action(scope, statement, in_rom);
        if let Some(action) = self.report(scope.file, action) {
            self.emit(action);
        }
    }

    /// The statement's last operation. Those before it are emitted on the way.
    fn action(
        &mut self,
        scope: Scope<'a>,
        statement: &Statement<'a>,
        in_rom: bool,
    ) -> Checked<ProcessorAction> {
        let misplaced = |message| Err(Problem::error(statement.span, message));
        Ok(match &statement.action {
            Action::Goto(target) if in_rom => {
                ProcessorAction::Goto(self.read(scope, *target, None)?)
            }
            Action::Goto(_) | Action::Label(_) => {
                return misplaced("a handler has no labels and no `goto`");
            }
            Action::Stop => ProcessorAction::Stop,
            Action::Assign(to, position, value) => self.assign(scope, *to, *position, value)?,
            Action::Send(message) => self.send(scope, message)?,
            Action::Wait(grid) => ProcessorAction::Wait(grid.map(Grid::of_index)),
            Action::SetmodeSi if in_rom => return misplaced("`Setmode SI` belongs in a handler"),
            Action::SetmodeSi => ProcessorAction::SetmodeSi,
            Action::SetmodeSmau if in_rom => ProcessorAction::SetmodeSmau,
            Action::SetmodeSmau => return misplaced("a handler runs in SMAU mode already"),
            Action::Fetched => ProcessorAction::Fetched,
            Action::Abort(why, ray) => {
                let ray = ray.map(|ray| self.ray(scope, whole(ray)?, Access::Declare));
                ProcessorAction::Abort((*why).to_owned(), ray.transpose()?)
            }
            Action::Fault(why) => ProcessorAction::Fault((*why).to_owned()),
        })
    }

    fn send(&mut self, scope: Scope<'a>, message: &Message<'a>) -> Checked<ProcessorAction> {
        let to = match message.to {
            to if to.is_keyword("Proc") => None,
            to if to.is_keyword("NextCell") || to.is_keyword("PreviousCell") => {
                return Err(Problem::error(
                    to.span,
                    "the processor sends to a ray, an `@register` or `Proc`",
                ));
            }
            to => Some(self.ray(scope, whole(to)?, Access::Write)?),
        };
        let kind = match self.message_type(scope.file, message.kind)? {
            Some(kind) => {
                self.note_sent(scope.file, message, kind, to.is_none());
                SentType::Fixed(kind)
            }
            None => SentType::Held(self.read(scope, message.kind, None)?),
        };
        let call = self.expression(scope, &message.value)?;
        Ok(ProcessorAction::Send {
            grid: Grid::of_index(message.grid),
            channel: channel(message.shadow),
            to,
            kind,
            fields: vec![self.result(call)],
        })
    }
}

/// A term that must name a ray and nothing in it.
fn whole(ray: Term<'_>) -> Checked<Term<'_>> {
    match ray.member {
        Some(member) => Err(Problem::error(
            member.span,
            "only the ray's name stands here",
        )),
        None => Ok(ray),
    }
}
