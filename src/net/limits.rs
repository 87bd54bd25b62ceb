//! The limits of size and nesting that docs/nets.md states.

/// Containers and records within one another. Comparing, printing and dropping a value recurse.
pub const MAX_VALUE_DEPTH: usize = 200;
