//! Moving residues between rows and the vector registers of x86-64, and reducing sums on the way out.
//!
//! Each reduction rounds x/p to the nearest integer q in floating point. In every coding |x/p| is at most 2¹⁹ for `i32`
//! and 2³⁰ for `f64`, so q is off by less than 0.6, x − qp lies strictly between −p and p, and adding p once suffices.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::coding::Strip;
use super::packed::Modulus;

const NEAREST: i32 = _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC;

#[inline(always)]
fn mask(len: usize) -> __mmask16 {
    ((1_u32 << len.min(16)) - 1) as u16
}

#[inline]
#[target_feature(enable = "avx512f")]
fn load_512(row: &[u32]) -> __m512i {
    match row.len() {
        // A masked load from the dangling address of an empty slice is harmless, but very slow.
        0 => _mm512_setzero_si512(),
        // SAFETY: lanes beyond the row are masked out, and are not read.
        len @ ..16 => unsafe { _mm512_maskz_loadu_epi32(mask(len), row.as_ptr().cast()) },
        // SAFETY: the row has 16 residues.
        _ => unsafe { _mm512_loadu_si512(row.as_ptr().cast()) },
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn store_512(row: &mut [u32], residues: __m512i) {
    // SAFETY: lanes beyond the row are masked out, and are not written.
    unsafe { _mm512_mask_storeu_epi32(row.as_mut_ptr().cast(), mask(row.len()), residues) }
}

#[inline]
#[target_feature(enable = "avx512f")]
pub fn strip_512(row: &[u32]) -> Strip<u32> {
    // SAFETY: both types are 64 bytes of plain data.
    unsafe { transmute(load_512(row)) }
}

#[inline(always)]
fn padded<const N: usize>(row: &[u32]) -> [u32; N] {
    row.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; N];
        padded[..row.len()].copy_from_slice(row);
        padded
    })
}

#[inline(always)]
fn store<const N: usize>(row: &mut [u32], residues: [u32; N]) {
    match row.first_chunk_mut() {
        Some(chunk) => *chunk = residues,
        None => row.copy_from_slice(&residues[..row.len()]),
    }
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn strip_256(row: &[u32]) -> Strip<u32> {
    padded(row)
}

#[inline]
#[target_feature(enable = "avx512f")]
pub fn finish_i32x16(sum: __m512i, c: &mut [u32], modulus: Modulus) {
    let (x, p) = (_mm512_add_epi32(sum, load_512(c)), _mm512_set1_epi32(modulus.p));
    let q = _mm512_cvtps_epi32(_mm512_mul_ps(_mm512_cvtepi32_ps(x), _mm512_set1_ps(modulus.inverse as f32)));
    let r = _mm512_sub_epi32(x, _mm512_mullo_epi32(q, p));
    store_512(c, _mm512_min_epu32(r, _mm512_add_epi32(r, p)));
}

#[inline]
#[target_feature(enable = "avx2")]
pub fn finish_i32x8(sum: __m256i, c: &mut [u32], modulus: Modulus) {
    let (x, p) = (_mm256_add_epi32(sum, bytemuck::cast(padded::<8>(c))), _mm256_set1_epi32(modulus.p));
    let q = _mm256_cvtps_epi32(_mm256_mul_ps(_mm256_cvtepi32_ps(x), _mm256_set1_ps(modulus.inverse as f32)));
    let r = _mm256_sub_epi32(x, _mm256_mullo_epi32(q, p));
    store::<8>(c, bytemuck::cast(_mm256_min_epu32(r, _mm256_add_epi32(r, p))));
}

#[inline]
#[target_feature(enable = "avx512f")]
pub fn finish_f64x8(sum: __m512d, c: &mut [u32], modulus: Modulus) {
    let len = c.len().min(8);
    let x = _mm512_add_pd(sum, _mm512_cvtepi32_pd(_mm512_castsi512_si256(load_512(&c[..len]))));
    let q = _mm512_roundscale_pd::<NEAREST>(_mm512_mul_pd(x, _mm512_set1_pd(modulus.inverse)));
    let r = _mm512_cvtpd_epi32(_mm512_fnmadd_pd(q, _mm512_set1_pd(f64::from(modulus.p)), x));
    let r = _mm256_min_epu32(r, _mm256_add_epi32(r, _mm256_set1_epi32(modulus.p)));
    match c.first_chunk_mut::<8>() {
        Some(chunk) => *chunk = bytemuck::cast(r),
        None => store_512(c, _mm512_castsi256_si512(r)),
    }
}

#[inline]
#[target_feature(enable = "avx2,fma")]
pub fn finish_f64x4(sum: __m256d, c: &mut [u32], modulus: Modulus) {
    let x = _mm256_add_pd(sum, _mm256_cvtepi32_pd(bytemuck::cast(padded::<4>(c))));
    let q = _mm256_round_pd::<NEAREST>(_mm256_mul_pd(x, _mm256_set1_pd(modulus.inverse)));
    let r = _mm256_cvtpd_epi32(_mm256_fnmadd_pd(q, _mm256_set1_pd(f64::from(modulus.p)), x));
    store::<4>(c, bytemuck::cast(_mm_min_epu32(r, _mm_add_epi32(r, _mm_set1_epi32(modulus.p)))));
}
