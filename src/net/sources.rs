//! The files of a net.

/// Every file that was read for a net, and how each `href` resolved.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Sources {}
