//! Turns a listing into a loop over lanes, and finds each wire a register.

use super::encode::{
    ADD, ALIGN, COUNT_ONES, Code, LOAD, LOGIC, Operand, POINTERS, SCRATCH, SHIFT_DOWN, SHIFT_UP,
    STORE, Zmm,
};
use crate::machine::bits::Shift;
use crate::machine::circuit::fuse::{evaluate, table_over};
use crate::machine::circuit::program::{Listing, Op};
use crate::machine::circuit::{Bit, Node, Plane};

/// Holds nothing from one operation to the next.
const SPARE: Zmm = 31;
/// The counters that have a register, below the spare one. Others stay in the scratch space.
const PINNED_COUNTERS: usize = 6;

struct Allocator<'a> {
    code: Code,
    strides: &'a [usize],
    /// By register: the wire that it holds.
    held: Vec<Option<Bit>>,
    /// By wire: the operations still to use it, the soonest last.
    uses: Vec<Vec<usize>>,
    /// By wire: its lane of the scratch space, once it has had to leave its register.
    spilled: Vec<Option<i32>>,
    room: usize,
    /// The buffer that each of `POINTERS` points into, and how often one has been taken.
    pointed: [Option<usize>; POINTERS.len()],
    pointers_taken: usize,
}

/// The code, and the lanes of scratch space that it takes.
pub(super) fn generate(listing: &Listing<'_>) -> (Vec<u8>, usize) {
    let mut uses = vec![Vec::new(); listing.wires];
    for (index, op) in listing.ops.iter().enumerate().rev() {
        (op.inputs().iter()).for_each(|bit| uses[bit.index()].push(index));
    }
    let pinned = listing.counters.min(PINNED_COUNTERS);
    let mut allocator = Allocator {
        code: Code::default(),
        strides: listing.strides,
        held: vec![None; usize::from(SPARE) - pinned],
        uses,
        spilled: vec![None; listing.wires],
        room: listing.counters,
        pointed: Default::default(),
        pointers_taken: 0,
    };
    for counter in 0..listing.counters {
        let (register, home) = counter_places(counter);
        let cleared = (register, register, Operand::Register(register));
        allocator.code.with_byte(LOGIC, cleared, 0);
        allocator.code.unary(STORE, register, home);
    }
    allocator.code.begin_loop();
    listing.ops.iter().for_each(|op| allocator.emit(op));
    let Allocator { mut code, room, .. } = allocator;
    code.end_loop(if listing.runs_inward { -1 } else { 1 });
    for (register, home) in (0..pinned).map(counter_places) {
        code.unary(STORE, register, home);
    }
    (code.finish(), room)
}

/// The register in which it is added up, and its place in the scratch space.
fn counter_places(counter: usize) -> (Zmm, Operand) {
    let register = match counter < PINNED_COUNTERS {
        true => SPARE - 1 - counter as Zmm,
        false => SPARE,
    };
    (register, Operand::Memory(SCRATCH, counter as i32))
}

impl Allocator<'_> {
    fn emit(&mut self, op: &Op) {
        // The inputs are used sooner than any other wire, so none of them is evicted for another.
        let from: Vec<_> = op.inputs().iter().map(|&bit| self.fetch(bit)).collect();
        match *op {
            Op::Compute(bit, ref node) => {
                let dying = (op.inputs().iter()).position(|it| self.uses[it.index()].len() == 1);
                let to = dying.map_or_else(|| self.vacate(), |input| from[input]);
                self.compute(node, to, &from);
                self.held[usize::from(to)] = Some(bit);
            }
            Op::StopIf(_) => self.code.leave_loop_if_any(from[0]),
            Op::Write(plane, _) => {
                let place = self.place(plane, 0);
                self.code.unary(STORE, from[0], place);
            }
            Op::Count(counter, _) => {
                let (register, home) = counter_places(counter);
                (self.code).unary(COUNT_ONES, SPARE, Operand::Register(from[0]));
                if register == SPARE {
                    self.code.binary(ADD, (SPARE, SPARE, home));
                    self.code.unary(STORE, SPARE, home);
                } else {
                    (self.code).binary(ADD, (register, register, Operand::Register(SPARE)));
                }
            }
        }
        for bit in op.inputs() {
            self.uses[bit.index()].pop();
        }
    }

    fn compute(&mut self, node: &Node, to: Zmm, from: &[Zmm]) {
        let spare = Operand::Register(SPARE);
        match *node {
            Node::Read(plane) => {
                let place = self.place(plane, 0);
                self.code.unary(LOAD, to, place);
            }
            Node::Shifted(plane, Shift::Inward, _) => {
                let (outer, own) = (self.place(plane, 1), Operand::Register(from[0]));
                self.code.unary(LOAD, SPARE, outer);
                self.code.with_byte(ALIGN, (SPARE, SPARE, own), 1);
                self.code.with_byte(SHIFT_DOWN, (to, from[0], spare), 1);
            }
            Node::Shifted(plane, ..) => {
                let inner = self.place(plane, -1);
                self.code.with_byte(ALIGN, (SPARE, from[0], inner), 7);
                self.code.with_byte(SHIFT_UP, (to, from[0], spare), 1);
            }
            Node::Gate(ref inputs, table) => {
                // The instruction overwrites its first operand, which is the table's highest.
                let first = from.iter().position(|&it| it == to).unwrap_or(0);
                if from.get(first).is_some_and(|&it| it != to) {
                    self.code.unary(LOAD, to, Operand::Register(from[first]));
                }
                let (mut wires, mut registers) = ([Bit(u32::MAX); 3], [to; 3]);
                for (input, operand) in (first..first + from.len()).zip([2, 1, 0]) {
                    let input = input % from.len();
                    (wires[operand], registers[operand]) = (inputs[input], from[input]);
                }
                let table = table_over(&wires, |value| evaluate((inputs, table), value));
                let operands = (to, registers[1], Operand::Register(registers[0]));
                self.code.with_byte(LOGIC, operands, table);
            }
        }
    }

    fn fetch(&mut self, bit: Bit) -> Zmm {
        if let Some(register) = self.held.iter().position(|&it| it == Some(bit)) {
            return register as Zmm;
        }
        let lane = self.spilled[bit.index()].expect("a wire is computed before it is used");
        let register = self.vacate();
        (self.code).unary(LOAD, register, Operand::Memory(SCRATCH, lane));
        self.held[usize::from(register)] = Some(bit);
        register
    }

    /// A free register, or else the one whose wire is needed last.
    fn vacate(&mut self) -> Zmm {
        let next_use = |held: Option<Bit>| self.uses[held?.index()].last().copied();
        let registers = (0..self.held.len()).rev();
        let register = registers.max_by_key(|&it| next_use(self.held[it]).unwrap_or(usize::MAX));
        let register = register.unwrap_or(0);
        if let Some(bit) = self.held[register].filter(|&it| next_use(Some(it)).is_some())
            && self.spilled[bit.index()].is_none()
        {
            let lane = self.room as i32;
            (self.spilled[bit.index()], self.room) = (Some(lane), self.room + 1);
            (self.code).unary(STORE, register as Zmm, Operand::Memory(SCRATCH, lane));
        }
        register as Zmm
    }

    /// The plane, so many lanes from the current one.
    fn place(&mut self, Plane { buffer, index }: Plane, lanes: i32) -> Operand {
        let stride = self.strides[buffer];
        assert!(index < stride, "the generated code must stay in its buffer");
        let known = self.pointed.iter().position(|&it| it == Some(buffer));
        let pointer = known.unwrap_or_else(|| {
            let pointer = self.pointers_taken % POINTERS.len();
            (self.pointed[pointer], self.pointers_taken) = (Some(buffer), self.pointers_taken + 1);
            self.code.point(POINTERS[pointer], buffer, stride);
            pointer
        });
        Operand::Memory(POINTERS[pointer], index as i32 + lanes * stride as i32)
    }
}
