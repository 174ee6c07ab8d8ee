//! Programs over planes in which cell `i` is bit `i % 64` of word `i / 64`.

use std::ops::Range;

use smallvec::SmallVec;

use super::backend::Backend;
use super::bit::Bit;
use super::flatten::without_shifts;
use super::graph::{Circuit, Node};
use super::interpret::{Interpreter, Planes};
use super::native::{LinearCode, Port};
use super::netlist::{Netlist, Sink};
use super::scratch::{Flags, Scratch};

/// The most words of each plane that the interpreter takes at a time.
const BATCH_WORDS: usize = 64;

/// Some planes. Plane `k` starts at word `k * stride`.
#[derive(Debug)]
pub(crate) struct Buffer<'a> {
    pub(crate) words: &'a mut [u64],
    pub(crate) stride: usize,
}

#[derive(Debug)]
enum Engine {
    Generated(LinearCode),
    Interpreted(Interpreter),
}

/// Runs a circuit once on a range of cells. Every read sees the planes as they were before.
#[derive(Debug)]
pub(crate) struct LinearProgram {
    backend: Backend,
    /// The planes in each buffer.
    buffers: Vec<usize>,
    /// The netlist's planes: first those that it reads, then those that it writes.
    ports: Vec<Port>,
    reads: usize,
    flags: Flags,
    gates: usize,
    engine: Engine,
}

impl LinearProgram {
    /// The circuit's planes are numbered through the buffers in order. It may read a plane one cell
    /// away, unless it also writes that plane.
    pub(crate) fn new(
        circuit: &Circuit,
        buffers: &[usize],
        writes: &[(usize, Bit)],
        flags: &[Bit],
        backend: Backend,
    ) -> Self {
        let planes = buffers.iter().enumerate().flat_map(|(buffer, &planes)| {
            (0..planes).map(move |plane| Port {
                buffer,
                plane,
                shift: 0,
            })
        });
        let planes: Vec<Port> = planes.collect();
        let changes = |&&(plane, bit): &&(usize, Bit)| {
            bit != Bit::from_node(bit.node()) || circuit.driver(bit) != Node::Input(plane)
        };
        let writes: Vec<(usize, Bit)> = writes.iter().filter(changes).copied().collect();
        let mut bits: Vec<Bit> = writes
            .iter()
            .map(|it| it.1)
            .chain(flags.iter().copied())
            .collect();
        let (flat, reads) = without_shifts(circuit, &mut bits);

        let mut is_written = vec![false; planes.len()];
        for &(plane, _) in &writes {
            assert!(
                !std::mem::replace(&mut is_written[plane], true),
                "plane {plane} is written twice"
            );
        }
        let mut ports = Vec::new();
        for &(plane, shift) in &reads {
            assert!(
                shift == 0 || !is_written[plane],
                "plane {plane} is both shifted and written"
            );
            ports.push(Port {
                shift,
                ..planes[plane]
            });
        }
        ports.extend(writes.iter().map(|it| planes[it.0]));
        let sinks = (reads.len()..ports.len()).map(Sink::Plane);
        let mut outputs = sinks.zip(bits.iter().copied()).collect();
        let flags = Flags::new(&bits[writes.len()..], &mut outputs);
        let netlist = Netlist::new(&flat, &outputs);
        let code = backend
            .is_generated()
            .then(|| LinearCode::new(&netlist, &ports, backend))
            .flatten();
        Self {
            backend: if code.is_some() {
                backend
            } else {
                backend.interpreted()
            },
            buffers: buffers.to_vec(),
            ports,
            reads: reads.len(),
            flags,
            gates: netlist.gates(),
            engine: code.map_or_else(
                || Engine::Interpreted(Interpreter::new(netlist)),
                Engine::Generated,
            ),
        }
    }

    /// What really runs it: an interpreter, if the system refused memory for its code.
    pub(crate) fn backend(&self) -> Backend {
        self.backend
    }

    /// Its two-input gates.
    pub(crate) fn gates(&self) -> usize {
        self.gates
    }

    /// Runs on whole vectors, with at least one more word on each side of them in every plane.
    /// Tells whether any flag is set in any of those cells.
    #[inline]
    pub(crate) fn run<'a>(
        &self,
        buffers: impl Iterator<Item = Buffer<'a>>,
        words: Range<usize>,
        scratch: &mut Scratch,
    ) -> bool {
        scratch.raised.clear();
        if words.is_empty() {
            return false;
        }
        let vector = self.backend.words();
        assert!(words.start > 0 && (words.start | words.end) & (vector - 1) == 0);
        let mut counts = self.buffers.iter();
        let buffers = buffers.inspect(|buffer| {
            let planes = *counts.next().expect("the program has so many buffers");
            if let Some(last) = planes.checked_sub(1) {
                assert!(
                    words.end
                        < buffer
                            .words
                            .len()
                            .saturating_sub(last.saturating_mul(buffer.stride))
                );
                assert!(planes == 1 || words.end <= buffer.stride);
            }
        });
        match &self.engine {
            Engine::Generated(code) => {
                scratch.buffers.clear();
                buffers.for_each(|it| LinearCode::offer(it.words, it.stride, scratch));
                assert!(scratch.buffers.len() == self.buffers.len());
                // SAFETY: every port is a plane of a buffer, and the assertions cover all of those.
                // The buffers are borrowed for `'a`, which outlives this call.
                if unsafe { code.run(words, scratch) } {
                    scratch.watch_all(vector);
                    self.flags.record(vector, scratch);
                }
            }
            Engine::Interpreted(interpreter) => {
                let mut buffers = SmallVec::<[Buffer<'_>; 8]>::from_iter(buffers);
                self.interpret(interpreter, &mut buffers, words, scratch);
            }
        }
        !scratch.raised.is_empty()
    }

    fn interpret(
        &self,
        interpreter: &Interpreter,
        buffers: &mut [Buffer<'_>],
        words: Range<usize>,
        scratch: &mut Scratch,
    ) {
        let vector = self.backend.words();
        scratch.watch_all(vector);
        scratch.copies.ensure(self.ports.len() * BATCH_WORDS);
        for start in words.clone().step_by(BATCH_WORDS) {
            let len = BATCH_WORDS.min(words.end - start);
            for (port, copy) in self.ports[..self.reads]
                .iter()
                .zip(scratch.copies.chunks_mut(len))
            {
                let buffer = &buffers[port.buffer];
                let source = &buffer.words[port.plane * buffer.stride + start - 1..][..len + 2];
                let pairs = copy.iter_mut().zip(&source[1..]);
                match port.shift {
                    0 => copy.copy_from_slice(&source[1..=len]),
                    1 => pairs
                        .zip(&source[2..])
                        .for_each(|((to, own), next)| *to = own >> 1 | next << 63),
                    _ => pairs
                        .zip(source)
                        .for_each(|((to, own), before)| *to = own << 1 | before >> 63),
                }
            }
            let planes = Planes {
                words: &mut scratch.copies,
                rows: len / vector,
                halo: 0,
            };
            if interpreter.run(self.backend, planes, &mut scratch.frame) {
                self.flags.record(vector, scratch);
            }
            for (port, copy) in self
                .ports
                .iter()
                .zip(scratch.copies.chunks(len))
                .skip(self.reads)
            {
                let buffer = &mut buffers[port.buffer];
                buffer.words[port.plane * buffer.stride + start..][..len].copy_from_slice(copy);
            }
        }
    }
}
