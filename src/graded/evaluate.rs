//! Normal forms of polynomials and of module elements, by Horner's rule through the tables.

use super::context::{Context, Result};
use super::level::{Level, Tower};
use super::matrix::Matrix;
use super::poly::{Exponent, Poly};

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
    tower: &'a Tower,
    top: &'a Level,
    variables: Vec<u32>,
}

/// The normal forms of elements of the degree after the tower's last, which is `top`.
pub fn evaluate(cx: &Context, tower: &Tower, top: &Level, elements: &[Element]) -> Result<Matrix> {
    let mut horner = Horner { cx, tower, top, variables: Vec::new() };
    let mut terms = Vec::new();
    for (element, row) in elements.iter().zip(0..) {
        for &(generator, poly) in element {
            cx.spend_scalar(poly.len() * tower.weights.len())?;
            terms
                .extend(poly.terms().map(|(coefficient, monomial)| horner.term(row, coefficient, generator, monomial)));
        }
    }
    horner.sum(tower.height(), elements.len(), terms)
}

impl Horner<'_> {
    fn level(&self, degree: usize) -> &Level {
        self.tower.levels.get(degree).map_or(self.top, |level| level)
    }

    /// Multiplies the generator by the variables in turn, for as long as that is a mere look-up.
    fn term(&mut self, row: u32, coefficient: u32, generator: usize, monomial: &[Exponent]) -> Term {
        let mut degree = self.tower.shifts[generator];
        let generators = &self.level(degree).cells.generators;
        let mut cell = generators[generators.partition_point(|&(index, _)| index < generator)].1;
        for (variable, &exponent) in monomial.iter().enumerate() {
            for _ in 0..exponent {
                if let Some(index) = self.level(degree).index(cell) {
                    degree += self.tower.weights[variable];
                    cell = self.level(degree).cells.products[variable][index] as usize;
                } else {
                    self.variables.push(variable as u32);
                }
            }
        }
        Term { row, coefficient, degree: degree as u32, cell: cell as u32, end: self.variables.len() as u32 }
    }

    /// Sums terms, which come in the order of their rows, as f = Σ x·fₓ over their last variables x.
    fn sum(&self, degree: usize, height: usize, terms: Vec<Term>) -> Result<Matrix> {
        let (cx, level) = (self.cx, self.level(degree));
        cx.admit(height * level.dimension())?;
        cx.spend_scalar(terms.len() + height * level.dimension() / 8)?;
        let mut sums = Matrix::zero(height, level.dimension());
        let mut parts = vec![(Vec::new(), Vec::new()); self.tower.weights.len()];
        cx.instructions.vectorise(
            #[inline(always)]
            || {
                for term in terms {
                    let row = term.row as usize;
                    if term.degree as usize == degree {
                        level.add_cell(cx, sums.row_mut(row), term.coefficient, term.cell as usize);
                        continue;
                    }
                    let (rows, terms) = &mut parts[self.variables[term.end as usize - 1] as usize];
                    if rows.last() != Some(&row) {
                        rows.push(row);
                    }
                    terms.push(Term { row: rows.len() as u32 - 1, end: term.end - 1, ..term });
                }
            },
        );
        for (variable, (rows, terms)) in parts.into_iter().enumerate().filter(|(_, (rows, _))| !rows.is_empty()) {
            let factors = self.sum(degree - self.tower.weights[variable], rows.len(), terms)?;
            level.multiply_add(cx, variable, &factors.rows(), &mut sums.select_mut(&rows))?;
        }
        Ok(sums)
    }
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
            let mut images = Matrix::zero(source.dimension(), target.dimension());
            let mut rows = images.rows_mut().into_iter();
            let factors: Vec<_> = source.standard.iter().filter_map(|standard| standard.origin.factors()).collect();
            for group in factors.chunk_by(|a, b| a.0 == b.0) {
                let variable = group[0].0;
                let lower = &self.images[degree - ring.weights[variable]];
                let vectors: Vec<_> = group.iter().map(|&(_, of)| lower.row(of)).collect();
                target.multiply_add(
                    cx,
                    variable,
                    &vectors,
                    &mut rows.by_ref().take(group.len()).collect::<Vec<_>>(),
                )?;
            }
            self.images.push(images);
        }
        Ok(&self.images[degree])
    }
}
