//! Reading Singular scripts: their tokens, their names, and the arithmetic in them that needs checking.

mod arithmetic;
mod edits;
mod foreign;
mod guard;
mod lexer;
mod names;
mod plain;
mod polynomial;

pub use arithmetic::Fault;
pub use edits::Edits;
pub use foreign::{blame_language, no_ring};
pub use guard::{Site, guard};
pub use lexer::{Kind, Lexed, lex};
pub use names::{Names, statement};
pub use plain::declarations;
pub use polynomial::polynomial;
