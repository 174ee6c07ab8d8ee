//! The statements of a handler, run on wires instead of symbols.

use super::{Assigned, Emission, Lowering};
use crate::firmware::cell_code::{CellAction, CellOperand, CellRegisterId, Neighbour, Sum};
use crate::firmware::tables::Relation;
use crate::machine::bits::Shift;
use crate::machine::circuit::{Bit, Word};
use crate::machine::message::Header;

impl Lowering<'_, '_> {
    /// Runs a handler from the statement `entry` to its end or a wait.
    pub(super) fn execute(&mut self, entry: usize, cells: Bit) -> Option<()> {
        let (step, run) = (self.step, self.runs.len());
        let (mut assigned, mut last_send) = (Assigned::new(), None);
        for (statement, next) in step.firmware.cell_code[entry..].iter().zip(entry + 1..) {
            match &statement.action {
                CellAction::End => break,
                CellAction::Assign(register, sum) => {
                    let word = self.evaluate(sum, cells, &assigned)?;
                    self.require_declared(*register, &word, cells);
                    assigned.insert(*register, word);
                }
                CellAction::Send(send) if send.to != Neighbour::Processor => {
                    let header = Header::sent(send, self.channel, statement.site);
                    let shift = match send.to {
                        Neighbour::Next => Shift::Outward,
                        _ => Shift::Inward,
                    };
                    let value = self.evaluate(&send.value, cells, &assigned)?;
                    self.emit(Emission {
                        route: (send.grid, header.group(), shift),
                        run,
                        origin: header.origin_in_group(step.dispatch),
                        value,
                        named: match send.value.first {
                            CellOperand::Register(register) => Some(register),
                            _ => None,
                        },
                    });
                    last_send = last_send.max(Some(send.grid));
                }
                CellAction::Wait(grid) => {
                    self.bare_waits.extend(grid.is_none().then_some(last_send));
                    let Some(grid) = grid.or(last_send) else {
                        continue;
                    };
                    let is_needed = step.dispatch.onward[next].reads_value;
                    self.emit(Emission {
                        route: (
                            grid,
                            Header::reminder(self.channel, next).group(),
                            Shift::None,
                        ),
                        run,
                        origin: 0,
                        value: if is_needed { self.value } else { Word::of(0) },
                        named: None,
                    });
                    break;
                }
                CellAction::Send(_) | CellAction::Abort(_) | CellAction::Fault(_) => {
                    self.require(cells, Bit::CLEAR);
                    break;
                }
            }
            self.check_size()?;
        }
        self.runs.push((cells, assigned));
        Some(())
    }

    fn evaluate(&mut self, sum: &Sum, cells: Bit, assigned: &Assigned) -> Option<Word> {
        let mut total = self.read(sum.first, assigned);
        for &(sign, operand) in &sum.rest {
            let (term, is_good);
            term = self.read(operand, assigned);
            (total, is_good) = self.circuit.add_up(&total, sign, &term);
            self.require(cells, is_good);
            self.check_size()?;
        }
        Some(total)
    }

    fn require_declared(&mut self, register: CellRegisterId, word: &Word, cells: Bit) {
        let declared = &self.step.firmware.cell_registers[register.index()].values;
        // A copy of a register is as good as that register's own values.
        let is_known = self.registers.iter().any(|(source, old)| {
            let values = &self.step.firmware.cell_registers[source.index()].values;
            old == word && !values.is_empty() && values.iter().all(|it| declared.contains(it))
        });
        if !declared.is_empty() && !is_known {
            let is_declared = declared.iter().fold(Bit::CLEAR, |any, value| {
                let is_it = (self.circuit).compare(word, Relation::Equal, &Word::of(value.0));
                self.circuit.or(any, is_it)
            });
            self.require(cells, is_declared);
        }
    }

    fn emit(&mut self, emission: Emission) {
        let is_open = |list: &&mut Vec<Emission>| {
            (list.last()).is_some_and(|it| it.route == emission.route && it.run != emission.run)
        };
        match self.emissions.iter_mut().find(is_open) {
            Some(list) => list.push(emission),
            None => self.emissions.push(vec![emission]),
        }
    }
}
