//! The blocked product: code blocks of A and B into words, and keep a tile of sums in vector registers.

use std::hint::black_box;

use bytemuck::{Pod, Zeroable, cast_slice_mut};

use super::coding::{Coding, DEPTH, STRIP, Strip};
use crate::graded::context::{Context, Result};
use crate::graded::matrix::longest;

/// The rows of a tile.
const ROWS: usize = 6;
/// Blocks of these sizes stay in the second-level cache once coded.
const BLOCK_ROWS: usize = 16 * ROWS;
const BLOCK_COLUMNS: usize = 512;
/// The distance between strips of B. It is odd, so that they fall into different cache sets.
const PITCH: usize = DEPTH + 1;

/// A vector unit. A value of the type proves that the processor has it.
pub trait Unit: Copy {
    type Word: Pod;
    type Vector: Copy;
    const LANES: usize = size_of::<Self::Vector>() / size_of::<Self::Word>();

    fn splat(self, word: Self::Word) -> Self::Vector;
    /// The first `LANES` words.
    fn load(self, words: &[Self::Word]) -> Self::Vector;
    /// `sum + a·b` in each lane.
    fn dot(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The first residues of a row, padded with zeros.
    fn strip(self, row: &[u32]) -> Strip<u32>;
    /// Adds `sum` to the first `LANES` residues of `c`, or to as many as it has.
    fn finish(self, sum: Self::Vector, c: &mut [u32], modulus: Modulus);
}

#[derive(Clone, Copy)]
pub struct Modulus {
    pub p: i32,
    pub inverse: f64,
}

fn aligned<T: Pod>(buffer: &mut Vec<u64>, len: usize) -> &mut [T] {
    let words = (len * size_of::<T>()).div_ceil(8);
    if buffer.len() < words + 8 {
        *buffer = vec![0; words + 8];
    }
    let skip = buffer.as_ptr().addr().wrapping_neg() % 64 / 8;
    cast_slice_mut(&mut buffer[skip..][..words])
}

/// A tile is `WIDE` vectors across, or `NARROW` at the right edge.
#[inline(always)]
pub fn multiply_add<U: Unit, C: Coding<Word = U::Word>, const WIDE: usize, const NARROW: usize>(
    (unit, coding): (U, C),
    cx: &Context,
    c: &mut [&mut [u32]],
    a: &[&[u32]],
    b: &[&[u32]],
) -> Result<()> {
    let modulus = Modulus { p: cx.field.prime() as i32, inverse: 1.0 / f64::from(cx.field.prime()) };
    let scratch = &mut *cx.scratch.borrow_mut();
    let left: &mut [[C::Word; DEPTH]] = aligned(&mut scratch.left, BLOCK_ROWS);
    let right: &mut [Strip<C::Word>] = aligned(&mut scratch.right, BLOCK_COLUMNS / STRIP * PITCH);
    let terms = DEPTH / C::WORDS * C::TERMS;
    for (block, b) in b.chunks(terms).enumerate() {
        let (depth, width) = (b.len().div_ceil(C::TERMS) * C::WORDS, longest(b));
        for start in (0..width).step_by(BLOCK_COLUMNS) {
            let columns = BLOCK_COLUMNS.min(width - start);
            code_right(unit, coding, b, start, columns, right);
            for (c, a) in c.chunks_mut(BLOCK_ROWS).zip(a.chunks(BLOCK_ROWS)) {
                cx.poll()?;
                for (words, row) in left.iter_mut().zip(a) {
                    let row = row.get(block * terms..).unwrap_or(&[]);
                    words[..depth].fill(C::Word::zeroed());
                    coding.left(&row[..row.len().min(b.len())], words);
                }
                let mut done = 0;
                while done < columns {
                    let wide = columns - done > (WIDE - NARROW) * U::LANES;
                    let panel = Panel { strips: right, first: done, depth, target: start + done, modulus };
                    for (c, a) in c.chunks_mut(ROWS).zip(left.as_chunks().0) {
                        if wide { panel.tile::<U, WIDE>(unit, c, a) } else { panel.tile::<U, NARROW>(unit, c, a) }
                    }
                    done += if wide { WIDE } else { NARROW } * U::LANES;
                }
            }
        }
    }
    Ok(())
}

#[inline(always)]
fn code_right<C: Coding>(
    unit: impl Unit,
    coding: C,
    b: &[&[u32]],
    start: usize,
    columns: usize,
    strips: &mut [Strip<C::Word>],
) {
    for (index, group) in b.chunks(C::TERMS).enumerate() {
        let mut rows: [&[u32]; 4] = [&[]; 4];
        for (row, whole) in rows.iter_mut().zip(group) {
            *row = whole.get(start..).unwrap_or(&[]);
        }
        for strip in 0..columns.div_ceil(STRIP) {
            let mut residues = [[0; STRIP]; 4];
            for i in 0..C::TERMS {
                residues[i] = unit.strip(rows[i].get(strip * STRIP..).unwrap_or(&[]));
            }
            coding.right(residues, &mut strips[strip * PITCH + index * C::WORDS..][..C::WORDS]);
        }
    }
}

/// The columns of a coded block from `first` on, which belong to the columns of C from `target` on.
struct Panel<'a, W> {
    strips: &'a [Strip<W>],
    first: usize,
    depth: usize,
    target: usize,
    modulus: Modulus,
}

impl<W: Pod> Panel<'_, W> {
    /// Rows of `a` beyond those of `c` hold old words, whose sums are dropped.
    #[inline(always)]
    fn tile<U: Unit<Word = W>, const WIDTH: usize>(&self, unit: U, c: &mut [&mut [u32]], a: &[[W; DEPTH]; ROWS]) {
        let mut b: [(&[Strip<W>], usize); WIDTH] = [(&[], 0); WIDTH];
        for (j, b) in b.iter_mut().enumerate() {
            let column = self.first + j * U::LANES;
            *b = (&self.strips[column / STRIP * PITCH..][..DEPTH], column % STRIP / U::LANES * U::LANES);
        }
        let zero = unit.splat(W::zeroed());
        let mut sums = [[zero; WIDTH]; ROWS];
        for k in 0..self.depth.min(DEPTH) {
            let mut vectors = [zero; WIDTH];
            for (vector, (strip, lane)) in vectors.iter_mut().zip(b) {
                *vector = unit.load(&strip[k][lane..]);
            }
            for i in 0..ROWS {
                let a = unit.splat(a[i][k]);
                for j in 0..WIDTH {
                    sums[i][j] = unit.dot(sums[i][j], a, vectors[j]);
                }
            }
        }
        // A copy, since indexing the sums themselves by a variable would keep them out of registers.
        let sums = black_box(sums);
        for (c, sums) in c.iter_mut().zip(&sums) {
            for (c, &sum) in c[self.target..].chunks_mut(U::LANES).zip(sums) {
                unit.finish(sum, c, self.modulus);
            }
        }
    }
}

/// Runs the unit's multiply-add on registers alone, which is the core's peak. Returns the number of words multiplied.
#[inline(always)]
pub fn spin<U: Unit, const WIDE: usize>(unit: U, turns: usize) -> usize {
    let zero = unit.splat(U::Word::zeroed());
    let mut sums = [[zero; WIDE]; ROWS];
    sums.as_flattened_mut().fill_with(|| black_box(zero));
    let factor = black_box(zero);
    for _ in 0..turns {
        for row in &mut sums {
            // Each sum is a factor too, or the product would be taken out of the loop.
            for sum in row {
                *sum = unit.dot(*sum, *sum, factor);
            }
        }
    }
    black_box(sums);
    turns * ROWS * WIDE * U::LANES
}
