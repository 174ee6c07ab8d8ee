//! A named text, and places in it.

use std::fmt;
use std::sync::Arc;

/// The largest source that is parsed.
pub(crate) const MAX_SOURCE_BYTES: usize = 32 << 20;

/// The text of a program or of handlers, and the name that messages call it by. Cheap to clone.
#[derive(Clone)]
pub struct Source(Arc<Content>);

struct Content {
    name: Arc<str>,
    text: String,
    line_starts: Vec<u32>,
}

impl Source {
    /// Drops a byte-order mark, and makes every CRLF and CR a line feed.
    pub fn new(name: impl AsRef<str>, text: impl AsRef<str>) -> Self {
        let text = text.as_ref();
        let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let line_feeds = (1..).zip(text.bytes().take(MAX_SOURCE_BYTES));
        let line_starts = std::iter::once(0)
            .chain(line_feeds.filter_map(|(after, byte)| (byte == b'\n').then_some(after)))
            .collect();
        Self(Arc::new(Content {
            name: name.as_ref().into(),
            text,
            line_starts,
        }))
    }

    /// Its name, which is usually a path.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its text, with line feeds for line ends.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The text of a line, counted from 1, without its line end.
    pub fn line(&self, line: u32) -> Option<&str> {
        let start = *self.0.line_starts.get(line.checked_sub(1)? as usize)?;
        self.text()[start as usize..].split('\n').next()
    }

    pub(crate) fn language(&self) -> Language {
        Language::of_file(self.name())
    }

    pub(crate) fn shared_name(&self) -> Arc<str> {
        Arc::clone(&self.0.name)
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text()[span.start as usize..span.end as usize]
    }

    /// The line, from 1, on which `span` starts.
    pub(crate) fn line_of(&self, span: Span) -> u32 {
        (self.0.line_starts).partition_point(|&start| start <= span.start) as u32
    }

    /// A line less its indentation.
    pub(crate) fn span_of_line(&self, line: u32) -> Option<Span> {
        let text = self.line(line)?;
        let end = self.0.line_starts[line as usize - 1] as usize + text.len();
        Some(Span::new(end - text.trim_start().len(), end))
    }

    /// What stands before `span` on its line.
    pub(crate) fn before(&self, span: Span) -> &str {
        let start = self.0.line_starts[self.line_of(span) as usize - 1];
        &self.text()[start as usize..span.start as usize]
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Source").field(&self.name()).finish()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Language {
    Standard,
    Hardware,
    Smau,
}

impl Language {
    /// What the name's extension says: `.hsi`, `.smau`, or else standard SI.
    pub(crate) fn of_file(name: &str) -> Self {
        match name.rsplit_once('.') {
            Some((_, end)) if end.eq_ignore_ascii_case("hsi") => Self::Hardware,
            Some((_, end)) if end.eq_ignore_ascii_case("smau") => Self::Smau,
            _ => Self::Standard,
        }
    }
}

/// A range of bytes in a source.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) fn new(start: usize, end: usize) -> Self {
        let (start, end) = (start as u32, end as u32);
        Self { start, end }
    }

    pub(crate) fn to(self, last: Self) -> Self {
        Self {
            start: self.start,
            end: last.end,
        }
    }

    /// The empty span just after this one.
    pub(crate) fn after(self) -> Self {
        Self {
            start: self.end,
            end: self.end,
        }
    }
}
