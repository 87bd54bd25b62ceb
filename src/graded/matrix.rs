//! Dense matrices of residues, stored by rows.

use super::context::{Context, Result};
use super::product::multiply_add;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Matrix {
    height: usize,
    width: usize,
    entries: Vec<u32>,
}

impl Matrix {
    pub fn zero(height: usize, width: usize) -> Self {
        Self { height, width, entries: vec![0; height * width] }
    }

    /// Short rows are padded with zeros.
    pub fn from_rows(rows: &[impl AsRef<[u32]>], width: usize) -> Self {
        let mut entries = Vec::with_capacity(rows.len() * width);
        for (index, row) in rows.iter().enumerate() {
            entries.extend_from_slice(row.as_ref());
            entries.resize((index + 1) * width, 0);
        }
        Self { height: rows.len(), width, entries }
    }

    pub fn identity(size: usize) -> Self {
        let mut matrix = Self::zero(size, size);
        matrix.entries.iter_mut().step_by(size + 1).for_each(|entry| *entry = 1);
        matrix
    }

    pub fn random(cx: &Context, height: usize, width: usize) -> Self {
        Self { height, width, entries: (0..height * width).map(|_| cx.random_residue()).collect() }
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn entries(&self) -> &[u32] {
        &self.entries
    }

    pub fn entries_mut(&mut self) -> &mut [u32] {
        &mut self.entries
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[u32] {
        &self.entries[index * self.width..][..self.width]
    }

    #[inline]
    pub fn row_mut(&mut self, index: usize) -> &mut [u32] {
        &mut self.entries[index * self.width..][..self.width]
    }

    pub fn rows(&self) -> Vec<&[u32]> {
        (0..self.height).map(|index| self.row(index)).collect()
    }

    pub fn rows_mut(&mut self) -> Vec<&mut [u32]> {
        if self.width == 0 {
            return (0..self.height).map(|_| Default::default()).collect();
        }
        self.entries.chunks_exact_mut(self.width).collect()
    }

    /// The rows with the given indices, which must ascend.
    pub fn select_mut(&mut self, indices: &[usize]) -> Vec<&mut [u32]> {
        let mut rows = self.rows_mut();
        indices.iter().map(|&index| std::mem::take(&mut rows[index])).collect()
    }

    pub fn times(&self, cx: &Context, other: &Self) -> Result<Self> {
        let mut product = Self::zero(self.height, other.width);
        multiply_add(cx, &mut product.rows_mut(), &self.rows(), &other.rows())?;
        Ok(product)
    }

    /// For a single row v, the rows v, vT, …, vT^(count − 1): one by one if they are few, else by repeated squaring.
    pub fn krylov(&self, cx: &Context, t: &Self, count: usize) -> Result<Self> {
        if 4 * count < t.height {
            let mut vectors = vec![self.clone()];
            while vectors.len() < count {
                vectors.push(vectors[vectors.len() - 1].times(cx, t)?);
            }
            return Ok(Self::from_rows(&vectors.iter().map(Self::entries).collect::<Vec<_>>(), self.width));
        }
        let (mut vectors, mut power) = (self.clone(), t.clone());
        while vectors.height < count {
            if vectors.height > 1 {
                power = power.times(cx, &power)?;
            }
            let more = vectors.times(cx, &power)?;
            let rows: Vec<_> = vectors.rows().into_iter().chain(more.rows()).take(count).collect();
            vectors = Self::from_rows(&rows, self.width);
        }
        Ok(vectors)
    }

    /// The given columns of `rows`, which count as padded with zeros.
    pub fn gather(rows: &[&[u32]], columns: &[Run]) -> Self {
        let width = columns.iter().map(|run| run.len).sum();
        let mut entries = Vec::with_capacity(rows.len() * width);
        for (index, row) in rows.iter().enumerate() {
            for run in columns {
                match run.of(row) {
                    [entry] => entries.push(*entry),
                    part => entries.extend_from_slice(part),
                }
            }
            entries.resize((index + 1) * width, 0);
        }
        Self { height: rows.len(), width, entries }
    }

    /// The given columns as rows.
    pub fn transpose(&self, columns: impl ExactSizeIterator<Item = usize>) -> Self {
        let mut result = Self::zero(columns.len(), self.height);
        for (target, column) in result.rows_mut().into_iter().zip(columns) {
            for (entry, row) in target.iter_mut().zip(self.entries.chunks_exact(self.width)) {
                *entry = row[column];
            }
        }
        result
    }
}

/// Consecutive columns. The monomial order keeps like monomials together, so that rows can be copied in long pieces.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub start: usize,
    pub len: usize,
}

impl Run {
    /// Groups ascending indices.
    pub fn group(indices: impl IntoIterator<Item = usize>) -> Vec<Self> {
        let mut runs: Vec<Self> = Vec::new();
        for start in indices {
            match runs.last_mut() {
                Some(run) if run.start + run.len == start => run.len += 1,
                _ => runs.push(Self { start, len: 1 }),
            }
        }
        runs
    }

    /// As much of the run as `row` has.
    #[inline(always)]
    pub fn of(self, row: &[u32]) -> &[u32] {
        &row[self.start.min(row.len())..(self.start + self.len).min(row.len())]
    }
}

pub fn longest(rows: &[&[u32]]) -> usize {
    rows.iter().map(|row| row.len()).max().unwrap_or(0)
}
