//! How a message's fields are shown.

use super::events::Content;
use crate::firmware::tables::Firmware;
use crate::firmware::value::{Domain, Value};
use crate::run::functions::quote;

impl Content {
    /// Each field as people write it: a range's number in ordinary digit order, a state by its
    /// name, and nothing for empty.
    pub(crate) fn written(&self, firmware: &Firmware) -> Vec<String> {
        let fields = self.fields.iter().zip(firmware.fields(self.kind));
        let written = fields.map(|(field, domain)| match domain.is_range() {
            true => field.iter().rev().collect(),
            false => field.iter().collect(),
        });
        written.collect()
    }

    /// For a label: its only field, or all of them with commas between and `⊖` for empty.
    pub(crate) fn label(&self, firmware: &Firmware) -> String {
        let mut fields = self.written(firmware);
        if fields.len() > 1 {
            fields
                .iter_mut()
                .filter(|it| it.is_empty())
                .for_each(|it| it.push('⊖'));
        }
        fields.join(",")
    }

    /// Such as `(/# sample #/, "a", 250, busy, ChrEmpty)`.
    pub(crate) fn quoted(&self, firmware: &Firmware) -> String {
        let kind = &firmware.types[usize::from(self.kind.0)];
        let fields = self.fields.iter().zip(&kind.fields);
        let fields = fields.map(|(field, domain)| {
            match firmware
                .word_of(field, domain)
                .map(|word| domain.decode(word))
            {
                Some(value) => firmware.quoted(value, domain),
                None => quote(field),
            }
        });
        format!(
            "(/# {} #/, {})",
            kind.name,
            Vec::from_iter(fields).join(", ")
        )
    }
}

impl Firmware {
    /// A symbol in quotes, and a range's number or a state without.
    pub(crate) fn quoted(&self, value: Value, domain: &Domain) -> String {
        match value.char() {
            Some(symbol) if !domain.is_range() => quote(&[symbol]),
            _ if value == Value::Empty => "ChrEmpty".to_owned(),
            _ => self.plain(value),
        }
    }
}
