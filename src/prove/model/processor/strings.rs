//! The processor's strings within an instant, and its guards.

use std::rc::Rc;

use super::sketches::Sketch;
use super::{Text, Turn};
use crate::firmware::processor_code::{Operand, RegisterId};
use crate::firmware::tables::{Firmware, Guard, Relation};
use crate::firmware::value::{StateId, Value};
use crate::prove::model::set::{HUGE, Set};
use crate::prove::model::terms::{Scale, Stop, Term};
use crate::run::functions::{is_number, order, push_number, small_number};

/// A string is followed value by value if it is one of at most so many.
const FEW: usize = 10;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Held {
    Known(Rc<[char]>),
    Unknown(Term),
}

impl Held {
    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::Known(string) if string.is_empty())
    }
}

/// The string as a cell's value: one symbol, none, or a number below 2^64.
pub(crate) fn value_of(string: &[char]) -> Option<Value> {
    match string {
        [] | [_] => Some(string.first().copied().into()),
        _ => small_number(string).map(Value::Number),
    }
}

pub(super) fn string_of(firmware: &Firmware, value: Value) -> Rc<[char]> {
    let mut string = Vec::new();
    match value {
        Value::Empty => {}
        Value::Number(number) => push_number(&mut string, number),
        Value::Symbol(symbol) => string.push(symbol),
        Value::State(state) => string.clone_from(&firmware.states[usize::from(state.0)]),
    }
    string.into()
}

/// The ranks that the string may have.
pub(crate) fn ranks_of(string: &[char]) -> Set {
    match value_of(string) {
        Some(value) => Set::of([value]),
        None if is_number(string) => Set::numbers(0, None).without(&Set::new([(0, HUGE - 1)])),
        None => Set::long(),
    }
}

impl Turn<'_> {
    pub(super) fn any_of(&mut self, set: Set) -> Held {
        Held::Unknown(self.terms.any_of(set))
    }

    pub(super) fn hold(&mut self, text: &Text) -> Held {
        match text {
            Text::Known(string) => Held::Known(Rc::clone(string)),
            Text::Among(set) => self.any_of(set.clone()),
            Text::Name(ray) => Held::Unknown(self.sketched(Sketch::Ray(Rc::clone(ray)))),
        }
    }

    pub(super) fn read(&mut self, operand: Operand) -> Result<Held, Stop> {
        match operand {
            Operand::Constant(id) => self.exactly(&self.rules.firmware().constants[id.0 as usize]),
            Operand::Register(register) => Ok(self.read_register(register)),
            Operand::FirstCell(ray, register) => self.read_first_cell(ray, register),
            Operand::Computed(id) => self.compute(id),
        }
    }

    pub(super) fn read_register(&mut self, register: RegisterId) -> Held {
        self.bind_stand_in(register);
        let held = self.registers[register.0 as usize].clone();
        self.known(&held, 1).map_or(held, Held::Known)
    }

    /// A cell's named state is its name for the processor.
    pub(super) fn with_states_named(&mut self, held: Held) -> Held {
        let (Held::Unknown(term), firmware) = (&held, self.rules.firmware()) else {
            return held;
        };
        let mut states = (0..firmware.states.len()).map(|it| Value::State(StateId(it as u16)));
        let state = states.find(|&state| self.terms.is_in(*term, &Set::of([state])));
        state.map_or(held, |state| Held::Known(string_of(firmware, state)))
    }

    /// The string itself, if it is one of a few.
    pub(super) fn pin(&mut self, held: &Held) -> Option<Rc<[char]>> {
        self.known(held, FEW)
    }

    /// The most symbols that it can have.
    pub(super) fn longest(&self, held: &Held) -> Option<u64> {
        let term = match held {
            Held::Known(string) => return Some(string.len() as u64),
            Held::Unknown(term) => term,
        };
        let set = self.terms.set(*term);
        let by_set = || {
            let greatest = set.and(&Set::numbers(0, None)).bounds().1;
            Some(
                u64::from(
                    greatest
                        .filter(|_| !set.meets(&Set::long()))?
                        .max(1)
                        .ilog10(),
                ) + 1,
            )
        };
        self.longest.get(term).copied().or_else(by_set)
    }

    pub(super) fn any_string(&mut self, longest: Option<u64>) -> Held {
        let term = self.terms.any_of(Set::strings());
        self.longest.extend(longest.map(|it| (term, it)));
        Held::Unknown(term)
    }

    pub(super) fn has_few_values(&self, held: &Held) -> bool {
        match held {
            Held::Known(_) => true,
            Held::Unknown(term) => self.terms.set(*term).list(FEW).is_some(),
        }
    }

    fn known(&mut self, held: &Held, most: usize) -> Option<Rc<[char]>> {
        match held {
            Held::Known(string) => Some(Rc::clone(string)),
            Held::Unknown(term) => Some(string_of(
                self.rules.firmware(),
                self.terms.pin(*term, most)?,
            )),
        }
    }

    pub(super) fn term(&mut self, held: &Held) -> Term {
        match held {
            Held::Unknown(term) => *term,
            Held::Known(string) => match value_of(string) {
                Some(value) => self.terms.constant(value),
                None => {
                    let entry = self.unranked.entry(Rc::clone(string));
                    *entry.or_insert_with(|| self.terms.any_of(ranks_of(string)))
                }
            },
        }
    }

    pub(super) fn holds(&mut self, guard: &Guard<Operand>) -> Result<bool, Stop> {
        let (subject, top, wanted) = match *guard {
            Guard::Compare(a, relation, b) => {
                let (a, b) = (self.read(a)?, self.read(b)?);
                return Ok(self.compare(&a, relation, &b));
            }
            Guard::Number(subject, wanted) => (subject, None, wanted),
            Guard::Flag(subject, wanted) => (subject, Some(1), wanted),
        };
        let subject = self.read(subject)?;
        Ok(self.is_in(&subject, &Set::numbers(0, top)) == wanted)
    }

    pub(super) fn is_in(&mut self, held: &Held, set: &Set) -> bool {
        let term = self.term(held);
        self.terms.is_in(term, set)
    }

    /// Ranks give the order of the processor's guards, for all strings but the long non-numbers.
    pub(super) fn compare(&mut self, a: &Held, relation: Relation, b: &Held) -> bool {
        if let (Held::Known(a), Held::Known(b)) = (a, b) {
            return relation.holds(order(a, b));
        }
        let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
        if let Some(are_equal) = self.equal_by_sketches(a, b).filter(|_| is_equality) {
            return are_equal == (relation == Relation::Equal);
        }
        let (pair, long) = ([self.term(a), self.term(b)], Set::long());
        let are_long = match is_equality && pair.iter().any(|&it| !self.terms.set(it).meets(&long))
        {
            true => [false; 2],
            false => pair.map(|it| self.terms.is_in(it, &long)),
        };
        if are_long == [false; 2] {
            return self.terms.compare(pair[0], relation, pair[1]);
        }
        let (holds, left) = self.terms.decide(
            Scale::Spelling,
            pair[0],
            relation,
            pair[1],
            [true, are_long == [true; 2], true],
        );
        if left == [false, true, false] {
            let (known, other) = if let Held::Known(_) = a {
                (a, b)
            } else {
                (b, a)
            };
            let copies = self.registers.iter_mut().filter(|it| *it == other);
            copies.for_each(|it| *it = known.clone());
        }
        holds
    }
}
