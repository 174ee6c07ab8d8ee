//! Steps through a rules file line by line, past comments and blocks of C.

use std::ops::Range;

use crate::regex::Error;

pub(super) struct Lines<'a> {
    pub(super) source: &'a str,
    /// Everything before this byte has been read.
    pub(super) at: usize,
    /// The blocks of C that were passed.
    pub(super) code: Vec<Range<usize>>,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(source: &'a str) -> Self {
        let ends = source.match_indices('\n').map(|(at, _)| at + 1);
        Self {
            source,
            at: 0,
            code: Vec::new(),
            starts: std::iter::once(0).chain(ends).collect(),
        }
    }

    /// Moves to the next thing that is no comment or block of C, and gives the rest of its line.
    /// At the end of a section it moves past the `%%`, and gives `None`.
    pub(super) fn next(&mut self) -> Result<Option<Range<usize>>, Error> {
        loop {
            let rest = self.source[self.at..].trim_start();
            let start = self.source.len() - rest.len();
            let line = start..self.end_of_line(start);
            let text = &self.source[line.clone()];
            let top = rest.strip_prefix("%top").map(str::trim_start);
            self.at = start;
            if let Some(comment) = rest.strip_prefix("/*") {
                let inside = comment.find("*/").ok_or_else(|| self.unclosed(start))?;
                self.at += inside + 4;
            } else if rest.starts_with("%{") {
                let block = self.percent_block(start)?;
                self.code.push(block);
            } else if let Some(block) = top.filter(|block| block.starts_with('{')) {
                let length = braced_length(block).ok_or_else(|| self.unclosed(start))?;
                let open = self.source.len() - block.len();
                self.at = open + length;
                self.code.push(open + 1..self.at - 1);
            } else if text.is_empty() || self.is_divider(line.clone()) {
                self.at = line.end;
                return Ok(None);
            } else if self.is_indented(start) && (text.starts_with("// ") || text.trim() == "//") {
                self.at = line.end;
            } else {
                return Ok(Some(line));
            }
        }
    }

    /// Moves past the `%{ … %}` at `start`, and gives what it holds.
    pub(super) fn percent_block(&mut self, start: usize) -> Result<Range<usize>, Error> {
        // A `%}` in the middle of a line is more likely to be part of a string.
        let is_close = |&at: &usize| {
            let before = self.source[..at].trim_end_matches([' ', '\t']);
            let after = self.source[at + 2..].trim_start_matches([' ', '\t', '\r']);
            before.ends_with('\n') || after.is_empty() || after.starts_with(['\n', '/'])
        };
        let open = start + 2;
        let mut closes = (self.source[open..].match_indices("%}")).map(|(at, _)| open + at);
        let close = closes.find(is_close).ok_or_else(|| self.unclosed(start))?;
        self.at = close + 2;
        Ok(open..close)
    }

    /// What follows the next line `%%`, unless that is nothing.
    pub(super) fn last_section(&self) -> Option<Range<usize>> {
        let divider = self.at + self.source[self.at..].find("\n%%")?;
        let section = self.end_of_line(divider + 1)..self.source.len();
        (!self.source[section.clone()].trim().is_empty()).then_some(section)
    }

    /// The number, from 1, of the line that holds this byte.
    pub(super) fn number(&self, at: usize) -> usize {
        self.starts.partition_point(|&start| start <= at)
    }

    pub(super) fn end_of_line(&self, at: usize) -> usize {
        let next = self.starts.get(self.number(at));
        let end = next.map_or(self.source.len(), |next| next - 1);
        at.max(end - usize::from(self.source[..end].ends_with('\r')))
    }

    pub(super) fn is_indented(&self, at: usize) -> bool {
        self.source[..at].ends_with([' ', '\t'])
    }

    pub(super) fn error(&self, span: Range<usize>, cause: impl Into<String>) -> Error {
        Error::new(cause).at(self.source, span)
    }

    fn unclosed(&self, start: usize) -> Error {
        self.error(start..start + 2, "this is never closed")
    }

    /// Flex ignores the rest of a line that starts with `%%`. An indented one may hold a comment.
    fn is_divider(&self, line: Range<usize>) -> bool {
        let is_first = line.start == 0 || self.source[..line.start].ends_with('\n');
        let rest = self.source[line].strip_prefix("%%").map(str::trim);
        rest.is_some_and(|rest| is_first || rest.is_empty() || rest.starts_with('/'))
    }
}

/// The longest start of `text` that is a name of a definition or a start condition.
pub(super) fn leading_name(text: &str) -> &str {
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return "";
    }
    let end = text.find(|c: char| !(c.is_alphanumeric() || matches!(c, '_' | '-')));
    &text[..end.unwrap_or(text.len())]
}

pub(super) fn is_name(text: &str) -> bool {
    !text.is_empty() && leading_name(text) == text
}

/// Counts every brace, as flex does.
fn braced_length(block: &str) -> Option<usize> {
    let mut depth = 0;
    let close = block.bytes().position(|byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth == 0
    });
    close.map(|close| close + 1)
}
