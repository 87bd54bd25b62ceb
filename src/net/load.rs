//! From files to a checked workflow.

use std::path::{Path, PathBuf};

use super::diagnostic::Findings;
use super::sources::{Files, Origin};
use super::{Diagnostic, Diagnostics, Sources, Workflow, compile, read};

/// Loads a net from disk.
pub fn load(path: &Path, include_dirs: &[PathBuf]) -> Result<Workflow, Diagnostics> {
    open(Origin::Disk, path, include_dirs)
}

/// Loads a net of `workflows/`, such as `smooth.xpnet`, from the binary.
pub fn load_bundled(name: &str) -> Result<Workflow, Diagnostics> {
    open(Origin::Bundled, Path::new(name), &[])
}

/// Loads the same net again, whatever has become of its files.
pub fn load_sources(sources: &Sources) -> Result<Workflow, Diagnostics> {
    build(Files::recorded(sources.clone()))
}

/// Loads a net that includes nothing.
#[cfg(test)]
pub fn load_text(text: &str) -> Result<Workflow, Diagnostics> {
    let file = super::sources::File { name: "net.xpnet".into(), text: text.into(), includes: Default::default() };
    load_sources(&Sources { files: vec![file], library_dirs: vec![] })
}

fn open(origin: Origin, path: &Path, include_dirs: &[PathBuf]) -> Result<Workflow, Diagnostics> {
    build(Files::open(origin, path, include_dirs).map_err(|message| {
        let error = Diagnostic { file: path.display().to_string(), line: None, message };
        Diagnostics { errors: vec![error], warnings: vec![] }
    })?)
}

fn build(mut files: Files) -> Result<Workflow, Diagnostics> {
    let mut findings = Findings::default();
    let compiled =
        read::workflow(&mut files, &mut findings).and_then(|function| compile::workflow(&function, &mut findings));
    match compiled {
        Ok((name, net)) => {
            let sources = files.into_sources();
            Ok(Workflow { name, net, warnings: findings.warnings, library_dirs: sources.library_dirs.clone(), sources })
        }
        Err(rejection) => Err(findings.into_diagnostics(rejection)),
    }
}
