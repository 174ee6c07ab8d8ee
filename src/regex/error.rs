//! What is wrong with a pattern, a rules file or an automaton, and where.

use std::fmt;
use std::ops::Range;

use super::limits::Limit;

/// A syntax error, or a limit that was reached. It displays its cause and its place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

impl Error {
    /// Whether the source is too large or too deeply nested, rather than malformed.
    pub fn is_limit(&self) -> bool {
        self.0.limit.is_some()
    }

    /// The bytes of the source that are at fault, if the fault has a place.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.place.as_ref().map(|place| place.span.clone())
    }

    pub(crate) fn cause(&self) -> &str {
        &self.0.cause
    }

    pub(crate) fn limit(&self) -> Option<Limit> {
        self.0.limit
    }

    pub(super) fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Details {
            cause: cause.into(),
            limit: None,
            place: None,
        }))
    }

    pub(super) fn over(limit: Limit, cause: String) -> Self {
        let mut error = Self::new(cause);
        error.0.limit = Some(limit);
        error
    }

    pub(super) fn unplaced(mut self) -> Self {
        self.0.place = None;
        self
    }

    pub(super) fn at(mut self, source: &str, span: Range<usize>) -> Self {
        let before = &source[..span.start];
        let line_start = before.rfind('\n').map_or(0, |end| end + 1);
        self.0.place = Some(Place {
            line: (source.contains('\n')).then(|| before.matches('\n').count() + 1),
            column: before[line_start..].chars().count() + 1,
            span,
        });
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.cause())?;
        let Some(Place { line, column, .. }) = &self.0.place else {
            return Ok(());
        };
        match line {
            Some(line) => write!(f, " (at line {line}, column {column})"),
            None => write!(f, " (at symbol {column})"),
        }
    }
}

impl std::error::Error for Error {}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    cause: String,
    limit: Option<Limit>,
    place: Option<Place>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Place {
    span: Range<usize>,
    /// `None` in a source of one line.
    line: Option<usize>,
    column: usize,
}
