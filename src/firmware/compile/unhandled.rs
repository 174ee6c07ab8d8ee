//! The warning of a message that nothing can handle, which is most often a misspelt phrase.

use super::{Compiler, File};
use crate::firmware::tables::{MessageType, TypeId};
use crate::syntax::suggest::{quoted, suggest};
use crate::syntax::tree::Message;
use crate::syntax::{Problem, Span};

#[derive(Debug)]
pub(super) struct Sent<'a> {
    file: File<'a>,
    span: Span,
    kind: TypeId,
    to_processor: bool,
}

impl<'a> Compiler<'a> {
    pub(super) fn note_sent(
        &mut self,
        file: File<'a>,
        message: &Message<'a>,
        kind: TypeId,
        to_processor: bool,
    ) {
        self.sent.push(Sent {
            file,
            span: message.kind.span,
            kind,
            to_processor,
        });
    }

    pub(super) fn warn_of_unhandled(&mut self) {
        for sent in &self.sent {
            let is_handled = |kind: &&MessageType| match sent.to_processor {
                true => !kind.processor_handlers.is_empty(),
                false => !kind.cell_handlers.is_empty(),
            };
            let kind = &self.out.types[usize::from(sent.kind.0)];
            if is_handled(&kind) || !self.found.takes_warnings() {
                continue;
            }
            let section = if sent.to_processor {
                "processor"
            } else {
                "cell"
            };
            let message = format!("no {section} handler takes {}", quoted(&kind.name));
            let handled = self.out.types.iter().filter(is_handled);
            let problem = Problem::warning(sent.span, message)
                .maybe_help(suggest(&kind.name, handled.map(|kind| &*kind.name)))
                .help(format!(
                    "write one under `{section}:` in a file given with `--smau`"
                ));
            self.found.add(sent.file.tree.source, problem);
        }
    }
}
