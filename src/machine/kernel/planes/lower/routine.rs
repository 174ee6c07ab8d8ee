//! One instant of a packed block, compiled for the waves that it has.

use super::effects::{Flight, Refusal, Route};
use super::instant::Lowering;
use super::transition::Transitions;
use crate::circuit::{Backend, Bit, Circuit, LinearProgram};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::Firmware;
use crate::machine::block::{Layout, Shift};

/// A wave that a routine reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::machine::kernel) struct Input {
    /// Whether it is due later. Such a wave says only which nodes wait, or have a message to leave.
    pub(in crate::machine::kernel) is_later: bool,
    pub(in crate::machine::kernel) form: u32,
    pub(in crate::machine::kernel) shift: Shift,
}

#[derive(Debug)]
pub(in crate::machine::kernel) struct Routine {
    /// Its buffers are the inputs, the registers, a backup of `written`, and the outputs. Its one
    /// flag is a fault.
    pub(in crate::machine::kernel) program: LinearProgram,
    /// In order.
    pub(in crate::machine::kernel) inputs: Vec<Input>,
    /// The planes of registers that it changes.
    pub(in crate::machine::kernel) written: Vec<usize>,
    /// Each wave's form, shift and grid.
    pub(in crate::machine::kernel) outputs: Vec<(usize, Shift, Grid)>,
}

impl Routine {
    pub(in crate::machine::kernel) fn new(
        inputs: Vec<Input>,
        (firmware, layout): (&Firmware, &Layout),
        transitions: &mut Transitions,
        backend: Backend,
    ) -> Result<Self, Refusal> {
        let mut buffers = Vec::from_iter(
            inputs
                .iter()
                .map(|it| layout.forms[it.form as usize].planes),
        );
        let first_register = buffers.iter().sum();
        let mut lowering = Lowering::new((firmware, layout), transitions, None, first_register);
        let (mut due, mut later, mut planes) = (Vec::new(), Vec::new(), 0..);
        for input in &inputs {
            let form = &layout.forms[input.form as usize];
            let route = Route {
                group: form.group,
                grid: Grid(0),
                shift: input.shift,
            };
            let planes = planes
                .by_ref()
                .take(form.planes)
                .map(|it| lowering.circuit.input(it));
            (if input.is_later { &mut later } else { &mut due }).push(Flight {
                route,
                planes: planes.collect(),
            });
        }
        let sent = lowering.instant(due, &later);
        lowering.charge();
        let sent = sent?;

        // The lowering numbers registers' planes as it reads them, and the block has them all.
        let place = |input: usize| {
            input
                .checked_sub(first_register)
                .map_or(input, |it| first_register + lowering.read[it])
        };
        let registers = lowering
            .read
            .iter()
            .filter_map(|&plane| lowering.registers[plane]);
        let flights = sent.iter().flat_map(|it| it.planes.iter().copied());
        let wires = Vec::from_iter(
            std::iter::once(lowering.fault)
                .chain(registers)
                .chain(flights),
        );
        let mut circuit = Circuit::new();
        let wires = circuit.import(&lowering.circuit, &wires, |circuit, input| {
            circuit.input(place(input))
        });
        let (fault, rest) = wires.split_at(1);
        let (registers, flights) = rest.split_at(lowering.read.len());

        let mut writes: Vec<(usize, Bit)> = lowering
            .read
            .iter()
            .map(|it| first_register + it)
            .zip(registers.iter().copied())
            .collect();
        writes.retain(|&(plane, new)| new != circuit.input(plane));
        let written = Vec::from_iter(writes.iter().map(|it| it.0 - first_register));
        let backups = Vec::from_iter(written.iter().map(|it| circuit.input(first_register + it)));
        writes.extend(
            (first_register + layout.register_planes()..)
                .zip(backups.into_iter().chain(flights.iter().copied())),
        );
        buffers.extend([layout.register_planes(), written.len()]);
        buffers.extend(sent.iter().map(|it| it.planes.len()));
        let outputs = sent.iter().filter_map(|Flight { route, .. }| {
            Some((layout.form_of(route.group)?, route.shift, route.grid))
        });
        Ok(Self {
            program: LinearProgram::new(&circuit, &buffers, &writes, fault, backend),
            outputs: outputs.collect(),
            inputs,
            written,
        })
    }
}
