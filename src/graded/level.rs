//! A graded quotient of a free module as its standard monomials and its multiplication tables, degree by degree.
//!
//! The invariant behind every proof: **the standard monomials span the quotient, and each row of a table is an
//! equation that holds in it.** So whatever evaluates to zero is zero, and each monomial that is not standard is the
//! leading term of a relation. If no relation was left out, the standard monomials are a basis too.

use std::sync::Arc;

use super::cells::{Cells, Origin};
use super::context::{Context, Result};
use super::echelon::Echelon;
use super::matrix::{Matrix, Run, longest};
use super::poly::Exponent;
use super::product::multiply_add;

/// The degrees built so far, from 0 on. Clones share them.
#[derive(Clone, Debug)]
pub struct Tower {
    pub weights: Vec<usize>,
    /// The degrees of the generators.
    pub shifts: Vec<usize>,
    pub levels: Vec<Arc<Level>>,
}

/// One degree: the normal form of each cell.
#[derive(Debug)]
pub struct Level {
    pub cells: Cells,
    pub standard: Vec<Standard>,
    slots: Vec<Slot>,
    blocks: Vec<Matrix>,
}

#[derive(Clone, Copy, Debug)]
pub struct Standard {
    pub cell: usize,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Slot {
    Standard(u32),
    Row { block: u32, row: u32 },
    Unknown,
}

impl Tower {
    pub fn new(weights: &[usize], shifts: &[usize]) -> Self {
        Self { weights: weights.to_vec(), shifts: shifts.to_vec(), levels: Vec::new() }
    }

    /// The first degree that is not built yet.
    pub fn height(&self) -> usize {
        self.levels.len()
    }

    /// The level from which `variable` multiplies into `degree`.
    pub fn below(&self, degree: usize, variable: usize) -> Option<&Level> {
        degree.checked_sub(self.weights[variable]).map(|lower| &*self.levels[lower])
    }

    pub fn words(&self) -> usize {
        let words = |level: &Level| level.cells.words() + level.blocks.iter().map(|b| b.entries().len()).sum::<usize>();
        self.levels.iter().map(|level| words(level)).sum()
    }

    /// The exponents of a monomial whose divisors are standard.
    pub fn exponents(&self, mut degree: usize, mut origin: Origin) -> Vec<Exponent> {
        let mut exponents = vec![0; self.weights.len()];
        while let Origin::Multiple { variable, of } = origin {
            exponents[variable] += 1;
            degree -= self.weights[variable];
            origin = self.levels[degree].standard[of].origin;
        }
        exponents
    }
}

impl Level {
    /// The degree after the tower's last, before its relations: all columns count as standard.
    pub fn draft(cx: &Context, tower: &Tower) -> Result<Self> {
        let cells = Cells::next(cx, tower)?;
        let mut slots = vec![Slot::Unknown; cells.len()];
        let mut standard = Vec::new();
        let mut waiting = vec![Vec::new(); tower.weights.len()];
        let mut words = 0;
        for (cell, via) in cells.via.iter().enumerate() {
            if let Some((variable, quotient)) = *via {
                waiting[variable as usize].push((cell, quotient as usize));
                words += standard.len();
            } else {
                slots[cell] = Slot::Standard(standard.len() as u32);
                standard.push(Standard { cell, origin: cells.origin(cell) });
            }
        }
        cx.admit(tower.words() + words + standard.len().pow(2))?;
        cx.spend_scalar(words / 4)?;
        let mut level = Self { cells, standard, slots, blocks: Vec::new() };
        level.derive(cx, tower, waiting.iter().map(Vec::as_slice).collect())?;
        Ok(level)
    }

    /// Gives each cell m that waits for variable x the row x·NF(m/x). That needs the rows of the multiples of x below m,
    /// so the least waiting cell is always ready; it takes along all that wait for the same variable and are ready too.
    fn derive(&mut self, cx: &Context, tower: &Tower, mut waiting: Vec<&[(usize, usize)]>) -> Result<()> {
        let mut known = vec![0; waiting.len()];
        while let Some((_, x)) = waiting.iter().enumerate().filter_map(|(x, cells)| Some((cells.first()?, x))).min() {
            let products = &self.cells.products[x];
            known[x] += products[known[x]..].iter().take_while(|&&c| self.slots[c as usize] != Slot::Unknown).count();
            let obstacle = products.get(known[x]).map_or(usize::MAX, |&cell| cell as usize);
            let batch;
            (batch, waiting[x]) = waiting[x].split_at(waiting[x].partition_point(|&(cell, _)| cell < obstacle));

            let greatest = batch[batch.len() - 1].0;
            let inner = products.partition_point(|&cell| (cell as usize) < greatest);
            let lower = &tower.levels[tower.height() - tower.weights[x]];
            let forms: Vec<_> = batch.iter().map(|&(_, quotient)| clip(lower.row(quotient), inner)).collect();
            let mut block = Matrix::zero(batch.len(), self.standard.partition_point(|s| s.cell < greatest));
            self.multiply_add(cx, x, &forms, &mut block.rows_mut())?;
            self.push_block(batch.iter().map(|&(cell, _)| cell), block);
        }
        Ok(())
    }

    fn push_block(&mut self, cells: impl Iterator<Item = usize>, block: Matrix) {
        for (cell, row) in cells.zip(0..) {
            self.slots[cell] = Slot::Row { block: self.blocks.len() as u32, row };
        }
        self.blocks.push(block);
    }

    /// Imposes relations on a draft: their pivots become leading terms, and are substituted into the tables.
    pub fn impose(&mut self, cx: &Context, relations: Echelon) -> Result<()> {
        let Some(&first) = relations.pivots.first() else { return Ok(()) };
        for block in self.blocks.iter_mut().filter(|block| block.width() > first) {
            *block = relations.project(cx, &block.rows())?;
        }
        let columns = std::mem::take(&mut self.standard);
        self.push_block(relations.pivots.iter().map(|&pivot| columns[pivot].cell), relations.tails);
        self.standard = relations.free.iter().map(|&column| columns[column]).collect();
        for (standard, index) in self.standard.iter().zip(0..) {
            self.slots[standard.cell] = Slot::Standard(index);
        }
        Ok(())
    }

    pub fn dimension(&self) -> usize {
        self.standard.len()
    }

    pub fn index(&self, cell: usize) -> Option<usize> {
        match self.slots[cell] {
            Slot::Standard(index) => Some(index as usize),
            _ => None,
        }
    }

    pub fn is_standard(&self, cell: usize) -> bool {
        self.index(cell).is_some()
    }

    /// The standard monomials in order, the generators apart, as groups of a last variable and its cofactors.
    pub fn by_last_variable(&self) -> Vec<(usize, Vec<usize>)> {
        let factors: Vec<_> = self.standard.iter().filter_map(|standard| standard.origin.factors()).collect();
        factors
            .chunk_by(|a, b| a.0 == b.0)
            .map(|group| (group[0].0, group.iter().map(|pair| pair.1).collect()))
            .collect()
    }

    /// The minimal generators of the leading module in this degree, descending.
    pub fn leads(&self) -> impl Iterator<Item = Origin> {
        let cells =
            (0..self.cells.len()).rev().filter(|&cell| self.cells.via[cell].is_none() && !self.is_standard(cell));
        cells.map(|cell| self.cells.origin(cell))
    }

    /// The normal form of a cell that is not standard. Trailing zeros may be missing.
    pub fn row(&self, cell: usize) -> &[u32] {
        match self.slots[cell] {
            Slot::Row { block, row } => self.blocks[block as usize].row(row as usize),
            slot => unreachable!("{slot:?} has no row"),
        }
    }

    /// Adds `variable` times each vector of the degree below to its target in this degree.
    pub fn multiply_add(
        &self,
        cx: &Context,
        variable: usize,
        vectors: &[&[u32]],
        targets: &mut [&mut [u32]],
    ) -> Result<()> {
        let Some(width) = targets.first().map(|target| target.len()) else { return Ok(()) };
        // A product that is standard needs no arithmetic: its coefficient only moves.
        let mut moves: Vec<(Run, usize)> = Vec::new();
        let (mut others, mut table) = (Vec::new(), Vec::new());
        for (start, &cell) in self.cells.products[variable][..longest(vectors)].iter().enumerate() {
            match (self.index(cell as usize), moves.last_mut()) {
                (Some(index), Some((run, to))) if (run.start + run.len, *to + run.len) == (start, index) => {
                    run.len += 1
                }
                (Some(index), _) => moves.push((Run { start, len: 1 }, index)),
                (None, _) => {
                    others.push(start);
                    table.push(clip(self.row(cell as usize), width));
                }
            }
        }
        let field = cx.field;
        cx.instructions.vectorise(
            #[inline(always)]
            || {
                for (target, vector) in targets.iter_mut().zip(vectors) {
                    for &(run, to) in &moves {
                        field.add_row(&mut target[to..], run.of(vector));
                    }
                }
            },
        );
        match Run::group(others)[..] {
            [] => cx.poll(),
            [run] => multiply_add(cx, targets, &vectors.iter().map(|v| run.of(v)).collect::<Vec<_>>(), &table),
            ref runs => multiply_add(cx, targets, &Matrix::gather(vectors, runs).rows(), &table),
        }
    }
}

fn clip(row: &[u32], len: usize) -> &[u32] {
    &row[..row.len().min(len)]
}
