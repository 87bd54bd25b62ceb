//! Finite algebras as commuting matrices, and their closed points.

use rustc_hash::FxHashMap;

use super::context::{Context, Result};
use super::echelon::kernel;
use super::matrix::Matrix;
use super::monomial::{Monomial, divides};
use super::point::Point;
use super::quotient::Quotient;
use super::univariate::{Factors, Univariate, divide, plus};

/// The coordinate ring of finitely many points of a cone, with the matrix of each variable.
pub struct Algebra {
    variables: Vec<Matrix>,
}

/// A vector v, an element T, the least polynomial that has T kill v, and v, vT, vT², … up to its degree.
struct Orbit {
    minimal: Univariate,
    vectors: Matrix,
}

impl Algebra {
    /// The slice on which variable `chart` is 1 and all later ones are 0; `None` if it is empty. The quotient must be
    /// complete and the slice finite. In reverse lexicographic order both substitutions keep a Gröbner basis one.
    pub fn slice(cx: &Context, quotient: &mut Quotient, chart: usize) -> Result<Option<Self>> {
        let ring = quotient.ring.clone();
        let on_chart = |monomial: &Monomial| monomial[chart + 1..].iter().all(|&exponent| exponent == 0);
        let leads: Vec<_> = quotient.leads.iter().filter(|lead| on_chart(lead)).cloned().collect();
        let is_standard = |monomial: &Monomial| !leads.iter().any(|lead| divides(lead, monomial));
        // Times this power of the chart's variable, a monomial is standard just if it is so on the slice.
        let mut one = vec![0; ring.variables()];
        one[chart] = leads.iter().map(|lead| lead[chart]).max().unwrap_or(0);
        if !is_standard(&one) {
            return Ok(None);
        }
        let mut index = FxHashMap::from_iter([(one[..chart].to_vec(), 0)]);
        let mut basis = vec![one];
        let mut done = 0;
        while done < basis.len() {
            cx.admit(basis.len().pow(2) * (ring.variables() + 4))?;
            cx.spend_scalar(chart * leads.len())?;
            for variable in 0..chart {
                let mut multiple = basis[done].clone();
                multiple[variable] += 1;
                if !index.contains_key(&multiple[..chart]) && is_standard(&multiple) {
                    index.insert(multiple[..chart].to_vec(), basis.len());
                    basis.push(multiple);
                }
            }
            done += 1;
        }

        let degrees: Vec<_> = basis.iter().map(|monomial| ring.degree(monomial)).collect();
        let top = degrees.iter().max().unwrap_or(&0) + ring.weights[..chart].iter().max().unwrap_or(&0);
        quotient.reach(cx, top)?;
        // For each degree, the standard monomials that have a place in the basis, and that place.
        let place = |(position, monomial): (usize, &Monomial)| {
            let high = monomial[chart] >= basis[0][chart] && on_chart(monomial);
            Some((position, *index.get(&monomial[..chart]).filter(|_| high)?))
        };
        let places: Vec<Vec<_>> =
            (0..=top).map(|d| quotient.basis(d).iter().enumerate().filter_map(place).collect()).collect();
        let mut variables = vec![Matrix::zero(basis.len(), basis.len()); ring.variables()];
        variables[chart] = Matrix::identity(basis.len());
        for (degree, sources) in places.iter().enumerate() {
            for &(position, row) in sources.iter().filter(|&&(_, row)| degrees[row] == degree) {
                for (variable, matrix) in variables[..chart].iter_mut().enumerate() {
                    let higher = degree + ring.weights[variable];
                    let level = &quotient.tower.levels[higher];
                    cx.spend_scalar(level.dimension())?;
                    let cell = level.cells.products[variable][position] as usize;
                    for &(position, column) in &places[higher] {
                        matrix.row_mut(row)[column] = match level.index(cell) {
                            Some(index) => u32::from(index == position),
                            None => level.row(cell).get(position).copied().unwrap_or(0),
                        };
                    }
                }
            }
        }
        Ok(Some(Self { variables }))
    }

    fn dimension(&self) -> usize {
        self.variables[0].height()
    }

    /// Up to `count` points, those of low degree first; of a degree above `easy` only for want of others.
    pub fn points(&self, cx: &Context, count: usize, easy: usize) -> Result<Vec<Point>> {
        let element = self.random_element(cx, 1)?;
        let orbit = Orbit::of(cx, &Matrix::random(cx, 1, self.dimension()), &element)?;
        let mut factors = Factors::of(cx, &orbit.minimal)?;
        let mut points = Vec::new();
        while !factors.is_exhausted() && points.len() < count && (points.is_empty() || factors.degree < easy) {
            for factor in factors.next_degree(cx)?.into_iter().take(count - points.len()) {
                points.extend(self.isolate(cx, orbit.killed_by(cx, &factor)?, element.clone(), factor)?);
            }
        }
        Ok(points)
    }

    /// A polynomial of this degree in the variables.
    fn random_element(&self, cx: &Context, degree: usize) -> Result<Matrix> {
        let field = cx.field;
        let mut sum = Matrix::zero(self.dimension(), self.dimension());
        for step in 0..degree {
            cx.spend_scalar(sum.entries().len() * self.variables.len() / 4)?;
            if step > 0 {
                sum = sum.times(cx, &self.random_element(cx, 1)?)?;
            }
            for variable in &self.variables {
                field.add_multiple(sum.entries_mut(), cx.random_residue(), variable.entries());
            }
        }
        Ok(sum)
    }

    /// Given a vector that an irreducible polynomial in `element` kills, finds a point of its support. Passing to ever
    /// smaller submodules sheds other points and nilpotents, until every variable acts as a polynomial in the element.
    fn isolate(
        &self,
        cx: &Context,
        mut vector: Matrix,
        mut element: Matrix,
        mut modulus: Univariate,
    ) -> Result<Option<Point>> {
        let n = self.variables.len();
        for attempt in 0..n + 40 {
            let degree = modulus.len() - 1;
            let images = self.variables.iter().map(|x| vector.times(cx, x)).collect::<Result<Vec<_>>>()?;
            let powers = vector.krylov(cx, &element, degree)?;
            let rows: Vec<_> = images.iter().map(|image| image.row(0)).chain(powers.rows()).collect();
            let solutions = kernel(cx, &Matrix::from_rows(&rows, self.dimension()))?;
            if solutions.height() == n {
                let coordinate = |row: &[u32]| plus(cx, Vec::new(), cx.field.neg(1), &row[n..]);
                return Ok(Some(Point {
                    modulus,
                    coordinates: solutions.rows().into_iter().map(coordinate).collect(),
                }));
            }
            // A tiny field may have no linear form that tells the points apart.
            element = self.random_element(cx, (1 + attempt / 2).min(8))?;
            let orbit = Orbit::of(cx, &vector, &element)?;
            let mut factors = Factors::of(cx, &orbit.minimal)?;
            modulus = loop {
                if let Some(factor) = factors.next_degree(cx)?.pop() {
                    break factor;
                }
            };
            vector = orbit.killed_by(cx, &modulus)?;
        }
        Ok(None)
    }
}

impl Orbit {
    fn of(cx: &Context, vector: &Matrix, element: &Matrix) -> Result<Self> {
        // On a fat point the least polynomial is far shorter than the dimension, which bounds it.
        let mut count = 8;
        loop {
            count = if count < 64 && 8 * count < element.height() { 2 * count } else { element.height() + 1 };
            let vectors = vector.krylov(cx, element, count)?;
            let descending: Vec<_> = vectors.rows().into_iter().rev().collect();
            // The last relation in the kernel's basis is monic and of least degree.
            if let Some(relation) = kernel(cx, &Matrix::from_rows(&descending, vectors.width()))?.rows().last() {
                let least: Vec<_> = relation.iter().rev().copied().collect();
                return Ok(Self { minimal: plus(cx, Vec::new(), 1, &least), vectors });
            }
        }
    }

    /// A non-zero multiple of the vector that this factor of the least polynomial kills.
    fn killed_by(&self, cx: &Context, factor: &[u32]) -> Result<Matrix> {
        let cofactor = divide(cx, self.minimal.clone(), factor).0;
        Matrix::from_rows(&[&cofactor], cofactor.len()).times(cx, &self.vectors)
    }
}
