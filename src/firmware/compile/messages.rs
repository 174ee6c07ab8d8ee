//! Message types, and the heads of handlers.

use super::{Checked, Compiler, File, Scope};
use crate::firmware::constants::{constant_ray, words};
use crate::firmware::sources::Owner;
use crate::firmware::tables::{Channel, Guard, MessageType, Relation, SiteId, TypeId};
use crate::syntax::Problem;
use crate::syntax::tree::{Handler, Section, Term, TermKind, Test};

/// The most message types in all files together.
const MAX_TYPES: usize = 16_384;

/// The most handlers of one type, in cells and in the processor each.
const MAX_HANDLERS: usize = 4096;

pub(super) struct Head<Operand> {
    pub(super) site: SiteId,
    pub(super) kind: TypeId,
    pub(super) channel: Option<Channel>,
    pub(super) guards: Vec<Guard<Operand>>,
}

impl<'a> Scope<'a> {
    pub(super) fn of_handler(file: File<'a>, handler: &Handler<'a>) -> Self {
        let Term {
            kind, text, member, ..
        } = handler.value;
        let binds = kind == TermKind::Name && member.is_none() && constant_ray(text).is_none();
        Self {
            file,
            bound: binds.then_some(text),
        }
    }
}

impl<'a> Compiler<'a> {
    /// Makes the types that a user's file handles the user's own.
    pub(super) fn claim_types(&mut self, file: File<'a>) {
        if file.owner == Owner::User {
            for handler in &file.tree.handlers {
                self.users_types
                    .extend(self.phrases.constant(handler.kind, Owner::User));
            }
        }
    }

    /// The type that `term` stands for, or `None` where it is no constant.
    pub(super) fn message_type(
        &mut self,
        file: File<'a>,
        term: Term<'a>,
    ) -> Checked<Option<TypeId>> {
        let Some(number) = self.phrases.constant(term, file.owner) else {
            return Ok(None);
        };
        if !matches!(term.kind, TermKind::Number | TermKind::Phrase) {
            return Err(not_a_type(term));
        }
        let owner = if self.users_types.contains(&number) {
            file.owner
        } else {
            Owner::Base
        };
        let key = (owner, number);
        if let Some(&known) = self.types.get(&key) {
            return Ok(Some(known));
        }
        if self.types.len() == MAX_TYPES {
            let message = format!("there may be at most {MAX_TYPES} message types");
            return Err(Problem::limit(term.span, message));
        }
        let id = TypeId(self.out.types.len() as u16);
        self.out.types.push(MessageType {
            name: words(term.text),
            ..MessageType::default()
        });
        let by_number = self
            .out
            .type_of_number
            .entry(key.1.chars().collect())
            .or_insert(id);
        if owner == Owner::User {
            *by_number = id;
        }
        self.types.insert(key, id);
        Ok(Some(id))
    }

    pub(super) fn constant_type(&mut self, file: File<'a>, term: Term<'a>) -> Checked<TypeId> {
        self.message_type(file, term)?
            .ok_or_else(|| not_a_type(term))
    }

    /// `value` is the operand for the message's value.
    pub(super) fn head<Operand>(
        &mut self,
        scope: Scope<'a>,
        handler: &Handler<'a>,
        value: Operand,
        operand: fn(&mut Self, Scope<'a>, Term<'a>) -> Checked<Operand>,
    ) -> Option<Head<Operand>> {
        let site = self.enter(scope.file, handler.span);
        let kind = self.constant_type(scope.file, handler.kind);
        let kind = self.report(scope.file, kind);
        let mut guards = Vec::new();
        if scope.bound.is_none() {
            let pattern = handler.value;
            let wanted = match pattern.kind == TermKind::Held || pattern.member.is_some() {
                true => Err(Problem::error(
                    pattern.span,
                    "a message's value is a name or a constant here",
                )),
                false => operand(self, scope, pattern),
            };
            let guard = wanted.map(|wanted| Guard::Compare(value, Relation::Equal, wanted));
            guards.extend(self.report(scope.file, guard));
        }
        for test in &handler.guards {
            let guard = self.guard(scope, test, operand);
            guards.extend(self.report(scope.file, guard));
        }
        let channel = handler.shadow.map(channel);
        Some(Head {
            site,
            kind: kind?,
            channel,
            guards,
        })
    }

    pub(super) fn guard<Operand>(
        &mut self,
        scope: Scope<'a>,
        test: &Test<'a>,
        operand: fn(&mut Self, Scope<'a>, Term<'a>) -> Checked<Operand>,
    ) -> Checked<Guard<Operand>> {
        let mut operand = |term| operand(self, scope, term);
        Ok(match *test {
            Test::Compare(left, relation, right) => {
                Guard::Compare(operand(left)?, relation, operand(right)?)
            }
            Test::Number(term, is) => Guard::Number(operand(term)?, is),
            Test::Flag(term, is) => Guard::Flag(operand(term)?, is),
        })
    }

    /// Lists the next handler of its section under its type.
    pub(super) fn list_handler(&mut self, kind: TypeId, handler: &Handler<'_>) -> Checked<()> {
        let of_type = &mut self.out.types[usize::from(kind.0)];
        let (list, index) = match handler.section {
            Section::Cell => (&mut of_type.cell_handlers, self.out.cell_handlers.len()),
            Section::Processor => (
                &mut of_type.processor_handlers,
                self.out.processor_handlers.len(),
            ),
        };
        if list.len() == MAX_HANDLERS {
            let message = format!("a message type may have at most {MAX_HANDLERS} handlers");
            return Err(Problem::limit(handler.kind.span, message));
        }
        list.push(index);
        Ok(())
    }
}

pub(super) fn channel(shadow: bool) -> Channel {
    if shadow {
        Channel::Shadow
    } else {
        Channel::Real
    }
}

fn not_a_type(term: Term<'_>) -> Problem {
    Problem::error(
        term.span,
        "a message's type must be a phrase or a number here",
    )
    .help("a phrase is written `/# any words #/`")
}
