//! Which handlers may run, and what each register and message may hold.
//!
//! It knows neither time nor place: all cells are one. So it may find too much, but never too little.

use std::collections::{HashMap, HashSet};

use super::heads::{Head, Term, string_of};
use super::routines::{Kind, Move, Routine, Target, routines};
use super::values::{NUMBERS, TEXT, Values};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::{Function, RayId, RayName};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Channel, Firmware, TypeId};

const CHANNELS: [Channel; 2] = [Channel::Real, Channel::Shadow];

/// If values still spread after this many passes, every handler counts as reached.
const MOST_PASSES: usize = 128;

#[derive(Debug)]
pub(super) struct Flow<'a> {
    pub(super) firmware: &'a Firmware,
    routines: Vec<Routine>,
    /// In step with `routines`.
    reached: Vec<bool>,
    /// The rays that are declared numbers.
    numbers: HashSet<RayId>,
    /// The rays whose cells `cells` stands for. `None` is all. Others hold only their input.
    touched: Option<HashSet<RayId>>,
    cells: Vec<Values>,
    registers: Vec<Values>,
    /// By whether it goes to the processor, type and channel.
    messages: HashMap<(bool, TypeId, Channel), Values>,
}

impl<'a> Flow<'a> {
    pub(super) fn new(firmware: &'a Firmware, numbers: HashSet<RayId>) -> Self {
        let routines = routines(firmware);
        let cells = firmware.cell_registers.iter();
        let mut flow = Self {
            firmware,
            routines: Vec::new(),
            numbers,
            touched: Some(HashSet::new()),
            reached: vec![false; routines.len()],
            cells: cells
                .map(|it| Values::of([string_of(it.initial())]))
                .collect(),
            registers: vec![Values::of([Vec::new()]); firmware.registers.len()],
            messages: HashMap::new(),
        };

        if (0..MOST_PASSES).all(|_| flow.pass(&routines)) {
            flow.reached.fill(true);
        }
        Self { routines, ..flow }
    }

    /// Every handler's head, and whether it may run.
    pub(super) fn heads(&self) -> impl Iterator<Item = (&Head, bool)> {
        let all = self.routines.iter().zip(&self.reached);
        all.filter_map(|(routine, &is_reached)| Some((routine.head.as_ref()?, is_reached)))
    }

    pub(super) fn reached(&self) -> impl Iterator<Item = &Routine> {
        let all = self.routines.iter().zip(&self.reached);
        all.filter_map(|(routine, &is_reached)| is_reached.then_some(routine))
    }

    pub(super) fn is_sent(&self, head: &Head) -> bool {
        CHANNELS.iter().any(|&by| self.arriving(head, by).is_some())
    }

    pub(super) fn coarsest_grid(&self) -> Option<Grid> {
        self.reached().flat_map(|it| &it.grids).copied().max()
    }

    /// What `term` may be in the handler with this head, or in the ROM.
    pub(super) fn values(&self, term: &Term, head: Option<&Head>) -> Values {
        match term {
            Term::Constant(string) => Values::of([string.clone()]),
            Term::IsFirst => Values::of([vec!['0'], vec!['1']]),
            Term::Cell(Some(ray), CellRegisterId::RV) => {
                let shared = self
                    .is_touched(*ray)
                    .then(|| self.cells[CellRegisterId::RV.index()].clone());
                let mut values = shared.unwrap_or_default();
                values.input |= self.input_of(*ray);
                values
            }
            Term::Cell(_, register) => self.cells[register.index()].clone(),
            Term::Register(register) => self.registers[register.0 as usize].clone(),
            Term::Value => {
                let mut all = Values::default();
                for values in self
                    .channels(head)
                    .filter_map(|by| self.arriving(head?, by))
                {
                    all.absorb(values);
                }
                all
            }
        }
    }

    /// Says whether anything changed.
    fn pass(&mut self, routines: &[Routine]) -> bool {
        let mut has_changed = false;
        for (index, routine) in routines.iter().enumerate() {
            let head = routine.head.as_ref();
            if self.reached[index] || head.is_none_or(|head| self.may_fit(head)) {
                has_changed |= !std::mem::replace(&mut self.reached[index], true);
                routine.touches.iter().for_each(|&ray| self.touch(ray));
                for step in &routine.moves {
                    has_changed |= self.apply(step, head);
                }
            }
        }
        has_changed
    }

    fn touch(&mut self, ray: RayName) {
        self.cells[CellRegisterId::RV.index()].input |= self.input_of(ray);
        match ray {
            RayName::Fixed(ray) => self.touched.iter_mut().for_each(|all| all.extend([ray])),
            RayName::Held(_) => self.touched = None,
        }
    }

    fn is_touched(&self, ray: RayName) -> bool {
        !matches!((ray, &self.touched), (RayName::Fixed(ray), Some(all)) if !all.contains(&ray))
    }

    fn input_of(&self, ray: RayName) -> u8 {
        match ray {
            RayName::Fixed(ray) if self.numbers.contains(&ray) => NUMBERS,
            RayName::Fixed(_) => TEXT,
            RayName::Held(_) => TEXT | NUMBERS,
        }
    }

    fn arriving(&self, head: &Head, channel: Channel) -> Option<&Values> {
        self.messages.get(&(head.in_processor, head.kind, channel))
    }

    /// Those by which a message may reach the handler.
    fn channels(&self, head: Option<&Head>) -> impl Iterator<Item = Channel> + use<> {
        let is_used =
            |&by: &Channel| head.is_some_and(|it| it.takes(by) && self.arriving(it, by).is_some());
        CHANNELS
            .map(|by| Some(by).filter(is_used))
            .into_iter()
            .flatten()
    }

    fn may_fit(&self, head: &Head) -> bool {
        self.channels(Some(head)).next().is_some()
            && head.guards.iter().all(|guard| {
                let [a, b] = guard.terms().map(|term| self.values(term, Some(head)));
                let holds_with = |a: &Vec<char>| b.constants.iter().any(|b| guard.holds(a, b));
                a.is_open() || b.is_open() || a.constants.iter().any(holds_with)
            })
    }

    fn result(&self, step: &Move, head: Option<&Head>) -> Values {
        let mut from = step.from.iter().map(|term| self.values(term, head));
        let number = |input| Values {
            input,
            number: true,
            ..Values::default()
        };
        match step.function {
            Function::Value => from.next().unwrap_or_default(),
            Function::From | Function::Str | Function::Extract | Function::Chr => Values {
                other: true,
                ..from.next().unwrap_or_default()
            },
            Function::Len | Function::Comp | Function::Search => number(0),
            Function::Match | Function::Find => number(0),
            _ => number(from.fold(0, |all, values| all | values.input)),
        }
    }

    /// Says whether anything changed.
    fn apply(&mut self, step: &Move, head: Option<&Head>) -> bool {
        let values = self.result(step, head);
        match &step.to {
            Target::Cell(register) => self.cells[register.index()].absorb(&values.in_cells()),
            Target::Register(register) => self.registers[register.0 as usize].absorb(&values),
            Target::NamedBy(register) => {
                let names = self.registers[register.0 as usize].clone();
                let is_named = |name: &str| {
                    names.is_open() || names.constants.contains(&Vec::from_iter(name.chars()))
                };
                let all = self.registers.iter_mut().zip(&self.firmware.registers);
                all.filter(|(_, name)| !name.is_empty() && is_named(name))
                    .fold(false, |is_new, (held, _)| held.absorb(&values) | is_new)
            }
            Target::Message {
                to_processor,
                kind,
                channel,
            } => {
                let inherited = self.channels(head).filter(|_| channel.is_none());
                let mut is_new = false;
                for channel in inherited.chain(*channel) {
                    for kind in self.types(kind, head) {
                        let known = self.messages.entry((*to_processor, kind, channel));
                        is_new |= known.or_default().absorb(&values);
                    }
                }
                is_new
            }
            Target::Label => false,
        }
    }

    fn types(&self, kind: &Kind, head: Option<&Head>) -> Vec<TypeId> {
        let numbers = match kind {
            Kind::Fixed(kind) => return vec![*kind],
            Kind::Held(term) => self.values(term, head),
        };
        let all = self.firmware.type_of_number.iter();
        let held =
            all.filter(|(number, _)| numbers.is_open() || numbers.constants.contains(*number));
        held.map(|(_, &kind)| kind).collect()
    }
}
