//! Hints for the proof of an interpreter. They only say what to forget, so they can cost a proof
//! but never make one unsound. A name that the firmware does not have is passed over.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::monitors::{self, WrittenMonitor};
use crate::firmware::processor_code::RegisterId;
use crate::firmware::tables::TypeId;
use crate::prove::lookup::Lookup;
use crate::prove::model::abstraction::{Place, View};
use crate::prove::model::scope::Scope;
use crate::prove::model::set::Set;
use crate::prove::search::monitored::{Context, Guide};

/// `docs/proving-firmware.md` explains each field.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Hints {
    transient: Vec<String>,
    loose: Vec<String>,
    remembered: Vec<String>,
    keep: BTreeMap<String, Vec<String>>,
    cells: Vec<Cells>,
    context: Vec<String>,
    in_use: BTreeMap<String, Vec<String>>,
    monitors: Vec<WrittenMonitor>,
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

    /// A sentence for each name that is passed over.
    pub(crate) fn warnings(&self, scope: &Scope) -> Vec<String> {
        let lookup = Lookup::new(scope.firmware());
        self.transient(&lookup);
        self.loose(&lookup);
        self.remembered(&lookup);
        self.kept_at(&lookup);
        self.guide(&lookup);
        self.views(&lookup, |_| View::default());
        lookup.warnings()
    }

    pub(super) fn has_classes(&self) -> bool {
        !self.cells.is_empty()
    }

    pub(super) fn transient(&self, lookup: &Lookup<'_>) -> Vec<RegisterId> {
        lookup.registers(&self.transient)
    }

    pub(super) fn loose(&self, lookup: &Lookup<'_>) -> Vec<RegisterId> {
        lookup.registers(&self.loose)
    }

    pub(super) fn remembered(&self, lookup: &Lookup<'_>) -> Vec<TypeId> {
        lookup.kinds(&self.remembered)
    }

    pub(super) fn kept_at(&self, lookup: &Lookup<'_>) -> BTreeMap<usize, Vec<RegisterId>> {
        let kept = (self.keep.iter())
            .filter_map(|(name, kept)| Some((lookup.label(name)?, lookup.registers(kept))));
        kept.collect()
    }

    /// With no monitors, the search widens as it does for a driver.
    pub(super) fn guide(&self, lookup: &Lookup<'_>) -> Option<Guide> {
        let mut in_use = Vec::new();
        for (name, rays) in &self.in_use {
            let (section, rays) = (lookup.section(name), lookup.rays(rays).into_iter());
            in_use.extend(rays.filter_map(|ray| Some((section.clone()?, ray))));
        }
        let registers = lookup.registers(&self.context);
        (!self.monitors.is_empty()).then(|| Guide {
            context: Context { registers, in_use },
            monitors: monitors::resolve(lookup, &self.monitors),
        })
    }

    /// `derive` completes a view from the tests that are given. Each view starts from the first.
    pub(super) fn views(
        &self,
        lookup: &Lookup<'_>,
        derive: impl Fn(&BTreeMap<Place, Vec<Set>>) -> View,
    ) -> Vec<View> {
        let Some(first) = self.cells.first() else {
            return vec![derive(&BTreeMap::new())];
        };
        let view = |cells: &Cells| {
            let tests = first.classes.iter().chain(&cells.classes);
            let tests = tests.filter_map(|(name, classes)| {
                let classes = classes.iter().map(|it| Set::of_symbols(it));
                Some((lookup.place(name)?, classes.collect()))
            });
            let fleeting = BTreeMap::from_iter(first.fleeting.iter().chain(&cells.fleeting));
            let fleeting = (fleeting.into_iter()).filter_map(|(name, kinds)| {
                Some((lookup.cell_register(name)?, lookup.kinds(kinds)))
            });
            let mut view = derive(&tests.collect());
            (view.rays, view.fleeting) = (lookup.rays(&cells.rays), fleeting.collect());
            view
        };
        self.cells.iter().map(view).collect()
    }
}
