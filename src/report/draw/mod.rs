//! Pictures of nets: a panel for the net itself, and one for each subnet that it calls.

mod dot;
mod figure;
mod layout;
mod notation;
mod route;
mod svg;

pub use dot::dot;
pub use figure::{Figure, subnets};
pub use svg::svg;
