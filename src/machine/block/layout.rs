//! Which planes a packed block has. A layout only ever widens.

use std::collections::BTreeMap;
use std::iter::once;

use serde::{Deserialize, Serialize};

use super::shape::{Encoding, Shape, encode_all};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::tables::Firmware;
use crate::machine::message::Group;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::machine) struct Layout {
    /// By `CellRegisterId`.
    pub(in crate::machine) registers: Vec<Encoding>,
    /// In the order of their groups.
    pub(in crate::machine) forms: Vec<Form>,
    has_reminders: bool,
}

/// The planes of a group's waves. Plane 0 says which cells have a message.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(in crate::machine) struct Form {
    pub(in crate::machine) group: Group,
    /// The site of the sender, and then the message's words.
    pub(in crate::machine) words: Vec<Encoding>,
    pub(in crate::machine) planes: usize,
}

/// Something that has a shape.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::machine) enum Holder {
    Register(CellRegisterId),
    /// An index into [`Form::words`].
    Word(Group, usize),
}

impl Layout {
    pub(in crate::machine) fn register_planes(&self) -> usize {
        self.registers.last().map_or(0, Encoding::end)
    }

    /// Whether any form is for something other than a message: a wait, or a departure.
    #[inline]
    pub(in crate::machine) fn has_reminders(&self) -> bool {
        self.has_reminders
    }

    /// An index into `forms`.
    #[inline]
    pub(in crate::machine) fn form_of(&self, group: Group) -> Option<usize> {
        self.forms
            .binary_search_by_key(&group, |form| form.group)
            .ok()
    }

    pub(in crate::machine) fn encoding(&self, holder: Holder) -> Option<&Encoding> {
        match holder {
            Holder::Register(register) => self.registers.get(register.index()),
            Holder::Word(group, index) => Some(&self.forms[self.form_of(group)?].words[index]),
        }
    }

    /// A layout that also holds these.
    pub(in crate::machine) fn widened(
        &self,
        needs: impl IntoIterator<Item = (Holder, Shape)>,
        firmware: &Firmware,
    ) -> Self {
        let mut shapes = BTreeMap::from_iter(self.shapes());
        let mut domains = BTreeMap::new();
        for (holder, need) in needs {
            let domain = match holder {
                Holder::Register(register) => Some(firmware.domain(register)),
                Holder::Word(group, index) => {
                    let words = || Vec::from_iter(once(None).chain(group.domains(firmware)));
                    domains.entry(group).or_insert_with(words)[index]
                }
            };
            let shape = shapes.entry(holder).or_insert_with(Shape::nothing);
            *shape = shape.widened(&need, domain);
        }
        let mut take = |holder| shapes.remove(&holder).unwrap_or_else(Shape::nothing);
        let registers = (0..firmware.cell_registers.len() as u8).map(CellRegisterId);
        let registers = encode_all(registers.map(|it| take(Holder::Register(it))), 0);
        let mut groups =
            BTreeMap::from_iter(self.forms.iter().map(|it| (it.group, it.words.len())));
        groups.extend(domains.iter().map(|(&group, words)| (group, words.len())));
        let forms = groups.into_iter().map(|(group, count)| {
            let words = encode_all((0..count).map(|index| take(Holder::Word(group, index))), 1);
            let planes = words[count - 1].end();
            Form {
                group,
                words,
                planes,
            }
        });
        let forms = Vec::from_iter(forms);
        Self {
            registers,
            has_reminders: forms.iter().any(|it| !it.group.is_delivery()),
            forms,
        }
    }

    pub(in crate::machine) fn joined(&self, other: &Self, firmware: &Firmware) -> Self {
        self.widened(other.shapes(), firmware)
    }

    fn shapes(&self) -> impl Iterator<Item = (Holder, Shape)> {
        let registers = (0..)
            .map(CellRegisterId)
            .map(Holder::Register)
            .zip(&self.registers);
        let words = self.forms.iter().flat_map(|form| {
            (0..)
                .map(|index| Holder::Word(form.group, index))
                .zip(&form.words)
        });
        registers
            .chain(words)
            .map(|(holder, encoding)| (holder, encoding.shape.clone()))
    }
}
