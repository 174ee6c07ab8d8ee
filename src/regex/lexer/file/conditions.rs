//! Start conditions: their declarations, the `<A,B>` before a rule, and `<A>{ … }`.

use std::collections::HashMap;

use super::Reader;
use super::lines::{is_name, leading_name};
use crate::regex::Error;
use crate::regex::lexer::action::{Condition, INITIAL};

pub(super) struct Conditions<'a> {
    pub(super) by_name: HashMap<&'a str, Condition>,
    /// Those in which a rule that names none is active.
    pub(super) inclusive: Vec<Condition>,
}

impl<'a> Conditions<'a> {
    pub(super) fn new() -> Self {
        Self {
            by_name: HashMap::from([("INITIAL", INITIAL)]),
            inclusive: vec![INITIAL],
        }
    }

    pub(super) fn declare(&mut self, name: &'a str, is_exclusive: bool) {
        let fresh = self.by_name.len();
        if *self.by_name.entry(name).or_insert(fresh) == fresh && !is_exclusive {
            self.inclusive.push(fresh);
        }
    }
}

impl Reader<'_> {
    /// Moves past a list such as `<A,B>`, if one stands here, and gives its conditions.
    pub(super) fn condition_list(&mut self) -> Result<Option<Vec<Condition>>, Error> {
        let (source, start) = (self.lines.source, self.lines.at);
        let Some(rest) = source[start..].strip_prefix('<') else {
            return Ok(None);
        };
        let in_list = |c: char| c.is_alphanumeric() || c.is_whitespace() || "_-,*".contains(c);
        let (list, rest) = rest.split_at(rest.find(|c| !in_list(c)).unwrap_or(rest.len()));
        let names = Vec::from_iter(list.split(',').map(str::trim));
        let is_list = list == "*" || names.iter().all(|name| is_name(name));
        // Otherwise this is a pattern, such as `<=`, or `<` with an action.
        let Some(rest) = rest
            .strip_prefix('>')
            .filter(|_| is_list && !list.starts_with([' ', '\t']))
        else {
            return Ok(None);
        };
        let (end, known) = (source.len() - rest.len(), &self.conditions.by_name);
        let unknown = names.iter().find(|&name| !known.contains_key(name));
        let is_apart = rest.starts_with(char::is_whitespace);
        if is_apart && unknown.is_some() && !(list == "*" && opens_lone_scope(rest)) {
            return Ok(None);
        }
        let conditions = match unknown {
            _ if list == "*" => (0..known.len()).collect(),
            None => names.iter().map(|name| known[name]).collect(),
            Some(name) => {
                let cause = format!(
                    "the start condition `{name}` is not declared by %s or %x; `\\<` is the symbol"
                );
                return Err(self.lines.error(start..end, cause));
            }
        };
        self.lines.at = source.len() - rest.trim_start().len();
        Ok(Some(conditions))
    }

    /// Moves past the `{` of a scope, if that is what stands here, and not a `{NAME}`.
    pub(super) fn opens_scope(&mut self) -> bool {
        let opens = (self.lines.source[self.lines.at..].strip_prefix('{'))
            .is_some_and(|rest| !is_reference(rest));
        self.lines.at += usize::from(opens);
        opens
    }
}

fn is_reference(after_brace: &str) -> bool {
    let name = leading_name(after_brace);
    !name.is_empty() && after_brace[name.len()..].starts_with('}')
}

fn opens_lone_scope(text: &str) -> bool {
    let line = text.trim_start().lines().next();
    line.is_some_and(|line| line.trim_end() == "{")
}
