//! Turns instructions on places into a function.

use super::body::{Constant, Operator, Place, Register};
use super::encode::{self, ARGUMENTS, Encoder, Operand, Pointer, SPARE};
use super::listing::{Instruction, Listing};
use super::memory::{ENTRY, Function};
use crate::circuit::backend::Backend;
use crate::circuit::netlist::{AND, AND_NOT, OR, XOR};

/// A tile's current row; or a table with the address and the stride, in bytes, of each buffer.
pub(super) const PLANES: Pointer = ARGUMENTS[0];
const FIXED: Pointer = ARGUMENTS[1];
/// A tile's window; or the current vector's offset in every plane.
pub(super) const POSITION: Pointer = ARGUMENTS[2];
/// The row, or the offset, at which to stop.
pub(super) const END: Pointer = ARGUMENTS[3];

pub(super) struct Assembler {
    pub(super) code: Encoder,
    backend: Backend,
    /// The buffer and plane that each spare register points at, the last used at the end.
    pointers: [(Pointer, Option<(u32, u32)>); SPARE.len()],
}

impl Assembler {
    pub(super) fn new(backend: Backend) -> Self {
        let mut bytes = vec![0; ENTRY];
        bytes[64 * Constant::Ones as usize..][..64].fill(!0);
        for (constant, cleared) in [
            (Constant::AllButFirst, 0),
            (Constant::AllButLast, backend.words() - 1),
        ] {
            for word in 0..backend.words() {
                bytes[64 * constant as usize + 8 * word] = if word == cleared { 64 } else { 63 };
            }
        }
        let code = Encoder {
            bytes,
            is_wide: backend.words() == 8,
        };
        Self {
            code,
            backend,
            pointers: SPARE.map(|it| (it, None)),
        }
    }

    pub(super) fn registers(&self) -> Register {
        if self.code.is_wide { 32 } else { 16 }
    }

    /// The size of so many vectors.
    pub(super) fn bytes(&self, vectors: impl Into<i64>) -> i32 {
        let bytes = vectors.into() * 8 * self.backend.words() as i64;
        bytes.try_into().expect("a program's memory is under 2 GiB")
    }

    /// Emits a loop's body, and gives its start.
    pub(super) fn body(&mut self, listing: &Listing) -> usize {
        let start = self.code.bytes.len();
        self.code.bytes.reserve(8 * listing.instructions.len());
        self.pointers = SPARE.map(|it| (it, None));
        listing.instructions.iter().for_each(|&it| self.emit(it));
        start
    }

    /// Moves a row of a tile by one column, so that each column gets the next one or the previous.
    pub(super) fn move_columns(&mut self, target: Place, source: Place, from_next: bool) {
        let (within, across, counts, alignment, permutation) = match from_next {
            true => (
                Operator::ShiftRight(1),
                encode::VPSLLVQ,
                Constant::AllButLast,
                1,
                0b00_11_10_01,
            ),
            false => (
                Operator::ShiftLeft(1),
                encode::VPSRLVQ,
                Constant::AllButFirst,
                7,
                0b10_01_00_11,
            ),
        };
        // Register 0 has the row, and register 1 each word's neighbour.
        self.emit(Instruction::Load(0, source));
        if self.code.is_wide {
            self.vector(encode::VALIGNQ, 1, 0, Place::Register(0));
            self.code.bytes.push(alignment);
        } else {
            self.vector(encode::VPERMQ, 1, 0, Place::Register(0));
            self.code.bytes.push(permutation);
        }
        self.vector(across, 1, 1, Place::Constant(counts));
        self.emit(Instruction::Binary(within, 0, 0, Place::Register(0)));
        self.emit(Instruction::Binary(
            Operator::Logic(OR),
            0,
            0,
            Place::Register(1),
        ));
        self.emit(Instruction::Store(target, 0));
    }

    pub(super) fn clear(&mut self, accumulators: &[Place]) {
        self.emit(Instruction::Binary(
            Operator::Logic(XOR),
            0,
            0,
            Place::Register(0),
        ));
        for &place in accumulators {
            self.emit(match place {
                Place::Register(register) => Instruction::Load(register, Place::Register(0)),
                _ => Instruction::Store(place, 0),
            });
        }
    }

    /// Leaves the accumulators in the frame, and returns whether any has a bit within the mask.
    pub(super) fn finish(mut self, accumulators: &[Place], mask: Place) -> Option<Function> {
        self.clear(&[]);
        for (flag, &place) in accumulators.iter().enumerate() {
            if let Place::Register(register) = place {
                self.emit(Instruction::Store(Place::flag(flag), register));
            }
            self.emit(Instruction::Binary(Operator::Logic(OR), 0, 0, place));
        }
        if self.code.is_wide {
            self.vector(encode::VPTESTMQ, 1, 0, mask);
            self.code.bytes.extend(encode::KORTESTW_K1_K1);
        } else {
            self.vector(encode::VPTEST, 0, 0, mask);
        }
        self.code
            .bytes
            .extend([encode::SETNZ_AL, encode::VZEROUPPER, encode::RET].concat());
        Function::new(&self.code.bytes, self.backend)
    }

    fn emit(&mut self, instruction: Instruction) {
        match instruction {
            Instruction::Load(target, source) => {
                self.vector(encode::VMOVDQU_LOAD, target, 0, source)
            }
            Instruction::Store(target, source) => {
                self.vector(encode::VMOVDQU_STORE, source, 0, target)
            }
            Instruction::Binary(Operator::Logic(table), target, first, second) => {
                let opcode = match table {
                    AND => encode::VPAND,
                    AND_NOT => encode::VPANDN,
                    OR => encode::VPOR,
                    XOR => encode::VPXOR,
                    _ => unreachable!("the allocator makes other gates ternary"),
                };
                match second {
                    // With a low register last, the prefix is a byte shorter.
                    Place::Register(high @ 8..) if table != AND_NOT => {
                        self.vector(opcode, target, high, Place::Register(first));
                    }
                    _ => self.vector(opcode, target, first, second),
                }
            }
            Instruction::Binary(Operator::ShiftLeft(bits), target, source, _) => {
                self.shift(6, target, source, bits)
            }
            Instruction::Binary(Operator::ShiftRight(bits), target, source, _) => {
                self.shift(2, target, source, bits)
            }
            Instruction::Ternary(table, target, middle, last) => {
                assert!(self.code.is_wide, "only AVX-512 has ternary logic");
                self.vector(encode::VPTERNLOGQ, target, middle, last);
                self.code.bytes.push(table);
            }
        }
    }

    fn shift(&mut self, direction: u8, target: Register, source: Register, bits: u8) {
        self.vector(encode::VPSHIFTQ, direction, target, Place::Register(source));
        self.code.bytes.push(bits);
    }

    fn vector(&mut self, opcode: encode::Opcode, first: Register, second: Register, last: Place) {
        let last = match last {
            Place::Register(register) => Operand::Register(register),
            Place::Constant(constant) => Operand::Code(64 * constant as usize),
            Place::Fixed(index) => Operand::Memory(FIXED, None, self.bytes(index)),
            Place::Window(index) => Operand::Memory(POSITION, None, self.bytes(index)),
            Place::Row(index) => Operand::Memory(PLANES, None, self.bytes(index)),
            Place::End(index) => Operand::Memory(END, None, self.bytes(index)),
            Place::Plane {
                buffer,
                plane,
                word,
            } => Operand::Memory(
                self.point_at(buffer, plane),
                Some(POSITION),
                8 * i32::from(word),
            ),
        };
        self.code.vector(opcode, first, second, last);
    }

    /// A register with the address of a linear plane.
    fn point_at(&mut self, buffer: u32, plane: u32) -> Pointer {
        let known = self
            .pointers
            .iter()
            .position(|it| it.1 == Some((buffer, plane)));
        self.pointers[known.unwrap_or(0)..].rotate_left(1);
        let [.., (pointer, target)] = &mut self.pointers;
        *target = Some((buffer, plane));
        let field = |offset| Operand::Memory(PLANES, None, 16 * buffer as i32 + offset);
        match (known, plane) {
            (Some(_), _) => {}
            (None, 0) => self.code.copy(*pointer, field(0)),
            (None, _) => {
                self.code.multiply(*pointer, field(8), plane as i32);
                self.code.add_from(*pointer, field(0));
            }
        }
        *pointer
    }
}
