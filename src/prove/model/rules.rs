//! What cells and processor both go by: the firmware, the inputs and the abstraction.

use super::Alarm;
use super::abstraction::{Abstraction, Place};
use super::cell::Cell;
use super::scope::Scope;
use super::set::Set;
use super::terms::Stop;
use crate::firmware::cell_code::{CellAction, CellRegisterId};
use crate::firmware::tables::{Firmware, SiteId, TypeId};

#[derive(Debug)]
pub(super) struct Rules {
    pub(super) scope: Scope,
    pub(super) abstraction: Abstraction,
    /// Whether some cell handler has a bare `wait`.
    pub(super) cells_wait_for_sends: bool,
}

impl Rules {
    pub(super) fn new(scope: Scope, abstraction: Abstraction) -> Self {
        let mut code = scope.firmware().cell_code.iter();
        let cells_wait_for_sends = code.any(|it| matches!(it.action, CellAction::Wait(None)));
        Self {
            scope,
            abstraction,
            cells_wait_for_sends,
        }
    }

    pub(super) fn firmware(&self) -> &Firmware {
        self.scope.firmware()
    }

    pub(super) fn tidy(&self, mut cell: Cell) -> Cell {
        let view = &self.abstraction.views[cell.view];
        cell.tidy(self.firmware(), view);
        cell
    }

    /// The edges of an automaton for the ray's cells at the start.
    pub(super) fn untouched(&self, ray: &str, keeps_origin: bool) -> Vec<Vec<(Cell, u32)>> {
        let (firmware, view) = (self.firmware(), self.abstraction.view_of(ray));
        let classes =
            |register| self.abstraction.views[view].classes(firmware, Place::Register(register));
        let initial =
            (0..)
                .map(CellRegisterId)
                .zip(&firmware.cell_registers)
                .map(|(id, register)| {
                    let value = register.domain.initial();
                    let class = classes(id).iter().find(|it| it.contains(value)).cloned();
                    class.expect("the classes cover the domain")
                });
        let blank = Cell {
            view,
            registers: initial.collect(),
            ..Cell::default()
        };
        let of_rv = classes(CellRegisterId::RV);
        let edges = |(state, edges): (usize, Vec<(Set, u32)>)| {
            let pairs = edges
                .iter()
                .flat_map(|edge| of_rv.iter().map(move |class| (edge, class)));
            let pairs = pairs.filter(|((symbols, _), class)| class.meets(symbols));
            let edges = pairs.map(|((symbols, next), class)| {
                let mut cell = blank.clone();
                cell.is_first = state == 0;
                cell.registers[CellRegisterId::RV.index()] = class.clone();
                cell.origin = keeps_origin.then(|| class.and(symbols));
                (self.tidy(cell), *next)
            });
            edges.collect()
        };
        self.scope
            .strings_of(ray)
            .automaton()
            .into_iter()
            .enumerate()
            .map(edges)
            .collect()
    }

    /// The entry of the one handler that fits.
    pub(super) fn only_handler(
        &self,
        kind: TypeId,
        fitting: &[(SiteId, usize)],
        node: &str,
    ) -> Result<usize, Stop> {
        let place = |site: SiteId| {
            let site = &self.firmware().sites[site.0 as usize];
            format!("{}:{}", site.file, site.line)
        };
        Err(Stop::Alarm(Alarm(match *fitting {
            [(_, entry)] => return Ok(entry),
            [] => format!(
                "no-handler: {} may reach {node} where no head fits",
                self.name(kind)
            ),
            [(a, _), (b, _), ..] => {
                format!(
                    "ambiguous-handler: the heads at {} and {} may both fit",
                    place(a),
                    place(b)
                )
            }
        })))
    }

    pub(super) fn conflict(&self, [a, b]: [TypeId; 2], node: &str) -> Alarm {
        Alarm(format!(
            "conflict: {} and {} may reach {node} in one instant",
            self.name(a),
            self.name(b)
        ))
    }

    pub(super) fn busy(&self, kind: TypeId, node: &str) -> Alarm {
        Alarm(format!("busy: {} may reach {node}", self.name(kind)))
    }

    fn name(&self, kind: TypeId) -> String {
        format!("`{}`", self.firmware().types[usize::from(kind.0)].name)
    }
}
