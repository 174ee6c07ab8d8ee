//! The right sides of SI. Known strings go through the machine's own functions.

use std::rc::Rc;

use super::Turn;
use super::strings::{Held, value_of};
use crate::Config;
use crate::firmware::expression::{Operator, TableId};
use crate::firmware::processor_code::Function;
use crate::firmware::tables::Relation;
use crate::firmware::value::Value;
use crate::prove::model::set::Set;
use crate::prove::model::terms::Stop;
use crate::run::functions::{Functions, count, write_at};

/// A longer string counts as unknown.
const LONGEST_KNOWN: usize = 4096;

impl Turn<'_> {
    /// The case splits: the operation may be a `program` fault.
    pub(super) fn may_abort(&mut self) -> Result<(), Stop> {
        if self.terms.choose(2) == 0 {
            Ok(())
        } else {
            Err(Stop::Abort)
        }
    }

    pub(super) fn apply(&mut self, function: Function, arguments: &[Held]) -> Result<Held, Stop> {
        if function == Function::Value {
            return Ok(arguments[0].clone());
        }
        let call = (function, arguments.to_vec());
        if let Some(result) = self.results.get(&call) {
            return Ok(result.clone());
        }
        let result = self.call(function, arguments)?;
        self.results.insert(call, result.clone());
        Ok(result)
    }

    fn call(&mut self, function: Function, arguments: &[Held]) -> Result<Held, Stop> {
        if let Some(result) = self.call_on_sketches(function, arguments) {
            return Ok(result);
        }
        let is_table = matches!(function, Function::LookUp(_));
        if !is_table && let Some(strings) = self.pin_all(arguments) {
            let (strings, mut result) =
                (Vec::from_iter(strings.iter().map(|it| &it[..])), Vec::new());
            let mut functions = Functions::new(Config::default().register_width);
            functions
                .apply(function, &strings, &mut result)
                .map_err(|_| Stop::Abort)?;
            return self.exactly(&result);
        }
        let results = match function {
            Function::Value | Function::From | Function::Str | Function::Extract => {
                self.may_abort()?;
                return Ok(self.any_string(self.longest(&arguments[0])));
            }
            Function::Reverse => return Ok(self.any_string(self.longest(&arguments[0]))),
            Function::Compare(relation) => {
                Set::of([self.compare(&arguments[0], relation, &arguments[1]).into()])
            }
            Function::Code if !self.is_in(&arguments[0], &Set::symbols()) => {
                return Err(Stop::Abort);
            }
            Function::Code => Set::numbers(0, Some(char::MAX.into())),
            Function::LookUp(table) => return self.look_up(table, arguments),
            Function::Len => Set::numbers(0, self.longest(&arguments[0])),
            Function::Chr => Set::symbols().or(&Set::of([Value::Empty])),
            Function::Comp if self.compare(&arguments[0], Relation::Equal, &arguments[1]) => {
                Set::numbers(0, Some(0))
            }
            Function::Comp if arguments[0].is_empty() => Set::numbers(1, Some(1)),
            Function::Comp if arguments[1].is_empty() => Set::numbers(2, Some(2)),
            Function::Comp => Set::numbers(1, Some(2)),
            Function::Search | Function::Find | Function::Match => {
                self.may_abort()?;
                Set::numbers(0, (function == Function::Match).then_some(1))
            }
            Function::Operate(_)
            | Function::Next
            | Function::Previous
            | Function::Add
            | Function::Sub
            | Function::Mul
            | Function::Div
            | Function::Rem => self.arithmetic(function, arguments)?,
        };
        Ok(self.any_of(results))
    }

    /// `old(place) = value`, where no place appends.
    pub(super) fn splice(
        &mut self,
        old: Held,
        place: Option<Held>,
        value: Held,
    ) -> Result<Held, Stop> {
        if old.is_empty() && place.is_none() {
            return Ok(value);
        }
        if place.is_none()
            && let Some(both) = self.append_sketches(&old, &value)?
        {
            return Ok(both);
        }
        let lengths = self.longest(&old).zip(self.longest(&value));
        let longest = lengths
            .map(|(old, new)| old + new)
            .filter(|&it| it <= LONGEST_KNOWN as u64);
        let parts = Vec::from_iter([old, value].into_iter().chain(place));
        let Some(parts) = self.pin_all(&parts) else {
            // The result may be too wide, or the place no number.
            if longest.is_none()
                || parts
                    .get(2)
                    .is_some_and(|it| !self.is_in(it, &Set::numbers(0, None)))
            {
                self.may_abort()?;
            }
            return Ok(self.any_string(longest));
        };
        let place = parts.get(2).map_or(Ok(usize::MAX), |it| count(it));
        let mut result = parts[0].to_vec();
        write_at(&mut result, place.map_err(|_| Stop::Abort)?, &parts[1]);
        self.exactly(&result)
    }

    /// Unless the arguments are plain values, any row may fit.
    fn look_up(&mut self, table: TableId, arguments: &[Held]) -> Result<Held, Stop> {
        let table = &self.rules.firmware().tables[table.0 as usize];
        let has_states = (0..arguments.len()).any(|column| !table.states_in(column).is_empty());
        let plain = |held: &Held| match held {
            Held::Known(string) if !has_states => value_of(string),
            Held::Known(_) | Held::Unknown(_) => None,
        };
        let results = match arguments.iter().map(plain).collect::<Option<Vec<_>>>() {
            Some(values) => Set::of([table.look_up(&values).ok_or(Stop::Dead)?]),
            None => Set::of(table.rows().iter().map(|row| row.result)),
        };
        let result = self.any_of(results);
        Ok(self.with_states_named(result))
    }

    fn pin_all(&mut self, all: &[Held]) -> Option<Vec<Rc<[char]>>> {
        let are_few = all.iter().all(|it| self.has_few_values(it));
        all.iter()
            .map(|it| are_few.then(|| self.pin(it))?)
            .collect()
    }

    /// A string too long to follow may also be too wide for a register.
    pub(super) fn exactly(&mut self, string: &[char]) -> Result<Held, Stop> {
        if string.len() <= LONGEST_KNOWN {
            return Ok(Held::Known(string.into()));
        }
        self.may_abort()?;
        Ok(self.any_of(Set::strings()))
    }

    fn arithmetic(&mut self, function: Function, arguments: &[Held]) -> Result<Set, Stop> {
        let divides = matches!(function, Function::Div | Function::Rem);
        let mut bounds = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let least = u64::from(index == 2 || (index == 1 && divides));
            if !self.is_in(argument, &Set::numbers(least, None)) {
                return Err(Stop::Abort);
            }
            let term = self.term(argument);
            bounds.push(self.terms.set(term).bounds());
        }
        let ((a_low, a_high), (b_low, b_high)) =
            (bounds[0], *bounds.get(1).unwrap_or(&(1, Some(1))));
        let both = |operation: fn(u64, u64) -> Option<u64>| operation(a_high?, b_high?);
        let (low, high) = match (function, bounds.get(2)) {
            (_, Some(&(_, states))) => {
                // The divisor may be 0 in that many states.
                self.may_abort()?;
                (0, states.map(|it| it - 1))
            }
            (Function::Next | Function::Add, None) => {
                (a_low.saturating_add(b_low), both(u64::checked_add))
            }
            (Function::Mul, None) => (a_low.saturating_mul(b_low), both(u64::checked_mul)),
            (Function::Previous | Function::Sub, None) => (
                b_high.map_or(0, |it| a_low.saturating_sub(it)),
                a_high.map(|it| it.saturating_sub(b_low)),
            ),
            (Function::Rem, None) => (0, b_high.map(|it| it - 1)),
            (Function::Div | Function::Operate(Operator::ShiftRight), None) => (0, a_high),
            (Function::Operate(Operator::Min | Operator::And), None) => {
                (0, a_high.into_iter().chain(b_high).min())
            }
            (Function::Operate(Operator::Max), None) => {
                (a_low.max(b_low), both(|a, b| Some(a.max(b))))
            }
            (Function::Operate(Operator::Or | Operator::Xor), None) => (0, both(u64::checked_add)),
            (_, None) => (0, None),
        };
        if high.is_none() && !divides && !matches!(function, Function::Previous | Function::Sub) {
            // It may outgrow the register.
            self.may_abort()?;
        }
        Ok(Set::numbers(low, high))
    }
}
