//! From the stored form to an invariant. No index or size in the file is trusted.

use super::names::Names;
use super::schema;
use crate::firmware::cell_code::{CellAction, CellRegisterId, LocalId};
use crate::firmware::processor_code::RegisterId;
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Channel, Firmware, TypeId};
use crate::prove::invariant::Invariant;
use crate::prove::model::abstraction::{Abstraction, Clock, Phase, Place, View};
use crate::prove::model::cell::{Cell, Message, Node, Waiting};
use crate::prove::model::scope::Scope;
use crate::prove::model::set::{LAST, Rank, Set};
use crate::prove::model::{Automaton, append};

type Read<T> = Result<T, String>;

struct Reader<'a> {
    firmware: &'a Firmware,
    names: Names,
    clock: Clock,
    views: usize,
}

pub(super) fn proof(scope: &Scope, proof: schema::Proof, version: u64) -> Read<Invariant> {
    let ((finest, coarsest), firmware) = (proof.grids, scope.firmware());
    require(
        (-4..=0).contains(&finest) && (0..=3).contains(&coarsest),
        "a grid",
    )?;
    require(!proof.views.is_empty(), "the count of views")?;
    let clock = Clock {
        finest: Grid::of_index(finest),
        coarsest: Grid::of_index(coarsest),
    };
    let reader = Reader {
        firmware,
        names: Names::new(scope),
        clock,
        views: proof.views.len(),
    };
    let label = |label: &String| {
        let at = firmware.labels.get(&Vec::from_iter(label.chars())).copied();
        at.ok_or_else(|| format!("the ROM has no label `{}`", label.escape_debug()))
    };
    let abstraction = Abstraction {
        clock,
        views: all(&proof.views, |it| reader.view(it))?,
        cuts: all(&proof.cuts, |it| rank(it))?,
        live: all(&proof.live, |(at, live)| {
            Ok((reader.names.operations.index(at)?, reader.registers(live)?))
        })?,
        kept_at: all(&proof.keep, |(at, kept)| {
            Ok((label(at)?, reader.registers(kept)?))
        })?,
        loose: reader.registers(&proof.loose)?,
        remembered: all(&proof.remembered, |it| reader.kind(it))?,
    };
    let (mut whole, mut starts) = (Automaton::new(), Vec::new());
    if version == 1 {
        for states in &proof.automata {
            require(!states.is_empty(), "the count of states")?;
            starts.push(append(&mut whole, &automaton(states, proof.cells.len())?));
        }
    } else {
        whole = automaton(&proof.states, proof.cells.len())?;
        starts.extend(0..whole.len() as u32);
    }
    let start = |it: u32| {
        let state = starts.get(it as usize).copied();
        state.ok_or_else(|| "the start of a ray is out of range".to_owned())
    };
    Ok(Invariant {
        abstraction,
        cells: all(&proof.cells, |it| reader.cell(it))?,
        automaton: whole,
        controls: all(proof.controls, |(control, rays)| {
            Ok((control, all(rays, start)?))
        })?,
    })
}

fn require(holds: bool, what: &str) -> Read<()> {
    if holds {
        Ok(())
    } else {
        Err(format!("{what} is out of range"))
    }
}

fn all<A, B, C: FromIterator<B>>(
    items: impl IntoIterator<Item = A>,
    read: impl FnMut(A) -> Read<B>,
) -> Read<C> {
    items.into_iter().map(read).collect()
}

fn automaton(states: &[Vec<u32>], cells: usize) -> Read<Automaton> {
    let edge = |edge: &[u32]| match *edge {
        [letter, next] if (letter as usize) < cells && (next as usize) < states.len() => {
            Ok((letter, next))
        }
        _ => Err("an edge is out of range".to_owned()),
    };
    all(states, |edges| all(edges.chunks(2), edge))
}

fn rank(text: &str) -> Read<Rank> {
    let rank = Rank::from_str_radix(text, 16).ok().filter(|&it| it <= LAST);
    rank.ok_or_else(|| "a value is out of range".to_owned())
}

fn set(text: &str) -> Read<Set> {
    let ends = text
        .split(' ')
        .map(|it| it.split_once('-').unwrap_or((it, it)));
    let intervals: Vec<_> = all(ends, |(low, high)| Ok((rank(low)?, rank(high)?)))?;
    Ok(Set::new(intervals))
}

fn sets(texts: &[String]) -> Read<Vec<Set>> {
    all(texts, |it| set(it))
}

impl Reader<'_> {
    fn registers(&self, names: &[String]) -> Read<Vec<RegisterId>> {
        all(names, |it| {
            Ok(RegisterId(self.names.registers.index(it)? as u32))
        })
    }

    fn kind(&self, name: &str) -> Read<TypeId> {
        Ok(TypeId(self.names.types.index(name)? as u16))
    }

    fn cell_register(&self, name: &str) -> Read<CellRegisterId> {
        Ok(CellRegisterId(self.names.cell_registers.index(name)? as u8))
    }

    fn phase(&self, phase: Phase) -> Read<Phase> {
        require(u64::from(phase) < self.clock.period(), "a phase").map(|()| phase)
    }

    fn view(&self, stored: &schema::View) -> Read<View> {
        let mut view = View::default();
        view.rays.clone_from(&stored.rays);
        view.fleeting = all(&stored.fleeting, |(register, kinds)| {
            Ok((
                self.cell_register(register)?,
                all(kinds, |it| self.kind(it))?,
            ))
        })?;
        for (place, classes) in &stored.classes {
            let place = match place {
                schema::Place::Register(name) => Place::Register(self.cell_register(name)?),
                schema::Place::Local(local) => Place::Local(LocalId(*local)),
                schema::Place::Field(kind, index) => {
                    require(
                        usize::from(*index) < self.firmware.fields(self.kind(kind)?).len(),
                        "a field",
                    )?;
                    Place::Field(self.kind(kind)?, *index)
                }
            };
            view.divide(self.firmware, place, sets(classes)?);
        }
        Ok(view)
    }

    fn cell(&self, stored: &schema::Cell) -> Read<Cell> {
        require(stored.view < self.views, "the number of a view")?;
        let ids = (0..self.firmware.cell_registers.len() as u8).map(CellRegisterId);
        let mut registers = Vec::from_iter(ids.map(|it| Place::Register(it).domain(self.firmware)));
        for (name, values) in &stored.registers {
            registers[self.cell_register(name)?.index()] = set(values)?;
        }
        let mut inbox: Vec<_> = all(&stored.inbox, |it| {
            let (channel, kind) = (
                if it.shadow {
                    Channel::Shadow
                } else {
                    Channel::Real
                },
                self.kind(&it.kind)?,
            );
            require(
                it.fields.len() == self.firmware.fields(kind).len(),
                "a count of fields",
            )?;
            Ok(Message {
                due: self.phase(it.due)?,
                channel,
                kind,
                fields: sets(&it.fields)?,
            })
        })?;
        inbox.sort();
        let node = |channel: usize| -> Read<Node> {
            Ok(Node {
                waiting: stored.waiting[channel]
                    .as_ref()
                    .map(|it| self.waiting(it))
                    .transpose()?,
                departs: stored.departs[channel]
                    .map(|it| self.phase(it))
                    .transpose()?,
            })
        };
        let nodes = [node(0)?, node(1)?];
        Ok(Cell {
            view: stored.view,
            is_first: stored.first,
            registers,
            nodes,
            inbox,
            is_marked: stored.marked,
            origin: None,
        })
    }

    fn waiting(&self, stored: &schema::Waiting) -> Read<Waiting> {
        let at = self.names.statements.index(&stored.at)?;
        require(
            matches!(self.firmware.cell_code[at].action, CellAction::Wait(_)),
            "the place of a wait",
        )?;
        require(stored.locals.len() <= LocalId::COUNT, "a count of locals")?;
        Ok(Waiting {
            due: self.phase(stored.due)?,
            at,
            fields: sets(&stored.fields)?,
            locals: sets(&stored.locals)?,
        })
    }
}
