//! Copies the Singular libraries of a run into its directory, so that editing the originals changes nothing.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path};

use super::Error;
use crate::bundled::Libraries;
use crate::net::{Body, Module, Net, Workflow};
use crate::worker::singular::user_folders;

/// What a string in Singular code ends with if it may name more code.
const CODE: [&str; 3] = [".lib", ".sing", ".so"];

pub fn write_bundled(folder: &Path) -> Result<(), Error> {
    Libraries::iter().try_for_each(|name| match Libraries::get(&name) {
        Some(file) => write(&folder.join(&*name), &file.data),
        None => Ok(()),
    })
}

/// Copies the user's libraries that `workflow` names, and those that they name in turn.
pub fn copy_named(workflow: &Workflow, folder: &Path) -> Result<(), Error> {
    // A bundled net has no folders, and no library of the user's may take the place of its own.
    if workflow.library_dirs.is_empty() {
        return Ok(());
    }
    let folders = [workflow.library_dirs.clone(), user_folders()].concat();
    let mut wanted = Vec::new();
    for_each_module(&workflow.net, &mut |module| {
        wanted.push(format!("{}.lib", module.library.trim_end_matches(".lib")));
        wanted.extend(module.code.iter().flat_map(|code| named_files(code)));
    });
    let mut seen = BTreeSet::new();
    while let Some(name) = wanted.pop() {
        if seen.insert(name.clone())
            && let Some(content) = folders.iter().find_map(|dir| fs::read(dir.join(&name)).ok())
        {
            if Path::new(&name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir)) {
                write(&folder.join(name), &content)?;
            } else {
                tracing::warn!("{name} is not copied to the run directory, so editing it would change a resumed run");
            }
            wanted.extend(named_files(&String::from_utf8_lossy(&content)));
        }
    }
    Ok(())
}

pub fn for_each_module(net: &Net, visit: &mut impl FnMut(&Module)) {
    for transition in &net.transitions {
        match &transition.body {
            Body::Module(module) => visit(module),
            Body::Net(net) => for_each_module(net, visit),
            Body::Expression(_) => {}
        }
    }
}

/// A name too many does no harm, so this need not tell strings from the text between them.
fn named_files(code: &str) -> impl Iterator<Item = String> {
    code.split('"').filter(|text| CODE.iter().any(|ending| text.ends_with(ending))).map(str::to_owned)
}

fn write(path: &Path, content: &[u8]) -> Result<(), Error> {
    let again = |_| path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, content));
    fs::write(path, content).or_else(again).map_err(Error::writing(path))
}
