//! What the proof of an interpreter takes on trust. Unlike a hint, each of these is printed with
//! the proof.

use serde::Deserialize;

use super::lookup::{Lookup, WrittenPattern};
use super::model::scope::{Exclusion, Scope};
use crate::firmware::value::Value;

/// `programs/firmware/assumptions.toml` explains each field.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Assumptions {
    never: Vec<Never>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Never {
    message: String,
    cell: WrittenPattern,
}

/// The model itself assumes this of an interpreter.
pub(super) const WHOLE_COMMANDS: &str =
    "what the ROM reads from Program.SRegister is empty, or one whole command of the program";

impl Assumptions {
    /// The name of their file, beside the firmware's.
    pub(crate) const FILE: &str = "assumptions.toml";
    pub(crate) const STOCK: &str = include_str!("../../programs/firmware/assumptions.toml");
}

impl Scope {
    /// One that names what the firmware does not have is not made, and gives a warning.
    pub(crate) fn assume(&mut self, assumptions: &Assumptions) -> Vec<String> {
        let lookup = Lookup::new(self.program.firmware());
        let exclusions = assumptions.never.iter().filter_map(|it| {
            Some(Exclusion {
                kind: lookup.kind(&it.message)?,
                registers: lookup.pattern(&it.cell)?,
            })
        });
        self.exclusions = exclusions.collect();
        lookup.warnings()
    }

    /// As sentences.
    pub(crate) fn assumptions(&self) -> Vec<String> {
        let built_in = self.is_interpreter().then(|| WHOLE_COMMANDS.to_owned());
        let exclusions = self.exclusions.iter().map(|it| self.describe(it));
        built_in.into_iter().chain(exclusions).collect()
    }

    pub(super) fn describe(&self, exclusion: &Exclusion) -> String {
        let firmware = self.firmware();
        let parts = exclusion.registers.iter().map(|(register, set)| {
            let values = set.list(usize::MAX).unwrap_or_default().into_iter();
            let values = values.map(|value| match value {
                Value::Number(number) => number.to_string(),
                _ => firmware.show(value),
            });
            let name = &firmware.cell_registers[register.index()].name;
            format!("{name} is {}", Vec::from_iter(values).join(" or "))
        });
        let (kind, parts) = (
            &firmware.types[usize::from(exclusion.kind.0)].name,
            Vec::from_iter(parts),
        );
        match parts.is_empty() {
            true => format!("`{kind}` never reaches a cell"),
            false => format!(
                "`{kind}` never reaches a cell where {}",
                parts.join(" and ")
            ),
        }
    }
}
