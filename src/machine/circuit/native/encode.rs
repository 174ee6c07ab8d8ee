//! The dozen x86-64 instructions that a circuit needs.
//!
//! They are encoded here because Cranelift has no vectors wider than 128 bits. The function's
//! arguments stay where System V puts them: `rdi` the buffers, `rsi` the scratch space, `rdx` the
//! lane and `rcx` the lane at which to end.

/// A general register, by its number.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pointer(u8);

pub(super) const SCRATCH: Pointer = Pointer(6);
/// `rax` and `r8` to `r11`, which a function may overwrite.
pub(super) const POINTERS: [Pointer; 5] =
    [Pointer(0), Pointer(8), Pointer(9), Pointer(10), Pointer(11)];

/// A vector register, by its number.
pub(super) type Zmm = u8;

#[derive(Debug, Clone, Copy)]
pub(super) enum Operand {
    Register(Zmm),
    /// So many planes from the pointer.
    Memory(Pointer, i32),
}

/// The opcode map and the opcode of an instruction on 64-bit elements.
#[derive(Debug, Clone, Copy)]
pub(super) struct Opcode(u8, u8);

pub(super) const LOAD: Opcode = Opcode(1, 0x6f); // vmovdqa64
pub(super) const STORE: Opcode = Opcode(1, 0x7f); // vmovdqa64
pub(super) const ADD: Opcode = Opcode(1, 0xd4); // vpaddq
pub(super) const COUNT_ONES: Opcode = Opcode(2, 0x55); // vpopcntq
const TEST: Opcode = Opcode(2, 0x27); // vptestmq
pub(super) const ALIGN: Opcode = Opcode(3, 0x03); // valignq
pub(super) const LOGIC: Opcode = Opcode(3, 0x25); // vpternlogq
pub(super) const SHIFT_UP: Opcode = Opcode(3, 0x71); // vpshldq
pub(super) const SHIFT_DOWN: Opcode = Opcode(3, 0x73); // vpshrdq

#[derive(Debug, Default)]
pub(super) struct Code {
    bytes: Vec<u8>,
    loop_start: usize,
    /// The ends of the jumps that leave the loop.
    exits: Vec<usize>,
}

impl Code {
    pub(super) fn unary(&mut self, opcode: Opcode, first: Zmm, last: Operand) {
        self.binary(opcode, (first, 0, last));
    }

    /// The EVEX form, in which the high bits of register numbers are inverted.
    pub(super) fn binary(&mut self, opcode: Opcode, (first, second, last): (Zmm, Zmm, Operand)) {
        let (Operand::Register(base) | Operand::Memory(Pointer(base), _)) = last;
        let high = (first & 8) << 4 | (base & 24) << 2 | first & 16;
        let prefix = [0x62, high ^ 0xf0 | opcode.0, 0x85 | (!second & 15) << 3];
        self.bytes.extend(prefix);
        self.bytes.extend([0x40 | (!second & 16) >> 1, opcode.1]);
        let fields = (first & 7) << 3 | base & 7;
        match last {
            Operand::Register(_) => self.bytes.push(0xc0 | fields),
            // A one-byte displacement counts in whole vectors.
            Operand::Memory(_, planes @ -128..128) => {
                self.bytes.extend([0x40 | fields, planes as u8])
            }
            Operand::Memory(_, planes) => self.with_number(&[0x80 | fields], 64 * planes),
        }
    }

    pub(super) fn with_byte(&mut self, opcode: Opcode, operands: (Zmm, Zmm, Operand), byte: u8) {
        self.binary(opcode, operands);
        self.bytes.push(byte);
    }

    /// Points at the current lane of a buffer.
    pub(super) fn point(&mut self, Pointer(to): Pointer, buffer: usize, stride: usize) {
        let (prefix, field) = (0x48 | (to & 8) >> 1, (to & 7) << 3);
        self.with_number(&[prefix, 0x69, 0xc2 | field], 64 * stride as i32); // imul to, rdx, n
        self.with_number(&[prefix, 0x03, 0x87 | field], 8 * buffer as i32); // add to, [rdi + n]
    }

    pub(super) fn begin_loop(&mut self) {
        self.loop_start = self.bytes.len();
    }

    pub(super) fn leave_loop_if_any(&mut self, bits: Zmm) {
        self.binary(TEST, (1, bits, Operand::Register(bits)));
        self.with_number(&[0xc5, 0xf8, 0x98, 0xc9, 0x0f, 0x85], 0); // kortestw k1, k1; jnz
        self.exits.push(self.bytes.len());
    }

    pub(super) fn end_loop(&mut self, step: i8) {
        self.bytes.extend([0x48, 0x83, 0xc2, step as u8]); // add rdx, step
        self.bytes.extend([0x48, 0x39, 0xca, 0x0f, 0x85]); // cmp rdx, rcx; jne
        let end = self.bytes.len() + 4;
        self.with_number(&[], self.loop_start as i32 - end as i32);
        for &exit in &self.exits {
            self.bytes[exit - 4..exit].copy_from_slice(&((end - exit) as i32).to_le_bytes());
        }
    }

    /// Returns the lane.
    pub(super) fn finish(mut self) -> Vec<u8> {
        self.bytes
            .extend([0x48, 0x89, 0xd0, 0xc5, 0xf8, 0x77, 0xc3]); // mov rax, rdx; vzeroupper; ret
        self.bytes
    }

    fn with_number(&mut self, bytes: &[u8], number: i32) {
        self.bytes.extend(bytes);
        self.bytes.extend(number.to_le_bytes());
    }
}
