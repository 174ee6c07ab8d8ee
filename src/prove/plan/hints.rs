//! Hints for the proof of an interpreter. They only say what to forget, so they can cost a proof
//! but never make one unsound. A name that the firmware does not have is passed over.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::{ProcessorOp, RayId, RayName, RegisterId};
use crate::firmware::tables::{Firmware, TypeId};
use crate::firmware::value::Value;
use crate::prove::model::abstraction::{Place, View};
use crate::prove::model::set::Set;
use crate::prove::search::Widening;

/// The greatest `tails` and `sight`.
const FURTHEST: usize = 64;

/// `programs/firmware/hints.toml` explains each field.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Hints {
    transient: Vec<String>,
    loose: Vec<String>,
    keep: BTreeMap<String, Vec<String>>,
    merging: Option<Merging>,
    cells: Vec<Cells>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Merging {
    tails: usize,
    sight: usize,
    unseen: Vec<String>,
    wall: Option<String>,
    in_use: BTreeMap<String, Vec<String>>,
    always_in_use: Vec<String>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Cells {
    rays: Vec<String>,
    classes: BTreeMap<String, Vec<String>>,
    fleeting: BTreeMap<String, Vec<String>>,
}

impl Hints {
    /// The name of their file, beside the firmware's.
    pub(crate) const FILE: &str = "hints.toml";
    pub(crate) const STOCK: &str = include_str!("../../../programs/firmware/hints.toml");

    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        toml::from_str(text).map_err(|error| error.to_string())
    }

    pub(super) fn has_classes(&self) -> bool {
        !self.cells.is_empty()
    }

    pub(super) fn transient(&self, firmware: &Firmware) -> Vec<RegisterId> {
        registers(firmware, &self.transient)
    }

    pub(super) fn loose(&self, firmware: &Firmware) -> Vec<RegisterId> {
        registers(firmware, &self.loose)
    }

    pub(super) fn kept_at(&self, firmware: &Firmware) -> BTreeMap<usize, Vec<RegisterId>> {
        let kept = self.keep.iter().filter_map(|(label, kept)| {
            Some((
                *firmware.labels.get(&Vec::from_iter(label.chars()))?,
                registers(firmware, kept),
            ))
        });
        kept.collect()
    }

    pub(super) fn widening(&self, firmware: &Firmware) -> Option<Widening> {
        let Merging {
            tails,
            sight,
            unseen,
            wall,
            in_use,
            always_in_use,
        } = self.merging.as_ref()?;
        let at_line = |(at, op): (usize, &ProcessorOp)| {
            let line = firmware.sites[op.site.0 as usize].line.to_string();
            let names = in_use.get(&line).into_iter().flatten().chain(always_in_use);
            (at, names.filter_map(|it| ray_name(firmware, it)).collect())
        };
        Some(Widening {
            tails: FURTHEST.min(*tails),
            sight: FURTHEST.min(*sight),
            unseen: types(firmware, unseen),
            wall: wall.as_ref().and_then(|name| cell_register(firmware, name)),
            in_use: firmware
                .processor_code
                .iter()
                .enumerate()
                .map(at_line)
                .collect(),
        })
    }

    /// `derive` completes a view from the tests that are given. Each view starts from the first.
    pub(super) fn views(
        &self,
        firmware: &Firmware,
        derive: impl Fn(&BTreeMap<Place, Vec<Set>>) -> View,
    ) -> Vec<View> {
        let Some(first) = self.cells.first() else {
            return vec![derive(&BTreeMap::new())];
        };
        let view = |cells: &Cells| {
            let tests = first
                .classes
                .iter()
                .chain(&cells.classes)
                .filter_map(|(name, classes)| {
                    let field = || {
                        Some(Place::Field(
                            *types(firmware, std::slice::from_ref(name)).first()?,
                            0,
                        ))
                    };
                    let place = cell_register(firmware, name)
                        .map(Place::Register)
                        .or_else(field)?;
                    Some((place, classes.iter().map(|it| class(it)).collect()))
                });
            let fleeting =
                BTreeMap::from_iter(first.fleeting.iter().chain(&cells.fleeting)).into_iter();
            let fleeting = fleeting.filter_map(|(name, kinds)| {
                Some((cell_register(firmware, name)?, types(firmware, kinds)))
            });
            let mut view = derive(&tests.collect());
            (view.rays, view.fleeting) = (cells.rays.clone(), fleeting.collect());
            view
        };
        self.cells.iter().map(view).collect()
    }
}

/// A ray of the firmware, or `@` and a register.
fn ray_name(firmware: &Firmware, name: &str) -> Option<RayName> {
    match name.strip_prefix('@') {
        Some(register) => registers(firmware, &[register.to_owned()])
            .pop()
            .map(RayName::Held),
        None => (0..)
            .zip(&firmware.rays)
            .find(|(_, it)| *it == name)
            .map(|(ray, _)| RayName::Fixed(RayId(ray))),
    }
}

/// Its symbols, or with none the empty value.
fn class(symbols: &str) -> Set {
    Set::of(
        symbols
            .chars()
            .map(Value::of_char)
            .chain(symbols.is_empty().then_some(Value::Empty)),
    )
}

fn registers(firmware: &Firmware, names: &[String]) -> Vec<RegisterId> {
    let all = (0..).map(RegisterId).zip(&firmware.registers);
    all.filter(|(_, name)| names.contains(name))
        .map(|(id, _)| id)
        .collect()
}

fn cell_register(firmware: &Firmware, name: &str) -> Option<CellRegisterId> {
    let index = firmware
        .cell_registers
        .iter()
        .position(|it| it.name == name)?;
    Some(CellRegisterId(index as u8))
}

fn types(firmware: &Firmware, names: &[String]) -> Vec<TypeId> {
    let all = firmware
        .types
        .iter()
        .enumerate()
        .filter(|(_, kind)| names.contains(&kind.name));
    all.map(|(index, _)| TypeId(index as u16)).collect()
}
