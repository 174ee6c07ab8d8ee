//! Names for the parts of compiled firmware, taken from its source, so that a certificate does not
//! depend on how a release numbers them.

use std::collections::HashMap;
use std::fmt::Write;

use indexmap::IndexSet;

use super::is_stock;
use crate::Source;
use crate::firmware::cell_code::CellAction;
use crate::firmware::processor_code::ProcessorAction;
use crate::firmware::tables::{Channel, SiteId};
use crate::prove::model::processor::{Access, Control, Mode, Post, Text};
use crate::prove::model::scope::Scope;
use crate::prove::model::set::Set;

/// Each list is in the order of the firmware's own.
pub(in crate::prove) struct Names {
    pub(super) types: List,
    pub(super) cell_registers: List,
    pub(super) statements: List,
    pub(super) registers: List,
    pub(super) operations: List,
}

pub(super) struct List {
    what: &'static str,
    names: IndexSet<String>,
}

impl List {
    /// The second of one name gets `#2` after it, and so on.
    fn new(what: &'static str, plain: impl Iterator<Item = String>) -> Self {
        let (mut names, mut counts) = (IndexSet::new(), HashMap::<String, usize>::new());
        for name in plain {
            let count = counts.entry(name.clone()).or_default();
            loop {
                *count += 1;
                if names.insert(if *count == 1 {
                    name.clone()
                } else {
                    format!("{name}#{count}")
                }) {
                    break;
                }
            }
        }
        Self { what, names }
    }

    pub(super) fn name(&self, index: usize) -> String {
        self.names[index].clone()
    }

    pub(super) fn index(&self, name: &str) -> Result<usize, String> {
        let missing = || {
            format!(
                "the firmware has no {} `{}`",
                self.what,
                name.escape_debug()
            )
        };
        self.names.get_index_of(name).ok_or_else(missing)
    }
}

impl Names {
    pub(in crate::prove) fn new(scope: &Scope) -> Self {
        let (firmware, sources) = (scope.firmware(), scope.program.sources().iter());
        let stock = Vec::from_iter(sources.filter(|it| is_stock(it)).map(Source::name));
        // A statement may compile to several operations, of which only those that pause are named often.
        let at = |site: SiteId, role: &str| {
            let site = &firmware.sites[site.0 as usize];
            let owner = if stock.contains(&&*site.file) {
                "stock "
            } else {
                ""
            };
            format!(
                "{owner}{role}{}",
                site.text.lines().next().unwrap_or_default().trim()
            )
        };
        let statements = firmware.cell_code.iter().map(|it| {
            at(
                it.site,
                if matches!(it.action, CellAction::Wait(_)) {
                    ""
                } else {
                    "in "
                },
            )
        });
        let operations = firmware.processor_code.iter().map(|it| {
            at(
                it.site,
                match it.action {
                    ProcessorAction::Wait(_)
                    | ProcessorAction::SetmodeSmau
                    | ProcessorAction::Stop => "",
                    ProcessorAction::ReadNext { .. } => "next in ",
                    ProcessorAction::WriteNext { .. } => "next out ",
                    ProcessorAction::Load { .. } => "read in ",
                    ProcessorAction::Store { .. } => "write in ",
                    _ => "in ",
                },
            )
        });
        Self {
            types: List::new(
                "message type",
                firmware.types.iter().map(|it| it.name.clone()),
            ),
            cell_registers: List::new(
                "cell register",
                firmware.cell_registers.iter().map(|it| it.name.clone()),
            ),
            statements: List::new("statement", statements),
            registers: List::new("register", firmware.registers.iter().cloned()),
            operations: List::new("statement", operations),
        }
    }

    /// The key of a control in a certificate. Its form is part of the format.
    pub(in crate::prove) fn describe(&self, control: &Control) -> String {
        let mode = match control.mode {
            Mode::Si => "SI",
            Mode::Smau => "SMAU",
            Mode::LeavingSmau => "leaving SMAU",
            Mode::Stopped => "stopped",
            Mode::Aborted => "aborted",
        };
        let mut parts = vec![format!("phase {}", control.phase), mode.to_owned()];
        parts.extend(
            control
                .entered
                .map(|at| format!("since {}", self.operations.names[at])),
        );
        parts.extend(
            control
                .paused
                .map(|at| format!("at {}", self.operations.names[at])),
        );
        parts.extend(control.resumes.map(|due| format!("resumes {due}")));
        parts.extend(control.departs.map(|due| format!("departs {due}")));
        parts.extend(control.access.as_ref().map(|access| match access {
            Access::Head => "waits for a head".to_owned(),
            Access::Load { fetches } => if *fetches { "fetches" } else { "reads" }.to_owned(),
            Access::Store { ray, rest } => format!("writes {} on {ray}", text(rest)),
        }));
        // The rest is in no order of the compiler's. A register's first value says nothing at the start.
        let (mut rest, anything) = (Vec::new(), Text::Among(Set::strings()));
        let registers = self
            .registers
            .names
            .iter()
            .zip(&control.registers)
            .filter(|_| !control.rays.is_empty());
        rest.extend(
            registers
                .filter(|(_, it)| **it != anything)
                .map(|(name, it)| format!("{name} = {}", text(it))),
        );
        for message in &control.inbox {
            let channel = if message.channel == Channel::Shadow {
                "^S"
            } else {
                ""
            };
            let fields = Vec::from_iter(message.fields.iter().map(text)).join(", ");
            rest.push(format!(
                "({}, {fields}){channel} due {}",
                self.types.names[usize::from(message.kind.0)],
                message.due
            ));
        }
        for Post {
            due,
            ray,
            kind,
            fields,
        } in &control.posted
        {
            let kind = &self.types.names[usize::from(kind.0)];
            let fields = String::from_iter(fields.iter().map(|it| format!(" {{{}}}", written(it))));
            rest.push(format!("{kind}{fields} to {ray} due {due}"));
        }
        for (ray, needs) in &control.heads {
            rest.push(format!(
                "head of {ray} within {}",
                needs.map_or("any".to_owned(), |it| it.to_string())
            ));
        }
        rest.sort();
        parts.extend(rest);
        parts.push(format!("rays {}", control.rays.join(" ")));
        parts.join("; ")
    }
}

fn text(text: &Text) -> String {
    match text {
        Text::Known(string) => {
            format!("'{}'", String::from_iter(string.iter()).replace('\'', "''"))
        }
        Text::Name(ray) => ray.to_string(),
        Text::Among(set) => format!("{{{}}}", written(set)),
    }
}

/// Its intervals of ranks, in hexadecimal.
pub(super) fn written(set: &Set) -> String {
    let mut text = String::new();
    for &(low, high) in set.intervals() {
        let _ = if low == high {
            write!(text, "{low:x} ")
        } else {
            write!(text, "{low:x}-{high:x} ")
        };
    }
    text.trim_end().to_owned()
}
