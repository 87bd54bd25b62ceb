//! What is asked about each input.

use serde::{Deserialize, Serialize};

use crate::net::Value;
use crate::worker::singular::random_seed;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    /// Race the methods
    #[default]
    Auto,
    /// Descend through charts, then apply the Jacobian criterion
    Hybrid,
    /// Cut down the locus where a projection ramifies
    Projection,
    /// The Jacobian criterion
    Jacobian,
}

impl Method {
    fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Hybrid => "hybrid",
            Self::Projection => "projection",
            Self::Jacobian => "jacobian",
        }
    }
}

/// The options of `singflow smooth` that bear on the mathematics.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Question {
    pub projective: bool,
    /// Empty unless given.
    pub weights: Vec<u16>,
    pub method: Method,
    pub codim_limit: u16,
    pub seed: u64,
    pub certify: bool,
    pub ideal: Option<String>,
    pub ambient: Option<String>,
    pub open: Option<String>,
}

impl Question {
    /// The codimension at which the paper's descent did best.
    pub const CODIM_LIMIT: u16 = 2;

    /// The token of type `Request`.
    pub(super) fn request(&self) -> Value {
        let weights = Value::list(self.weights.iter().map(|weight| Value::Long((*weight).into())));
        Value::record([("projective", self.projective.into()), ("weights", weights), ("certify", self.certify.into())])
    }

    /// The same in Singular's notation.
    pub(super) fn request_text(&self) -> String {
        let weights = self.weights.iter().map(u16::to_string).collect::<Vec<_>>().join(",");
        format!("list({},list({weights}),{})", u8::from(self.projective), u8::from(self.certify))
    }

    /// The token of type `Options`.
    pub(super) fn options(&self) -> Value {
        Value::record([
            ("method", self.method.name().into()),
            ("codim_limit", Value::Long(self.codim_limit.into())),
            ("seed", Value::Long(random_seed(self.seed).into())),
            ("certify", self.certify.into()),
        ])
    }
}

impl Default for Question {
    fn default() -> Self {
        Self {
            projective: false,
            weights: Vec::new(),
            method: Method::Auto,
            codim_limit: Self::CODIM_LIMIT,
            seed: 0,
            certify: false,
            ideal: None,
            ambient: None,
            open: None,
        }
    }
}
