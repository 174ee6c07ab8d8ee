//! What each register and message may hold.
//!
//! It knows neither time nor place: all cells are one. So it may find too much, but never too little.

use std::collections::{HashMap, HashSet};

use super::estimate::{Estimate, Question};
use super::heads::{Head, Term, state_in, string_of};
use super::routines::{Kind, Move, Step, Target};
use super::values::{NUMBERS, TEXT, Values};
use crate::firmware::cell_code::{CellRegisterId, LocalId};
use crate::firmware::expression::Table;
use crate::firmware::processor_code::{Function, RayId, RayName};
use crate::firmware::tables::{Channel, Firmware, SiteId, TypeId};
use crate::firmware::value::{Domain, StateId, Value};
use crate::firmware::walk;

const CHANNELS: [Channel; 2] = [Channel::Real, Channel::Shadow];

#[derive(Debug)]
pub(super) struct Flow<'a> {
    pub(super) firmware: &'a Firmware,
    /// For each table: its results, and the entries of each column.
    pub(super) tables: Vec<(Values, Vec<Values>)>,
    /// The rays that are declared numbers.
    numbers: HashSet<RayId>,
    /// The rays whose cells `cells` stands for. `None` is all. Others hold only their input.
    touched: Option<HashSet<RayId>>,
    cells: Vec<Values>,
    registers: Vec<Values>,
    /// Those of cells' handlers, by head.
    locals: HashMap<(SiteId, LocalId), Values>,
    /// The fields of messages: by whether they go to the processor, type and channel.
    messages: HashMap<(bool, TypeId, Channel), Vec<Values>>,
}

impl<'a> Flow<'a> {
    pub(super) fn new(firmware: &'a Firmware, numbers: HashSet<RayId>) -> Self {
        let cells = firmware.cell_registers.iter();
        Self {
            firmware,
            tables: firmware.tables.iter().map(entries).collect(),
            locals: HashMap::new(),
            numbers,
            touched: Some(HashSet::new()),
            cells: cells
                .map(|it| Values::of([string_of(it.initial())]))
                .collect(),
            registers: vec![Values::of([Vec::new()]); firmware.registers.len()],
            messages: HashMap::new(),
        }
    }

    pub(super) fn is_sent(&self, head: &Head) -> bool {
        CHANNELS.iter().any(|&by| self.arriving(head, by).is_some())
    }

    /// Whether its type is sent by a channel that the head takes.
    pub(super) fn is_taken(&self, head: &Head) -> bool {
        self.channels(Some(head)).next().is_some()
    }

    /// What `term` may be in the handler with this head, or in the ROM.
    pub(super) fn values(&self, term: &Term, head: Option<&Head>) -> Values {
        let values = match term {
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
            Term::Field(index) => {
                let mut all = Values::default();
                let arriving = self
                    .channels(head)
                    .filter_map(|by| self.arriving(head?, by));
                for values in arriving.filter_map(|fields| fields.get(usize::from(*index))) {
                    all.absorb(values);
                }
                all
            }
            Term::Local(local) => {
                let known = head.and_then(|head| self.locals.get(&(head.site, *local)));
                known.cloned().unwrap_or_default()
            }
            Term::Formula(_) => self.estimate(term, head).0,
            Term::Computed(id) => {
                let result = self.firmware.computations[id.0 as usize].result;
                self.registers[result.0 as usize].clone()
            }
        };
        match head {
            Some(head) if !head.in_processor => values,
            _ => self.by_name(values),
        }
    }

    /// What a cell's expression may be, and what it asks on the way. Nothing for another term.
    pub(super) fn estimate(&self, term: &Term, head: Option<&Head>) -> (Values, Vec<Question>) {
        let Term::Formula(expression) = term else {
            return Default::default();
        };
        let mut estimate = Estimate {
            flow: self,
            head,
            asked: Vec::new(),
        };
        let Ok(values) = walk::evaluate(&mut estimate, expression);
        (values, estimate.asked)
    }

    /// Says whether anything changed.
    pub(super) fn run(&mut self, step: &Step, head: Option<&Head>) -> bool {
        step.touches.into_iter().for_each(|ray| self.touch(ray));
        let moves = step.moves.iter();
        moves.fold(false, |is_new, it| self.apply(it, head) | is_new)
    }

    /// The processor sees a state as its name.
    fn by_name(&self, mut values: Values) -> Values {
        if !self.firmware.states.is_empty() {
            let name = |state: StateId| self.firmware.states.get(usize::from(state.0));
            let strings = values.constants.into_iter();
            let named = strings.map(|it| state_in(&it).and_then(name).cloned().unwrap_or(it));
            values.constants = named.collect();
        }
        values
    }

    /// What a place of this domain holds once these strings are put there.
    fn placed(&self, mut values: Values, domain: &Domain) -> Values {
        for &value in domain.listed() {
            if let Value::State(state) = value
                && values
                    .constants
                    .contains(&self.firmware.states[usize::from(state.0)])
            {
                values.constants.insert(string_of(value));
            }
        }
        values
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

    fn arriving(&self, head: &Head, channel: Channel) -> Option<&Vec<Values>> {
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

    fn result(&self, step: &Move, head: Option<&Head>) -> Values {
        let mut from = step.from.iter().map(|term| self.values(term, head));
        let number = Values::number;
        match step.function {
            Function::Value => from.next().unwrap_or_default(),
            Function::From
            | Function::Str
            | Function::Extract
            | Function::Chr
            | Function::Reverse => Values {
                other: true,
                ..from.next().unwrap_or_default()
            },
            Function::Len | Function::Comp | Function::Search => number(0),
            Function::Match | Function::Find | Function::Code | Function::Compare(_) => number(0),
            Function::LookUp(table) => self.by_name(self.tables[table.0 as usize].0.clone()),
            _ => number(from.fold(0, |all, values| all | values.input)),
        }
    }

    /// Says whether anything changed.
    fn apply(&mut self, step: &Move, head: Option<&Head>) -> bool {
        let values = self.result(step, head);
        match &step.to {
            Target::Cell(register) => {
                let values = match self.firmware.domain(*register) {
                    Domain::Symbols => values.in_cells(),
                    domain => self.placed(values, domain),
                };
                self.cells[register.index()].absorb(&values)
            }
            Target::Local(local) => head.is_some_and(|head| {
                self.locals
                    .entry((head.site, *local))
                    .or_default()
                    .absorb(&values)
            }),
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
                field,
                channel,
            } => {
                let inherited = self.channels(head).filter(|_| channel.is_none());
                let mut is_new = false;
                for channel in inherited.chain(*channel) {
                    for kind in self.types(kind, head) {
                        let domains = self.firmware.fields(kind);
                        let Some(domain) = domains.get(*field) else {
                            continue;
                        };
                        let values = self.placed(values.clone(), domain);
                        let known = self.messages.entry((*to_processor, kind, channel));
                        let known = known.or_insert_with(|| vec![Values::default(); domains.len()]);
                        is_new |= known[*field].absorb(&values);
                    }
                }
                is_new
            }
            Target::Label => false,
        }
    }

    pub(super) fn types(&self, kind: &Kind, head: Option<&Head>) -> Vec<TypeId> {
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

fn entries(table: &Table) -> (Values, Vec<Values>) {
    let (rows, mut results) = (table.rows(), Values::default());
    results.absorb(&Values::of(rows.iter().map(|row| string_of(row.result))));
    let column = |index: usize| {
        Values::of(
            rows.iter()
                .filter_map(|row| row.patterns[index])
                .map(string_of),
        )
    };
    let columns = 0..rows.first().map_or(0, |row| row.patterns.len());
    (results, columns.map(column).collect())
}
