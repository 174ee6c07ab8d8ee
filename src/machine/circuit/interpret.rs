//! Runs a circuit on any CPU: each operation in turn, over a tile that stays in the nearest cache.

use std::cell::Cell;
use std::ops::Range;

use super::program::{Buffers, Listing, Op, Scratch};
use super::{Node, Plane};
use crate::machine::bits::Shift;
use crate::machine::vector::{Lane, Pass, Simd, Vector};

/// Lanes in a tile.
const TILE: usize = 16;

#[derive(Debug)]
pub(super) struct Interpreted {
    steps: Vec<Step>,
    counters: usize,
    /// The lanes of scratch space that it takes.
    room: usize,
    runs_inward: bool,
    simd: Simd,
}

/// A number is where a wire's tile, or a counter, starts in the scratch space. The result is first.
#[derive(Debug, Clone, Copy)]
enum Step {
    Fill(usize, u64),
    Read(usize, Column),
    Shift(usize, usize, Column, Shift),
    Select(usize, [usize; 3]),
    StopIf(usize),
    Write(Column, usize),
    Count(usize, usize),
}

#[derive(Debug, Clone, Copy)]
struct Column {
    plane: Plane,
    stride: usize,
}

impl Interpreted {
    pub(super) fn new(listing: &Listing<'_>, simd: Simd) -> Self {
        let mut uses = vec![0u32; listing.wires];
        (listing.ops.iter().flat_map(Op::inputs)).for_each(|bit| uses[bit.index()] += 1);
        let (mut tiles, mut free, mut room) =
            (vec![0; listing.wires], Vec::new(), listing.counters);
        let column = |plane: Plane| Column {
            plane,
            stride: listing.strides[plane.buffer],
        };
        let mut steps = Vec::new();
        for op in &listing.ops {
            let mut from = [0; 3];
            for (from, bit) in from.iter_mut().zip(op.inputs()) {
                *from = tiles[bit.index()];
                uses[bit.index()] -= 1;
                free.extend((uses[bit.index()] == 0).then_some(*from));
            }
            steps.push(match *op {
                Op::Compute(bit, ref node) => {
                    let to = free.pop().unwrap_or(room);
                    (tiles[bit.index()], room) = (to, room.max(to + TILE));
                    match *node {
                        Node::Read(plane) => Step::Read(to, column(plane)),
                        Node::Shifted(plane, way, _) => {
                            Step::Shift(to, from[0], column(plane), way)
                        }
                        Node::Gate(ref inputs, table) if inputs.is_empty() => {
                            Step::Fill(to, u64::from(table & 1).wrapping_neg())
                        }
                        Node::Gate(..) => Step::Select(to, from),
                    }
                }
                Op::StopIf(_) => Step::StopIf(from[0]),
                Op::Write(plane, _) => Step::Write(column(plane), from[0]),
                Op::Count(counter, _) => Step::Count(counter, from[0]),
            });
        }
        Self {
            steps,
            counters: listing.counters,
            room,
            runs_inward: listing.runs_inward,
            simd,
        }
    }

    pub(super) fn run(
        &self,
        buffers: &mut Buffers<'_>,
        lanes: Range<usize>,
        scratch: &mut Scratch,
    ) -> Range<usize> {
        let scratch = scratch.lanes(self.room);
        scratch[..self.counters].fill(Lane::ZERO);
        let scratch = Cell::from_mut(scratch).as_slice_of_cells();
        let mut done = 0;
        while done < lanes.len() {
            let size = TILE.min(lanes.len() - done);
            let first = match self.runs_inward {
                true => lanes.end - done - size,
                false => lanes.start + done,
            };
            let tile = Tile {
                steps: &self.steps,
                buffers,
                scratch,
                first,
                size,
            };
            if !self.simd.run(tile) {
                break;
            }
            done += size;
        }
        match self.runs_inward {
            true => lanes.end - done..lanes.end,
            false => lanes.start..lanes.start + done,
        }
    }
}

struct Tile<'a, 'b> {
    steps: &'a [Step],
    buffers: &'a mut [&'b mut [Lane]],
    scratch: &'a [Cell<Lane>],
    first: usize,
    size: usize,
}

impl Pass for Tile<'_, '_> {
    /// Whether it met no trouble.
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector>(self) -> bool {
        let (scratch, first, size) = (self.scratch, self.first, self.size);
        for &step in self.steps {
            match step {
                Step::Fill(to, word) => {
                    for to in &scratch[to..][..size] {
                        to.set(V::splat(word).lane());
                    }
                }
                Step::Read(to, Column { plane, stride }) => {
                    let from = &self.buffers[plane.buffer][first * stride + plane.index..];
                    for (lane, to) in scratch[to..][..size].iter().enumerate() {
                        to.set(from[lane * stride]);
                    }
                }
                Step::Shift(to, own, Column { plane, stride }, shift) => {
                    let pairs = scratch[to..][..size].iter().zip(&scratch[own..][..size]);
                    let from = &self.buffers[plane.buffer][(first - 1) * stride + plane.index..];
                    for (lane, (to, own)) in pairs.enumerate() {
                        let own = V::load(&own.get());
                        let moved = match shift {
                            Shift::Inward => own.inward(V::load(&from[(lane + 2) * stride])),
                            _ => own.outward(V::load(&from[lane * stride])),
                        };
                        to.set(moved.lane());
                    }
                }
                Step::Select(to, [choice, set, clear]) => {
                    let (to, choice) = (&scratch[to..][..size], &scratch[choice..][..size]);
                    let (set, clear) = (&scratch[set..][..size], &scratch[clear..][..size]);
                    for lane in 0..size {
                        let (set, clear) = (V::load(&set[lane].get()), V::load(&clear[lane].get()));
                        to[lane].set(V::load(&choice[lane].get()).select(set, clear).lane());
                    }
                }
                Step::StopIf(trouble) => {
                    let mut any = V::splat(0);
                    for trouble in &scratch[trouble..][..size] {
                        any = any | V::load(&trouble.get());
                    }
                    if !any.is_zero() {
                        return false;
                    }
                }
                Step::Write(Column { plane, stride }, from) => {
                    let to = &mut self.buffers[plane.buffer][first * stride + plane.index..];
                    for (lane, from) in scratch[from..][..size].iter().enumerate() {
                        to[lane * stride] = from.get();
                    }
                }
                Step::Count(counter, from) => {
                    let mut counts = V::load(&scratch[counter].get());
                    for from in &scratch[from..][..size] {
                        counts = counts.tally(V::load(&from.get()));
                    }
                    scratch[counter].set(counts.lane());
                }
            }
        }
        true
    }
}
