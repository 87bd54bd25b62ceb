//! Values, types, the expression language and the `.xpnet` reader with its static checks.

mod bitset;
mod compile;
mod diagnostic;
mod encode;
mod expr;
pub mod generator;
mod limits;
mod load;
mod model;
mod module;
mod print;
mod read;
mod sources;
mod types;
mod value;

pub use bitset::Bitset;
pub use diagnostic::{Diagnostic, Diagnostics};
pub use expr::{EvalError, Expression, Program, Split, parse_value};
pub use limits::MAX_VALUE_DEPTH;
#[cfg(test)]
pub use load::load_text;
pub use load::{load, load_bundled, load_sources};
pub use model::{
    Body, Inlined, Input, Net, Output, Place, PlaceId, Settings, Source, Target, Terminal, Transition, Workflow,
};
pub use module::{Failure, FailureKind, Module, Outcome, Port};
pub use sources::Sources;
pub use types::Type;
pub use value::{Handle, Object, Value};
