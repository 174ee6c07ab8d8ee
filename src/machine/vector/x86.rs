//! Lanes in AVX2 and AVX-512 registers.
//!
//! SAFETY, for every intrinsic here: the two types are private, and only `on_avx2` and `on_avx512`
//! name them, so their methods run only where the CPU has those functions' features. For every
//! `transmute`: both sides are 64 bytes in which any bits are valid.

use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::{Lane, Pass, Vector, Vectors};

pub(super) fn has(vectors: Vectors) -> bool {
    match vectors {
        Vectors::Generated => cfg!(unix) && has(Vectors::Avx512),
        Vectors::Avx512 => {
            is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512vbmi2")
                && is_x86_feature_detected!("avx512vpopcntdq")
        }
        _ => is_x86_feature_detected!("avx2"),
    }
}

#[target_feature(enable = "avx512f,avx512vbmi2,avx512vpopcntdq")]
pub(super) fn on_avx512<P: Pass>(pass: P) -> P::Output {
    pass.run::<Avx512>()
}

#[target_feature(enable = "avx2")]
pub(super) fn on_avx2<P: Pass>(pass: P) -> P::Output {
    pass.run::<Avx2>()
}

#[derive(Clone, Copy)]
struct Avx512(__m512i);

operators!(
    Avx512,
    |a, b| unsafe { _mm512_and_si512(a, b) },
    unsafe { _mm512_or_si512(a, b) },
    unsafe { _mm512_xor_si512(a, b) }
);

impl Vector for Avx512 {
    #[inline(always)]
    fn load(lane: &Lane) -> Self {
        unsafe { transmute(*lane) }
    }

    #[inline(always)]
    fn lane(self) -> Lane {
        unsafe { transmute(self) }
    }

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self(unsafe { _mm512_set1_epi64(word as i64) })
    }

    #[inline(always)]
    fn inward(self, next: Self) -> Self {
        Self(unsafe { _mm512_shrdi_epi64::<1>(self.0, _mm512_alignr_epi64::<1>(next.0, self.0)) })
    }

    #[inline(always)]
    fn outward(self, inner: Self) -> Self {
        Self(unsafe { _mm512_shldi_epi64::<1>(self.0, _mm512_alignr_epi64::<7>(self.0, inner.0)) })
    }

    #[inline(always)]
    fn tally(self, bits: Self) -> Self {
        Self(unsafe { _mm512_add_epi64(self.0, _mm512_popcnt_epi64(bits.0)) })
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        unsafe { _mm512_test_epi64_mask(self.0, self.0) == 0 }
    }
}

#[derive(Clone, Copy)]
struct Avx2([__m256i; 2]);

operators!(
    Avx2,
    |a, b| unsafe { [_mm256_and_si256(a[0], b[0]), _mm256_and_si256(a[1], b[1])] },
    unsafe { [_mm256_or_si256(a[0], b[0]), _mm256_or_si256(a[1], b[1])] },
    unsafe { [_mm256_xor_si256(a[0], b[0]), _mm256_xor_si256(a[1], b[1])] }
);

impl Vector for Avx2 {
    #[inline(always)]
    fn load(lane: &Lane) -> Self {
        unsafe { transmute(*lane) }
    }

    #[inline(always)]
    fn lane(self) -> Lane {
        unsafe { transmute(self) }
    }

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self([unsafe { _mm256_set1_epi64x(word as i64) }; 2])
    }

    #[inline(always)]
    fn inward(self, next: Self) -> Self {
        let [low, high] = self.0;
        Self([half_inward(low, high), half_inward(high, next.0[0])])
    }

    #[inline(always)]
    fn outward(self, previous: Self) -> Self {
        let [low, high] = self.0;
        Self([half_outward(low, previous.0[1]), half_outward(high, low)])
    }

    #[inline(always)]
    fn tally(self, bits: Self) -> Self {
        Self([
            half_tally(self.0[0], bits.0[0]),
            half_tally(self.0[1], bits.0[1]),
        ])
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        unsafe {
            let any = _mm256_or_si256(self.0[0], self.0[1]);
            _mm256_testz_si256(any, any) == 1
        }
    }
}

#[inline(always)]
fn half_inward(half: __m256i, next: __m256i) -> __m256i {
    unsafe {
        let outer = _mm256_alignr_epi8::<8>(_mm256_permute2x128_si256::<0x21>(half, next), half);
        _mm256_or_si256(_mm256_srli_epi64::<1>(half), _mm256_slli_epi64::<63>(outer))
    }
}

#[inline(always)]
fn half_outward(half: __m256i, before: __m256i) -> __m256i {
    unsafe {
        let inner = _mm256_alignr_epi8::<8>(half, _mm256_permute2x128_si256::<0x21>(before, half));
        _mm256_or_si256(_mm256_slli_epi64::<1>(half), _mm256_srli_epi64::<63>(inner))
    }
}

/// AVX2 has no population count, so each nibble is looked up in a table.
#[inline(always)]
fn half_tally(counts: __m256i, bits: __m256i) -> __m256i {
    unsafe {
        let table = _mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
        let (table, nibble) = (_mm256_broadcastsi128_si256(table), _mm256_set1_epi8(15));
        let low = _mm256_shuffle_epi8(table, _mm256_and_si256(bits, nibble));
        let high = _mm256_and_si256(_mm256_srli_epi16::<4>(bits), nibble);
        let bytes = _mm256_add_epi8(low, _mm256_shuffle_epi8(table, high));
        _mm256_add_epi64(counts, _mm256_sad_epu8(bytes, _mm256_setzero_si256()))
    }
}
