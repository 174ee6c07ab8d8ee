//! From an invariant to its stored form.

use super::names::{Names, written};
use super::schema;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::RegisterId;
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Channel, Firmware, TypeId};
use crate::prove::invariant::Invariant;
use crate::prove::model::abstraction::{Place, View};
use crate::prove::model::cell::{Cell, Node};
use crate::prove::model::scope::Scope;
use crate::prove::model::set::Set;

struct Writer<'a> {
    firmware: &'a Firmware,
    names: Names,
}

pub(super) fn proof(scope: &Scope, invariant: &Invariant) -> schema::Proof {
    let (firmware, abstraction) = (scope.firmware(), &invariant.abstraction);
    let writer = Writer {
        firmware,
        names: Names::new(scope),
    };
    let index = |grid: Grid| grid.0 as i8 - Grid::of_index(0).0 as i8;
    let live = abstraction.live.iter().filter(|(_, live)| !live.is_empty());
    let keep = firmware.labels.iter().filter_map(|(label, at)| {
        Some((
            String::from_iter(label),
            writer.registers(abstraction.kept_at.get(at)?),
        ))
    });
    let flat = |edges: &Vec<(u32, u32)>| {
        edges
            .iter()
            .flat_map(|&(letter, next)| [letter, next])
            .collect()
    };
    schema::Proof {
        sources: super::sources(scope),
        grids: (
            index(abstraction.clock.finest),
            index(abstraction.clock.coarsest),
        ),
        views: abstraction.views.iter().map(|it| writer.view(it)).collect(),
        cuts: abstraction
            .cuts
            .iter()
            .map(|cut| format!("{cut:x}"))
            .collect(),
        live: live
            .map(|(&at, live)| (writer.names.operations.name(at), writer.registers(live)))
            .collect(),
        keep: keep.collect(),
        loose: writer.registers(&abstraction.loose),
        remembered: abstraction
            .remembered
            .iter()
            .map(|&it| writer.kind(it))
            .collect(),
        cells: invariant.cells.iter().map(|it| writer.cell(it)).collect(),
        states: invariant.automaton.iter().map(flat).collect(),
        automata: Vec::new(),
        controls: invariant.controls.clone().into_iter().collect(),
    }
}

fn sets(sets: &[Set]) -> Vec<String> {
    sets.iter().map(written).collect()
}

impl Writer<'_> {
    fn registers(&self, registers: &[RegisterId]) -> Vec<String> {
        registers
            .iter()
            .map(|it| self.names.registers.name(it.0 as usize))
            .collect()
    }

    fn kind(&self, kind: TypeId) -> String {
        self.names.types.name(kind.0.into())
    }

    fn cell_register(&self, register: CellRegisterId) -> String {
        self.names.cell_registers.name(register.index())
    }

    fn view(&self, view: &View) -> schema::View {
        let place = |place| match place {
            Place::Register(register) => schema::Place::Register(self.cell_register(register)),
            Place::Field(kind, index) => schema::Place::Field(self.kind(kind), index),
            Place::Local(local) => schema::Place::Local(local.0),
        };
        let fleeting = view.fleeting.iter().map(|(register, kinds)| {
            (
                self.cell_register(*register),
                kinds.iter().map(|&it| self.kind(it)).collect(),
            )
        });
        schema::View {
            rays: view.rays.clone(),
            classes: view
                .divided()
                .iter()
                .map(|(&at, classes)| (place(at), sets(classes)))
                .collect(),
            fleeting: fleeting.collect(),
        }
    }

    fn cell(&self, cell: &Cell) -> schema::Cell {
        let registers = (0..).map(CellRegisterId).zip(&cell.registers);
        let known = registers
            .filter(|&(register, set)| *set != Place::Register(register).domain(self.firmware));
        let inbox = cell.inbox.iter().map(|it| schema::Message {
            due: it.due,
            shadow: it.channel == Channel::Shadow,
            kind: self.kind(it.kind),
            fields: sets(&it.fields),
        });
        let waiting = |node: &Node| {
            node.waiting.as_ref().map(|it| schema::Waiting {
                due: it.due,
                at: self.names.statements.name(it.at),
                fields: sets(&it.fields),
                locals: sets(&it.locals),
            })
        };
        schema::Cell {
            view: cell.view,
            first: cell.is_first,
            marked: cell.is_marked,
            registers: known
                .map(|(register, set)| (self.cell_register(register), written(set)))
                .collect(),
            inbox: inbox.collect(),
            waiting: cell.nodes.each_ref().map(waiting),
            departs: cell.nodes.each_ref().map(|node| node.departs),
        }
    }
}
