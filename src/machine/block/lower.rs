//! Compiles the handlers of one message type into one circuit.
//!
//! The circuit is made for given forms of the arriving waves and given planes of the registers, and
//! has only the handlers that have run before. Anything else is trouble, as is every fault: the
//! circuit stops there, and the scalar kernel takes over.

use std::collections::BTreeMap;

use super::routine::{FIRST_OUTPUT, MOST_INPUTS, MOST_OUTPUTS, Output, Routine};
use super::step::Step;
use super::wave::{Form, Values};
use crate::firmware::cell_code::{CellAction, CellOperand, CellRegisterId, Neighbour, Sum};
use crate::firmware::dispatch::{Choice, Test};
use crate::firmware::symbol::{Grid, Symbol};
use crate::firmware::tables::{Channel, Relation};
use crate::machine::bits::{Field, Shift};
use crate::machine::circuit::{Bit, Circuit, Plane, Program, Word};
use crate::machine::message::{Group, Header};

/// Handlers that would take more nodes run on the scalar kernel.
pub(super) const LARGEST_CIRCUIT: usize = 50_000;

/// What a handler has assigned so far.
type Assigned = BTreeMap<CellRegisterId, Word>;

/// A statement that sends, or a wait.
struct Emission {
    route: (Grid, Group, Shift),
    /// An index into `Lowering::runs`.
    run: usize,
    origin: u32,
    value: Word,
    /// The register that the statement names as the value.
    named: Option<CellRegisterId>,
}

struct Lowering<'a, 'b> {
    step: &'a Step<'b>,
    circuit: Circuit,
    channel: Channel,
    /// Those read so far, with what they held before the handlers.
    registers: Assigned,
    value: Word,
    /// For each handler: the cells that run it, and what it assigns.
    runs: Vec<(Bit, Assigned)>,
    /// Those of one list share a wave. They have the same route, and no cell makes two of them.
    emissions: Vec<Vec<Emission>>,
    bare_waits: Vec<Option<Grid>>,
}

/// `None` if it is too large.
pub(super) fn lower(step: &Step<'_>, inputs: Vec<Form>) -> Option<Routine> {
    let group = inputs[0].group;
    let mut lowering = Lowering {
        step,
        circuit: Circuit::new(),
        channel: group.stage().channel(),
        registers: Assigned::new(),
        value: Word::of(0),
        runs: Vec::new(),
        emissions: Vec::new(),
        bare_waits: Vec::new(),
    };
    let arrivals = lowering.receive(&inputs);
    let entries = match group.resumes_at() {
        Some(statement) => BTreeMap::from([(statement, arrivals)]),
        None => lowering.decide(group, arrivals)?,
    };
    for (entry, cells) in entries {
        lowering.execute(entry, cells)?;
    }
    lowering.finish(inputs)
}

impl Lowering<'_, '_> {
    /// Gives the cells that a message reaches.
    fn receive(&mut self, inputs: &[Form]) -> Bit {
        let (mut arrivals, mut values) = (Bit::CLEAR, Vec::new());
        for (buffer, form) in inputs.iter().enumerate() {
            self.circuit.declare(buffer, form.stride());
            let cells = self.circuit.read(Plane { buffer, index: 0 }, form.shift);
            arrivals = self.circuit.or(arrivals, cells);
            let index = 1 + form.origin.planes();
            let (field, first) = match form.values {
                Values::Own(field) => (field, Plane { buffer, index }),
                Values::Lent(register) => self.planes_of(register),
            };
            values.push((cells, self.circuit.read_word(field, first, form.shift)));
        }
        for (index, bit) in self.value.0.iter_mut().enumerate() {
            let cases = values.iter().map(|(cells, word)| (*cells, word.0[index]));
            *bit = self.circuit.choose(cases, None);
        }
        arrivals
    }

    /// Sends the cells down the decision tree, and gives those of each handler by its entry.
    fn decide(&mut self, group: Group, arrivals: Bit) -> Option<BTreeMap<usize, Bit>> {
        let dispatch = self.step.dispatch;
        let mut entries = BTreeMap::new();
        let mut undecided = vec![(dispatch.root(group.kind(), self.channel, false), arrivals)];
        while let Some((choice, cells)) = undecided.pop() {
            match dispatch.choices[choice as usize] {
                _ if cells == Bit::CLEAR => {}
                Choice::Ask { test, yes, no } => {
                    let answer = self.ask(test);
                    undecided.push((yes, self.circuit.select(answer, cells, Bit::CLEAR)));
                    undecided.push((no, self.circuit.select(answer, Bit::CLEAR, cells)));
                }
                Choice::Run { entry, head } if self.step.desk.fired[head.0 as usize] => {
                    let all = entries.entry(entry as usize).or_insert(Bit::CLEAR);
                    *all = self.circuit.or(*all, cells);
                }
                Choice::Run { .. } | Choice::Scan => self.require(cells, Bit::CLEAR),
            }
            self.check_size()?;
        }
        Some(entries)
    }

    fn ask(&mut self, test: Test) -> Bit {
        let nothing = &Assigned::new();
        match test {
            Test::IsEmpty(a) => {
                let is_present = self.read(a, nothing).0[0];
                self.circuit.not(is_present)
            }
            Test::Within(a, low, high) => {
                let a = self.read(a, nothing);
                self.circuit.within(&a, low, high)
            }
            Test::Compare(a, relation, b) => {
                let (a, b) = (self.read(a, nothing), self.read(b, nothing));
                self.circuit.compare(&a, relation, &b)
            }
        }
    }

    /// Runs a handler from the statement `entry` to its end or a wait.
    fn execute(&mut self, entry: usize, cells: Bit) -> Option<()> {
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

    fn read(&mut self, operand: CellOperand, assigned: &Assigned) -> Word {
        match operand {
            CellOperand::Constant(symbol) => Word::of(symbol.0),
            CellOperand::Register(register) => match assigned.get(&register) {
                Some(word) => *word,
                None => self.old(register),
            },
            CellOperand::Value => self.value,
            // A first cell is alone in its block, and never in a wave.
            CellOperand::IsFirst => Word::of(Symbol::of_digit(0).0),
        }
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

    fn require(&mut self, cells: Bit, condition: Bit) {
        let failing = self.circuit.select(condition, Bit::CLEAR, cells);
        self.circuit.trouble = self.circuit.or(self.circuit.trouble, failing);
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

    fn finish(mut self, inputs: Vec<Form>) -> Option<Routine> {
        let assigned = self.runs.iter().flat_map(|(_, assigned)| assigned.keys());
        let writes = assigned.fold(0, |all, register| all | register.bit());
        for index in (0..64).filter(|index| writes >> index & 1 == 1) {
            self.write_register(CellRegisterId(index));
            self.check_size()?;
        }
        let emissions = std::mem::take(&mut self.emissions);
        let lenders: Vec<_> = emissions.iter().map(|list| self.lender(list)).collect();
        let outputs = emissions.iter().zip(lenders);
        let outputs: Vec<_> = outputs
            .map(|(list, it)| self.write_wave(list, it))
            .collect();
        self.check_size()?;
        let is_overtaken =
            |form: &Form| form.shift == Shift::Outward && form.lender() & writes != 0;
        let (runs_inward, simd) = (inputs.iter().any(is_overtaken), self.step.rules.simd);
        let registers = (self.step.block.registers.iter().zip(0..))
            .map(|(planes, index)| (CellRegisterId(index), planes.field))
            .filter(|(id, _)| self.circuit.has_buffer(MOST_INPUTS + id.index()));
        Some(Routine {
            program: Program::new(&self.circuit, runs_inward, simd),
            size: self.circuit.size(),
            inputs,
            registers: registers.collect(),
            writes,
            outputs,
            shortest_bare_wait: self.bare_waits.into_iter().min(),
        })
    }

    fn write_register(&mut self, register: CellRegisterId) {
        let runs = self.runs.iter();
        let cases = runs.filter_map(|(cells, assigned)| Some((*cells, *assigned.get(&register)?)));
        let (cases, planes) = (Vec::from_iter(cases), self.planes_of(register));
        for (cells, word) in &cases {
            let fits = self.circuit.fits(word, planes.0);
            self.require(*cells, fits);
        }
        self.circuit.write_word(planes, &cases, true);
    }

    /// A register in which every sender's value still lies at its handler's end.
    fn lender(&mut self, emissions: &[Emission]) -> Option<CellRegisterId> {
        let register = emissions.iter().find_map(|it| it.named)?;
        let old = self.old(register);
        let holds = |it: &Emission| it.value == *self.runs[it.run].1.get(&register).unwrap_or(&old);
        emissions.iter().all(holds).then_some(register)
    }

    fn write_wave(&mut self, emissions: &[Emission], lender: Option<CellRegisterId>) -> Output {
        let (grid, group, shift) = emissions[0].route;
        let buffer = FIRST_OUTPUT + self.circuit.counted.len();
        let cells: Vec<_> = emissions.iter().map(|it| self.runs[it.run].0).collect();
        let senders = (cells.iter()).fold(Bit::CLEAR, |all, &it| self.circuit.or(all, it));
        let mut index = 1;
        self.circuit
            .writes
            .push((Plane { buffer, index: 0 }, senders));
        self.circuit.counted.push(senders);
        let mut write = |words: Vec<Word>| {
            let field = Word::field_for(&words);
            let cases = Vec::from_iter(cells.iter().copied().zip(words));
            (self.circuit).write_word((field, Plane { buffer, index }), &cases, false);
            index += field.planes();
            field
        };
        let origin = write(emissions.iter().map(|it| Word::of(it.origin)).collect());
        let values = match lender {
            Some(register) => Values::Lent(register),
            None => Values::Own(write(emissions.iter().map(|it| it.value).collect())),
        };
        self.circuit.declare(buffer, index);
        let form = Form {
            group,
            shift,
            origin,
            values,
        };
        Output { form, grid }
    }

    fn planes_of(&mut self, register: CellRegisterId) -> (Field, Plane) {
        let field = self.step.block.registers[register.index()].field;
        let (buffer, index) = (MOST_INPUTS + register.index(), 0);
        self.circuit.declare(buffer, field.planes());
        (field, Plane { buffer, index })
    }

    /// What the register held before the handler.
    fn old(&mut self, register: CellRegisterId) -> Word {
        if let Some(word) = self.registers.get(&register) {
            return *word;
        }
        let (field, first) = self.planes_of(register);
        let word = self.circuit.read_word(field, first, Shift::None);
        *self.registers.entry(register).or_insert(word)
    }

    fn check_size(&self) -> Option<()> {
        (self.circuit.size() <= LARGEST_CIRCUIT && self.emissions.len() <= MOST_OUTPUTS)
            .then_some(())
    }
}
