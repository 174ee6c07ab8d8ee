//! Compiles the handlers of one message type into one circuit.
//!
//! The circuit is made for given forms of the arriving waves and given planes of the registers, and
//! has only the handlers that have run before. Anything else is trouble, as is every fault: the
//! circuit stops there, and the scalar kernel takes over.

mod bodies;
mod results;

use std::collections::BTreeMap;

use super::routine::{MOST_INPUTS, MOST_OUTPUTS, Routine};
use super::step::Step;
use super::wave::{Form, Values};
use crate::firmware::cell_code::{CellOperand, CellRegisterId};
use crate::firmware::dispatch::{Choice, Test};
use crate::firmware::symbol::{Grid, Symbol};
use crate::firmware::tables::Channel;
use crate::machine::bits::{Field, Shift};
use crate::machine::circuit::{Bit, Circuit, Plane, Word};
use crate::machine::message::Group;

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

    fn require(&mut self, cells: Bit, condition: Bit) {
        let failing = self.circuit.select(condition, Bit::CLEAR, cells);
        self.circuit.trouble = self.circuit.or(self.circuit.trouble, failing);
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
