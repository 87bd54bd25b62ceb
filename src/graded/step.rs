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
/// Above a level of fewer dimensions, mixing saves nothing.
const SMALL_LEVEL: usize = 48;

/// A syzygy's part in a batch: the row that it goes into, and its factor there.
type Share<'a> = (&'a Syzygy, usize, u32);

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
    fn run(self, mut syzygies: Vec<Syzygy>, rigour: Rigour) -> Result<()> {
        let (cx, n) = (self.cx, self.tower.weights.len());
        if rigour == Rigour::Mixed {
            (1..syzygies.len()).for_each(|index| syzygies.swap(index, cx.below(index + 1)));
        }
        // A sum passes through the tables of all variables, and a single syzygy through two, of which one is short. So
        // single ones should bring the pivots, for as long as a fair share of them do, and sums find the stragglers.
        let previous = self.tower.levels.last().map_or(0, |level| level.dimension());
        // Syzygies that share a sum cancel with probability about 1/p, so that a tiny field needs a second opinion.
        let mut chances = if cx.field.prime() < 32 { 3 } else { 1 };
        let (mut rest, mut sums, mut fruitful) = (&syzygies[..], MIXED_ROWS, true);
        while chances > 0 && !rest.is_empty() && !self.relations.free.is_empty() {
            let free = self.relations.free.len();
            let singles = if fruitful { free.saturating_sub(previous).clamp(free / 4, free / 2) } else { 0 };
            let mixed = rigour == Rigour::Mixed && rest.len() > singles + sums * n / 2 && previous >= SMALL_LEVEL;
            let sample;
            (sample, rest) = rest.split_at(if mixed { singles } else { free.max(256).min(rest.len()) });
            let mut shares: Vec<_> = sample.iter().enumerate().map(|(row, syzygy)| (syzygy, row, 1)).collect();
            if mixed {
                let factor = || 1 + cx.below(cx.field.prime() as usize - 1) as u32;
                shares.extend(rest.iter().map(|syzygy| (syzygy, singles + cx.below(sums), factor())));
            }
            let batch = self.reduce(&shares, sample.len() + if mixed { sums } else { 0 })?;
            let rows = batch.rows();
            fruitful = 2 * self.relations.absorb(cx, &rows[..sample.len()])? > sample.len();
            match self.relations.absorb(cx, &rows[sample.len()..])? {
                0 if mixed => chances -= 1,
                gain if 2 * gain > sums && !fruitful => sums *= 2,
                _ => {}
            }
        }
        Ok(())
    }

    /// Rows of differences, in the draft's columns.
    fn reduce(&self, shares: &[Share], height: usize) -> Result<Matrix> {
        let (cx, field) = (self.cx, self.cx.field);
        cx.admit(height * self.level.dimension())?;
        let mut sides = vec![Vec::new(); self.tower.weights.len()];
        for &(&[(x, u), (y, v)], row, factor) in shares {
            sides[x].push((row, u, factor));
            sides[y].push((row, v, field.neg(factor)));
        }
        let mut batch = Matrix::zero(height, self.level.dimension());
        for (variable, sides) in sides.iter().enumerate().filter(|(_, sides)| !sides.is_empty()) {
            let lower = &self.tower.levels[self.tower.height() - self.tower.weights[variable]];
            cx.spend_scalar(sides.len() * lower.dimension() / 16)?;
            let mut places = vec![usize::MAX; height];
            sides.iter().for_each(|&(row, ..)| places[row] = 0);
            let rows: Vec<_> = (0..height).filter(|&row| places[row] == 0).collect();
            rows.iter().enumerate().for_each(|(place, &row)| places[row] = place);
            let mut sums = Matrix::zero(rows.len(), lower.dimension());
            cx.instructions.vectorise(
                #[inline(always)]
                || {
                    for &(row, cell, factor) in sides {
                        let (sum, form) = (sums.row_mut(places[row]), lower.row(cell));
                        field.add_multiple(sum, factor, form);
                    }
                },
            );
            self.level.multiply_add(cx, variable, &sums.rows(), &mut batch.select_mut(&rows))?;
        }
        Ok(batch)
    }
}
