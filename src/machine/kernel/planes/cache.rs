//! The code cache. Dropping it changes no result.

use std::sync::Arc;

use super::lower::Transitions;
use super::routines::Routines;
use super::schedules::Schedules;
use crate::circuit::Backend;
use crate::firmware::tables::Firmware;
use crate::machine::block::{Layout, Packed};

/// What compiling costs, in the units of `Output::work`: a program, and each node built for it.
const PROGRAM_WORK: u64 = 40_000;
const NODE_WORK: u64 = 300;

/// All code is for one layout, to which blocks are widened as they come.
#[derive(Debug, Clone, Default)]
pub(in crate::machine) struct CodeCache {
    pub(in crate::machine) layout: Arc<Layout>,
    pub(super) transitions: Transitions,
    pub(super) routines: Routines,
    pub(super) schedules: Schedules,
    /// The work of all compiling so far.
    pub(in crate::machine) spent: u64,
    /// What runs its programs. If the system refused memory for any code, that is an interpreter.
    pub(in crate::machine) backend: Option<Backend>,
}

impl CodeCache {
    /// Gives the block and the cache one layout.
    #[inline]
    pub(in crate::machine) fn agree_with(&mut self, packed: &mut Packed, firmware: &Firmware) {
        if !Arc::ptr_eq(&self.layout, &packed.layout) {
            self.include(&packed.layout, firmware);
            packed.widen_to(Arc::clone(&self.layout));
        }
    }

    /// Takes over what another worker has compiled.
    pub(in crate::machine) fn learn_from(&mut self, other: &Self, firmware: &Firmware) {
        self.include(&other.layout, firmware);
        if self.layout == other.layout {
            self.layout = Arc::clone(&other.layout);
            self.routines.learn_from(&other.routines);
            self.schedules.learn_from(&other.schedules);
        }
        other.backend.inspect(|&backend| self.note_backend(backend));
    }

    /// Drops all code, and the transitions that do not suit this layout.
    pub(in crate::machine) fn start_over(&mut self, layout: Arc<Layout>) {
        self.transitions.carry_over(&self.layout, &layout);
        *self = Self {
            transitions: std::mem::take(&mut self.transitions),
            layout,
            spent: self.spent,
            backend: self.backend,
            ..Self::default()
        };
    }

    /// Accounts for an attempt to compile, which gave a program for this back end or none.
    pub(super) fn charge(&mut self, backend: Option<Backend>) {
        self.spent += PROGRAM_WORK + NODE_WORK * std::mem::take(&mut self.transitions.nodes) as u64;
        backend.inspect(|&backend| self.note_backend(backend));
    }

    fn note_backend(&mut self, backend: Backend) {
        self.backend = self
            .backend
            .filter(|it| !it.is_generated())
            .or(Some(backend));
    }

    #[cold]
    fn include(&mut self, other: &Arc<Layout>, firmware: &Firmware) {
        if self.layout != *other && !other.registers.is_empty() {
            let joined = self.layout.joined(other, firmware);
            if joined != *self.layout {
                self.start_over(Arc::new(joined));
            }
        }
    }
}
