//! Divides the values of each register and field into classes, by carrying the guards' tests
//! backward through copies.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::reach::{Reach, as_constant, copied};
use super::{Detail, Heeded};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::{Operand, ProcessorAction, RegisterId};
use crate::firmware::tables::{Firmware, Guard, Relation, TypeId};
use crate::firmware::value::{StateId, Value};
use crate::prove::model::abstraction::{Place, View};
use crate::prove::model::processor::value_of;
use crate::prove::model::scope::{Scope, Strings};
use crate::prove::model::set::Set;

mod cells;

/// Where a value may be tested, or copied to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Spot {
    Cell(Place),
    Processor(u32),
}

struct Tests<'a> {
    firmware: &'a Firmware,
    detail: Detail,
    /// Each set tells its values from all others.
    of: BTreeMap<Spot, BTreeSet<Set>>,
    /// The places whose tests a hint has settled.
    given: &'a BTreeMap<Place, Vec<Set>>,
    has_grown: bool,
}

pub(super) fn view(
    scope: &Scope,
    reach: &Reach,
    detail: Detail,
    given: &BTreeMap<Place, Vec<Set>>,
) -> View {
    let firmware = scope.firmware();
    let of = given
        .iter()
        .map(|(&place, sets)| (Spot::Cell(place), sets.iter().cloned().collect()));
    let mut tests = Tests {
        firmware,
        detail,
        of: of.collect(),
        given,
        has_grown: true,
    };
    let rv = Spot::Cell(Place::Register(CellRegisterId::RV));
    tests.add(rv, Set::of([Value::Empty]));
    for (_, strings) in &scope.inputs {
        match strings {
            Strings::Texts(_, symbols) | Strings::Numbers(_, symbols) => {
                tests.add(rv, symbols.clone())
            }
            Strings::One(_) | Strings::Lines => {}
        }
    }
    let mut by_type = BTreeMap::<_, Vec<_>>::new();
    for handler in reach
        .cell_handlers
        .iter()
        .map(|&index| &firmware.cell_handlers[index])
    {
        by_type.entry(handler.kind).or_default().push(handler);
    }
    while std::mem::take(&mut tests.has_grown) {
        by_type
            .values()
            .for_each(|handlers| tests.read_cell_handlers(handlers));
        tests.read_processor(reach);
    }
    let mut view = View::default();
    for (&spot, sets) in &tests.of {
        if let Spot::Cell(place) = spot {
            view.divide(firmware, place, classes(place.domain(firmware), sets));
        }
    }
    view
}

/// Two values share a class if no test tells them apart.
fn classes(domain: Set, tests: &BTreeSet<Set>) -> Vec<Set> {
    let ends = tests
        .iter()
        .flat_map(Set::intervals)
        .flat_map(|&(low, high)| [low, high + 1]);
    let cuts = Vec::from_iter(BTreeSet::from_iter(ends));
    let mut passed = vec![Vec::new(); cuts.len()];
    for (index, test) in tests.iter().enumerate() {
        for &(low, high) in test.intervals() {
            let pieces =
                cuts.partition_point(|&cut| cut < low)..cuts.partition_point(|&cut| cut <= high);
            passed[pieces].iter_mut().for_each(|it| it.push(index));
        }
    }
    let mut pieces = HashMap::<_, Vec<_>>::new();
    for (ends, passed) in cuts
        .windows(2)
        .zip(passed)
        .filter(|(_, passed)| !passed.is_empty())
    {
        pieces
            .entry(passed)
            .or_default()
            .push((ends[0], ends[1] - 1));
    }
    let classes = pieces.into_values().map(|it| Set::new(it).and(&domain));
    BTreeSet::from_iter(classes).into_iter().collect()
}

/// What a guard asks of one subject, if the other side is a constant.
fn as_test<O>(
    guard: &Guard<O>,
    passing: impl Fn(Relation, &O) -> Option<Set>,
) -> Option<(&O, Set)> {
    let (subject, top, wanted) = match guard {
        Guard::Compare(a, relation, b) => {
            return (passing(*relation, b).map(|set| (a, set)))
                .or_else(|| Some((b, passing(relation.mirrored(), a)?)));
        }
        Guard::Number(subject, wanted) => (subject, None, *wanted),
        Guard::Flag(subject, wanted) => (subject, Some(1), *wanted),
    };
    let numbers = Set::numbers(0, top);
    Some((
        subject,
        if wanted {
            numbers
        } else {
            Set::everything().without(&numbers)
        },
    ))
}

impl Tests<'_> {
    fn domain(&self, spot: Spot) -> Set {
        match spot {
            Spot::Cell(place) => place.domain(self.firmware),
            Spot::Processor(_) => Set::everything(),
        }
    }

    fn add(&mut self, spot: Spot, test: Set) {
        let domain = self.domain(spot);
        let is_given = matches!(spot, Spot::Cell(place) if self.given.contains_key(&place));
        if !is_given && domain.meets(&test) && !domain.is_within(&test) {
            self.has_grown |= self.of.entry(spot).or_default().insert(test.and(&domain));
        }
    }

    fn at(&self, spot: Spot) -> impl Iterator<Item = &Set> {
        self.of.get(&spot).into_iter().flatten()
    }

    fn copy(&mut self, from: Spot, to: Spot) {
        for test in Vec::from_iter(self.at(to).cloned()) {
            self.add(from, test);
        }
    }

    /// Keeps its values one by one if they are few, or else its first numbers.
    fn keep_exactly(&mut self, spot: Spot) {
        let (domain, most) = (self.domain(spot), self.detail.exact);
        let digits = domain.and(&Set::numbers(0, Some(most.min(10) as u64 - 1)));
        let is_range = domain.is_within(&Set::numbers(0, None));
        for value in domain
            .list(most)
            .or(digits.list(most).filter(|_| !is_range))
            .unwrap_or_default()
        {
            self.add(spot, Set::of([value]));
        }
    }

    fn read_processor(&mut self, reach: &Reach) {
        let firmware = self.firmware;
        for handler in reach.handlers(firmware) {
            handler
                .guards
                .iter()
                .for_each(|guard| self.read_guard(Some(handler.kind), guard));
        }
        for (kind, at) in reach.operations(firmware) {
            let action = &firmware.processor_code[at].action;
            if let ProcessorAction::Branch(guard, _) = action
                && self.detail.tests != Heeded::Direct
            {
                self.read_guard(kind, guard);
            }
            let copies = match *action {
                ProcessorAction::Assign { to, .. } => {
                    Vec::from_iter(copied(action).map(|from| (from, Spot::Processor(to.0))))
                }
                ProcessorAction::Store {
                    register, value, ..
                }
                | ProcessorAction::SetFirstCell {
                    register, value, ..
                } => {
                    vec![(value, Spot::Cell(Place::Register(register)))]
                }
                ProcessorAction::Send {
                    kind: sent,
                    ref fields,
                    ..
                } => {
                    let types = reach.types(firmware, sent).into_iter();
                    let types = types.filter(|&it| firmware.fields(it).len() == fields.len());
                    let places =
                        |sent| (0..).map(move |index| Spot::Cell(Place::Field(sent, index)));
                    types
                        .flat_map(|sent| fields.iter().copied().zip(places(sent)))
                        .collect()
                }
                _ => Vec::new(),
            };
            for (from, to) in copies {
                self.spot_of(kind, from)
                    .into_iter()
                    .for_each(|from| self.copy(from, to));
            }
        }
    }

    fn read_guard(&mut self, kind: Option<TypeId>, guard: &Guard<Operand>) {
        let firmware = self.firmware;
        let passing = |relation, &other: &Operand| {
            let constant = as_constant(firmware, other)?;
            let state = firmware.states.iter().position(|name| name == constant);
            let value = state
                .map(|it| Value::State(StateId(it as u16)))
                .or(value_of(constant));
            Some(value.map_or(Set::default(), |value| Set::related(relation, value)))
        };
        if let Some((&subject, test)) = as_test(guard, passing) {
            self.spot_of(kind, subject)
                .into_iter()
                .for_each(|spot| self.add(spot, test.clone()));
        }
    }

    /// In a handler of the type `kind`, or else in the ROM.
    fn spot_of(&self, kind: Option<TypeId>, operand: Operand) -> Option<Spot> {
        match operand {
            Operand::Constant(_) | Operand::Computed(_) => None,
            Operand::FirstCell(_, register) => Some(Spot::Cell(Place::Register(register))),
            Operand::Register(register) => {
                let index = register.0.wrapping_sub(RegisterId::VALUE.0);
                let kind = kind.filter(|&kind| (index as usize) < self.firmware.fields(kind).len());
                Some(kind.map_or(Spot::Processor(register.0), |kind| {
                    Spot::Cell(Place::Field(kind, index as u8))
                }))
            }
        }
    }
}
