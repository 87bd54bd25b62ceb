//! From an input file to tokens, and from tokens to a verdict and its evidence.

mod answer;
mod batch;
pub mod certificate;
mod choose;
mod evaluate;
pub mod files;
mod import;
mod input;
mod limits;
mod question;
mod refusal;
mod report;
mod script;

pub use answer::{Answer, Witness};
pub use batch::Batch;
pub use import::import;
pub use question::{Method, Question};
pub use report::{Conclusion, Report};
