//! The shared walk on wires: every cell takes all the ways through a group's handlers at once.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use super::coded::Coded;
use super::effects::{LARGEST_CIRCUIT, Route};
use super::paths::Path;
use super::words::Word;
use crate::circuit::{Bit, Circuit, Number};
use crate::firmware::cell_code::{CellAction, CellRegisterId, CellSend, Neighbour};
use crate::firmware::expression::{
    CellOperand, Conversion, Expression, LocalId, Operator, TableId,
};
use crate::firmware::specialised::{Claim, Setting, Source, Subject};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Channel, Guard, Relation};
use crate::firmware::value::Value;
use crate::firmware::walk::{self, Actor, Flow, Values};
use crate::machine::block::Shift;
use crate::machine::message::{Group, Purpose};

/// A node on wires, in a cell that is not the first.
pub(super) struct Handlers<'a> {
    pub(super) setting: Setting<'a>,
    pub(super) channel: Channel,
    /// The routes to compile. With `None`, all.
    pub(super) routes: Option<&'a BTreeSet<Route>>,
    pub(super) circuit: Circuit,
    /// As they are when the message arrives.
    pub(super) registers: Vec<Coded>,
    pub(super) fields: Vec<Coded>,
    /// For each grid, whether an earlier message of the node has yet to leave on it.
    pub(super) departures: Vec<(Grid, Bit)>,
    pub(super) path: Path,
    pub(super) found: Found,
}

/// What the ways through the handlers come to.
#[derive(Default)]
pub(super) struct Found {
    pub(super) faults: Vec<Bit>,
    /// The routes that were asked about, and where one that was left out is taken.
    pub(super) asked: BTreeMap<Route, Option<Bit>>,
    pub(super) touches: BTreeMap<CellRegisterId, Bit>,
    pub(super) sends: Vec<Sent>,
    /// The ways that have ended or wait.
    pub(super) ends: Vec<(Bit, BTreeMap<CellRegisterId, Coded>)>,
    /// Where the sends of the handler at hand start.
    first_send: usize,
}

pub(super) struct Sent {
    pub(super) route: Route,
    pub(super) cells: Bit,
    /// The sender, and then the message's words.
    pub(super) words: Vec<Coded>,
}

/// The circuit has grown past [`LARGEST_CIRCUIT`].
pub(super) struct TooLarge;

impl Handlers<'_> {
    /// Tries every head, and runs the body of the one that fits.
    pub(super) fn deliver(&mut self) -> Result<(), TooLarge> {
        let mut any_fits = Bit::CLEAR;
        for handler in (self.setting.firmware).cell_handlers_of(self.setting.kind, self.channel) {
            self.path = Path::start();
            for guard in &handler.guards {
                if self.path.reach != Bit::CLEAR {
                    let holds = walk::holds(self, guard)?;
                    self.follow(guard, holds, true);
                }
            }
            self.found
                .faults
                .push(self.circuit.and(any_fits, self.path.reach));
            any_fits = self.circuit.or(any_fits, self.path.reach);
            self.run(handler.entry)?;
        }
        self.found.faults.push(!any_fits);
        Ok(())
    }

    /// Runs the path at hand from this statement. All jumps lead forward, so one pass does it.
    pub(super) fn run(&mut self, entry: usize) -> Result<(), TooLarge> {
        let firmware = self.setting.firmware;
        self.found.first_send = self.found.sends.len();
        let mut ahead = BTreeMap::new();
        self.go_to(entry, &mut ahead);
        while let Some((at, path)) = ahead.pop_first() {
            self.path = path;
            match (
                walk::perform(self, firmware, at)?,
                &firmware.cell_code[at].action,
            ) {
                (Flow::Go(next), _) => self.go_to(next, &mut ahead),
                (Flow::Branch(holds, otherwise), action) => {
                    let CellAction::Branch(guard, _) = action else {
                        unreachable!("only a branch has two ways");
                    };
                    let before = self.path.clone();
                    self.follow(guard, holds, true);
                    self.go_to(at + 1, &mut ahead);
                    self.path = before;
                    self.follow(guard, !holds, false);
                    self.go_to(otherwise, &mut ahead);
                }
                (Flow::Waits(waits), _) => {
                    let ended = self.circuit.and(self.path.reach, waits);
                    self.found.ends.push((ended, self.path.assigned.clone()));
                    self.path.reach = self.circuit.and(self.path.reach, !waits);
                    self.go_to(at + 1, &mut ahead);
                }
                (Flow::End, _) => self
                    .found
                    .ends
                    .push((self.path.reach, mem::take(&mut self.path.assigned))),
            }
            (self.circuit.size() <= LARGEST_CIRCUIT)
                .then_some(())
                .ok_or(TooLarge)?;
        }
        Ok(())
    }

    fn go_to(&mut self, at: usize, ahead: &mut BTreeMap<usize, Path>) {
        let path = mem::replace(&mut self.path, Path::start());
        match ahead.get_mut(&at) {
            _ if path.reach == Bit::CLEAR => {}
            Some(other) => other.join(path, &self.registers, &mut self.circuit),
            None => drop(ahead.insert(at, path)),
        }
    }

    /// Keeps the path to the cells in which the guard has this outcome.
    fn follow(&mut self, guard: &Guard<Expression>, cells: Bit, holds: bool) {
        self.path.reach = self.circuit.and(self.path.reach, cells);
        if let claim @ Claim::Open(Subject::Word(source), ..) = self.setting.claim(guard) {
            let shape = self.stored(source).shape;
            self.path.learn(claim, holds, &shape);
        }
    }

    fn stored(&self, source: Source) -> Coded {
        let mut coded = match source {
            Source::Constant(word) => return Coded::of(word),
            Source::Register(register) => self
                .path
                .assigned
                .get(&register)
                .unwrap_or(&self.registers[register.index()]),
            Source::Only => &self.fields[0],
            Source::Field(index) => &self.fields[usize::from(index)],
        }
        .clone();
        if let Some(shape) = self.path.known.get(&source) {
            coded.shape = shape.clone();
        }
        coded
    }

    fn checked<T>(&mut self, (value, is_good): (T, Bit)) -> T {
        if is_good == Bit::CLEAR {
            self.found.faults.push(self.path.reach);
            self.abandon();
        } else {
            self.found
                .faults
                .push(self.circuit.and(self.path.reach, !is_good));
        }
        value
    }

    /// Ends the path in a side exit, after which nothing that it has done matters.
    fn abandon(&mut self) {
        let reach = mem::replace(&mut self.path.reach, Bit::CLEAR);
        let own = self.found.first_send..;
        self.found
            .sends
            .extract_if(own, |it| it.cells == reach)
            .for_each(drop);
    }

    fn emit(&mut self, route: Route, cells: Bit, words: Vec<Coded>) {
        let is_departure = matches!(route.group.purpose(), Purpose::Depart(_));
        if cells == Bit::CLEAR {
            return;
        }
        if !is_departure {
            let missing = self.found.asked.entry(route).or_default();
            if self.routes.is_some_and(|routes| !routes.contains(&route)) {
                *missing = Some(self.circuit.or(missing.unwrap_or(Bit::CLEAR), cells));
                if cells == self.path.reach {
                    self.abandon();
                }
                return;
            }
            // Two messages on one route are certain to meet, and the scalar kernel will say so.
            for other in self.found.sends[self.found.first_send..]
                .iter()
                .filter(|it| it.route == route)
            {
                self.found.faults.push(self.circuit.and(other.cells, cells));
            }
        }
        self.found.sends.push(Sent {
            route,
            cells,
            words,
        });
    }

    /// As `message::save_frame`, after a sender of 0.
    fn frame(&mut self, statement: usize) -> Vec<Coded> {
        let live = self.setting.firmware.dispatch().onward[statement];
        let fields = live.live_fields().map(|index| self.fields[index].clone());
        let mut words = Vec::from_iter(std::iter::once(Coded::of(0)).chain(fields));
        for local in live.live_locals() {
            let Word {
                is_number,
                number,
                symbol,
            } = &self.path.locals[&local];
            let high = Number::new(
                number.bits.iter().skip(32).copied().collect(),
                number.max >> 32,
            );
            let low = Number::new(number.bits.clone(), number.max.min(u32::MAX.into()));
            let [tag, low, high] = [Number::new(vec![*is_number], 1), low, high]
                .map(|it| Coded::of_number(&it, u32::MAX));
            let circuit = &mut self.circuit;
            words.extend([
                tag,
                low.or_else(*is_number, symbol, circuit),
                high.or_else(*is_number, &Coded::of(0), circuit),
            ]);
        }
        words
    }
}

impl Values for Handlers<'_> {
    type Value = Word;
    type Truth = Bit;
    type Stop = TooLarge;

    fn read(&mut self, operand: CellOperand) -> Word {
        let source = match operand {
            CellOperand::Constant(value) => return value.into(),
            CellOperand::IsFirst => return Value::from(false).into(),
            CellOperand::Local(local) => return self.path.locals[&local].clone(),
            CellOperand::Register(register) => Source::Register(register),
            CellOperand::Field(index) => self.setting.field(index),
        };
        let domain = self
            .setting
            .domain(source)
            .expect("registers and fields have domains");
        Word::decode(self.stored(source), domain)
    }

    fn operate(&mut self, a: Word, operator: Operator, b: Word) -> Result<Word, TooLarge> {
        let result = a.operate(operator, &b, &mut self.circuit);
        (self.circuit.size() <= LARGEST_CIRCUIT)
            .then(|| self.checked(result))
            .ok_or(TooLarge)
    }

    fn convert(&mut self, conversion: Conversion, a: Word) -> Result<Word, TooLarge> {
        let result = a.convert(conversion, &mut self.circuit);
        Ok(self.checked(result))
    }

    fn look_up(&mut self, table: TableId, arguments: &[Word]) -> Result<Word, TooLarge> {
        let table = &self.setting.firmware.tables[table.0 as usize];
        let result = Word::look_up(table, arguments, &mut self.circuit, LARGEST_CIRCUIT);
        Ok(self.checked(result.ok_or(TooLarge)?))
    }

    fn compare(&mut self, a: &Word, relation: Relation, b: &Word) -> Bit {
        a.compare(relation, b, &mut self.circuit)
    }

    fn is_number(&mut self, a: &Word, top: u64) -> Bit {
        a.is_at_most(top, &mut self.circuit)
    }

    fn not(&mut self, truth: Bit) -> Bit {
        !truth
    }

    fn count(&mut self, truth: Bit) -> Word {
        Number::new(vec![truth], 1).into()
    }
}

impl Actor for Handlers<'_> {
    fn assign(&mut self, _: usize, register: CellRegisterId, value: Word) -> Result<(), TooLarge> {
        let coded = value.encode(self.setting.firmware.domain(register), &mut self.circuit);
        let (new, mut touched) = (self.checked(coded), self.path.reach);
        if self.channel == Channel::Shadow {
            let is_same = self.circuit.equal(
                &self.stored(Source::Register(register)).number(),
                &new.number(),
            );
            touched = self.circuit.and(touched, !is_same);
        }
        let touches = self.found.touches.entry(register).or_insert(Bit::CLEAR);
        *touches = self.circuit.or(*touches, touched);
        self.path.known.remove(&Source::Register(register));
        self.path.assigned.insert(register, new);
        Ok(())
    }

    fn bind(&mut self, local: LocalId, value: Word) {
        self.path.locals.insert(local, value);
    }

    fn send(&mut self, at: usize, send: &CellSend, fields: &[Word]) -> Result<(), TooLarge> {
        let (firmware, grid) = (self.setting.firmware, send.grid);
        let shift = match send.to {
            Neighbour::Next => Shift::Outward,
            Neighbour::Previous => Shift::Inward,
            Neighbour::Processor => return self.fail(false, ""),
        };
        let mut words = vec![Coded::of(firmware.cell_code[at].site.0)];
        for (field, domain) in fields.iter().zip(firmware.fields(send.kind)) {
            let coded = field.encode(domain, &mut self.circuit);
            words.push(self.checked(coded));
        }
        let group = Group::new(send.channel(self.channel), Purpose::Deliver(send.kind));
        self.emit(Route { group, grid, shift }, self.path.reach, words);
        if firmware.dispatch().waits_for_sends {
            let (group, shift) = (Group::new(self.channel, Purpose::Depart(grid)), Shift::None);
            self.emit(
                Route { group, grid, shift },
                self.path.reach,
                vec![Coded::of(0)],
            );
            let sent = self.path.sent.entry(grid).or_insert(Bit::CLEAR);
            *sent = self.circuit.or(*sent, self.path.reach);
        }
        Ok(())
    }

    /// A bare `wait` lasts until the next point of the coarsest grid that has a message to leave.
    fn wait(&mut self, at: usize, grid: Option<Grid>) -> Bit {
        let mut grids = Vec::from_iter(grid.map(|grid| (grid, Bit::SET)));
        if grid.is_none() {
            grids.extend(self.departures.iter().rev().map(|&(grid, earlier)| {
                let own = self.path.sent.get(&grid).copied().unwrap_or(Bit::CLEAR);
                (grid, self.circuit.or(earlier, own))
            }));
        }
        let (group, words) = (
            Group::new(self.channel, Purpose::Resume(at + 1)),
            self.frame(at + 1),
        );
        grids.into_iter().fold(Bit::CLEAR, |waits, (grid, leaves)| {
            let is_coarsest = self.circuit.and(leaves, !waits);
            let cells = self.circuit.and(self.path.reach, is_coarsest);
            self.emit(
                Route {
                    group,
                    grid,
                    shift: Shift::None,
                },
                cells,
                words.clone(),
            );
            self.circuit.or(waits, leaves)
        })
    }

    fn fail(&mut self, _: bool, _: &str) -> Result<(), TooLarge> {
        self.checked(((), Bit::CLEAR));
        Ok(())
    }
}
