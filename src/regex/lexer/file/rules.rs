//! The second section of a rules file: patterns and their actions.

use std::ops::Range;

use super::{Reader, Rule};
use crate::regex::Error;
use crate::regex::lexer::action::{Action, Change, Condition, Name};
use crate::regex::lexer::c::{Actions, words};

const LONGEST_NAME: usize = 256;
const END_OF_INPUT: &str = "<<EOF>>";
const EXPECTED: &str =
    "expected TOKEN, C such as `{ return TOKEN; }`, or `;` (a space in a pattern needs quotes)";

impl<'a> Reader<'a> {
    pub(super) fn rules(&mut self, c: &mut Actions<'a>) -> Result<(), Error> {
        // For each open `<A>{`: where it starts, and its conditions with those of the outer ones.
        let mut scopes: Vec<(usize, Vec<Condition>)> = Vec::new();
        // The rules from this one on wait for an action.
        let mut first_waiting = 0;
        let mut last_line = 0..0;
        while let Some(line) = self.lines.next()? {
            if self.lines.source[line.clone()].starts_with('}') && scopes.pop().is_some() {
                self.lines.at += 1;
                continue;
            }
            let listed = self.condition_list()?;
            let is_scope = listed.is_some() && self.opens_scope();
            let mut conditions = listed.unwrap_or_default();
            conditions.extend(scopes.last().into_iter().flat_map(|(_, outer)| outer));
            conditions.sort_unstable();
            conditions.dedup();
            self.parser.charge(size_of_val(&*conditions))?;
            if is_scope {
                scopes.push((line.start, conditions));
                continue;
            }
            self.pattern(conditions)?;
            if self.action(c, first_waiting)? {
                first_waiting = self.file.rules.len();
            }
            last_line = line;
        }
        if let Some(&(start, _)) = scopes.last() {
            let cause = "this scope of start conditions is never closed";
            return Err(self.lines.error(start..start + 1, cause));
        } else if first_waiting < self.file.rules.len() {
            return Err(self
                .lines
                .error(last_line, "the action `|` needs a rule after it"));
        }
        Ok(())
    }

    fn pattern(&mut self, mut conditions: Vec<Condition>) -> Result<(), Error> {
        let start = self.lines.at;
        let pattern = if self.lines.source[start..].starts_with(END_OF_INPUT) {
            self.lines.at += END_OF_INPUT.len();
            None
        } else {
            let (pattern, end) = self
                .parser
                .parse_rule(start..self.lines.end_of_line(start))?;
            self.lines.at = end;
            if conditions.is_empty() {
                conditions.clone_from(&self.conditions.inclusive);
                self.parser.charge(size_of_val(&*conditions))?;
            }
            Some(pattern)
        };
        self.file.rules.push(Rule {
            pattern,
            conditions,
            action: self.file.actions.len(),
            line: self.lines.number(start),
        });
        Ok(())
    }

    /// Reads the action of the rules from `first` on. False for `|`, which leaves them waiting.
    fn action(&mut self, c: &mut Actions<'a>, first: usize) -> Result<bool, Error> {
        let (source, at) = (self.lines.source, self.lines.at);
        let line_end = self.lines.end_of_line(at);
        let text = source[at..line_end].trim_start();
        let place: Range<usize> = line_end - text.len()..line_end;
        let words = if text.starts_with("%{") {
            let block = self.lines.percent_block(place.start)?;
            [&["{"], &*words::all(source, block), &["}"]].concat()
        } else {
            let words;
            (words, self.lines.at) = words::of_action(source, at)?;
            words
        };
        match words[..] {
            ["|" | "||", ..] => return Ok(false),
            [] if text.is_empty() => self.warn(
                at,
                "this rule has no action, so its text is skipped; `;` says so",
            ),
            _ => {}
        }
        let rules = &self.file.rules[first..];
        let heads = rules
            .iter()
            .filter_map(|rule| Some(rule.pattern.as_ref()?.head.clone()));
        let heads = Vec::from_iter(heads);
        let line = rules.last().map_or(0, |rule| rule.line);
        let Some(outcome) = c.read(&words, &heads) else {
            return Err(self.lines.error(place, EXPECTED));
        };
        if matches!(&outcome.action.token, Some(Name::Fixed(name)) if name.len() > LONGEST_NAME) {
            let cause = format!("a token's name has at most {LONGEST_NAME} bytes");
            let start = source[..at].rfind('\n').map_or(0, |end| end + 1);
            return Err(self.lines.error(start..line_end, cause));
        }
        let warnings = outcome.warnings.into_iter();
        self.file.warnings.extend(warnings.map(|text| (line, text)));
        self.lines_with_code
            .extend(outcome.has_other_code.then_some(line));
        self.file.actions.push(outcome.action);
        self.split_off_endings(first);
        Ok(true)
    }

    /// At the end of the input there is no `yytext[0]`, and `return 0` says that no token is left.
    /// So rules for `<<EOF>>` get an action of their own.
    fn split_off_endings(&mut self, first: usize) {
        let (rules, actions) = (&mut self.file.rules[first..], &mut self.file.actions);
        let is_nothing = |name: &Name| match name {
            Name::Fixed(name) => matches!(name.as_str(), "0" | "YY_NULL"),
            Name::FirstByte => true,
        };
        let Some(Action { token, changes, .. }) = actions.last() else {
            return;
        };
        if !token.as_ref().is_some_and(is_nothing) {
            return;
        }
        let changes = [changes, &[Change::Stop][..]].concat();
        for rule in rules.iter_mut().filter(|rule| rule.pattern.is_none()) {
            rule.action = actions.len();
        }
        actions.push(Action {
            changes,
            ..Action::default()
        });
    }
}
