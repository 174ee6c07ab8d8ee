//! Runs generated code as iced-x86 decodes it, so that any host can test either width.
//!
//! It also checks which CPU features each instruction needs, that only lent memory is touched, and
//! that no register is written which the caller expects to find unchanged.

use std::cell::RefCell;
use std::ops::Range;

use iced_x86::{CpuidFeature, Decoder, DecoderOptions, Instruction, Mnemonic, OpKind, Register};

type Vector = [u64; 8];

thread_local! {
    static LENT: RefCell<Vec<Range<usize>>> = const { RefCell::new(Vec::new()) };
}

/// Lets the next emulated call touch these addresses.
pub(in crate::circuit) fn allow(addresses: Range<usize>) {
    LENT.with_borrow_mut(|lent| lent.push(addresses));
}

/// A real call has used what was lent.
pub(in crate::circuit) fn forget() {
    LENT.with_borrow_mut(Vec::clear);
}

struct Cpu {
    /// By register number.
    scalars: [u64; 16],
    vectors: [Vector; 32],
    mask: u64,
    is_zero: bool,
    /// The words in a vector, as the first instruction has it.
    words: usize,
    lent: Vec<Range<usize>>,
    constants: Range<usize>,
}

/// # Safety
///
/// The memory that was allowed is still lent.
pub(in crate::circuit) unsafe fn run(code: &[u8], entry: usize, arguments: [usize; 4]) -> bool {
    let base = code.as_ptr().expose_provenance();
    let decoder = Decoder::with_ip(
        64,
        &code[entry..],
        (base + entry) as u64,
        DecoderOptions::NONE,
    );
    let program: Vec<Instruction> = decoder
        .into_iter()
        .take_while(|it| it.mnemonic() != Mnemonic::Ret)
        .collect();
    let words = if program[0].op0_register().is_zmm() {
        8
    } else {
        4
    };
    for instruction in &program {
        use CpuidFeature::{AVX, AVX2, AVX512F, INTEL386, X64};
        let allowed = [INTEL386, X64, AVX, if words == 8 { AVX512F } else { AVX2 }];
        let needed = instruction.cpuid_features();
        assert!(
            needed.iter().all(|it| allowed.contains(it)),
            "{:?} needs {needed:?}",
            instruction.code()
        );
        assert!(instruction.op_mask() == Register::None && !instruction.is_broadcast());
    }
    assert_eq!(
        program.last().map(Instruction::mnemonic),
        Some(Mnemonic::Vzeroupper)
    );

    let junk = 0x5a5a_1234_a5a5_9876;
    let (lent, constants) = (LENT.take(), base..base + entry);
    let mut cpu = Cpu {
        scalars: [junk; 16],
        vectors: [[junk; 8]; 32],
        mask: junk,
        is_zero: false,
        words,
        lent,
        constants,
    };
    for (register, argument) in [Register::RDI, Register::RSI, Register::RDX, Register::RCX]
        .iter()
        .zip(arguments)
    {
        cpu.scalars[register.number()] = argument as u64;
    }
    let mut next = 0;
    while let Some(instruction) = program.get(next) {
        next += 1;
        if instruction.mnemonic() != Mnemonic::Jne {
            cpu.execute(instruction);
        } else if !cpu.is_zero {
            next = program
                .binary_search_by_key(&instruction.near_branch64(), Instruction::ip)
                .unwrap();
        }
    }
    assert!(cpu.scalars[0] & 0xff <= 1);
    cpu.scalars[0] & 1 == 1
}

impl Cpu {
    fn execute(&mut self, instruction: &Instruction) {
        use Mnemonic::*;
        let get = |index: u32| {
            if index < instruction.op_count() {
                self.read(instruction, index)
            } else {
                [0; 8]
            }
        };
        let [a, b, c, d] = [get(0), get(1), get(2), get(3)];
        let each = |word: &dyn Fn(usize) -> u64| std::array::from_fn(word);
        let result: Vector = match instruction.mnemonic() {
            Mov | Vmovdqu | Vmovdqu64 => b,
            Add => [a[0].wrapping_add(b[0]); 8],
            Imul => [b[0].wrapping_mul(c[0]); 8],
            Setne => [u64::from(!self.is_zero); 8],
            Vpand | Vpandq => each(&|it| b[it] & c[it]),
            Vpandn | Vpandnq => each(&|it| !b[it] & c[it]),
            Vpor | Vporq => each(&|it| b[it] | c[it]),
            Vpxor | Vpxorq => each(&|it| b[it] ^ c[it]),
            Vpsllq => each(&|it| b[it] << c[0]),
            Vpsrlq => each(&|it| b[it] >> c[0]),
            Vpsllvq => each(&|it| b[it].unbounded_shl(c[it] as u32)),
            Vpsrlvq => each(&|it| b[it].unbounded_shr(c[it] as u32)),
            Vpermq => each(&|it| b[c[0] as usize >> (2 * it) & 3]),
            Valignq => each(&|it| [c, b].as_flattened()[it + d[0] as usize]),
            Vpternlogq => each(&|it| {
                let literal = |word: u64, bit: u64| if bit == 0 { !word } else { word };
                let rows = (0..8).filter(|row| d[0] >> row & 1 == 1);
                rows.fold(0, |sum, row| {
                    sum | literal(a[it], row & 4)
                        & literal(b[it], row & 2)
                        & literal(c[it], row & 1)
                })
            }),
            Vptestmq => {
                return self.mask = (0..8).map(|it| u64::from(b[it] & c[it] != 0) << it).sum();
            }
            Vptest | Kortestw | Cmp => {
                return self.is_zero = match instruction.mnemonic() {
                    Vptest => (0..4).all(|it| a[it] & b[it] == 0),
                    Kortestw => (a[0] | b[0]) & 0xffff == 0,
                    _ => a[0] == b[0],
                };
            }
            Vzeroupper => return,
            other => panic!("unexpected instruction {other:?}"),
        };
        self.write(instruction, result);
    }

    fn read(&self, instruction: &Instruction, operand: u32) -> Vector {
        let mut value = [0; 8];
        match (
            instruction.op_kind(operand),
            instruction.op_register(operand),
        ) {
            (OpKind::Memory, _) => {
                let (address, words) = self.address(instruction, true);
                // SAFETY: the words are lent, or are the code's constants.
                value[..words]
                    .copy_from_slice(unsafe { std::slice::from_raw_parts(address, words) });
            }
            (OpKind::Register, Register::K1) => value[0] = self.mask,
            (OpKind::Register, register) if register.is_gpr() => {
                value[0] = self.scalars[register.number()]
            }
            (OpKind::Register, register) => {
                assert_eq!(register.size(), 8 * self.words);
                value[..self.words].copy_from_slice(&self.vectors[register.number()][..self.words]);
            }
            _ => value[0] = instruction.immediate(operand),
        }
        value
    }

    fn write(&mut self, instruction: &Instruction, value: Vector) {
        use Register::{AL, R8, R9, R10, R11, RAX, RDI, RDX};
        let register = instruction.op0_register();
        if instruction.op0_kind() == OpKind::Memory {
            let (address, words) = self.address(instruction, false);
            // SAFETY: the words are lent.
            unsafe { address.copy_from(value.as_ptr(), words) };
        } else if register.is_gpr() {
            assert!(
                [AL, RAX, RDI, RDX, R8, R9, R10, R11].contains(&register),
                "{register:?} is written"
            );
            self.scalars[register.number()] = value[0];
        } else {
            self.vectors[register.number()] = value;
        }
    }

    fn address(&self, instruction: &Instruction, is_read: bool) -> (*mut u64, usize) {
        let value = |register: Register, _, _| {
            Some(if register.is_gpr() {
                self.scalars[register.number()]
            } else {
                0
            })
        };
        let operand =
            (0..instruction.op_count()).find(|&it| instruction.op_kind(it) == OpKind::Memory);
        let start = instruction
            .virtual_address(operand.unwrap(), 0, value)
            .unwrap() as usize;
        let size = instruction.memory_size().size();
        let mut allowed = self.lent.iter().chain(is_read.then_some(&self.constants));
        assert!(
            allowed.any(|it| it.start <= start && start + size <= it.end),
            "{:?} is out of bounds",
            instruction.code()
        );
        (std::ptr::with_exposed_provenance_mut(start), size / 8)
    }
}
