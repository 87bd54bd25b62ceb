//! Reduced echelon forms, built by halving so that nearly all the work is matrix products.

use super::context::{Context, Result};
use super::matrix::{Matrix, Run, longest};
use super::product::multiply_add;

/// So few rows are eliminated one by one.
const FEW_ROWS: usize = 8;

/// A space of relations among columns, solved for the *last* column of each: that is its leading monomial.
#[derive(Clone)]
pub struct Echelon {
    /// Ascending.
    pub pivots: Vec<usize>,
    /// The other columns, ascending.
    pub free: Vec<usize>,
    /// Row i is the combination of earlier free columns that pivot i equals.
    pub tails: Matrix,
}

impl Echelon {
    /// No relations yet.
    pub fn new(width: usize) -> Self {
        Self { pivots: Vec::new(), free: (0..width).collect(), tails: Matrix::zero(0, width) }
    }

    pub fn of(cx: &Context, rows: &[&[u32]], width: usize) -> Result<Self> {
        if rows.len() <= FEW_ROWS {
            cx.spend_scalar(rows.len() * width)?;
            return Ok(Self::eliminate(cx, Matrix::from_rows(rows, width)));
        }
        let (first, second) = rows.split_at((rows.len() / 2).next_multiple_of(FEW_ROWS));
        let mut echelon = Self::of(cx, first, width)?;
        echelon.absorb(cx, second)?;
        Ok(echelon)
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// Rewrites rows in the free columns, modulo the relations. Short rows stay short.
    pub fn project(&self, cx: &Context, rows: &[&[u32]]) -> Result<Matrix> {
        let width = longest(rows);
        let reached = |columns: &[usize]| Run::group(columns.iter().copied().take_while(|&column| column < width));
        let mut result = Matrix::gather(rows, &reached(&self.free));
        let factors = Matrix::gather(rows, &reached(&self.pivots));
        let tails: Vec<_> = (0..factors.width()).map(|index| self.tail(index)).collect();
        multiply_add(cx, &mut result.rows_mut(), &factors.rows(), &tails)?;
        Ok(result)
    }

    /// The tail of a pivot, without the zeros that stand for later columns.
    pub fn tail(&self, index: usize) -> &[u32] {
        &self.tails.row(index)[..self.pivots[index] - index]
    }

    /// Adds relations, and returns by how much the rank grew.
    pub fn absorb(&mut self, cx: &Context, rows: &[&[u32]]) -> Result<usize> {
        if self.free.is_empty() {
            return Ok(0);
        }
        let projected = (self.rank() > 0).then(|| self.project(cx, rows)).transpose()?;
        let mut rows = projected.as_ref().map_or_else(|| rows.to_vec(), Matrix::rows);
        rows.retain(|row| row.iter().any(|&entry| entry != 0));
        if rows.is_empty() {
            return Ok(0);
        }
        let new = Self::of(cx, &rows, self.free.len())?;
        let old = new.project(cx, &self.tails.rows())?;
        let mut solved: Vec<_> = self.pivots.iter().copied().zip(old.rows()).collect();
        solved.extend(new.pivots.iter().map(|&index| self.free[index]).zip(new.tails.rows()));
        solved.sort_by_key(|&(pivot, _)| pivot);
        let (pivots, tails): (_, Vec<_>) = solved.into_iter().unzip();
        let free: Vec<_> = new.free.iter().map(|&index| self.free[index]).collect();
        *self = Self { pivots, tails: Matrix::from_rows(&tails, free.len()), free };
        Ok(new.rank())
    }

    /// Gauss–Jordan elimination.
    fn eliminate(cx: &Context, mut matrix: Matrix) -> Self {
        let (field, width) = (cx.field, matrix.width());
        let mut rows = matrix.rows_mut();
        let mut found = Vec::new();
        cx.instructions.vectorise(
            #[inline(always)]
            || {
                for index in 0..rows.len() {
                    let Some(pivot) = rows[index].iter().rposition(|&entry| entry != 0) else { continue };
                    let row = std::mem::take(&mut rows[index]);
                    // Whole vectors are quicker than a ragged end, and the entries past the pivot are zero.
                    let used = (pivot + 1).next_multiple_of(16).min(width);
                    // With −1 at the pivot, the rest of the row is its tail.
                    let scale = field.neg(field.inverse(row[pivot]));
                    field.scale_row(&mut row[..used], scale);
                    for other in rows.iter_mut().filter(|other| !other.is_empty()) {
                        let factor = other[pivot];
                        field.add_multiple(other, factor, &row[..used]);
                    }
                    rows[index] = row;
                    found.push((pivot, index));
                }
            },
        );
        found.sort_unstable();
        let (pivots, rows): (Vec<_>, Vec<_>) = found.iter().map(|&(pivot, index)| (pivot, matrix.row(index))).unzip();
        let mut free = Vec::with_capacity(width);
        let mut start = 0;
        for &pivot in pivots.iter().chain([&width]) {
            free.extend(start..pivot);
            start = pivot + 1;
        }
        Self { tails: Matrix::gather(&rows, &Run::group(free.iter().copied())), pivots, free }
    }
}

/// A basis of the v with v·matrix = 0. The first non-zero entries of its rows are 1, stand in ascending columns, and
/// are alone there.
pub fn kernel(cx: &Context, matrix: &Matrix) -> Result<Matrix> {
    let mut echelon = Echelon::new(matrix.height());
    // Most maps here are injective, which a few more columns than rows will show. The last ones say the most.
    let mut end = matrix.width();
    while end > 0 && !echelon.free.is_empty() {
        let count = if echelon.rank() == 0 { matrix.height() + FEW_ROWS } else { matrix.height().max(64) };
        let start = end.saturating_sub(count);
        echelon.absorb(cx, &matrix.transpose(start..end).rows())?;
        end = start;
    }
    let mut basis = Matrix::zero(echelon.free.len(), matrix.height());
    for (index, row) in basis.rows_mut().into_iter().enumerate() {
        row[echelon.free[index]] = 1;
        for (tail, &pivot) in echelon.pivots.iter().enumerate() {
            row[pivot] = echelon.tails.row(tail)[index];
        }
    }
    Ok(basis)
}
