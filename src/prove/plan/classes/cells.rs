//! The tests in the cells' handlers. A test *steers* if its two sides differ in what they send or
//! wait for, or in the class of a constant that they store.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::{Spot, Tests, as_test};
use crate::firmware::cell_code::{CellAction, CellHandler, CellOperand, Expression, Neighbour};
use crate::firmware::expression::Conversion;
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Guard, TypeId};
use crate::firmware::value::Value;
use crate::prove::model::abstraction::Place;
use crate::prove::model::set::Set;
use crate::prove::plan::Heeded;
use crate::prove::plan::reach::body;

/// What a statement does that may matter to the timing.
#[derive(Debug, PartialEq, Eq, Hash)]
enum Deed {
    Send(Grid, bool, Neighbour, TypeId),
    Wait(Option<Grid>),
    Fail,
    /// With the outcome of each of the place's tests.
    Store(Place, Vec<bool>),
}

fn spot_of(kind: TypeId, operand: CellOperand) -> Option<Spot> {
    Some(Spot::Cell(match operand {
        CellOperand::Register(register) => Place::Register(register),
        CellOperand::Field(index) => Place::Field(kind, index),
        CellOperand::Local(local) => Place::Local(local),
        CellOperand::Constant(_) | CellOperand::IsFirst => return None,
    }))
}

fn constant(expression: &Expression) -> Option<Value> {
    match expression.as_operand()? {
        CellOperand::Constant(value) => Some(value),
        _ => None,
    }
}

fn plain_test(kind: TypeId, guard: &Guard<Expression>) -> Option<(Spot, Set)> {
    let (subject, test) = as_test(guard, |relation, other| {
        Some(Set::related(relation, constant(other)?))
    })?;
    Some((spot_of(kind, subject.as_operand()?)?, test))
}

fn stores(action: &CellAction) -> Vec<(Place, &Expression)> {
    match action {
        CellAction::Assign(register, value) => vec![(Place::Register(*register), value)],
        CellAction::Let(local, value) => vec![(Place::Local(*local), value)],
        CellAction::Send(send) => (0..)
            .map(|index| Place::Field(send.kind, index))
            .zip(&send.fields)
            .collect(),
        CellAction::Wait(_)
        | CellAction::Branch(..)
        | CellAction::Jump(_)
        | CellAction::Abort(_)
        | CellAction::Fault(_)
        | CellAction::End => Vec::new(),
    }
}

impl Tests<'_> {
    /// They are all the handlers of one type.
    pub(super) fn read_cell_handlers(&mut self, handlers: &[&CellHandler]) {
        let mut alike = HashMap::<_, Vec<_>>::new();
        for &handler in handlers {
            let statements = body(self.firmware, handler.entry);
            statements
                .clone()
                .for_each(|at| self.read_statement(handler.kind, at));
            alike
                .entry(self.deeds(*statements.start()..*statements.end()))
                .or_default()
                .push(handler);
            for guard in &handler.guards {
                if self.detail.tests == Heeded::All || plain_test(handler.kind, guard).is_none() {
                    self.read_test(handler.kind, guard);
                }
            }
        }
        // Of heads that do alike, it matters only whether one of them fits.
        for handlers in alike.into_values() {
            let mut fitting = BTreeMap::<_, Vec<Set>>::new();
            for handler in handlers {
                let mut own = BTreeMap::<_, Set>::new();
                for (spot, test) in handler
                    .guards
                    .iter()
                    .filter_map(|it| plain_test(handler.kind, it))
                {
                    own.entry(spot)
                        .and_modify(|it| *it = it.and(&test))
                        .or_insert(test);
                }
                own.into_iter()
                    .for_each(|(spot, test)| fitting.entry(spot).or_default().push(test));
            }
            for (spot, tests) in fitting {
                self.add(
                    spot,
                    Set::new(tests.iter().flat_map(Set::intervals).copied()),
                );
            }
        }
    }

    fn read_statement(&mut self, kind: TypeId, at: usize) {
        let code = &self.firmware.cell_code;
        if let &CellAction::Branch(ref guard, otherwise) = &code[at].action {
            let end = match code[otherwise - 1].action {
                CellAction::Jump(end) => end,
                _ => otherwise,
            };
            if self.detail.tests == Heeded::All
                || self.deeds(at + 1..otherwise) != self.deeds(otherwise..end)
            {
                self.read_test(kind, guard);
            }
        }
        for (place, value) in stores(&code[at].action) {
            let to = Spot::Cell(place);
            if let Some(operand) = value.as_operand() {
                spot_of(kind, operand)
                    .into_iter()
                    .for_each(|from| self.copy(from, to));
                continue;
            }
            let results = self.results(value).and(&self.domain(to));
            if self.detail.tests != Heeded::Direct
                && self
                    .at(to)
                    .any(|test| results.meets(test) && !results.is_within(test))
            {
                self.follow(kind, value);
            }
        }
    }

    fn read_test(&mut self, kind: TypeId, guard: &Guard<Expression>) {
        match plain_test(kind, guard) {
            Some((spot, test)) => self.add(spot, test),
            None => guard
                .subjects()
                .into_iter()
                .for_each(|it| self.follow(kind, it)),
        }
    }

    /// The value of the expression matters, and so do its parts.
    fn follow(&mut self, kind: TypeId, expression: &Expression) {
        match expression {
            Expression::Operand(operand) => spot_of(kind, *operand)
                .into_iter()
                .for_each(|it| self.keep_exactly(it)),
            Expression::Chain(first, rest) => {
                self.follow(kind, first);
                rest.iter().for_each(|(_, part)| self.follow(kind, part));
            }
            Expression::Compare(a, relation, b) => self.read_test(
                kind,
                &Guard::Compare((**a).clone(), *relation, (**b).clone()),
            ),
            Expression::Convert(_, argument) => self.follow(kind, argument),
            Expression::LookUp(table, arguments) => {
                let rows = self.firmware.tables[table.0 as usize].rows();
                for (index, argument) in arguments.iter().enumerate() {
                    match argument.as_operand().and_then(|it| spot_of(kind, it)) {
                        Some(spot) if self.detail.exact > 2 => {
                            let patterns =
                                Set::of(rows.iter().filter_map(|row| row.patterns[index]));
                            let values = patterns.list(self.detail.exact).unwrap_or_default();
                            values
                                .into_iter()
                                .for_each(|value| self.add(spot, Set::of([value])));
                        }
                        _ => self.follow(kind, argument),
                    }
                }
            }
        }
    }

    fn results(&self, expression: &Expression) -> Set {
        match expression {
            Expression::Chain(..) | Expression::Convert(Conversion::Code, _) => {
                Set::numbers(0, None)
            }
            Expression::Compare(..) => Set::numbers(0, Some(1)),
            Expression::LookUp(table, _) => Set::of(
                self.firmware.tables[table.0 as usize]
                    .rows()
                    .iter()
                    .map(|row| row.result),
            ),
            Expression::Operand(_) | Expression::Convert(Conversion::Chr, _) => Set::everything(),
        }
    }

    fn deeds(&self, statements: Range<usize>) -> Vec<Deed> {
        let mut deeds = Vec::new();
        for statement in &self.firmware.cell_code[statements] {
            deeds.extend(match &statement.action {
                CellAction::Send(send) => {
                    Some(Deed::Send(send.grid, send.shadow, send.to, send.kind))
                }
                CellAction::Wait(grid) => Some(Deed::Wait(*grid)),
                CellAction::Abort(_) | CellAction::Fault(_) => Some(Deed::Fail),
                CellAction::Assign(..)
                | CellAction::Let(..)
                | CellAction::Branch(..)
                | CellAction::Jump(_)
                | CellAction::End => None,
            });
            for (place, value) in stores(&statement.action) {
                let outcomes = |value| {
                    Vec::from_iter(self.at(Spot::Cell(place)).map(|test| test.contains(value)))
                };
                let outcomes = constant(value).map(outcomes).filter(|it| !it.is_empty());
                deeds.extend(outcomes.map(|outcomes| Deed::Store(place, outcomes)));
            }
        }
        deeds
    }
}
