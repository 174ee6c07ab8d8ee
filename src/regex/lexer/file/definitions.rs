//! The first section of a rules file: named patterns, start conditions and options.

use std::ops::Range;

use super::Reader;
use super::lines::{is_name, leading_name};
use crate::regex::Error;

impl Reader<'_> {
    pub(super) fn definitions(&mut self) -> Result<(), Error> {
        // To flex an indented line is C. One that reads as a definition still serves as one here,
        // unless the name has a proper definition.
        let mut indented = Vec::new();
        while let Some(line) = self.lines.next()? {
            let text = without_comment(&self.lines.source[line.clone()]);
            self.lines.at = line.end;
            if text.starts_with('%') {
                self.directive(line.start, text)?;
                continue;
            } else if text.starts_with('#') || text.starts_with("//") {
                continue;
            }
            let name = leading_name(text);
            let end = line.start + text.len();
            let pattern = end - text[name.len()..].trim_start().len()..end;
            if self.lines.is_indented(line.start) {
                self.lines.code.push(line);
                indented.extend((!pattern.is_empty()).then_some((name, pattern)));
            } else if name.is_empty() || pattern.is_empty() {
                return Err(self
                    .lines
                    .error(line, "expected a name and its pattern, or `%%`"));
            } else if !self.parser.define(name, pattern) {
                return Err(self
                    .lines
                    .error(line, format!("`{name}` is already defined")));
            }
        }
        for (name, pattern) in indented {
            self.parser.define(name, pattern);
        }
        Ok(())
    }

    fn directive(&mut self, start: usize, text: &str) -> Result<(), Error> {
        let line: Range<usize> = start..start + text.len();
        let text = &self.lines.source[line.clone()];
        let mut words = (text.split([' ', '\t', ','])).filter(|word| !word.is_empty());
        let directive = words.next().unwrap_or_default().to_lowercase();
        if directive == "%option" {
            words.for_each(|option| self.option(start, option));
        } else if directive.starts_with("%s") || directive.starts_with("%x") {
            for name in words {
                if !is_name(name) {
                    return Err(self.lines.error(line, "expected names of start conditions"));
                }
                self.conditions.declare(name, directive.starts_with("%x"));
            }
        }
        Ok(())
    }

    fn option(&mut self, at: usize, option: &str) {
        match option.to_lowercase().as_str() {
            "caseless" | "case-insensitive" | "nocaseful" => self.parser.ignore_case(true),
            "caseful" | "case-sensitive" | "nocaseless" => self.parser.ignore_case(false),
            "posix-compat" => self.parser.count_as_posix(),
            "lex-compat" => {
                self.parser.count_as_posix();
                self.warn(at, "despite lex-compat, `{NAME}` is read as a group");
            }
            _ => {}
        }
    }
}

fn without_comment(line: &str) -> &str {
    let line = line.trim_end();
    let is_comment = |&(at, _): &(usize, _)| {
        let rest = &line[at..];
        line[..at].ends_with([' ', '\t'])
            && (rest.starts_with("// ") || rest.starts_with("/*") && rest.ends_with("*/"))
    };
    let comment = line.match_indices('/').find(is_comment);
    comment.map_or(line, |(at, _)| line[..at].trim_end())
}
