//! The search for a state in which two heads with expressions both fit, by trying values.
//!
//! What it finds is an overlap. It is complete only where the values that the guards read are few.

use std::collections::BTreeSet;

use super::heads::{Head, Term, string_of};
use super::witness::{GaveUp, Search, State};
use crate::firmware::cell_code::{CellOperand, CellRegisterId, CellSend, Expression};
use crate::firmware::concrete::{Cell, Concrete, Frame, Stop};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Firmware, Guard};
use crate::firmware::value::{Domain, Value};
use crate::firmware::walk;

/// The most states tried for one pair of heads.
const MOST_TRIALS: usize = 1 << 18;

/// So many of a range's first numbers are tried, and then its last and those near a constant.
const FIRST_NUMBERS: usize = 256;

/// A cell that is only read.
struct Trial {
    is_first: bool,
    words: Vec<u32>,
}

impl Search<'_> {
    /// Both are heads of cells.
    pub(super) fn by_trial(&mut self, a: &Head, b: &Head) -> Result<Option<State>, GaveUp> {
        let firmware = self.firmware;
        let handlers = [a, b].map(|head| &firmware.cell_handlers[head.index]);
        let guards = Vec::from_iter(handlers.iter().flat_map(|it| &it.guards));
        let parts = guards
            .iter()
            .copied()
            .flat_map(Guard::subjects)
            .flat_map(Expression::parts);
        let parts = Vec::from_iter(parts);
        let (operands, pivots) = read_by(&parts, firmware);
        let flags = Domain::Range(0, 1);
        let choices = Vec::from_iter(operands.iter().map(|operand| match *operand {
            CellOperand::Register(register) => candidates(firmware.domain(register), &pivots),
            CellOperand::Field(index) => {
                candidates(&firmware.fields(a.kind)[usize::from(index)], &pivots)
            }
            _ => candidates(&flags, &pivots),
        }));
        let all = choices
            .iter()
            .try_fold(1_usize, |all, it| all.checked_mul(it.len()));
        let all = all.filter(|&all| all <= MOST_TRIALS);
        let (mut frame, mut random) = (Frame::default(), fastrand::Rng::with_seed(0));
        let words = vec![0; firmware.cell_registers.len()];
        let cell = Trial {
            is_first: false,
            words,
        };
        let mut node = Concrete {
            firmware,
            cell,
            frame: &mut frame,
        };
        let mut values = vec![Value::Empty; operands.len()];
        for mut number in 0..all.unwrap_or(MOST_TRIALS) {
            self.spend(parts.len())?;
            for ((operand, choices), value) in operands.iter().zip(&choices).zip(&mut values) {
                *value = choices
                    [all.map_or_else(|| random.usize(..choices.len()), |_| number % choices.len())];
                number /= choices.len();
                match *operand {
                    CellOperand::Register(register) => {
                        let word = firmware.domain(register).encode(*value);
                        node.cell.words[register.index()] = word.unwrap_or_default();
                    }
                    CellOperand::Field(index) => node.frame.fields[usize::from(index)] = *value,
                    _ => node.cell.is_first = *value == true.into(),
                }
            }
            if guards
                .iter()
                .all(|guard| walk::holds(&mut node, guard) == Ok(true))
            {
                let terms = operands.iter().map(|&it| Term::of_operand(it));
                return Ok(Some(terms.zip(values.into_iter().map(string_of)).collect()));
            }
        }
        Ok(None)
    }
}

/// The variables of these expressions, and the values near their constants.
fn read_by(parts: &[&Expression], firmware: &Firmware) -> (BTreeSet<CellOperand>, BTreeSet<Value>) {
    let mut operands = BTreeSet::new();
    let mut pivots = BTreeSet::from_iter("0123456789ab".chars().map(Value::of_char));
    pivots.insert(Value::Empty);
    let tables = parts.iter().filter_map(|part| match part {
        Expression::LookUp(table, _) => Some(table.0 as usize),
        _ => None,
    });
    for table in BTreeSet::from_iter(tables) {
        let rows = firmware.tables[table].rows().iter();
        pivots.extend(rows.flat_map(|row| row.patterns.iter().flatten()));
    }
    for operand in parts.iter().filter_map(|part| part.as_operand()) {
        let CellOperand::Constant(value) = operand else {
            operands.insert(operand);
            continue;
        };
        pivots.insert(value);
        if let Some(middle) = value.number().or(value.char().map(u64::from)) {
            for near in middle.saturating_sub(1)..=middle.saturating_add(1) {
                let symbol = u32::try_from(near).ok().and_then(char::from_u32);
                pivots.extend([Value::Number(near), symbol.into()]);
            }
        }
    }
    (operands, pivots)
}

fn candidates(domain: &Domain, pivots: &BTreeSet<Value>) -> Vec<Value> {
    let mut all = pivots.clone();
    all.extend(domain.listed());
    if let Domain::Range(low, high) = *domain {
        let numbers = (low..=high).take(FIRST_NUMBERS).chain([high]);
        all.extend(numbers.map(|it| Value::Number(it.into())));
    }
    Vec::from_iter(all.into_iter().filter(|&it| domain.encode(it).is_some()))
}

impl Cell for Trial {
    fn is_first(&self) -> bool {
        self.is_first
    }

    fn get(&self, register: CellRegisterId) -> u32 {
        self.words[register.index()]
    }

    fn set(&mut self, _: usize, _: CellRegisterId, _: u32) -> Result<(), Stop> {
        unreachable!("a guard only reads")
    }

    fn send(&mut self, _: usize, _: &CellSend, _: &[u32]) {
        unreachable!("a guard only reads")
    }

    fn wait(&mut self, _: usize, _: Option<Grid>, _: &Frame) -> bool {
        unreachable!("a guard only reads")
    }
}
