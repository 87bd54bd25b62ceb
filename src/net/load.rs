//! From files to a checked workflow.

use std::path::{Path, PathBuf};

use super::{Diagnostics, Sources, Workflow};

pub fn load(_path: &Path, _include_dirs: &[PathBuf]) -> Result<Workflow, Diagnostics> {
    unimplemented!()
}

pub fn load_sources(_sources: &Sources) -> Result<Workflow, Diagnostics> {
    unimplemented!()
}

pub fn load_bundled(_name: &str) -> Result<Workflow, Diagnostics> {
    unimplemented!()
}
