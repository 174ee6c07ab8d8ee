//! How a program uses its rays and labels, and the warnings that follow from that.

use std::collections::{HashMap, HashSet};

use super::constants::{is_predefined, predefined_names};
use crate::syntax::suggest::{latinised, look_alike, quoted, suggest};
use crate::syntax::tree::{Action, Term, Tree};
use crate::syntax::{Diagnostic, Diagnostics, MAX_DIAGNOSTICS, Problem, Source, Span, ValueKind};

/// The most rays in one program, its constants included.
pub(super) const MAX_RAYS: usize = 1_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    Read,
    Write,
    Declare,
}

/// The user's own rays, in the order of first mention.
#[derive(Debug, Clone, Default)]
pub(super) struct Usage {
    pub(super) names: Vec<String>,
    /// In step with `names`.
    uses: Vec<Uses>,
    index: HashMap<String, usize>,
    /// Set once something is written through `@`, which may reach any ray.
    pub(super) writes_anywhere: bool,
    /// The other words that a stray name may have been meant for.
    pub(super) registers: Vec<String>,
    labels: Vec<String>,
}

#[derive(Debug, Clone)]
struct Uses {
    first: (Source, Span),
    first_read: Option<(Source, Span)>,
    is_written: bool,
    /// Set for a declared input.
    input: Option<ValueKind>,
}

impl Usage {
    pub(super) fn note(&mut self, name: &str, access: Access, source: &Source, span: Span) {
        if is_predefined(name) {
            return;
        }
        let index = self.index.get(name).copied().unwrap_or_else(|| {
            self.index.insert(name.to_owned(), self.names.len());
            self.names.push(name.to_owned());
            self.uses.push(Uses {
                first: (source.clone(), span),
                first_read: None,
                is_written: false,
                input: None,
            });
            self.names.len() - 1
        });
        let uses = &mut self.uses[index];
        uses.is_written |= access == Access::Write;
        if access == Access::Read && uses.first_read.is_none() {
            uses.first_read = Some((source.clone(), span));
        }
    }

    /// Notes the rays of the program's interface, and its labels.
    pub(super) fn declare(&mut self, tree: &Tree<'_>, found: &mut Diagnostics) {
        let interface = &tree.interface;
        let mut ports: Vec<_> = interface.inputs.iter().chain(&interface.outputs).collect();
        ports.sort_by_key(|port| port.span);
        for port in ports {
            if is_predefined(&port.name) {
                let message = format!("`{}` is predefined, so it is no input or output", port.name);
                found.add(tree.source, Problem::error(port.span, message));
            }
            self.note(&port.name, Access::Declare, tree.source, port.span);
        }
        for port in &interface.inputs {
            if let Some(&index) = self.index.get(&port.name) {
                self.uses[index].input = Some(port.kind);
            }
        }
        self.labels = labels(tree).map(str::to_owned).collect();
    }

    /// Warns of rays that are read but neither written nor `given`, and of names that look alike.
    pub(super) fn warnings(&self, given: &[&str]) -> Vec<Diagnostic> {
        let given: HashSet<_> = given.iter().copied().collect();
        let rays = || self.names.iter().zip(&self.uses);
        let is_empty = |name: &str, uses: &Uses| {
            let may_be_written = uses.is_written || self.writes_anywhere;
            // A number is needed from the start, since the empty string is none.
            !given.contains(name) && (!may_be_written || uses.input == Some(ValueKind::Number))
        };
        let unwritten = rays()
            .filter(|(name, uses)| is_empty(name, uses))
            .filter_map(|(name, uses)| self.unwritten(name, uses));
        let twins = rays()
            .filter(|(name, uses)| !name.is_ascii() && !is_empty(name, uses))
            .filter_map(|(name, Uses { first, .. })| {
                let twin = latinised(name);
                let hint = look_alike(name, &twin).filter(|_| self.index.contains_key(&twin))?;
                let message = format!("{} and {} are two rays", quoted(name), quoted(&twin));
                Some(
                    Problem::warning(first.1, message)
                        .help(hint)
                        .within(&first.0),
                )
            });
        unwritten.chain(twins).take(MAX_DIAGNOSTICS).collect()
    }

    fn unwritten(&self, name: &str, uses: &Uses) -> Option<Diagnostic> {
        let (source, span) = uses.first_read.as_ref()?;
        let message = match uses.is_written {
            true => format!("{} is read, but not given", quoted(name)),
            false => format!("{} is read, but never written or given", quoted(name)),
        };
        let known = self.names.iter().chain(&self.registers).map(String::as_str);
        let help = match uses.input {
            Some(ValueKind::Number) => Some(format!("it is an input: add `{name}=DIGITS`")),
            Some(ValueKind::Text) => Some(format!("it is an input: add `{name}=TEXT`")),
            None if self.labels.iter().any(|label| label == name) => {
                Some(format!("the label of that name is `Const({name})`"))
            }
            None => suggest(name, known.chain(predefined_names().skip(1))),
        };
        let problem = Problem::warning(*span, message).maybe_help(help);
        Some(problem.within(source))
    }
}

/// For each label's name, the index of the first command that is that label.
pub(super) fn first_labels<'a>(
    tree: &Tree<'a>,
    found: &mut Diagnostics,
) -> HashMap<&'a str, usize> {
    let mut firsts = HashMap::new();
    for (index, command) in tree.commands.iter().enumerate() {
        let Action::Label(name) = command.action else {
            continue;
        };
        let first = *firsts.entry(name.text).or_insert(index);
        if first != index {
            let line = tree.source.line_of(tree.commands[first].span);
            let problem = Problem::warning(
                name.span,
                format!("the label {} is repeated", quoted(name.text)),
            );
            found.add(
                tree.source,
                problem.help(format!("`goto` finds the one on line {line}")),
            );
        }
    }
    firsts
}

/// Warns of a `goto` whose constant `target` spells a `label` that the file does not have.
pub(super) fn missing_label(
    tree: &Tree<'_>,
    target: Term<'_>,
    label: &str,
    found: &mut Diagnostics,
) {
    if found.takes_warnings() {
        let message = format!(
            "there is no label {}, so this `goto` does nothing",
            quoted(label)
        );
        let help = suggest(label, labels(tree));
        found.add(
            tree.source,
            Problem::warning(target.span, message).maybe_help(help),
        );
    }
}

pub(super) fn too_many_rays(span: Span) -> Problem {
    Problem::limit(
        span,
        format!("a program may have at most {MAX_RAYS} rays and constants"),
    )
}

fn labels<'a>(tree: &Tree<'a>) -> impl Iterator<Item = &'a str> {
    tree.commands
        .iter()
        .filter_map(|command| match command.action {
            Action::Label(name) => Some(name.text),
            _ => None,
        })
}
