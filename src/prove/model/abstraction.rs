//! What the model keeps of a state, and what it forgets. Every abstraction is sound, since whatever
//! is forgotten may be anything. So it can come from a heuristic, a hint or a certificate.

use std::collections::BTreeMap;

use super::Alarm;
use super::set::{Rank, Set};
use crate::firmware::cell_code::{CellRegisterId, LocalId};
use crate::firmware::processor_code::RegisterId;
use crate::firmware::symbol::{Grid, MOMENT};
use crate::firmware::tables::{Firmware, TypeId};

/// An instant, modulo the clock's period.
pub(crate) type Phase = u8;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Abstraction {
    pub(crate) clock: Clock,
    /// At least one. The first serves every ray that no other names.
    pub(crate) views: Vec<View>,
    /// Sorted. In a processor register, the values from one cut up to the next are not told apart.
    pub(crate) cuts: Vec<Rank>,
    /// For an operation that pauses the processor, the registers that are kept meanwhile.
    pub(crate) live: BTreeMap<usize, Vec<RegisterId>>,
    /// For some labels of the ROM, the only registers that are kept on passing them.
    pub(crate) kept_at: BTreeMap<usize, Vec<RegisterId>>,
    /// Registers whose copies need not name the same ray as they do.
    pub(crate) loose: Vec<RegisterId>,
    /// Types of which the processor remembers the fields, while its message has yet to leave.
    pub(crate) remembered: Vec<TypeId>,
}

/// The finest and the coarsest grid that may be used. A moment lies between them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Clock {
    pub(crate) finest: Grid,
    pub(crate) coarsest: Grid,
}

/// Where a cell keeps a value from one instant to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Place {
    Register(CellRegisterId),
    Field(TypeId, u8),
    Local(LocalId),
}

/// What is kept of the cells of some rays.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct View {
    pub(crate) rays: Vec<String>,
    /// Of a value only its class is kept. The classes of a place cover its domain.
    classes: BTreeMap<Place, Vec<Set>>,
    /// Registers that a cell other than the first forgets, unless one of these types is on its way.
    pub(crate) fleeting: Vec<(CellRegisterId, Vec<TypeId>)>,
}

impl Abstraction {
    pub(crate) fn view_of(&self, ray: &str) -> usize {
        let mut views = self.views.iter();
        views
            .position(|view| view.rays.iter().any(|it| it == ray))
            .unwrap_or(0)
    }
}

impl Clock {
    pub(crate) fn period(self) -> u64 {
        self.coarsest.after(0).max(MOMENT)
    }

    pub(crate) fn phase(self, instant: u64) -> Phase {
        (instant % self.period()) as Phase
    }

    /// The next point of `grid`.
    pub(super) fn after(self, now: Phase, grid: Grid) -> Result<Phase, Alarm> {
        match (self.finest..=self.coarsest).contains(&grid) {
            true => Ok(self.phase(grid.after(now.into()))),
            false => Err(Alarm(
                "a grid is used that the proof does not allow for".to_owned(),
            )),
        }
    }

    /// The instants from `now` to the next with the phase `due`: at least 1.
    pub(super) fn until(self, now: Phase, due: Phase) -> u64 {
        (u64::from(due) + self.period() - 1 - u64::from(now)) % self.period() + 1
    }

    /// The later of two times to come.
    pub(super) fn later(self, now: Phase, a: Option<Phase>, b: Phase) -> Option<Phase> {
        a.into_iter()
            .chain([b])
            .max_by_key(|&due| self.until(now, due))
    }
}

impl Place {
    pub(crate) fn domain(self, firmware: &Firmware) -> Set {
        match self {
            Self::Register(register) => {
                Set::of_domain(&firmware.cell_registers[register.index()].domain)
            }
            Self::Field(kind, index) => {
                Set::of_domain(&firmware.types[usize::from(kind.0)].fields[usize::from(index)])
            }
            Self::Local(_) => Set::values(firmware.states.len()),
        }
    }
}

impl View {
    /// Whatever of the place's domain is in none of `classes` forms one more.
    pub(crate) fn divide(&mut self, firmware: &Firmware, place: Place, mut classes: Vec<Set>) {
        let domain = place.domain(firmware);
        let covered = Set::new(classes.iter().flat_map(Set::intervals).copied());
        classes.push(domain.without(&covered));
        let classes = classes.iter().map(|it| it.and(&domain));
        self.classes
            .insert(place, classes.filter(|it| !it.is_empty()).collect());
    }

    pub(crate) fn classes(&self, firmware: &Firmware, place: Place) -> std::borrow::Cow<'_, [Set]> {
        match self.classes.get(&place) {
            Some(classes) => classes.into(),
            None => vec![place.domain(firmware)].into(),
        }
    }

    pub(crate) fn divided(&self) -> &BTreeMap<Place, Vec<Set>> {
        &self.classes
    }
}
