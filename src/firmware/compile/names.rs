//! The names that hold within one handler: those of its message's fields, and those of `let`.

use super::Checked;
use super::bounds::Bounds;
use super::registers::IS_FIRST;
use crate::firmware::cell_code::LocalId;
use crate::firmware::constants::constant_ray;
use crate::firmware::tables::TypeId;
use crate::syntax::Problem;
use crate::syntax::suggest::quoted;
use crate::syntax::tree::{Term, Word};

#[derive(Debug, Clone, Copy)]
pub(super) enum Name {
    Field(u8),
    Local(LocalId, Bounds),
}

#[derive(Debug, Default)]
pub(super) struct Names<'a> {
    /// The type of the message being handled.
    pub(super) kind: Option<TypeId>,
    /// A later one hides an earlier one.
    in_scope: Vec<(&'a str, Name)>,
    /// By `LocalId`, whether in scope or not.
    locals: Vec<&'a str>,
}

impl<'a> Names<'a> {
    pub(super) fn begin(&mut self, kind: Option<TypeId>) {
        self.kind = kind;
        self.in_scope.clear();
        self.locals.clear();
    }

    pub(super) fn get(&self, name: &str) -> Option<Name> {
        let found = self.in_scope.iter().rfind(|it| it.0 == name);
        found.map(|it| it.1)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &'a str> {
        self.in_scope.iter().map(|it| it.0)
    }

    pub(super) fn len(&self) -> usize {
        self.in_scope.len()
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.in_scope.truncate(length);
    }

    pub(super) fn add(&mut self, text: &'a str, name: Name) {
        self.in_scope.push((text, name));
    }

    /// The local that the next `let` will name.
    pub(super) fn next_local(&self, name: Word<'_>) -> Checked<LocalId> {
        if constant_ray(name.text).is_some() || name.text == IS_FIRST {
            return Err(Problem::error(
                name.span,
                format!("`{}` is built in", name.text),
            ));
        }
        if self.locals.len() == LocalId::COUNT {
            let message = format!(
                "a handler may have at most {} lines of `let`",
                LocalId::COUNT
            );
            return Err(Problem::limit(name.span, message));
        }
        Ok(LocalId(self.locals.len() as u8))
    }

    pub(super) fn add_local(&mut self, text: &'a str, local: LocalId, bounds: Bounds) {
        self.locals.push(text);
        self.add(text, Name::Local(local, bounds));
    }

    /// Refuses a name that some other way through the handler has given, but not this one.
    pub(super) fn check_given(&self, term: Term<'_>) -> Checked<()> {
        if self.locals.contains(&term.text) && self.get(term.text).is_none() {
            let message = format!(
                "not every way to here has a `let` for {}",
                quoted(term.text)
            );
            return Err(Problem::error(term.span, message)
                .help("name it before the `if`, or in each arm and in an `else`"));
        }
        Ok(())
    }
}
