//! The layout of a rules file: definitions, `%%`, rules.

use std::ops::Range;

use super::action::{self, Action};
use crate::regex::ast::Ast;
use crate::regex::syntax::Parser;
use crate::regex::{Dialect, Error, Limits};

const LONGEST_NAME: usize = 256;
const NO_START_CONDITIONS: &str = "start conditions are not supported";

pub(super) struct RulesFile {
    pub(super) rules: Vec<Rule>,
    /// Each with its line.
    pub(super) warnings: Vec<(usize, String)>,
}

pub(super) struct Rule {
    pub(super) pattern: Ast,
    pub(super) at_line_start: bool,
    /// `None` to skip the text.
    pub(super) token: Option<String>,
    pub(super) line: usize,
}

impl RulesFile {
    pub(super) fn read(source: &str, limits: &Limits) -> Result<Self, Error> {
        let mut reader = Reader {
            source,
            at: 0,
            line: 1,
            parser: Parser::for_automaton(source, Dialect::Rules, limits),
        };
        if !source.lines().any(is_divider) {
            return Err(Error::new("a line `%%` must stand before the rules"));
        }
        while let Some(line) = reader.next_line()? {
            reader.definition(line)?;
        }
        reader.rules()
    }
}

struct Reader<'a> {
    source: &'a str,
    at: usize,
    /// The line that `at` is on.
    line: usize,
    parser: Parser<'a>,
}

impl<'a> Reader<'a> {
    fn definition(&mut self, line: Range<usize>) -> Result<(), Error> {
        self.advance(line.end);
        let text = &self.source[line.clone()];
        let mut words = text.split_whitespace();
        let name = words.next().unwrap_or_default();
        let is_caseless = |option| matches!(option, "caseless" | "case-insensitive");
        match name {
            "%option" if words.any(is_caseless) => self.parser.ignore_case(),
            "%s" | "%x" | "%S" | "%X" | "%start" => return self.fail(line, NO_START_CONDITIONS),
            _ if name.starts_with(['%', '#']) || name.starts_with("//") => {}
            _ => {
                let pattern = text[name.len()..].trim_start();
                let start = line.end - pattern.len();
                let pattern = without_comment(pattern);
                if !is_name(name) || pattern.is_empty() {
                    return self.fail(line, "expected a name and its pattern, or `%%`");
                }
                if !self.parser.define(name, start..start + pattern.len()) {
                    return self.fail(line, &format!("`{name}` is already defined"));
                }
            }
        }
        Ok(())
    }

    fn rules(&mut self) -> Result<RulesFile, Error> {
        let (mut rules, mut warnings) = (Vec::<Rule>::new(), Vec::new());
        // The first of the rules whose action is `|`, and that `|`.
        let mut waiting: Option<(usize, Range<usize>)> = None;
        while let Some(line) = self.next_line()? {
            let (text, number) = (&self.source[line.clone()], self.line);
            if has_start_condition(text) {
                let cause = format!("{NO_START_CONDITIONS}; `\\<` is the symbol");
                return self.fail(line.start..line.start + 1, &cause);
            }
            let at_line_start = text.starts_with('^');
            let start = line.start + usize::from(at_line_start);
            let (pattern, end) = self.parser.parse_prefix(start..line.end)?;
            let (action, warning, end) = action::read(self.source, end)?;
            self.advance(end);
            if text.starts_with("<<EOF>>") {
                warnings.push((number, "a rule for <<EOF>> is left out".into()));
                continue;
            }
            warnings.extend(warning.map(|warning| (number, warning.to_owned())));
            let first = waiting.take().map_or(rules.len(), |(first, _)| first);
            rules.push(Rule {
                pattern,
                at_line_start,
                token: None,
                line: number,
            });
            match action {
                Action::AsNext => waiting = Some((first, line)),
                Action::Skip => {}
                Action::Token(token) if token.len() > LONGEST_NAME => {
                    let cause = format!("a token's name has at most {LONGEST_NAME} bytes");
                    return self.fail(line, &cause);
                }
                Action::Token(token) => {
                    for rule in &mut rules[first..] {
                        rule.token = Some(token.to_owned());
                    }
                }
            }
        }
        match waiting {
            Some((_, line)) => self.fail(line, "the action `|` needs a rule after it"),
            None if rules.is_empty() => Err(Error::new("there is no rule after `%%`")),
            None => Ok(RulesFile { rules, warnings }),
        }
    }

    /// Moves past white space, comments and C code to what is left of a line, and gives that.
    /// `None` at the end of a section.
    fn next_line(&mut self) -> Result<Option<Range<usize>>, Error> {
        loop {
            let rest = self.source[self.at..].trim_start();
            self.advance(self.source.len() - rest.len());
            let start = self.at;
            let blocks = [("/*", "*/"), ("%{", "%}"), ("%top{", "\n}")];
            if let Some((open, close)) = blocks.iter().find(|(open, _)| rest.starts_with(open)) {
                let Some(inside) = rest[open.len()..].find(close) else {
                    return self.fail(start..start + open.len(), "this is never closed");
                };
                self.advance(start + open.len() + inside + close.len());
                continue;
            }
            let line = rest.lines().next().unwrap_or_default();
            let is_indented = self.source[..start].ends_with([' ', '\t']);
            if line.is_empty() || is_divider(line) {
                self.advance(start + line.len());
                return Ok(None);
            } else if is_indented && line.starts_with("// ") {
                self.advance(start + line.len());
            } else {
                return Ok(Some(start..start + line.len()));
            }
        }
    }

    fn advance(&mut self, to: usize) {
        self.line += self.source[self.at..to].matches('\n').count();
        self.at = to;
    }

    fn fail<T>(&self, span: Range<usize>, cause: &str) -> Result<T, Error> {
        Err(Error::new(cause).at(self.source, span))
    }
}

fn is_divider(line: &str) -> bool {
    let rest = line.trim().strip_prefix("%%").map(str::trim_start);
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with("/*") || rest.starts_with("//"))
}

fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && (name.chars()).all(|c| c.is_alphanumeric() || matches!(c, '_' | '-'))
}

fn without_comment(pattern: &str) -> &str {
    let pattern = pattern.trim_end();
    let is_comment = |&(at, _): &(usize, _)| {
        let rest = &pattern[at..];
        pattern[..at].ends_with([' ', '\t'])
            && (rest.starts_with("// ") || rest.starts_with("/*") && rest.ends_with("*/"))
    };
    let comment = pattern.match_indices('/').find(is_comment);
    comment.map_or(pattern, |(at, _)| pattern[..at].trim_end())
}

fn has_start_condition(rule: &str) -> bool {
    let parts = rule.strip_prefix('<').and_then(|rest| rest.split_once('>'));
    parts.is_some_and(|(names, pattern)| {
        (names == "*" || names.split(',').all(is_name))
            && pattern.starts_with(|c: char| !c.is_whitespace())
    })
}
