//! What the handlers leave behind: new planes in the registers, and waves.

use super::{Emission, Lowering};
use crate::firmware::cell_code::CellRegisterId;
use crate::machine::bits::Shift;
use crate::machine::block::routine::{FIRST_OUTPUT, MOST_INPUTS, Output, Routine};
use crate::machine::block::wave::{Form, Values};
use crate::machine::circuit::{Bit, Plane, Program, Word};

impl Lowering<'_, '_> {
    pub(super) fn finish(mut self, inputs: Vec<Form>) -> Option<Routine> {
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
}
