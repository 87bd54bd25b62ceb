//! Going up one degree: which relations are formed, and how.

use std::sync::Arc;

use super::cells::{Syzygy, syzygies};
use super::context::{Context, Result, Stop};
use super::echelon::Echelon;
use super::evaluate::{Element, evaluate};
use super::level::{Level, Tower};
use super::matrix::Matrix;
use super::poly::MAX_DEGREE;

/// How the syzygies of the leading terms are treated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rigour {
    /// Each one is reduced, so that the tables are those of the quotient.
    Exact,
    /// Random sums of them are reduced until these bring nothing new. One that is missed leaves the tables too large,
    /// which can delay a proof that something vanishes, but never fake one.
    Mixed,
    /// They are known to reduce to zero.
    Settled,
}

/// The least number of sums in a mixed batch.
const MIXED_ROWS: usize = 12;

/// A syzygy's part in a batch: the row that it goes into, and whether it is subtracted.
type Share<'a> = (&'a Syzygy, usize, bool);

impl Tower {
    /// Builds the next degree, in which `inputs` are the new relations.
    pub fn step(&mut self, cx: &Context, inputs: &[Element], rigour: Rigour) -> Result<()> {
        if self.height() > MAX_DEGREE {
            return Err(Stop::Declined);
        }
        let mut level = Level::draft(cx, self)?;
        let mut relations = Echelon::new(level.dimension());
        if level.dimension() > 0 {
            if !inputs.is_empty() {
                relations.absorb(cx, &evaluate(cx, self, &level, inputs)?.rows())?;
            }
            if rigour != Rigour::Settled {
                let reduction = Reduction { cx, tower: self, level: &level, relations: &mut relations };
                reduction.run(syzygies(cx, self)?, rigour)?;
            }
        }
        level.impose(cx, relations)?;
        self.levels.push(Arc::new(level));
        Ok(())
    }
}

struct Reduction<'a> {
    cx: &'a Context<'a>,
    tower: &'a Tower,
    level: &'a Level,
    relations: &'a mut Echelon,
}

impl Reduction<'_> {
    fn run(mut self, mut syzygies: Vec<Syzygy>, rigour: Rigour) -> Result<()> {
        let cx = self.cx;
        // A sum passes through the tables of all variables, and a single syzygy through two, of which one is short.
        let few = MIXED_ROWS * self.tower.weights.len();
        if rigour == Rigour::Exact || syzygies.len() <= few {
            return syzygies.chunks(self.level.dimension().max(256)).try_for_each(|part| self.singly(part).map(drop));
        }
        for index in 1..syzygies.len() {
            syzygies.swap(index, cx.below(index + 1));
        }
        // So single syzygies are better for as long as a fair share of them bring a pivot.
        let mut rest = &syzygies[..];
        while !rest.is_empty() {
            let sample;
            (sample, rest) = rest.split_at((self.relations.free.len() / 4).max(MIXED_ROWS).min(rest.len()));
            if self.singly(sample)? * 2 < sample.len() {
                break;
            }
        }
        let mut rows = MIXED_ROWS;
        while rest.len() > rows * self.tower.weights.len() / 2 {
            let shares: Vec<_> = rest.iter().map(|syzygy| (syzygy, cx.below(rows), cx.below(2) == 0)).collect();
            if self.reduce(&shares, rows)? * 2 <= rows {
                return Ok(());
            }
            rows *= 2;
        }
        self.singly(rest).map(drop)
    }

    fn singly(&mut self, syzygies: &[Syzygy]) -> Result<usize> {
        let shares: Vec<_> = syzygies.iter().enumerate().map(|(row, syzygy)| (syzygy, row, false)).collect();
        self.reduce(&shares, shares.len())
    }

    /// Returns the number of new pivots.
    fn reduce(&mut self, shares: &[Share], height: usize) -> Result<usize> {
        let (cx, field) = (self.cx, self.cx.field);
        if self.relations.free.is_empty() {
            return Ok(0);
        }
        cx.admit(height * self.level.dimension())?;
        let mut sides = vec![Vec::new(); self.tower.weights.len()];
        for &(&[(x, u), (y, v)], row, negative) in shares {
            sides[x].push((row, u, negative));
            sides[y].push((row, v, !negative));
        }
        let mut batch = Matrix::zero(height, self.level.dimension());
        for (variable, sides) in sides.iter().enumerate().filter(|(_, sides)| !sides.is_empty()) {
            let lower = &self.tower.levels[self.tower.height() - self.tower.weights[variable]];
            cx.spend_scalar(sides.len() * lower.dimension() / 16)?;
            let mut rows: Vec<_> = sides.iter().map(|&(row, ..)| row).collect();
            rows.sort_unstable();
            rows.dedup();
            let mut sums = Matrix::zero(rows.len(), lower.dimension());
            cx.instructions.vectorise(
                #[inline(always)]
                || {
                    for &(row, cell, negative) in sides {
                        let (sum, form) = (sums.row_mut(rows.partition_point(|&other| other < row)), lower.row(cell));
                        if negative { field.sub_row(sum, form) } else { field.add_row(sum, form) }
                    }
                },
            );
            self.level.multiply_add(cx, variable, &sums.rows(), &mut batch.select_mut(&rows))?;
        }
        self.relations.absorb(cx, &batch.rows())
    }
}
