//! Finds the parts of a firmware by the names that a file of hints or assumptions gives them.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::model::abstraction::Place;
use super::model::cell::Pattern;
use super::model::set::Set;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::constants::is_predefined;
use crate::firmware::processor_code::RegisterId;
use crate::firmware::tables::{Firmware, TypeId};
use crate::syntax::suggest::quoted;

/// For some registers of a cell, the symbols that each may hold.
pub(super) type WrittenPattern = BTreeMap<String, String>;

pub(super) struct Lookup<'a> {
    pub(super) firmware: &'a Firmware,
    missing: RefCell<BTreeSet<String>>,
}

impl<'a> Lookup<'a> {
    pub(super) fn new(firmware: &'a Firmware) -> Self {
        Self {
            firmware,
            missing: RefCell::default(),
        }
    }

    /// A sentence for each name that was not found.
    pub(super) fn warnings(self) -> Vec<String> {
        self.missing.into_inner().into_iter().collect()
    }

    /// Notes the name if nothing is found.
    pub(super) fn noting<T>(&self, what: &str, name: &str, found: Option<T>) -> Option<T> {
        let sentence = || format!("there is no {what} {}", quoted(name));
        (self.missing.borrow_mut()).extend(found.is_none().then(sentence));
        found
    }

    pub(super) fn registers(&self, names: &[String]) -> Vec<RegisterId> {
        let all = || (0..).map(RegisterId).zip(&self.firmware.registers);
        for name in names {
            self.noting("register", name, all().find(|it| it.1 == name));
        }
        all()
            .filter_map(|(id, name)| names.contains(name).then_some(id))
            .collect()
    }

    pub(super) fn rays(&self, names: &[String]) -> Vec<String> {
        for name in names {
            let exists = self.firmware.rays.contains(name) || is_predefined(name);
            self.noting("ray", name, exists.then_some(()));
        }
        names.to_vec()
    }

    pub(super) fn cell_register(&self, name: &str) -> Option<CellRegisterId> {
        self.noting("cell register", name, self.find_cell_register(name))
    }

    pub(super) fn kind(&self, name: &str) -> Option<TypeId> {
        self.noting("message type", name, self.find_kind(name))
    }

    pub(super) fn kinds(&self, names: &[String]) -> Vec<TypeId> {
        names.iter().filter_map(|it| self.kind(it)).collect()
    }

    /// A cell register, or else the first field of a type of message.
    pub(super) fn place(&self, name: &str) -> Option<Place> {
        let register = self.find_cell_register(name).map(Place::Register);
        let found = register.or_else(|| Some(Place::Field(self.find_kind(name)?, 0)));
        self.noting("cell register or message type", name, found)
    }

    /// The operation that follows a label of the ROM.
    pub(super) fn label(&self, name: &str) -> Option<usize> {
        let found = self.firmware.labels.get(&Vec::from_iter(name.chars()));
        self.noting("label", name, found.copied())
    }

    /// The operations from a label of the ROM to the next.
    pub(super) fn section(&self, label: &str) -> Option<Range<usize>> {
        let (start, labels) = (self.label(label)?, self.firmware.labels.values().copied());
        Some(start..labels.filter(|&at| at > start).min().unwrap_or(usize::MAX))
    }

    /// `None` if the firmware lacks one of its registers.
    pub(super) fn pattern(&self, written: &WrittenPattern) -> Option<Pattern> {
        let part = |(name, symbols): (&String, &String)| {
            Some((self.cell_register(name)?, Set::of_symbols(symbols)))
        };
        written.iter().map(part).collect()
    }

    fn find_cell_register(&self, name: &str) -> Option<CellRegisterId> {
        let mut registers = self.firmware.cell_registers.iter();
        Some(CellRegisterId(
            registers.position(|it| it.name == name)? as u8
        ))
    }

    fn find_kind(&self, name: &str) -> Option<TypeId> {
        let mut types = self.firmware.types.iter();
        Some(TypeId(types.position(|it| it.name == name)? as u16))
    }
}
