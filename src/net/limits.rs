//! The limits of size and nesting that docs/nets.md states.

use super::diagnostic::{Position, Rejection};

/// The bytes of a net's files, each counted as often as it is included.
pub const MAX_NET_BYTES: usize = 64 << 20;

/// Places and transitions, once templates and inlined nets are expanded.
pub const MAX_NODES: usize = 1_000_000;

/// A name, or the path of a property. Each is copied and compared many times.
pub const MAX_NAME_BYTES: usize = 1024;

/// XML elements within one another, in one file.
pub const MAX_XML_DEPTH: usize = 256;

/// Functions, includes, structs and properties within one another.
pub const MAX_NET_DEPTH: usize = 64;

/// Struct types within one another. A JSON reader must be able to take the stored form of a type.
pub const MAX_STRUCT_DEPTH: usize = 24;

/// The fields of a record, with those of the records in it.
pub const MAX_FIELDS: usize = 4096;

/// Brackets, prefix operators and right-grouping operators within one another.
pub const MAX_EXPRESSION_DEPTH: usize = 500;

/// Containers and records within one another, as an expression builds them.
pub const MAX_NESTING: usize = 100;

/// The depth of any value: records around containers around what a worker returned.
/// Comparing, printing and dropping a value recurse.
pub const MAX_VALUE_DEPTH: usize = 2 * MAX_NESTING;

pub const MAX_BIGINT_BITS: u64 = 1 << 20;

/// What one evaluation, or all of loading, may build or inspect; roughly in bytes.
const MAX_WORK: usize = 1 << 29;

/// Bounds time and memory where a short text can ask for much of them, as by repeated doubling.
#[derive(Debug)]
pub struct Fuel(usize);

impl Default for Fuel {
    fn default() -> Self {
        Self(MAX_WORK)
    }
}

impl Fuel {
    /// To be called before the work is done.
    pub fn spend(&mut self, amount: usize) -> Result<(), String> {
        match self.0.checked_sub(amount) {
            Some(rest) => self.0 = rest,
            None => {
                self.0 = 0;
                return Err(format!("too large: this takes more than the limit of {} MiB", MAX_WORK >> 20));
            }
        }
        Ok(())
    }

    pub fn is_spent(&self) -> bool {
        self.0 == 0
    }
}

pub fn nested_too_deep(at: &Position) -> Rejection {
    Rejection::Fatal(
        at.says(format!("functions, structs, properties or includes are nested more than {MAX_NET_DEPTH} deep")),
    )
}
