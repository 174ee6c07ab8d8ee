//! Vectors of four words, for the loops that are written in Rust.

use std::ops::{BitAnd, BitOr, BitXor};

pub(super) type Quad = [u64; 4];

/// Four words in registers.
pub(super) trait Lanes:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
{
    fn from_words(words: Quad) -> Self;
    fn words(self) -> Quad;
    /// `self & !other`
    fn without(self, other: Self) -> Self;
    /// Of each word, by fewer than 64 bits.
    fn shift_left(self, bits: usize) -> Self;
    fn shift_right(self, bits: usize) -> Self;
    fn add(self, other: Self) -> Self;
    /// Of each word.
    fn count_ones(self) -> Self;

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self::from_words([word; 4])
    }
}

/// Defines a function whose first argument is a back end. Its body is compiled twice, with `V` as
/// [`Portable`] and as AVX2. What the body calls must be `#[inline(always)]`.
macro_rules! vectorised {
    ($(#[$meta:meta])* $vis:vis fn $name:ident<$lanes:ident>($($argument:ident: $kind:ty),* $(,)?) $(-> $result:ty)? $body:block) => {
        $(#[$meta])*
        $vis fn $name(backend: $crate::circuit::Backend, $($argument: $kind),*) $(-> $result)? {
            #[inline(always)]
            fn generic<$lanes: $crate::circuit::quad::Lanes>($($argument: $kind),*) $(-> $result)? $body

            match backend.width() {
                #[cfg(target_arch = "x86_64")]
                $crate::circuit::Width::Avx2 | $crate::circuit::Width::Avx512 => {
                    #[target_feature(enable = "avx2")]
                    fn wide($($argument: $kind),*) $(-> $result)? {
                        generic::<$crate::circuit::quad::x86::Avx2>($($argument),*)
                    }
                    // SAFETY: a back end has these widths only on a CPU with AVX2.
                    unsafe { wide($($argument),*) }
                }
                _ => generic::<$crate::circuit::quad::Portable>($($argument),*),
            }
        }
    };
}
pub(super) use vectorised;

macro_rules! operators {
    ($lanes:ty: $($operator:ident $method:ident |$a:ident, $b:ident| $result:expr;)*) => {
        $(impl std::ops::$operator for $lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $result
            }
        })*
    };
}

/// Plain words, which the compiler puts in whatever vectors the target has.
#[derive(Debug, Clone, Copy)]
pub(super) struct Portable(Quad);

impl Portable {
    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        let ([a, b, c, d], [w, x, y, z]) = (self.0, other.0);
        Self([
            operation(a, w),
            operation(b, x),
            operation(c, y),
            operation(d, z),
        ])
    }
}

operators! { Portable:
    BitAnd bitand |a, b| a.zip(b, u64::bitand);
    BitOr bitor |a, b| a.zip(b, u64::bitor);
    BitXor bitxor |a, b| a.zip(b, u64::bitxor);
}

impl Lanes for Portable {
    #[inline(always)]
    fn from_words(words: Quad) -> Self {
        Self(words)
    }

    #[inline(always)]
    fn words(self) -> Quad {
        self.0
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        self.zip(other, |a, b| a & !b)
    }

    #[inline(always)]
    fn shift_left(self, bits: usize) -> Self {
        self.zip(self, |it, _| it << bits)
    }

    #[inline(always)]
    fn shift_right(self, bits: usize) -> Self {
        self.zip(self, |it, _| it >> bits)
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, u64::wrapping_add)
    }

    #[inline(always)]
    fn count_ones(self) -> Self {
        self.zip(self, |it, _| it.count_ones().into())
    }
}

#[cfg(target_arch = "x86_64")]
pub(super) mod x86 {
    use std::arch::x86_64::*;

    use super::{Lanes, Quad};

    /// Only `vectorised!` names this type, and only on a CPU with AVX2.
    #[derive(Debug, Clone, Copy)]
    pub(in crate::circuit) struct Avx2(__m256i);

    macro_rules! avx2 {
        ($intrinsics:expr) => {
            // SAFETY: the CPU has AVX2 wherever this type is used.
            Avx2(unsafe { $intrinsics })
        };
    }

    operators! { Avx2:
        BitAnd bitand |a, b| avx2!(_mm256_and_si256(a.0, b.0));
        BitOr bitor |a, b| avx2!(_mm256_or_si256(a.0, b.0));
        BitXor bitxor |a, b| avx2!(_mm256_xor_si256(a.0, b.0));
    }

    impl Lanes for Avx2 {
        #[inline(always)]
        fn from_words(words: Quad) -> Self {
            // SAFETY: both are 256 bits, any of which are valid.
            Self(unsafe { std::mem::transmute::<Quad, __m256i>(words) })
        }

        #[inline(always)]
        fn words(self) -> Quad {
            // SAFETY: both are 256 bits, any of which are valid.
            unsafe { std::mem::transmute::<__m256i, Quad>(self.0) }
        }

        #[inline(always)]
        fn without(self, other: Self) -> Self {
            avx2!(_mm256_andnot_si256(other.0, self.0))
        }

        #[inline(always)]
        fn shift_left(self, bits: usize) -> Self {
            avx2!(_mm256_sll_epi64(self.0, _mm_cvtsi64_si128(bits as i64)))
        }

        #[inline(always)]
        fn shift_right(self, bits: usize) -> Self {
            avx2!(_mm256_srl_epi64(self.0, _mm_cvtsi64_si128(bits as i64)))
        }

        #[inline(always)]
        fn add(self, other: Self) -> Self {
            avx2!(_mm256_add_epi64(self.0, other.0))
        }

        /// Looks up each half of each byte in a table.
        #[inline(always)]
        fn count_ones(self) -> Self {
            let [low, high] = [0x0302_0201_0201_0100, 0x0403_0302_0302_0201];
            let (table, mask) = (
                Self::from_words([low, high, low, high]),
                Self::splat(0x0f0f_0f0f_0f0f_0f0f),
            );
            let low = avx2!(_mm256_shuffle_epi8(table.0, (self & mask).0));
            let high = avx2!(_mm256_shuffle_epi8(table.0, (self.shift_right(4) & mask).0));
            avx2!(_mm256_sad_epu8(low.add(high).0, _mm256_setzero_si256()))
        }
    }
}
