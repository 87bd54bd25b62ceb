//! Ways to write residues as machine words, so that the dot product of words is congruent to that of the residues.
//!
//! Each coding states why a sum over [`DEPTH`] words is exact: at most 2³⁰ in an `i32`, at most 2⁵² in an `f64`.

use bytemuck::{Pod, cast_slice_mut};

use crate::graded::field::{Factor, Field};

/// How many words are summed between two reductions.
pub const DEPTH: usize = 128;
/// How many columns of B are coded at a time.
pub const STRIP: usize = 16;

pub type Strip<T> = [T; STRIP];

pub trait Coding: Copy {
    type Word: Pod;
    /// `TERMS` terms of a dot product take `WORDS` words.
    const TERMS: usize = 1;
    const WORDS: usize = 1;

    /// Codes part of a row of A into zeroed words.
    fn left(self, row: &[u32], words: &mut [Self::Word]);
    /// Codes a strip of `TERMS` rows of B into `WORDS` strips.
    fn right(self, rows: [Strip<u32>; 4], words: &mut [Strip<Self::Word>]);
}

/// The representative of least absolute value.
#[inline(always)]
fn centred(field: Field, a: u32) -> i32 {
    let (a, p) = (a as i32, field.prime() as i32);
    if a > p / 2 { a - p } else { a }
}

#[inline(always)]
fn pair(low: i32, high: i32) -> i32 {
    (low & 0xffff) | (high << 16)
}

/// Four bytes a word, signed in A and unsigned in B: 4 · 128 · 2⁸ · 2⁷ = 2²⁴.
#[derive(Clone, Copy)]
pub struct Bytes(pub Field);

impl Bytes {
    pub const BELOW: u32 = 1 << 8;
}

impl Coding for Bytes {
    type Word = i32;
    const TERMS: usize = 4;

    #[inline(always)]
    fn left(self, row: &[u32], words: &mut [i32]) {
        for (byte, &a) in cast_slice_mut::<_, u8>(words).iter_mut().zip(row) {
            *byte = centred(self.0, a) as u8;
        }
    }

    #[inline(always)]
    fn right(self, rows: [Strip<u32>; 4], words: &mut [Strip<i32>]) {
        for (j, word) in words[0].iter_mut().enumerate() {
            *word = (rows[0][j] | rows[1][j] << 8 | rows[2][j] << 16 | rows[3][j] << 24) as i32;
        }
    }
}

/// Two 16-bit residues a word: 2 · 128 · 2¹¹ · 2¹¹ = 2³⁰.
#[derive(Clone, Copy)]
pub struct Pairs(pub Field);

impl Pairs {
    pub const BELOW: u32 = 1 << 12;
}

impl Coding for Pairs {
    type Word = i32;
    const TERMS: usize = 2;

    #[inline(always)]
    fn left(self, row: &[u32], words: &mut [i32]) {
        for (half, &a) in cast_slice_mut::<_, i16>(words).iter_mut().zip(row) {
            *half = centred(self.0, a) as i16;
        }
    }

    #[inline(always)]
    fn right(self, rows: [Strip<u32>; 4], words: &mut [Strip<i32>]) {
        for (j, word) in words[0].iter_mut().enumerate() {
            *word = pair(centred(self.0, rows[0][j]), centred(self.0, rows[1][j]));
        }
    }
}

/// a·b as (a, 2⁸a mod p) · (low byte of b, high byte of b), in one word: 2 · 128 · 2¹⁵ · 2⁷ = 2³⁰.
#[derive(Clone, Copy)]
pub struct SplitPairs(Field, Factor);

impl SplitPairs {
    pub const BELOW: u32 = 1 << 16;

    pub fn new(field: Field) -> Self {
        Self(field, field.factor(field.reduce(1 << 8)))
    }
}

impl Coding for SplitPairs {
    type Word = i32;

    #[inline(always)]
    fn left(self, row: &[u32], words: &mut [i32]) {
        for (word, &a) in words.iter_mut().zip(row) {
            *word = pair(centred(self.0, a), centred(self.0, self.0.scaled(a, self.1)));
        }
    }

    #[inline(always)]
    fn right(self, rows: [Strip<u32>; 4], words: &mut [Strip<i32>]) {
        for (word, &b) in words[0].iter_mut().zip(&rows[0]) {
            let b = centred(self.0, b);
            let high = (b + (1 << 7)) >> 8;
            *word = pair(b - (high << 8), high);
        }
    }
}

/// One double a residue: 128 · 2²² · 2²² = 2⁵¹.
#[derive(Clone, Copy)]
pub struct Doubles(pub Field);

impl Doubles {
    pub const BELOW: u32 = 1 << 23;
}

impl Coding for Doubles {
    type Word = f64;

    #[inline(always)]
    fn left(self, row: &[u32], words: &mut [f64]) {
        for (word, &a) in words.iter_mut().zip(row) {
            *word = f64::from(centred(self.0, a));
        }
    }

    #[inline(always)]
    fn right(self, rows: [Strip<u32>; 4], words: &mut [Strip<f64>]) {
        self.left(&rows[0], &mut words[0]);
    }
}

/// a·b as (a, 2¹⁶a mod p) · (low half of b, high half of b), in two doubles: 128 · 2³⁰ · 2¹⁵ = 2⁵².
#[derive(Clone, Copy)]
pub struct SplitDoubles(Field, Factor);

impl SplitDoubles {
    pub fn new(field: Field) -> Self {
        Self(field, field.factor(field.reduce(1 << 16)))
    }
}

impl Coding for SplitDoubles {
    type Word = f64;
    const WORDS: usize = 2;

    #[inline(always)]
    fn left(self, row: &[u32], words: &mut [f64]) {
        for (words, &a) in words.as_chunks_mut().0.iter_mut().zip(row) {
            *words = [f64::from(centred(self.0, a)), f64::from(centred(self.0, self.0.scaled(a, self.1)))];
        }
    }

    #[inline(always)]
    fn right(self, rows: [Strip<u32>; 4], words: &mut [Strip<f64>]) {
        let [lows, highs] = words else { unreachable!("a term takes two words") };
        for ((low, high), &b) in lows.iter_mut().zip(highs).zip(&rows[0]) {
            let b = centred(self.0, b);
            let upper = (b + (1 << 15)) >> 16;
            (*low, *high) = (f64::from(b - (upper << 16)), f64::from(upper));
        }
    }
}
