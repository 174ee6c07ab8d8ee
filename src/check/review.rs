//! The errors and warnings that need no run.

use std::collections::HashSet;

use super::analysis::{Analysis, Handler};
use super::{Subject, Task};
use crate::syntax::{Diagnostic, MAX_DIAGNOSTICS, Severity};

#[derive(Debug)]
pub(crate) struct Review {
    /// The count of handlers in the files being checked.
    pub(crate) handlers: usize,
    /// Heads that overlap.
    pub(crate) errors: Vec<Diagnostic>,
    /// Whether every pair of heads was compared.
    pub(crate) is_complete: bool,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Subject {
    pub(crate) fn review(&self) -> Review {
        let files = self.file_names();
        let (mut errors, mut warnings) = (Vec::new(), Vec::new());
        let (mut handlers, mut is_complete, mut unreached) = (0, true, None);
        for program in &self.programs {
            let analysis = Analysis::new(program, &files);
            for found in analysis.overlaps() {
                is_complete &= found.severity() == Severity::Error;
                match found.severity() {
                    Severity::Error => errors.push(found),
                    _ => warnings.push(found),
                }
            }
            let given: Vec<_> = super::input_rays(program).map(|(ray, _)| ray).collect();
            warnings.extend(program.warnings(&given));
            warnings.extend(analysis.fast_relays());
            let mut all = analysis.handlers();
            handlers = all.len();
            all.retain(|it| it.unreached.is_some() && it.excuse.is_none());
            unreached = Some(in_both(unreached, all));
        }
        if self.task != Task::HandlersAlone {
            warnings.extend(
                unreached
                    .into_iter()
                    .flatten()
                    .filter_map(|it| it.unreached),
            );
        }
        warnings.retain(|warning| files.contains(warning.source().name()));
        Review {
            handlers,
            errors: tidy(errors),
            is_complete,
            warnings: tidy(warnings),
        }
    }
}

/// Those of `handlers` that are also in the list of the programs so far, if there are any.
pub(super) fn in_both(so_far: Option<Vec<Handler>>, mut handlers: Vec<Handler>) -> Vec<Handler> {
    let place = |handler: &Handler| (handler.site.file.clone(), handler.site.line);
    if let Some(so_far) = so_far {
        let places: HashSet<_> = so_far.iter().map(place).collect();
        handlers.retain(|handler| places.contains(&place(handler)));
    }
    handlers.sort_by_key(place);
    handlers
}

/// In the order of files and lines, each once.
fn tidy(mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let key = |it: &Diagnostic| {
        (
            it.source().shared_name(),
            it.line(),
            it.message().to_owned(),
        )
    };
    found.sort_by_cached_key(key);
    found.dedup_by_key(|it| key(it));
    found.truncate(MAX_DIAGNOSTICS);
    found
}
