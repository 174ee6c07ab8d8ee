//! Heads and bodies, as far as they are alike in cells and in the processor. An `if` becomes
//! branches and jumps.
//!
//! Each reading of a `let` must have exactly one `let` to come from. So where a name that is given
//! under an `if` is read after it, the rest of the handler is copied into each arm (tail duplication).

use super::messages::channel;
use super::names::Name;
use super::reading::{lets, reads, size};
use super::{Checked, Compiler, File};
use crate::firmware::tables::{Channel, Guard, Relation, SiteId, TypeId};
use crate::syntax::Problem;
use crate::syntax::suggest::quoted;
use crate::syntax::tree::{
    Action, Arm, Expression, Handler, Statement, Step, Term, TermKind, Test,
};

/// The most statements that tail duplication may copy, in all handlers together.
const MAX_COPIED: usize = 1 << 20;

pub(super) struct Head<Operand> {
    pub(super) site: SiteId,
    pub(super) kind: TypeId,
    pub(super) channel: Option<Channel>,
    pub(super) guards: Vec<Guard<Operand>>,
}

/// The code of one section, which grows at its end.
pub(super) trait Code {
    type Operand;

    fn field(index: u8) -> Self::Operand;
    /// What a guard tests.
    fn subject<'a>(
        compiler: &mut Compiler<'a>,
        file: File<'a>,
        subject: &Expression<'a>,
    ) -> Checked<Self::Operand>;
    fn statement<'a>(compiler: &mut Compiler<'a>, file: File<'a>, statement: &Statement<'a>);
    /// Adds a jump, or a branch that jumps unless `guard` holds, and gives its index for `land`.
    fn leap(compiler: &mut Compiler<'_>, guard: Option<Guard<Self::Operand>>) -> usize;
    /// Makes a jump or a branch lead to whatever is added next.
    fn land(compiler: &mut Compiler<'_>, leap: usize);
}

impl<'a> Compiler<'a> {
    /// `None` after an error in the type.
    pub(super) fn head<C: Code>(
        &mut self,
        file: File<'a>,
        handler: &Handler<'a>,
    ) -> Option<Head<C::Operand>> {
        let site = self.enter(file, handler.span);
        let kind = self.constant_type(file, handler.kind);
        let kind = self.report(file, kind);
        self.names.begin(kind);
        if let Some(kind) = kind {
            let counted = self.check_fields(kind, handler.kind, handler.fields.len());
            self.report(file, counted);
        }
        let mut guards = Vec::new();
        for (index, pattern) in (0..).zip(&handler.fields) {
            let Some(pattern) = *pattern else { continue };
            let guard = self.pattern::<C>(file, index, pattern);
            guards.extend(self.report(file, guard).flatten());
        }
        for test in &handler.guards {
            let guard = self.guard::<C>(file, test);
            guards.extend(self.report(file, guard));
        }
        Some(Head {
            site,
            kind: kind?,
            channel: handler.shadow.map(channel),
            guards,
        })
    }

    pub(super) fn body<C: Code>(&mut self, file: File<'a>, handler: &Handler<'a>) {
        self.steps::<C>(file, &Vec::from_iter(&handler.body));
    }

    /// Binds a name, or gives the guard that a constant stands for.
    fn pattern<C: Code>(
        &mut self,
        file: File<'a>,
        index: u8,
        pattern: Term<'a>,
    ) -> Checked<Option<Guard<C::Operand>>> {
        if pattern.kind == TermKind::Held || pattern.member.is_some() {
            let message = "a message's value is a name or a constant here";
            return Err(Problem::error(pattern.span, message));
        }
        if self.is_constant(file, pattern) {
            let wanted = C::subject(self, file, &pattern.into())?;
            return Ok(Some(Guard::Compare(
                C::field(index),
                Relation::Equal,
                wanted,
            )));
        }
        if self.names.get(pattern.text).is_some() {
            let message = format!("{} names two fields", quoted(pattern.text));
            return Err(Problem::error(pattern.span, message)
                .help("write `_` for a field that is not read, or compare two names in a guard"));
        }
        self.names.add(pattern.text, Name::Field(index));
        Ok(None)
    }

    fn guard<C: Code>(&mut self, file: File<'a>, test: &Test<'a>) -> Checked<Guard<C::Operand>> {
        let mut subject = |it| C::subject(self, file, it);
        Ok(match test {
            Test::Compare(a, relation, b) => Guard::Compare(subject(a)?, *relation, subject(b)?),
            Test::Number(a, is) => Guard::Number(subject(a)?, *is),
            Test::Flag(a, is) => Guard::Flag(subject(a)?, *is),
        })
    }

    fn steps<C: Code>(&mut self, file: File<'a>, steps: &[&Step<'a>]) {
        for (index, step) in steps.iter().enumerate() {
            let tail = &steps[index + 1..];
            match step {
                _ if self.found.is_full() => return,
                Step::Do(statement) => C::statement(self, file, statement),
                Step::Choose(arms)
                    if lets(arms).iter().any(|it| reads(tail.iter().copied(), it)) =>
                {
                    self.copied += arms.len() * size(tail.iter().copied());
                    if self.copied > MAX_COPIED {
                        let message = format!(
                            "at most {MAX_COPIED} statements may follow the ways through `if`s whose names they read"
                        );
                        self.found
                            .add(file.tree.source, Problem::limit(arms[0].span, message));
                    }
                    return self.choice::<C>(file, arms, tail);
                }
                Step::Choose(arms) => self.choice::<C>(file, arms, &[]),
            }
        }
    }

    /// Each way through the arms goes on with its own copy of `tail`.
    fn choice<C: Code>(&mut self, file: File<'a>, arms: &[Arm<'a>], tail: &[&Step<'a>]) {
        let (mut exits, in_scope) = (Vec::new(), self.names.len());
        let has_else = arms.last().is_some_and(|arm| arm.tests.is_empty());
        for (index, arm) in arms.iter().enumerate() {
            let site = self.enter(file, arm.span);
            let mut refusals = Vec::new();
            for test in &arm.tests {
                let guard = self.guard::<C>(file, test);
                refusals.extend(self.report(file, guard).map(|it| C::leap(self, Some(it))));
            }
            let goes_on = !matches!(arm.body.last(), Some(Step::Do(last))
                if matches!(last.action, Action::Abort(..) | Action::Fault(_)));
            let rest = tail.iter().copied().filter(|_| goes_on);
            self.steps::<C>(file, &Vec::from_iter(arm.body.iter().chain(rest)));
            self.names.truncate(in_scope);
            if index + 1 < arms.len() || !(has_else || tail.is_empty()) {
                self.site = site;
                exits.push(C::leap(self, None));
            }
            refusals.into_iter().for_each(|it| C::land(self, it));
        }
        if !has_else {
            self.steps::<C>(file, tail);
            self.names.truncate(in_scope);
        }
        exits.into_iter().for_each(|it| C::land(self, it));
    }
}
