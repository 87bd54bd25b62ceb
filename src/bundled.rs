//! The nets and Singular libraries that the binary carries.

use rust_embed::Embed;

/// The files of `workflows/`.
#[derive(Embed)]
#[folder = "workflows/"]
pub struct Workflows;

/// The Singular libraries that nets call. Those of the prompt and of the worker itself are carried where they are used.
#[derive(Embed)]
#[folder = "singular-lib/"]
#[include = "*.lib"]
#[include = "*.sing"]
#[exclude = "singflow.lib"]
#[exclude = "flow_worker.lib"]
pub struct Libraries;
