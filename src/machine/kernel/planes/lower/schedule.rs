//! A whole period of a tile, compiled as one circuit.
//!
//! The period is a multiple of the coarsest grid in use, so between periods every message is due in
//! the next instant. A wave that is sent and taken within the period never reaches memory.

use std::collections::{BTreeMap, BTreeSet};

use super::effects::{Flight, Refusal, Route};
use super::instant::Lowering;
use super::transition::Transitions;
use crate::circuit::{Backend, Bit, TileProgram};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::Firmware;
use crate::machine::block::{Layout, Shift};

/// A circuit this small spends most of its time on loads, stores and counting, so its period is
/// doubled, up to so many instants. A ghost zone has no cells to spare for a longer one.
const MOST_GATES_TO_UNROLL: usize = 40;
const LONGEST_UNROLLED: u64 = 32;

/// Where a plane of a tile comes from.
#[derive(Debug, Clone, Copy)]
pub(in crate::machine::kernel) enum TilePlane {
    /// A plane of the registers, and whether the schedule may change it.
    Register(usize, bool),
    /// A plane of the wave with this form.
    Wave(usize, usize),
    /// The same for a plane of the senders' sites, which no handler reads.
    Sender(usize, usize),
}

#[derive(Debug)]
pub(in crate::machine::kernel) struct Schedule {
    /// In instants.
    pub(in crate::machine::kernel) period: u64,
    /// The forms of the waves that may be due as a period begins.
    pub(in crate::machine::kernel) forms: BTreeSet<usize>,
    pub(in crate::machine::kernel) routes: BTreeSet<Route>,
    /// The programs' first flag is a fault. The others say that these routes were needed.
    pub(in crate::machine::kernel) missing: Vec<Route>,
    pub(in crate::machine::kernel) planes: Vec<TilePlane>,
    pub(in crate::machine::kernel) program: TileProgram,
    /// For an epoch's last period: it also works out the senders' sites, if there are several.
    pub(in crate::machine::kernel) last_program: Option<TileProgram>,
}

impl Schedule {
    /// It serves at least `forms`.
    pub(in crate::machine::kernel) fn new(
        (mut forms, routes): (BTreeSet<usize>, BTreeSet<Route>),
        (firmware, layout): (&Firmware, &Layout),
        transitions: &mut Transitions,
        backend: Backend,
    ) -> Result<Self, Refusal> {
        let grid = routes
            .iter()
            .map(|route| route.grid)
            .max()
            .unwrap_or(Grid(0));
        let mut period = grid.after(0);
        loop {
            let mut planes = Vec::from_iter(forms.iter().flat_map(|&form| planes_of(form, layout)));
            let mut lowering =
                Lowering::new((firmware, layout), transitions, Some(&routes), planes.len());
            let mut inputs = 0..;
            let first = Vec::from_iter(forms.iter().map(|&form| {
                Flight {
                    route: Route {
                        group: layout.forms[form].group,
                        grid,
                        shift: Shift::None,
                    },
                    planes: inputs
                        .by_ref()
                        .take(layout.forms[form].planes)
                        .map(|it| lowering.circuit.input(it))
                        .collect(),
                }
            }));
            let last = run_period(&mut lowering, first, period);
            lowering.charge();
            let last = last?
                .into_iter()
                .filter_map(|it| Some((layout.form_of(it.route.group)?, it.planes)));
            let last = BTreeMap::from_iter(last);
            if !last.keys().all(|form| forms.contains(form)) {
                forms.extend(last.keys());
                continue;
            }

            for &plane in &lowering.read {
                let is_written =
                    lowering.registers[plane] != Some(lowering.circuit.input(planes.len()));
                planes.push(TilePlane::Register(plane, is_written));
            }
            let new = |plane: &TilePlane| match *plane {
                TilePlane::Register(plane, _) => lowering.registers[plane],
                TilePlane::Wave(form, plane) | TilePlane::Sender(form, plane) => {
                    match last.get(&form) {
                        Some(planes) => Some(planes[plane]),
                        None => (plane == 0).then_some(Bit::CLEAR),
                    }
                }
            };
            let all = Vec::from_iter(
                planes
                    .iter()
                    .enumerate()
                    .filter_map(|(index, it)| Some((index, new(it)?))),
            );
            let is_needed = |it: &(usize, Bit)| !matches!(planes[it.0], TilePlane::Sender(..));
            let needed = Vec::from_iter(all.iter().copied().filter(is_needed));
            let flags = Vec::from_iter(
                std::iter::once(lowering.fault).chain(lowering.missing.values().copied()),
            );
            let compile = |writes: &[_]| {
                TileProgram::new(
                    &lowering.circuit,
                    planes.len(),
                    writes,
                    &flags,
                    &lowering.deliveries,
                    backend,
                )
            };
            let program = compile(&needed);
            if program.gates() <= MOST_GATES_TO_UNROLL && period < LONGEST_UNROLLED {
                period *= 2;
                continue;
            }
            let last_program = (all.len() > needed.len()).then(|| compile(&all));
            let missing = lowering.missing.into_keys().collect();
            return Ok(Self {
                period,
                forms,
                routes,
                missing,
                planes,
                program,
                last_program,
            });
        }
    }
}

fn planes_of(index: usize, layout: &Layout) -> impl Iterator<Item = TilePlane> {
    let form = &layout.forms[index];
    (0..form.planes).map(
        move |plane| match (1..form.words[0].end()).contains(&plane) {
            true => TilePlane::Sender(index, plane),
            false => TilePlane::Wave(index, plane),
        },
    )
}

/// Gives the waves that are due as the next period begins, at their receivers.
fn run_period(
    lowering: &mut Lowering<'_>,
    first: Vec<Flight>,
    period: u64,
) -> Result<Vec<Flight>, Refusal> {
    let mut pending = BTreeMap::from([(0, first)]);
    while let Some((now, due)) = pending.pop_first() {
        if now == period {
            return Ok(lowering.gather(due));
        }
        let later = Vec::from_iter(
            pending
                .values()
                .flatten()
                .filter(|it| !it.route.group.is_delivery())
                .cloned(),
        );
        for flight in lowering.instant(due, &later)? {
            pending
                .entry(flight.route.grid.after(now))
                .or_default()
                .push(flight);
        }
    }
    Ok(Vec::new())
}
