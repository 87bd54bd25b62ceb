//! The vector units of x86-64, and the choice of a unit and coding for each prime.

use std::arch::x86_64::*;

use super::coding::{Bytes, Coding, Doubles, Pairs, SplitDoubles, SplitPairs, Strip};
use super::packed::{self, Modulus, Unit};
use super::reduce;
use crate::graded::context::{Context, Result};
use crate::graded::field::Field;

/// Only [`Set::detect`] makes these, and units are only made for the set in hand: all `unsafe` here rests on that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Set(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Avx2,
    Avx512,
    Avx512Vnni,
}

impl Set {
    pub fn detect() -> impl Iterator<Item = Self> {
        let avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma");
        let avx512 = avx2
            && is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl");
        let vnni = avx512 && is_x86_feature_detected!("avx512vnni");
        [(avx2, Kind::Avx2), (avx512, Kind::Avx512), (vnni, Kind::Avx512Vnni)]
            .into_iter()
            .filter_map(|(present, kind)| present.then_some(Self(kind)))
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Kind::Avx2 => "avx2",
            Kind::Avx512 => "avx512",
            Kind::Avx512Vnni => "avx512-vnni",
        }
    }

    #[inline(always)]
    pub fn vectorise<R>(self, body: impl FnOnce() -> R) -> R {
        // SAFETY: the set was detected.
        unsafe { if self.0 == Kind::Avx2 { with_avx2(body) } else { with_avx512(body) } }
    }

    pub fn multiply_add(self, cx: &Context, c: &mut [&mut [u32]], a: &[&[u32]], b: &[&[u32]]) -> Result<()> {
        self.choose(cx.field, Product { cx, c, a, b })
    }

    /// Runs the instruction that products over this field use, and returns how many multiply-adds that was worth.
    pub fn spin(self, field: Field, turns: usize) -> usize {
        self.choose(field, Spin(turns))
    }

    fn choose<J: Job>(self, field: Field, job: J) -> J::Output {
        macro_rules! run {
            ($with:ident, $wide:literal, $unit:expr, $coding:expr) => {
                // SAFETY: each arm below names the features of its own kind, which was detected, or fewer.
                unsafe {
                    $with(
                        #[inline(always)]
                        || job.run::<_, _, $wide>($unit, $coding),
                    )
                }
            };
        }
        use Kind::{Avx2, Avx512, Avx512Vnni};
        match (self.0, field.prime()) {
            (Avx512Vnni, ..Bytes::BELOW) => run!(with_vnni, 4, VnniBytes, Bytes(field)),
            (Avx512Vnni, ..Pairs::BELOW) => run!(with_vnni, 4, VnniPairs, Pairs(field)),
            (Avx512Vnni, ..SplitPairs::BELOW) => run!(with_vnni, 4, VnniPairs, SplitPairs::new(field)),
            (Avx512, ..Pairs::BELOW) => run!(with_avx512, 4, Avx512Pairs, Pairs(field)),
            (Avx512, ..SplitPairs::BELOW) => run!(with_avx512, 4, Avx512Pairs, SplitPairs::new(field)),
            (Avx512 | Avx512Vnni, ..Doubles::BELOW) => run!(with_avx512, 4, Avx512Doubles, Doubles(field)),
            (Avx512 | Avx512Vnni, _) => run!(with_avx512, 4, Avx512Doubles, SplitDoubles::new(field)),
            (Avx2, ..Pairs::BELOW) => run!(with_avx2, 2, Avx2Pairs, Pairs(field)),
            (Avx2, ..SplitPairs::BELOW) => run!(with_avx2, 2, Avx2Pairs, SplitPairs::new(field)),
            (Avx2, ..Doubles::BELOW) => run!(with_avx2, 2, Avx2Doubles, Doubles(field)),
            (Avx2, _) => run!(with_avx2, 2, Avx2Doubles, SplitDoubles::new(field)),
        }
    }
}

#[target_feature(enable = "avx2,fma")]
fn with_avx2<R>(body: impl FnOnce() -> R) -> R {
    body()
}

#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
fn with_avx512<R>(body: impl FnOnce() -> R) -> R {
    body()
}

#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vnni")]
fn with_vnni<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// Something to do with whichever unit and coding suit the prime, in tiles `WIDE` vectors across.
trait Job {
    type Output;
    fn run<U: Unit, C: Coding<Word = U::Word>, const WIDE: usize>(self, unit: U, coding: C) -> Self::Output;
}

struct Product<'a, 'b, 'c> {
    cx: &'a Context<'c>,
    c: &'a mut [&'b mut [u32]],
    a: &'a [&'a [u32]],
    b: &'a [&'a [u32]],
}

impl Job for Product<'_, '_, '_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<U: Unit, C: Coding<Word = U::Word>, const WIDE: usize>(self, unit: U, coding: C) -> Result<()> {
        packed::multiply_add::<U, C, WIDE, 1>((unit, coding), self.cx, self.c, self.a, self.b)
    }
}

struct Spin(usize);

impl Job for Spin {
    type Output = usize;

    #[inline(always)]
    fn run<U: Unit, C: Coding<Word = U::Word>, const WIDE: usize>(self, unit: U, _: C) -> usize {
        packed::spin::<U, WIDE>(unit, self.0) * C::TERMS / C::WORDS
    }
}

macro_rules! unit {
    ($name:ident, $word:ty, $vector:ty, $splat:ident, $strip:ident, $finish:ident, |$sum:ident, $a:ident, $b:ident| $dot:expr) => {
        #[derive(Clone, Copy)]
        struct $name;

        impl Unit for $name {
            type Word = $word;
            type Vector = $vector;

            #[inline(always)]
            fn splat(self, word: $word) -> $vector {
                // SAFETY: `choose` makes a unit only if the processor has its instructions.
                unsafe { $splat(word) }
            }

            #[inline(always)]
            fn load(self, words: &[$word]) -> $vector {
                // SAFETY: `LANES` words have the size of a vector, and any bits are a valid one.
                unsafe { words[..Self::LANES].as_ptr().cast::<$vector>().read_unaligned() }
            }

            #[inline(always)]
            fn dot(self, $sum: $vector, $a: $vector, $b: $vector) -> $vector {
                // SAFETY: as in `splat`.
                unsafe { $dot }
            }

            #[inline(always)]
            fn strip(self, row: &[u32]) -> Strip<u32> {
                // SAFETY: as in `splat`.
                unsafe { reduce::$strip(row) }
            }

            #[inline(always)]
            fn finish(self, sum: $vector, c: &mut [u32], modulus: Modulus) {
                // SAFETY: as in `splat`.
                unsafe { reduce::$finish(sum, c, modulus) }
            }
        }
    };
}

unit!(VnniBytes, i32, __m512i, _mm512_set1_epi32, strip_512, finish_i32x16, |s, a, b| _mm512_dpbusd_epi32(s, b, a));
unit!(VnniPairs, i32, __m512i, _mm512_set1_epi32, strip_512, finish_i32x16, |s, a, b| _mm512_dpwssd_epi32(s, a, b));
unit!(Avx512Pairs, i32, __m512i, _mm512_set1_epi32, strip_512, finish_i32x16, |s, a, b| {
    _mm512_add_epi32(s, _mm512_madd_epi16(a, b))
});
unit!(Avx512Doubles, f64, __m512d, _mm512_set1_pd, strip_512, finish_f64x8, |s, a, b| _mm512_fmadd_pd(a, b, s));
unit!(Avx2Pairs, i32, __m256i, _mm256_set1_epi32, strip_256, finish_i32x8, |s, a, b| _mm256_add_epi32(
    s,
    _mm256_madd_epi16(a, b)
));
unit!(Avx2Doubles, f64, __m256d, _mm256_set1_pd, strip_256, finish_f64x4, |s, a, b| _mm256_fmadd_pd(a, b, s));
