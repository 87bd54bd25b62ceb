//! Between tokens and the kernel's polynomials and points.

use std::sync::Arc;

use super::arguments::{field, list, long, unfit};
use super::{Error, cache};
use crate::graded::{Exponent, Field, MAX_DEGREE, Point, Poly, Ring};
use crate::net::Value;
use crate::ssi::{self, store};
use crate::worker::singular::Task;

/// An `ideal` or `poly` object that the kernel can work with.
pub struct Ideal {
    source: Arc<ssi::Ring>,
    pub ring: Ring,
    pub generators: Arc<[Poly]>,
}

impl Ideal {
    pub fn read(task: &Task, token: &Value) -> Result<Arc<Self>, Error> {
        let Value::Object(object) = token else { return Err(unfit("an ideal", token)) };
        cache::get_or_make(&task.objects, token, || {
            let ideal = match store::read(&task.objects, object)?.into_plain() {
                ssi::Value::Ideal(ring, generators) => Self::convert(ring, &generators),
                ssi::Value::Poly(ring, poly) => Self::convert(ring, &[poly]),
                _ => return Err(unfit("an ideal", token)),
            };
            Ok((ideal.ok_or(Error::Declined)?, object.bytes as usize))
        })
    }

    fn convert(source: Arc<ssi::Ring>, generators: &[ssi::Poly]) -> Option<Self> {
        let weights: Vec<_> = source.weights()?.into_iter().map(|weight| weight as usize).collect();
        let ring = Ring { field: Field::new(source.prime()?)?, weights };
        if ring.variables() == 0 || ring.top_weight() > MAX_DEGREE {
            return None;
        }
        let poly = |f: &ssi::Poly| {
            let exponents = f.exponents.iter().map(|&e| Exponent::try_from(e).ok()).collect::<Option<Vec<_>>>()?;
            ring.poly(f.terms()?.map(|(coefficient, _)| coefficient).zip(exponents.chunks_exact(ring.variables())))
        };
        Some(Self { generators: generators.iter().map(poly).collect::<Option<_>>()?, source, ring })
    }

    /// The generators of another object, which must be of the same ring.
    fn sibling(&self, task: &Task, token: &Value) -> Result<Arc<[Poly]>, Error> {
        let other = Self::read(task, token)?;
        if other.ring != self.ring {
            return Err(Error::Usage("is given objects of different rings".to_owned()));
        }
        Ok(other.generators.clone())
    }

    pub fn poly(&self, task: &Task, token: &Value) -> Result<Poly, Error> {
        match &self.sibling(task, token)?[..] {
            [poly] => Ok(poly.clone()),
            _ => Err(unfit("a poly", token)),
        }
    }

    pub fn siblings(&self, task: &Task, tokens: &Value) -> Result<Vec<Arc<[Poly]>>, Error> {
        list(tokens)?.iter().map(|token| self.sibling(task, token)).collect()
    }

    fn export(&self, f: &Poly) -> ssi::Poly {
        let exponents: Vec<u32> = f.terms().flat_map(|(_, monomial)| monomial).map(|&e| e.into()).collect();
        let coefficients = f.terms().map(|(coefficient, _)| coefficient);
        ssi::Poly::from_terms(&self.source, coefficients.zip(exponents.chunks_exact(self.ring.variables())))
    }

    pub fn ideal(&self, generators: &[Poly]) -> ssi::Value {
        ssi::Value::Ideal(self.source.clone(), generators.iter().map(|f| self.export(f)).collect())
    }

    /// Singular has no matrix without rows, so that becomes one row of zeros.
    pub fn matrix(&self, rows: &[Vec<Poly>]) -> ssi::Value {
        let columns = self.ring.variables();
        let mut entries: Vec<_> = rows.iter().flatten().map(|f| self.export(f)).collect();
        entries.resize(entries.len().max(columns), self.export(&self.ring.zero(0)));
        ssi::Value::Matrix { ring: self.source.clone(), rows: rows.len().max(1), columns, entries }
    }

    /// Stores an ideal of this ring as the call's object number `index`, and remembers it for the calls that follow.
    pub fn write(&self, task: &Task, index: usize, generators: Vec<Poly>) -> Result<Value, Error> {
        let object = store::write(&task.objects, &format!("{}-{index}", task.prefix), &self.ideal(&generators))?;
        let (bytes, token) = (object.bytes as usize, Value::Object(object));
        let ideal = Self { source: self.source.clone(), ring: self.ring.clone(), generators: generators.into() };
        cache::insert(&task.objects, &token, Arc::new(ideal), bytes);
        Ok(token)
    }
}

/// A `Target` of dense.xpnet: a point, and a seed for the round that is aimed at it.
pub fn target_token(point: &Point, seed: i64) -> Value {
    let numbers = |f: &Vec<u32>| Value::list(f.iter().map(|&coefficient| Value::Long(coefficient.into())));
    let coordinates = Value::list(point.coordinates.iter().map(numbers));
    Value::record([("modulus", numbers(&point.modulus)), ("coordinates", coordinates), ("seed", Value::Long(seed))])
}

pub fn target(ring: &Ring, token: &Value) -> Result<(Point, i64), Error> {
    let residue = |number: &Value| Ok(long(number)?.rem_euclid(ring.field.prime().into()) as u32);
    let numbers = |f: &Value| list(f)?.iter().map(residue).collect::<Result<Vec<_>, Error>>();
    let modulus = numbers(field(token, "modulus")?)?;
    let coordinates = list(field(token, "coordinates")?)?.iter().map(numbers).collect::<Result<Vec<_>, _>>()?;
    if !matches!(modulus[..], [_, .., 1]) || coordinates.len() != ring.variables() {
        return Err(Error::Usage("is given a target that `examine` did not make for this ring".to_owned()));
    }
    Ok((Point { modulus, coordinates }, long(field(token, "seed")?)?))
}
