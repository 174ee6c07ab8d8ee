//! The loop over the vectors of linear planes.

use std::ops::Range;

use super::allocate::allocate;
use super::assemble::{Assembler, END, POSITION};
use super::body::{Body, Operator, Place, Value};
use super::memory::{Function, lend};
use crate::circuit::backend::Backend;
use crate::circuit::netlist::{Net, Netlist, OR, Sink};
use crate::circuit::scratch::Scratch;

/// A plane that is read or written, and for a read the shift: -1, 0 or 1.
#[derive(Debug, Clone, Copy)]
pub(in crate::circuit) struct Port {
    pub(in crate::circuit) buffer: usize,
    pub(in crate::circuit) plane: usize,
    pub(in crate::circuit) shift: i32,
}

impl Port {
    fn place(self, word: i32) -> Place {
        Place::Plane {
            buffer: self.buffer as u32,
            plane: self.plane as u32,
            word: word as i8,
        }
    }

    fn read(self, body: &mut Body) -> Value {
        let own = body.read(self.place(0));
        let shifts = match self.shift {
            0 => return own,
            1 => [Operator::ShiftRight(1), Operator::ShiftLeft(63)],
            _ => [Operator::ShiftLeft(1), Operator::ShiftRight(63)],
        };
        let beside = body.read(self.place(self.shift));
        let parts = [
            body.apply(shifts[0], [own]),
            body.apply(shifts[1], [beside]),
        ];
        body.apply(Operator::Logic(OR), parts)
    }
}

#[derive(Debug)]
pub(in crate::circuit) struct LinearCode {
    function: Function,
    fixed: usize,
}

impl LinearCode {
    /// The netlist has no shifts, and its planes are the ports. `None` if the system refuses.
    pub(in crate::circuit) fn new(
        netlist: &Netlist,
        ports: &[Port],
        backend: Backend,
    ) -> Option<Self> {
        let mut assembler = Assembler::new(backend);
        let netlist = netlist.fused_if(assembler.code.is_wide);
        let mut body = Body::default();
        let mut values = vec![0; netlist.nets.len()];
        for (index, _) in netlist.uses().iter().enumerate().filter(|it| *it.1 > 0) {
            values[index] = match &netlist.nets[index] {
                Net::Constant(is_set) => body.read(Place::constant(*is_set)),
                Net::Input(port) => ports[*port].read(&mut body),
                Net::Gate(table, wires) => body.apply(
                    Operator::Logic(*table),
                    wires.iter().map(|it| values[it.index()]),
                ),
            };
        }
        for &(sink, wire) in &netlist.outputs {
            match sink {
                Sink::Plane(port) => body.write(ports[port].place(0), values[wire.index()]),
                Sink::Flag(flag) => body.accumulate(Place::flag(flag), values[wire.index()]),
                Sink::Tally(_) => unreachable!("a linear program counts nothing"),
            }
        }
        let accumulators: Vec<Place> = (0..netlist.flags()).map(Place::flag).collect();
        let listing = allocate(&body, assembler.registers(), 1 + accumulators.len() as u32);
        assembler.clear(&accumulators);
        let start = assembler.body(&listing);
        assembler.code.add(POSITION, assembler.bytes(1));
        assembler.code.repeat_until_equal(POSITION, END, start);
        let function = assembler.finish(&accumulators, Place::constant(true))?;
        Some(Self {
            function,
            fixed: listing.fixed as usize,
        })
    }

    /// Adds a buffer with its stride to those of the next run.
    #[inline(always)]
    pub(in crate::circuit) fn offer(memory: &mut [u64], stride: usize, scratch: &mut Scratch) {
        scratch.buffers.push([lend(memory), stride.wrapping_mul(8)]);
    }

    /// Leaves the flags in the frame, and tells whether any is set.
    ///
    /// # Safety
    ///
    /// `words` is one or more whole vectors. Each port's plane has those, and a word on each side, in
    /// a buffer that was offered and is still borrowed.
    #[inline]
    pub(in crate::circuit) unsafe fn run(
        &self,
        words: Range<usize>,
        scratch: &mut Scratch,
    ) -> bool {
        scratch
            .frame
            .fixed
            .ensure(self.fixed * self.function.words());
        let (table, fixed) = (lend(&mut scratch.buffers), lend(&mut scratch.frame.fixed));
        // SAFETY: the code touches the table, `self.fixed` vectors of the frame, and the words that
        // the caller vouches for. All are borrowed mutably.
        unsafe {
            self.function
                .call([table, fixed, 8 * words.start, 8 * words.end])
        }
    }
}
