//! Normal forms of polynomials and of module elements, by Horner's rule through the tables.

use super::cells::NONE;
use super::context::{Context, Result};
use super::level::{Level, Tower};
use super::matrix::Matrix;
use super::poly::Poly;
use super::product::multiply_add;

/// A homogeneous element of a free module: a sum of polynomials, each times the generator with this index.
pub type Element<'a> = Vec<(usize, &'a Poly)>;

/// A term of element `row`: a cell of degree `degree`, times variables that are still to be applied.
#[derive(Clone, Copy)]
struct Term {
    row: u32,
    coefficient: u32,
    degree: u32,
    cell: u32,
    /// Where those variables end in the list of all; the last one is applied last.
    end: u32,
}

struct Horner<'a> {
    cx: &'a Context<'a>,
    weights: &'a [usize],
    levels: Vec<&'a Level>,
    variables: Vec<u32>,
}

/// The normal forms of elements of the degree after the tower's last, which is `top`.
pub fn evaluate(cx: &Context, tower: &Tower, top: &Level, elements: &[Element]) -> Result<Matrix> {
    let levels = tower.levels.iter().map(|level| &**level).chain([top]).collect();
    let mut horner = Horner { cx, weights: &tower.weights, levels, variables: Vec::new() };
    let count: usize = elements.iter().flatten().map(|(_, poly)| poly.len()).sum();
    cx.admit(count * (tower.height() + 10))?;
    let mut terms = Vec::with_capacity(count);
    for (element, row) in elements.iter().zip(0..) {
        for &(generator, poly) in element {
            cx.spend_scalar(poly.len() * tower.height() * 4)?;
            let degree = tower.shifts[generator];
            let generators = &horner.levels[degree].cells.generators;
            let cell = generators[generators.partition_point(|&(index, _)| index < generator)].1;
            let start = Term { row, coefficient: 0, degree: degree as u32, cell: cell as u32, end: 0 };
            terms.extend(poly.words().map(|(coefficient, word)| horner.walk(Term { coefficient, ..start }, word)));
        }
    }
    horner.sum(tower.height(), elements.len(), terms)
}

impl Horner<'_> {
    /// Multiplies a term by variables in turn, for as long as that is a mere look-up.
    fn walk(&mut self, mut term: Term, mut word: &[u32]) -> Term {
        while let [variable, rest @ ..] = word
            && let Some(index) = self.levels[term.degree as usize].index(term.cell as usize)
        {
            term.degree += self.weights[*variable as usize] as u32;
            term.cell = self.levels[term.degree as usize].cells.products[*variable as usize][index];
            word = rest;
        }
        self.variables.extend(word.iter().copied());
        Term { end: self.variables.len() as u32, ..term }
    }

    /// Sums terms, which come in the order of their rows, as f = Σ x·fₓ over their last variables x.
    fn sum(&self, degree: usize, height: usize, mut terms: Vec<Term>) -> Result<Matrix> {
        let (cx, level) = (self.cx, self.levels[degree]);
        cx.admit(height * level.cells.len())?;
        cx.spend_scalar(4 * terms.len() + height * level.dimension() / 8)?;
        let mut parts = vec![(Vec::new(), Vec::new()); self.weights.len()];
        for term in terms.extract_if(.., |term| term.degree as usize != degree) {
            let (rows, terms) = &mut parts[self.variables[term.end as usize - 1] as usize];
            if rows.last() != Some(&(term.row as usize)) {
                rows.push(term.row as usize);
            }
            terms.push(Term { row: rows.len() as u32 - 1, end: term.end - 1, ..term });
        }
        let mut sums = sum_cells(cx, level, height, terms)?;
        for (variable, (rows, terms)) in parts.into_iter().enumerate().filter(|(_, (rows, _))| !rows.is_empty()) {
            let factors = self.sum(degree - self.weights[variable], rows.len(), terms)?;
            level.multiply_add(cx, variable, &factors.rows(), &mut sums.select_mut(&rows))?;
        }
        Ok(sums)
    }
}

/// Sums terms that are cells of this level.
fn sum_cells(cx: &Context, level: &Level, height: usize, mut terms: Vec<Term>) -> Result<Matrix> {
    let add = |matrix: &mut Matrix, term: &Term, column: usize| {
        let entry = &mut matrix.row_mut(term.row as usize)[column];
        *entry = cx.field.add(*entry, term.coefficient);
    };
    let mut sums = Matrix::zero(height, level.dimension());
    terms.retain(|term| level.index(term.cell as usize).map(|index| add(&mut sums, term, index)).is_none());
    if !terms.is_empty() {
        let (mut columns, mut table) = (vec![NONE; level.cells.len()], Vec::new());
        for term in &terms {
            if columns[term.cell as usize] == NONE {
                columns[term.cell as usize] = table.len() as u32;
                table.push(level.row(term.cell as usize));
            }
        }
        let mut factors = Matrix::zero(height, table.len());
        terms.iter().for_each(|term| add(&mut factors, term, columns[term.cell as usize] as usize));
        multiply_add(cx, &mut sums.rows_mut(), &factors.rows(), &table)?;
    }
    Ok(sums)
}

/// A linear map from a quotient ring to a module that commutes with the variables, tabulated degree by degree.
pub struct Multiplication {
    /// The degree of the image of 1.
    shift: usize,
    /// For each degree of the ring, the images of its standard monomials.
    images: Vec<Matrix>,
}

impl Multiplication {
    /// a ↦ a·v, for a vector v of degree `shift`.
    pub fn by(vector: Matrix, shift: usize) -> Self {
        Self { shift, images: vec![vector] }
    }

    /// Forgets the degrees from `degree` on, in which the ring's standard monomials have changed.
    pub fn forget(&mut self, degree: usize) {
        self.images.truncate(degree.max(1));
    }

    /// The matrix in one degree of the ring. Both towers must reach far enough.
    pub fn matrix(&mut self, cx: &Context, ring: &Tower, module: &Tower, degree: usize) -> Result<&Matrix> {
        for degree in self.images.len()..=degree {
            let (source, target) = (&ring.levels[degree], &module.levels[degree + self.shift]);
            let held: usize = self.images.iter().map(|matrix| matrix.entries().len()).sum();
            // There may be one such map for each variable.
            cx.admit((held + source.dimension() * target.dimension()) * ring.weights.len() / 2)?;
            let mut images = Matrix::zero(source.dimension(), target.dimension());
            let mut rows = images.rows_mut().into_iter();
            for (variable, factors) in source.by_last_variable() {
                let lower = &self.images[degree - ring.weights[variable]];
                let vectors: Vec<_> = factors.iter().map(|&factor| lower.row(factor)).collect();
                let mut targets: Vec<_> = rows.by_ref().take(vectors.len()).collect();
                target.multiply_add(cx, variable, &vectors, &mut targets)?;
            }
            self.images.push(images);
        }
        Ok(&self.images[degree])
    }

    /// The images of a few vectors, without the matrix of their degree.
    pub fn apply(&mut self, cx: &Context, ring: &Tower, module: &Tower, degree: usize, of: &Matrix) -> Result<Matrix> {
        if degree == 0 {
            return of.times(cx, &self.images[0]);
        }
        let target = &module.levels[degree + self.shift];
        let mut images = Matrix::zero(of.height(), target.dimension());
        let mut start = 0;
        for (variable, factors) in ring.levels[degree].by_last_variable() {
            let lower = self.matrix(cx, ring, module, degree - ring.weights[variable])?;
            let table: Vec<_> = factors.iter().map(|&factor| lower.row(factor)).collect();
            let coefficients: Vec<_> = of.rows().iter().map(|row| &row[start..][..table.len()]).collect();
            let mut sums = Matrix::zero(of.height(), lower.width());
            multiply_add(cx, &mut sums.rows_mut(), &coefficients, &table)?;
            target.multiply_add(cx, variable, &sums.rows(), &mut images.rows_mut())?;
            start += table.len();
        }
        Ok(images)
    }
}
