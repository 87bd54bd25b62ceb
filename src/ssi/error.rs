//! Why bytes are not an ssi value, or a value cannot be written.

use super::MAX_DEPTH;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the ssi data is truncated: it ends in the middle of a value")]
    Truncated,
    #[error("the ssi data is damaged at byte {offset}: expected {expected}")]
    Damaged { offset: usize, expected: &'static str },
    #[error("the ssi data is nested more than {MAX_DEPTH} deep")]
    TooDeep,
    #[error("this ssi data has version {0}, and only versions 13 to 15 (Singular 4.3 and 4.4) can be read")]
    Version(i64),
    #[error("ssi cannot carry {0}")]
    Unsupported(String),
}
