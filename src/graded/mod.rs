//! Dense linear algebra over F_p in graded rings: the projection test without a Gröbner engine.
//!
//! From the bottom up: `field`, `product` and `echelon` are the arithmetic; `cells`, `level`, `evaluate` and `step` keep
//! a graded quotient as multiplication tables; `quotient` and `monomial` read a Gröbner basis off them; `algebra`,
//! `univariate` and `point` find closed points; `cone`, `doubt`, `round` and `connected` are the steps of the test.

mod algebra;
mod cells;
mod cone;
mod connected;
mod context;
mod doubt;
mod echelon;
mod evaluate;
mod field;
mod level;
mod matrix;
mod monomial;
mod point;
mod poly;
mod product;
mod quotient;
mod round;
mod step;
#[cfg(test)]
mod tests;
mod univariate;

pub use cone::Cone;
pub use context::{Context, Limits, Stop};
pub use doubt::{Doubt, Finding};
pub use field::Field;
pub use point::Point;
pub use poly::{Exponent, MAX_DEGREE, Poly, Ring};
pub use product::{Instructions, measure};
pub use round::Round;
