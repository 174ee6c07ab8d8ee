//! Errors and warnings that point into a source.

use std::fmt;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::source::{Source, Span};

/// How many errors, and how many warnings, one load reports.
pub(crate) const MAX_DIAGNOSTICS: usize = 50;

/// How many symbols of a long line are shown on each side of the place.
const CONTEXT: usize = 200;

/// An error or a warning. It displays with its source line and a mark under the place.
#[derive(Debug, Clone)]
pub struct Diagnostic {
    source: Source,
    problem: Problem,
}

/// How much a [`Diagnostic`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program loads, but probably does not say what was meant.
    Warning,
    /// The source is wrong.
    Error,
    /// The source is past one of the loader's limits.
    Limit,
}

impl Diagnostic {
    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.problem.severity
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.problem.message
    }

    /// What to write instead, where that can be guessed.
    pub fn help(&self) -> Option<&str> {
        self.problem.help.as_deref()
    }

    /// The source that it points into.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The line, from 1.
    pub fn line(&self) -> u32 {
        self.source.line_of(self.problem.span)
    }

    /// The column in symbols, from 1.
    pub fn column(&self) -> usize {
        self.source.before(self.problem.span).chars().count() + 1
    }

    /// As it displays, with ANSI colours if `colour` is set.
    pub(crate) fn render(&self, colour: bool) -> String {
        let before = self.source.before(self.problem.span);
        let line = self.source.line(self.line()).unwrap_or_default();
        let rest = head(&line[before.len()..], 2 * CONTEXT);
        let marked = head(self.source.slice(self.problem.span), CONTEXT);
        let snippet = Snippet::source(&line[..before.len() + rest.len()])
            .line_start(self.line() as usize)
            .path(self.source.name())
            .annotation(
                AnnotationKind::Primary
                    .span(before.len()..before.len() + marked.len().min(rest.len())),
            );
        let level = match self.severity() {
            Severity::Warning => Level::WARNING,
            Severity::Error | Severity::Limit => Level::ERROR,
        };
        let help = self.help().map(|help| Level::HELP.message(help));
        let title = level.primary_title(self.message());
        let renderer = match colour {
            true => Renderer::styled(),
            false => Renderer::plain(),
        };
        renderer.render(&[title.element(snippet).elements(help)])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.render(false))
    }
}

/// The first `symbols` symbols of `text`.
pub(super) fn head(text: &str, symbols: usize) -> &str {
    let end = text.char_indices().nth(symbols);
    end.map_or(text, |(end, _)| &text[..end])
}

/// A [`Diagnostic`] that does not yet know its source.
#[derive(Debug, Clone)]
pub(crate) struct Problem {
    severity: Severity,
    span: Span,
    message: String,
    help: Option<String>,
}

impl Problem {
    pub(crate) fn error(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            span,
            message: message.into(),
            help: None,
        }
    }

    pub(crate) fn warning(span: Span, message: impl Into<String>) -> Self {
        let severity = Severity::Warning;
        Self {
            severity,
            ..Self::error(span, message)
        }
    }

    pub(crate) fn limit(span: Span, message: impl Into<String>) -> Self {
        let severity = Severity::Limit;
        Self {
            severity,
            ..Self::error(span, message)
        }
    }

    /// Sets the help, unless it has one already.
    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        self.maybe_help(Some(help.into()))
    }

    pub(crate) fn maybe_help(mut self, help: Option<String>) -> Self {
        self.help = self.help.or(help);
        self
    }

    pub(crate) fn within(self, source: &Source) -> Diagnostic {
        Diagnostic {
            source: source.clone(),
            problem: self,
        }
    }
}

/// What one load has found so far.
#[derive(Debug, Clone, Default)]
pub(crate) struct Diagnostics {
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Diagnostics {
    pub(crate) fn add(&mut self, source: &Source, problem: Problem) {
        // The compiler may go through a statement more than once.
        let is_same = |it: &Diagnostic| {
            (it.problem.span, it.message(), it.source.name())
                == (problem.span, &problem.message, source.name())
        };
        match problem.severity {
            _ if self.errors.iter().chain(&self.warnings).any(is_same) => {}
            Severity::Warning if self.takes_warnings() => {
                self.warnings.push(problem.within(source));
            }
            Severity::Error | Severity::Limit if !self.is_full() => {
                self.errors.push(problem.within(source));
            }
            _ => {}
        }
    }

    /// Whether to give up: there are too many errors, or a limit has been passed.
    pub(crate) fn is_full(&self) -> bool {
        let last = self.errors.last().map(Diagnostic::severity);
        self.errors.len() >= MAX_DIAGNOSTICS || last == Some(Severity::Limit)
    }

    /// Asked before looking for a suggestion, which takes a pass over all names.
    pub(crate) fn takes_warnings(&self) -> bool {
        self.warnings.len() < MAX_DIAGNOSTICS
    }

    /// Puts each list in the order of files and lines.
    pub(crate) fn sort(&mut self) {
        for list in [&mut self.errors, &mut self.warnings] {
            list.sort_by_key(|found| (found.source.shared_name(), found.problem.span.start));
        }
    }
}
