//! Pictures of nets: a panel for the net itself, and one for each subnet that it calls.

mod dot;
mod figure;
mod layout;
mod svg;

pub use dot::dot;
pub use figure::Figure;
pub use svg::svg;
