//! 512 bits at a time, on whatever the CPU has.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use crate::run::Vectors;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[repr(C, align(64))]
pub(super) struct Lane(pub(super) [u64; 8]);

impl Lane {
    pub(super) const ZERO: Self = Self([0; 8]);

    #[inline(always)]
    pub(super) fn is_clear(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }
}

/// A lane in the CPU's registers. Bit 0 of word 0 is its innermost cell.
pub(super) trait Vector:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    fn load(lane: &Lane) -> Self;
    fn lane(self) -> Lane;
    fn splat(word: u64) -> Self;
    /// Each cell takes the bit of its outer neighbour.
    fn inward(self, next: Self) -> Self;
    /// Each cell takes the bit of its inner neighbour.
    fn outward(self, previous: Self) -> Self;
    /// Adds to each word the number of ones in the same word of `bits`.
    fn tally(self, bits: Self) -> Self;
    fn is_zero(self) -> bool;

    #[inline(always)]
    fn select(self, set: Self, clear: Self) -> Self {
        clear ^ (self & (set ^ clear))
    }

    #[inline(always)]
    fn total(self) -> u32 {
        self.lane().0.iter().sum::<u64>() as u32
    }
}

/// A loop over lanes. `run` must be `#[inline(always)]` and free of closures, or it is compiled
/// without the wide instructions.
pub(super) trait Pass {
    type Output;
    fn run<V: Vector>(self) -> Self::Output;
}

/// Proof that the CPU has these instructions.
#[derive(Debug, Clone, Copy)]
pub(super) struct Simd(Vectors);

impl Simd {
    /// `None` if the CPU lacks those `wanted`.
    pub(super) fn new(wanted: Option<Vectors>) -> Option<Self> {
        let widest_first = Vectors::ALL.into_iter().rev();
        let mut present = widest_first.filter(|&it| it == Vectors::Portable || x86::has(it));
        (present.find(|&it| wanted.is_none_or(|wanted| wanted == it))).map(Self)
    }

    /// If so, the CPU has AVX-512 and the system passes arguments as System V does.
    pub(super) fn generates_code(self) -> bool {
        self.0 == Vectors::Generated
    }

    #[inline(always)]
    pub(super) fn run<P: Pass>(self, pass: P) -> P::Output {
        match self.0 {
            // SAFETY: `new` has seen that the CPU has the features.
            #[cfg(target_arch = "x86_64")]
            Vectors::Avx512 | Vectors::Generated => unsafe { x86::on_avx512(pass) },
            // SAFETY: likewise.
            #[cfg(target_arch = "x86_64")]
            Vectors::Avx2 => unsafe { x86::on_avx2(pass) },
            _ => portably(pass),
        }
    }
}

#[inline(never)]
fn portably<P: Pass>(pass: P) -> P::Output {
    pass.run::<Lane>()
}

/// Implements the bitwise operators for `$name`, given an expression for each.
macro_rules! operators {
    ($name:ident, |$a:ident, $b:ident| $and:expr, $or:expr, $xor:expr) => {
        operators!(@one $name, BitAnd, bitand, $a, $b, $and);
        operators!(@one $name, BitOr, bitor, $a, $b, $or);
        operators!(@one $name, BitXor, bitxor, $a, $b, $xor);
        impl Not for $name {
            type Output = Self;
            #[inline(always)]
            fn not(self) -> Self {
                self ^ Self::splat(!0)
            }
        }
    };
    (@one $name:ident, $operator:ident, $method:ident, $a:ident, $b:ident, $result:expr) => {
        impl $operator for $name {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.0, other.0);
                Self($result)
            }
        }
    };
}

operators!(
    Lane,
    |a, b| from_fn(|i| a[i] & b[i]),
    from_fn(|i| a[i] | b[i]),
    from_fn(|i| a[i] ^ b[i])
);

impl Vector for Lane {
    #[inline(always)]
    fn load(lane: &Lane) -> Self {
        *lane
    }

    #[inline(always)]
    fn lane(self) -> Lane {
        self
    }

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self([word; 8])
    }

    #[inline(always)]
    fn inward(self, next: Self) -> Self {
        let outer = |i| if i == 7 { next.0[0] } else { self.0[i + 1] };
        Self(from_fn(|i| self.0[i] >> 1 | outer(i) << 63))
    }

    #[inline(always)]
    fn outward(self, previous: Self) -> Self {
        let inner = |i| if i == 0 { previous.0[7] } else { self.0[i - 1] };
        Self(from_fn(|i| self.0[i] << 1 | inner(i) >> 63))
    }

    #[inline(always)]
    fn tally(self, bits: Self) -> Self {
        Self(from_fn(|i| self.0[i] + u64::from(bits.0[i].count_ones())))
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.is_clear()
    }
}

#[cfg(target_arch = "x86_64")]
mod x86;

#[cfg(not(target_arch = "x86_64"))]
mod x86 {
    pub(super) fn has(_: super::Vectors) -> bool {
        false
    }
}
