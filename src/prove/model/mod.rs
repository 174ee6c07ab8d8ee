//! The abstract machine, which the search and the checker both trust.
//!
//! A state is a `Control` for the processor, and for each ray an infinite word of `Cell`s. In an
//! instant every cell takes a `step` and is `join`ed with its neighbours' mail. The processor then
//! makes one of its `moves`, which may `edit` the rays, and the first cells' mail is `deliver`ed.

pub(super) mod abstraction;
mod arithmetic;
pub(super) mod cell;
pub(super) mod processor;
mod rules;
pub(super) mod scope;
pub(super) mod set;
mod terms;

use std::hash::Hash;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use abstraction::{Abstraction, Phase};
use cell::{Cell, Edit, Message};
use processor::{Control, Mode, Origin};
use rules::Rules;
use scope::{POOL, Scope};

/// The numbers that the model gives to cells, bundles of messages, lists of edits and controls.
pub(super) type Letter = u32;
pub(super) type Mail = u32;
pub(super) type Edits = u32;
pub(super) type ControlId = u32;

pub(super) const NO_MAIL: Mail = 0;
pub(super) const NO_EDITS: Edits = 0;

/// Each state's edges. A state stands for the infinite paths from it, and the whole for its state 0.
pub(super) type Automaton = Vec<Vec<(Letter, u32)>>;

/// Adds the states of `part` to `whole`, and gives the new number of its state 0.
pub(super) fn append(whole: &mut Automaton, part: &Automaton) -> u32 {
    let start = whole.len() as u32;
    let moved = |&(letter, next): &(Letter, u32)| (letter, start + next);
    whole.extend(part.iter().map(|edges| edges.iter().map(moved).collect()));
    start
}

/// A fault that the model cannot rule out, or something that it cannot follow.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Alarm(pub(crate) String);

/// One way for a cell's instant to go.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Outcome {
    pub(super) inward: Mail,
    pub(super) outward: Mail,
    pub(super) rest: Letter,
    pub(super) aborts: bool,
}

/// One way for the processor's instant to go. It can happen if every route leaves some word.
#[derive(Debug)]
pub(super) struct Move {
    pub(super) routes: Vec<Route>,
    /// The control before this instant's mail is delivered.
    pub(super) end: Result<Control, Alarm>,
}

/// Where the words of one of the next control's rays come from.
#[derive(Debug)]
pub(super) struct Route {
    pub(super) from: Origin,
    pub(super) edits: Edits,
    pub(super) to: usize,
}

type Outcomes = Result<Rc<[Outcome]>, Alarm>;
type Numbered<T> = IndexSet<T, FxBuildHasher>;

#[derive(Debug)]
pub(super) struct Model {
    rules: Rules,
    cells: Numbered<Cell>,
    mail: Numbered<Vec<Message>>,
    edits: Numbered<Vec<Edit>>,
    controls: Numbered<Control>,
    steps: FxHashMap<(Letter, Phase), Outcomes>,
    joins: FxHashMap<(Letter, Mail, Mail), Letter>,
    edited: FxHashMap<(Letter, Edits, bool), Option<(Letter, bool)>>,
    moves: FxHashMap<ControlId, Rc<[Move]>>,
    /// What it has computed, in units of about 10 ns.
    pub(super) work: u64,
}

fn number<T: Hash + Eq>(table: &mut Numbered<T>, item: T) -> u32 {
    table.insert_full(item).0 as u32
}

impl Model {
    pub(super) fn new(scope: &Scope, abstraction: &Abstraction) -> Self {
        Self {
            rules: Rules::new(scope.clone(), abstraction.clone()),
            cells: Numbered::default(),
            mail: Numbered::from_iter([Vec::new()]),
            edits: Numbered::from_iter([Vec::new()]),
            controls: Numbered::default(),
            steps: FxHashMap::default(),
            joins: FxHashMap::default(),
            edited: FxHashMap::default(),
            moves: FxHashMap::default(),
            work: 0,
        }
    }

    pub(super) fn scope(&self) -> &Scope {
        &self.rules.scope
    }

    pub(super) fn abstraction(&self) -> &Abstraction {
        &self.rules.abstraction
    }

    pub(super) fn letter(&mut self, cell: Cell) -> Letter {
        number(&mut self.cells, cell)
    }

    pub(super) fn cell(&self, letter: Letter) -> &Cell {
        &self.cells[letter as usize]
    }

    pub(super) fn control(&self, id: ControlId) -> &Control {
        &self.controls[id as usize]
    }

    /// A generous estimate of the bytes that it holds.
    pub(super) fn footprint(&self) -> usize {
        let firmware = self.rules.firmware();
        let cell = 400 + 64 * firmware.cell_registers.len();
        let control = 1000 + 128 * firmware.registers.len();
        let memos = 3 * self.steps.len() + self.joins.len() + self.edited.len();
        cell * self.cells.len() + control * self.controls.len() + 48 * memos
    }

    /// One for each phase. They have no rays yet.
    pub(super) fn first_controls(&mut self) -> Vec<ControlId> {
        let phases = 0..self.rules.abstraction.clock.period() as Phase;
        let controls = phases.map(|phase| Control::first(self.rules.firmware(), phase));
        controls
            .map(|control| number(&mut self.controls, control))
            .collect()
    }

    /// The words of a ray that nothing has touched. This automaton need not be deterministic.
    pub(super) fn untouched(&mut self, ray: &str, keeps_origin: bool) -> Automaton {
        let states = self.rules.untouched(ray, keeps_origin).into_iter();
        let mut edge = |(cell, next)| (self.letter(cell), next);
        states
            .map(|edges| edges.into_iter().map(&mut edge).collect())
            .collect()
    }

    /// With no outcome, a `firmware` fault ends the run.
    pub(super) fn step(&mut self, letter: Letter, now: Phase) -> Outcomes {
        if let Some(known) = self.steps.get(&(letter, now)) {
            return known.clone();
        }
        let stepped = cell::step(
            &self.rules,
            &self.cells[letter as usize],
            now,
            &mut self.work,
        );
        let outcomes = stepped.map(|stepped| {
            let outcomes = stepped.into_iter().map(|it| Outcome {
                inward: number(&mut self.mail, it.inward),
                outward: number(&mut self.mail, it.outward),
                rest: number(&mut self.cells, it.cell),
                aborts: it.aborts,
            });
            outcomes.collect()
        });
        self.steps.entry((letter, now)).or_insert(outcomes).clone()
    }

    /// Adds what the previous cell has sent outward and the next one inward.
    pub(super) fn join(&mut self, rest: Letter, outward: Mail, inward: Mail) -> Letter {
        *self
            .joins
            .entry((rest, outward, inward))
            .or_insert_with(|| {
                let mut cell = self.cells[rest as usize].clone();
                for mail in [outward, inward] {
                    cell.inbox.extend_from_slice(&self.mail[mail as usize]);
                }
                self.work += 50;
                number(&mut self.cells, self.rules.tidy(cell))
            })
    }

    /// Also gives `follows_mark` for the next cell, if there are edits. `None` if the cell does not
    /// hold what was read.
    pub(super) fn edit(
        &mut self,
        letter: Letter,
        edits: Edits,
        follows_mark: bool,
    ) -> Option<(Letter, bool)> {
        if edits == NO_EDITS {
            return Some((letter, false));
        }
        *self
            .edited
            .entry((letter, edits, follows_mark))
            .or_insert_with(|| {
                let mut cell = self.cells[letter as usize].clone();
                let was_marked = cell.edit(&self.edits[edits as usize], follows_mark)?;
                self.work += 50;
                Some((number(&mut self.cells, self.rules.tidy(cell)), was_marked))
            })
    }

    /// Those of the edits that can change a cell other than the first.
    pub(super) fn beyond_first(&mut self, edits: Edits) -> Edits {
        let all = self.edits[edits as usize].iter();
        let further = all.filter(|it| it.goes_beyond_first()).cloned().collect();
        number(&mut self.edits, further)
    }

    pub(super) fn moves(&mut self, id: ControlId) -> Rc<[Move]> {
        let moves = self.moves.entry(id).or_insert_with(|| {
            let turns = processor::turns(&self.rules, &self.controls[id as usize], &mut self.work);
            let mut route = |(from, edits, to)| Route {
                from,
                edits: number(&mut self.edits, edits),
                to,
            };
            let moves = turns.into_iter().map(|(routes, end)| Move {
                routes: routes.into_iter().map(&mut route).collect(),
                end,
            });
            moves.collect()
        });
        Rc::clone(moves)
    }

    /// `mail` has what the first cell of each of the control's rays has sent inward. The pool is
    /// many rays, so one message from it may be several.
    pub(super) fn check_senders(&self, id: ControlId, mail: &[Mail]) -> Result<(), Alarm> {
        let control = self.control(id);
        let mut senders = control
            .rays
            .iter()
            .zip(mail)
            .filter(|&(_, &mail)| mail != NO_MAIL);
        match control.mode != Mode::Aborted && senders.any(|(ray, _)| &**ray == POOL) {
            true => Err(Alarm(
                "a ray that the ROM is done with may send it a message".to_owned(),
            )),
            false => Ok(()),
        }
    }

    /// The control after a move that ends in `end`. `aborts` says that some cell has run `Abort`.
    pub(super) fn deliver(&mut self, end: &Control, mail: &[Mail], aborts: bool) -> ControlId {
        let mut control = end.clone();
        if aborts {
            control.abort();
        }
        mail.iter()
            .for_each(|&mail| control.deliver(&self.mail[mail as usize]));
        self.work += 50;
        number(&mut self.controls, control)
    }
}
