//! The nets and Singular libraries that the binary carries.

use rust_embed::Embed;

/// The files of `workflows/`.
#[derive(Embed)]
#[folder = "workflows/"]
pub struct Workflows;

/// The Singular libraries of `singular-lib/`.
#[derive(Embed)]
#[folder = "singular-lib/"]
#[include = "*.lib"]
#[include = "*.sing"]
pub struct Libraries;
