//! The ROM and the handlers of the processor.

use super::body::Code;
use super::bounds::Bounds;
use super::messages::channel;
use super::{Checked, Compiler, File};
use crate::firmware::processor_code::{
    Computation, ComputationId, Operand, ProcessorAction, ProcessorHandler, RegisterId, SentType,
};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::Guard;
use crate::firmware::usage::{Access, first_labels, missing_label};
use crate::syntax::tree::{Action, Expression, Handler, Message, Position, Statement, Term};
use crate::syntax::{Problem, Span};

struct Processor;

impl Code for Processor {
    type Operand = Operand;

    fn field(index: u8) -> Operand {
        Operand::Register(RegisterId::field(index))
    }

    fn subject<'a>(
        compiler: &mut Compiler<'a>,
        file: File<'a>,
        subject: &Expression<'a>,
    ) -> Checked<Operand> {
        let start = compiler.out.processor_code.len();
        compiler.in_guard = true;
        let result = compiler.operand(file, subject, None);
        compiler.in_guard = false;
        let code = compiler.out.processor_code.split_off(start);
        let (Operand::Register(result), false) = (result.clone()?, code.is_empty()) else {
            return result;
        };
        let computations = &mut compiler.out.computations;
        computations.push(Computation { code, result });
        Ok(Operand::Computed(ComputationId(
            computations.len() as u32 - 1,
        )))
    }

    fn statement<'a>(compiler: &mut Compiler<'a>, file: File<'a>, statement: &Statement<'a>) {
        compiler.statement(file, statement, false);
    }

    fn leap(compiler: &mut Compiler<'_>, guard: Option<Guard<Operand>>) -> usize {
        compiler.emit(guard.map_or(ProcessorAction::Jump(0), |it| {
            ProcessorAction::Branch(it, 0)
        }));
        compiler.out.processor_code.len() - 1
    }

    fn land(compiler: &mut Compiler<'_>, leap: usize) {
        let code = &mut compiler.out.processor_code;
        let here = code.len();
        if let ProcessorAction::Branch(_, target) | ProcessorAction::Jump(target) =
            &mut code[leap].action
        {
            *target = here;
        }
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn rom(&mut self, rom: Option<File<'a>>) {
        let Some(file) = rom else { return };
        self.names.begin(None);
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
            self.statement(file, command, true);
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
        self.add_waking_handler();
    }

    pub(super) fn processor_handler(&mut self, file: File<'a>, handler: &Handler<'a>) {
        let head = self.head::<Processor>(file, handler);
        let entry = self.out.processor_code.len();
        self.body::<Processor>(file, handler);
        let Some(head) = head else { return };
        self.site = head.site;
        self.emit(ProcessorAction::End);
        let listed = self.list_handler(head.kind, handler);
        self.report(file, listed);
        self.out.processor_handlers.push(ProcessorHandler {
            site: head.site,
            kind: head.kind,
            channel: head.channel,
            guards: head.guards,
            entry,
        });
    }

    pub(super) fn statement(&mut self, file: File<'a>, statement: &Statement<'a>, in_rom: bool) {
        if self.found.is_full() {
            return;
        }
        self.enter(file, statement.span);
        let action = self.action(file, statement, in_rom);
        if let Some(action) = self.report(file, action) {
            self.emit(action);
        }
    }

    /// The statement's last operation. Those before it are emitted on the way.
    fn action(
        &mut self,
        file: File<'a>,
        statement: &Statement<'a>,
        in_rom: bool,
    ) -> Checked<ProcessorAction> {
        let misplaced = |message| Err(Problem::error(statement.span, message));
        Ok(match &statement.action {
            Action::Goto(target) if in_rom => {
                ProcessorAction::Goto(self.read(file, *target, None)?)
            }
            Action::Goto(_) | Action::Label(_) => {
                return misplaced("a handler has no labels and no `goto`");
            }
            Action::Stop => ProcessorAction::Stop,
            Action::Assign(to, position, value) => self.assign(file, *to, *position, value)?,
            Action::Let(name, value) => {
                let local = self.names.next_local(*name)?;
                let to = self.local_register(local);
                let action = self.update(file, to, Position::Replace, value);
                self.names.add_local(name.text, local, Bounds::DIGIT);
                action?
            }
            Action::Feed(name, ray, commands) => self.feed(file, *name, *ray, commands)?,
            Action::Send(message) => self.send(file, message)?,
            Action::Wait(grid) => ProcessorAction::Wait(grid.map(Grid::of_index)),
            Action::SetmodeSi if in_rom => return misplaced("`Setmode SI` belongs in a handler"),
            Action::SetmodeSi => ProcessorAction::SetmodeSi,
            Action::SetmodeSmau if in_rom => ProcessorAction::SetmodeSmau,
            Action::SetmodeSmau => return misplaced("a handler runs in SMAU mode already"),
            Action::Fetched => ProcessorAction::Fetched,
            Action::Abort(why, ray) => {
                let ray = ray.map(|ray| self.ray(file, whole(ray)?, Access::Declare));
                ProcessorAction::Abort((*why).to_owned(), ray.transpose()?)
            }
            Action::Fault(why) => ProcessorAction::Fault((*why).to_owned()),
        })
    }

    fn send(&mut self, file: File<'a>, message: &Message<'a>) -> Checked<ProcessorAction> {
        let to = match message.to {
            to if to.is_keyword("Proc") => None,
            to if to.is_keyword("NextCell") || to.is_keyword("PreviousCell") => {
                return Err(Problem::error(
                    to.span,
                    "the processor sends to a ray, an `@register` or `Proc`",
                ));
            }
            to => Some(self.ray(file, whole(to)?, Access::Write)?),
        };
        let kind = match self.message_type(file, message.kind)? {
            Some(kind) => {
                self.note_sent(file, message, kind, to.is_none());
                self.check_fields(kind, message.kind, message.fields.len())?;
                SentType::Fixed(kind)
            }
            None => SentType::Held(self.read(file, message.kind, None)?),
        };
        let fields = message.fields.iter().map(|it| self.operand(file, it, None));
        let mut fields = fields.collect::<Checked<Vec<_>>>()?;
        if fields.is_empty() {
            fields.push(self.constant(String::new()));
        }
        Ok(ProcessorAction::Send {
            grid: Grid::of_index(message.grid),
            channel: channel(message.shadow),
            to,
            kind,
            fields,
        })
    }
}

/// A term that must name a ray and nothing in it.
pub(super) fn whole(ray: Term<'_>) -> Checked<Term<'_>> {
    match ray.member {
        Some(member) => Err(Problem::error(
            member.span,
            "only the ray's name stands here",
        )),
        None => Ok(ray),
    }
}
