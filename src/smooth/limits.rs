//! The sizes past which an input is refused. `docs/command-line.md` states them.

/// Bytes of one script, included file or ssi file.
pub const MAX_BYTES: usize = 64 << 20;
/// Brackets and signs that are open at once in a script.
pub const MAX_NESTING: usize = 200;
/// Names that a script declares. Singular finds a name by walking through all of them.
pub const MAX_NAMES: usize = 20_000;
/// The degree of a generator, and a weight. Beyond it Singular's exponents may wrap around without a word.
pub const MAX_DEGREE: u64 = 32_767;
/// How often a script may include the same file, which ends a file that includes itself.
pub const MAX_INCLUSIONS: usize = 500;
