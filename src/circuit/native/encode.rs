//! The bytes of x86-64 instructions. A test decodes them all with a disassembler.

use super::body::Register;

/// A general register, by its number. None of those in use needs a special encoding as a base.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Pointer(u8);

/// The arguments in System V's order: `rdi`, `rsi`, `rdx` and `rcx`.
pub(super) const ARGUMENTS: [Pointer; 4] = [Pointer(7), Pointer(6), Pointer(2), Pointer(1)];
/// `rax` and `r8` to `r11`, which a function may overwrite.
pub(super) const SPARE: [Pointer; 5] =
    [Pointer(0), Pointer(8), Pointer(9), Pointer(10), Pointer(11)];

/// The operand that may be in memory.
#[derive(Debug, Clone, Copy)]
pub(super) enum Operand {
    Register(u8),
    /// A base, perhaps an index among the first eight registers, and a displacement.
    Memory(Pointer, Option<Pointer>, i32),
    /// At this offset in the code.
    Code(usize),
}

/// The opcode map, the implied prefix, the opcode, and whether the VEX form has its W bit set.
#[derive(Debug, Clone, Copy)]
pub(super) struct Opcode(u8, u8, u8, bool);

pub(super) const VMOVDQU_LOAD: Opcode = Opcode(1, 2, 0x6f, false);
pub(super) const VMOVDQU_STORE: Opcode = Opcode(1, 2, 0x7f, false);
pub(super) const VPAND: Opcode = Opcode(1, 1, 0xdb, false);
pub(super) const VPANDN: Opcode = Opcode(1, 1, 0xdf, false);
pub(super) const VPOR: Opcode = Opcode(1, 1, 0xeb, false);
pub(super) const VPXOR: Opcode = Opcode(1, 1, 0xef, false);
/// With 6 in the place of its first register it shifts left, and with 2 right.
pub(super) const VPSHIFTQ: Opcode = Opcode(1, 1, 0x73, false);
pub(super) const VPSRLVQ: Opcode = Opcode(2, 1, 0x45, true);
pub(super) const VPSLLVQ: Opcode = Opcode(2, 1, 0x47, true);
pub(super) const VPTEST: Opcode = Opcode(2, 1, 0x17, false);
pub(super) const VPERMQ: Opcode = Opcode(3, 1, 0x00, true);
pub(super) const VPTESTMQ: Opcode = Opcode(2, 1, 0x27, true);
pub(super) const VALIGNQ: Opcode = Opcode(3, 1, 0x03, true);
pub(super) const VPTERNLOGQ: Opcode = Opcode(3, 1, 0x25, true);

pub(super) const KORTESTW_K1_K1: &[u8] = &[0xc5, 0xf8, 0x98, 0xc9];
pub(super) const SETNZ_AL: &[u8] = &[0x0f, 0x95, 0xc0];
pub(super) const VZEROUPPER: &[u8] = &[0xc5, 0xf8, 0x77];
pub(super) const RET: &[u8] = &[0xc3];

#[derive(Debug)]
pub(super) struct Encoder {
    pub(super) bytes: Vec<u8>,
    /// Vectors have 512 bits, not 256.
    pub(super) is_wide: bool,
}

impl Encoder {
    /// A vector instruction. `second` is 0 where it has no such operand.
    pub(super) fn vector(
        &mut self,
        opcode: Opcode,
        first: Register,
        second: Register,
        last: Operand,
    ) {
        let Opcode(map, prefix, opcode, has_w) = opcode;
        let base = match last {
            Operand::Register(base) | Operand::Memory(Pointer(base), ..) => base,
            Operand::Code(_) => 0,
        };
        // The prefixes hold the high bits of register numbers, inverted.
        let high = (first & 8) << 4 | (base & 24) << 2;
        let middle = (!second & 15) << 3 | 4 | prefix;
        if self.is_wide {
            let size = 0x40 | (!second & 16) >> 1;
            self.bytes.extend([
                0x62,
                (high | first & 16) ^ 0xf0 | map,
                0x80 | middle,
                size,
                opcode,
            ]);
        } else if map == 1 && base < 8 {
            self.bytes.extend([0xc5, high ^ 0x80 | middle, opcode]);
        } else {
            self.bytes.extend([
                0xc4,
                high ^ 0xe0 | map,
                u8::from(has_w) << 7 | middle,
                opcode,
            ]);
        }
        // An instruction of the third map ends with an immediate byte, and distances count from there.
        let last = match last {
            Operand::Code(offset) if map == 3 => Operand::Code(offset.wrapping_sub(1)),
            _ => last,
        };
        self.operands(first, last, if self.is_wide { 64 } else { 1 });
    }

    /// `add target, number`
    pub(super) fn add(&mut self, target: Pointer, number: i32) {
        self.scalar(0x81, 0, Operand::Register(target.0));
        self.bytes.extend(number.to_le_bytes());
    }

    /// `add target, source`
    pub(super) fn add_from(&mut self, target: Pointer, source: Operand) {
        self.scalar(0x03, target.0, source);
    }

    /// `mov target, source`
    pub(super) fn copy(&mut self, target: Pointer, source: Operand) {
        self.scalar(0x8b, target.0, source);
    }

    /// `imul target, source, factor`
    pub(super) fn multiply(&mut self, target: Pointer, source: Operand, factor: i32) {
        self.scalar(0x69, target.0, source);
        self.bytes.extend(factor.to_le_bytes());
    }

    /// `cmp a, b` and `jne start`
    pub(super) fn repeat_until_equal(&mut self, a: Pointer, b: Pointer, start: usize) {
        self.scalar(0x3b, a.0, b.into());
        self.bytes.extend([0x0f, 0x85]);
        self.relative(start);
    }

    /// An instruction on 64 bits.
    fn scalar(&mut self, opcode: u8, first: u8, last: Operand) {
        let base = match last {
            Operand::Register(base) | Operand::Memory(Pointer(base), ..) => base,
            Operand::Code(_) => 0,
        };
        self.bytes
            .extend([0x48 | (first & 8) >> 1 | base >> 3, opcode]);
        self.operands(first, last, 1);
    }

    /// The ModRM byte and what follows it. A one-byte displacement counts in `unit`s.
    fn operands(&mut self, first: u8, last: Operand, unit: i32) {
        let first = (first & 7) << 3;
        match last {
            Operand::Register(last) => self.bytes.push(0xc0 | first | last & 7),
            Operand::Code(offset) => {
                self.bytes.push(first | 5);
                self.relative(offset);
            }
            Operand::Memory(Pointer(base), index, offset) => {
                let short = i8::try_from(offset >> unit.ilog2())
                    .ok()
                    .filter(|_| offset & (unit - 1) == 0);
                let mode = if short.is_some() { 0x40 } else { 0x80 };
                match index {
                    Some(Pointer(index)) => {
                        self.bytes.extend([mode | first | 4, index << 3 | base & 7])
                    }
                    None => self.bytes.push(mode | first | base & 7),
                }
                match short {
                    Some(short) => self.bytes.push(short as u8),
                    None => self.bytes.extend(offset.to_le_bytes()),
                }
            }
        }
    }

    fn relative(&mut self, offset: usize) {
        let distance = offset as isize - (self.bytes.len() + 4) as isize;
        self.bytes.extend(
            i32::try_from(distance)
                .expect("code is under 2 GiB")
                .to_le_bytes(),
        );
    }
}

impl From<Pointer> for Operand {
    fn from(pointer: Pointer) -> Self {
        Self::Register(pointer.0)
    }
}
