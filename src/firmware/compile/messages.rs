//! Message types.

use super::{Checked, Compiler, File};
use crate::firmware::constants::words;
use crate::firmware::sources::Owner;
use crate::firmware::tables::{Channel, MessageType, TypeId};
use crate::firmware::value::{Domain, Value};
use crate::syntax::Problem;
use crate::syntax::suggest::quoted;
use crate::syntax::tree::{Handler, Section, Term, TermKind};

/// The most message types in all files together.
const MAX_TYPES: usize = 16_384;

/// The most handlers of one type, in cells and in the processor each.
const MAX_HANDLERS: usize = 4096;

impl<'a> Compiler<'a> {
    /// Makes the types that a user's file handles or declares the user's own.
    pub(super) fn claim_types(&mut self, file: File<'a>) {
        if file.owner == Owner::User {
            for kind in file.tree.own_types() {
                self.users_types
                    .extend(self.phrases.constant(kind, Owner::User));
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

    /// Checks that a message or a head has as many fields as its type.
    pub(super) fn check_fields(&self, id: TypeId, term: Term<'_>, given: usize) -> Checked<()> {
        let kind = &self.out.types[usize::from(id.0)];
        let wanted = kind.fields.len();
        let is_bare = kind.fields == [Domain::Listed(vec![Value::Empty])];
        if given == wanted || given == 0 && is_bare {
            return Ok(());
        }
        let help = match (kind.is_declared, given) {
            (true, _) => format!("it is declared as `{}`", self.out.show_type(id)),
            (false, 0) => "a message is `(type, value)`, with `ChrEmpty` for no value".to_owned(),
            (false, _) => {
                let fields = ", 0..255".repeat(given);
                format!(
                    "declare more with a line such as `message (/# {} #/{fields})`",
                    kind.name
                )
            }
        };
        let (name, plural) = (quoted(&kind.name), if wanted == 1 { "" } else { "s" });
        let message = format!("{name} has {wanted} field{plural}, not {given}");
        Err(Problem::error(term.span, message).help(help))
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
