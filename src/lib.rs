//! Parallel computer algebra: Petri nets on pools of [Singular](https://www.singular.uni-kl.de) processes, and a fast
//! smoothness test for algebraic varieties.
//!
//! Most of singflow is used through the `singflow` command, or from Singular. From Rust, [`decide`] tests a variety:
//!
//! ```
//! use singflow::{Options, Verdict};
//!
//! let cone = "ring R = 0, (x,y,z), dp; ideal I = x^2 + y^2 - z^2;";
//! let Verdict::Singular { witness, .. } = singflow::decide(cone, &Options::default())? else { panic!("no vertex") };
//! assert_eq!(witness.point.unwrap(), ["0", "0", "0"]);
//!
//! let conic = singflow::decide(cone, &Options { projective: true, ..Options::default() })?;
//! assert!(matches!(conic, Verdict::Smooth { dimension: 1 }));
//! # Ok::<(), singflow::Error>(())
//! ```
#![warn(missing_docs)]

mod api;
mod bundled;
mod cli;
mod engine;
mod graded;
mod install;
mod net;
mod prompt;
mod report;
mod run;
mod smooth;
mod ssi;
mod text;
mod worker;

pub use api::{Error, Options, Verdict, decide};
pub use cli::main;
pub use smooth::Witness;
