//! Finding a module's library, and loading it once.

use std::collections::HashMap;
use std::fmt::Write;
use std::fs::File;
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};

use super::session::{Session, Silence};
use super::{code, error, is_identifier, quoted};
use crate::net::{Failure, Module};
use crate::ssi::Value;

/// What one Singular process has loaded.
#[derive(Default)]
pub struct Libraries {
    /// By package: the checksum of the file, or `None` if it came from Singular's own path.
    loaded: HashMap<String, Option<u32>>,
    /// The folders on Singular's search path.
    folders: Vec<PathBuf>,
    /// The folders whose names Singular's path cannot hold, which it reaches through our descriptors.
    aliases: Vec<File>,
}

/// The package that Singular makes of a library file.
pub fn package(file: &str) -> String {
    let base = file.rsplit('/').next().unwrap_or(file);
    let stem = base.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').next().unwrap_or(base);
    stem.char_indices().map(|(i, c)| if i == 0 { c.to_ascii_uppercase() } else { c }).collect()
}

/// Where Singular looks for a library before its own folders.
pub fn user_folders() -> Vec<PathBuf> {
    let path = std::env::var_os("SINGULARPATH").unwrap_or_default();
    [".".into()].into_iter().chain(std::env::split_paths(&path)).collect()
}

fn text(path: &Path) -> Result<&str, Failure> {
    path.to_str().ok_or_else(|| error(format!("Singular cannot load from {}: the name is not UTF-8", path.display())))
}

impl Libraries {
    /// Loads what `module` needs, and returns the name by which to call its procedure.
    /// The session is [`Silence::Spent`] if it holds another library of the same name.
    pub async fn prepare(
        &mut self,
        session: &mut Session,
        module: &Module,
        folders: &[PathBuf],
    ) -> Result<String, Silence> {
        let (function, is_code) = (&module.function, module.code.is_some());
        if !is_code && !is_identifier(function) {
            return Err(error(format!("`{function}` cannot be the name of a Singular procedure")).into());
        }
        let file = format!("{}.lib", module.library.strip_suffix(".lib").unwrap_or(&module.library));
        let package = package(&file);
        let mut loads = String::new();
        if !self.plan(&file, folders, &mut loads)? {
            // A kernel command needs no library, and a <code> body may have a name that is none.
            let wanted = if is_code { "1".to_owned() } else { format!("!reservedName({})", quoted(function)) };
            let _ = write!(
                loads,
                "if ({wanted} && !defined(`{}`)) {{ load({}, \"try\"); }}",
                quoted(&package),
                quoted(&file)
            );
        }
        for named in code::libraries(module.code.as_deref().unwrap_or_default()) {
            self.plan(named, folders, &mut loads)?;
        }
        for port in module.inputs.iter().filter(|port| is_code && module.arguments.contains(&port.name)) {
            let ask = format!("@flowReply(@flowOut, list(0, reservedName({})));", quoted(&port.name));
            if matches!(session.run(&ask).await?[..], [Value::Int(1)]) {
                let name = &port.name;
                return Err(error(format!("the port `{name}` is a reserved word of Singular: rename it")).into());
            }
        }
        let statements =
            format!("{}{loads}@flowFind({}, {});", self.search(folders)?, quoted(&package), quoted(function));
        let reply = session.run(&statements).await?;
        let [Value::Int(has_library), Value::Int(in_library), Value::Int(elsewhere)] = reply[..] else {
            return Err(error("Singular did not say whether it knows the procedure").into());
        };
        if has_library != 0 {
            self.loaded.entry(package.clone()).or_insert(None);
        }
        match (is_code, in_library != 0, elsewhere != 0) {
            (true, ..) => Ok("@flowCode".into()),
            (_, true, _) => Ok(format!("{package}::{function}")),
            (_, _, true) => Ok(function.clone()),
            _ if has_library != 0 => Err(error(format!("the library {file} has no procedure `{function}`")).into()),
            _ => Err(error(format!(
                "the library {file} was not found beside the net, along -I or on Singular's path, \
                 and `{function}` is not a command of Singular"
            ))
            .into()),
        }
    }

    /// Adds the statements that load `file` from `folders`, and returns whether it is there. What it needs from
    /// them comes first and by its full name too, because Singular would prefer a file in the working directory.
    fn plan(&mut self, file: &str, folders: &[PathBuf], loads: &mut String) -> Result<bool, Silence> {
        let found = folders.iter().map(|folder| folder.join(file)).find(|path| path.is_file());
        let unreadable = |path: &Path, cause| error(format!("cannot read {}: {cause}", path.display()));
        let source = found.as_ref().map(|path| std::fs::read(path).map_err(|e| unreadable(path, e))).transpose()?;
        let checksum = source.as_deref().map(crc32fast::hash);
        match (self.loaded.get(&package(file)), found, source) {
            (Some(known), ..) if *known != checksum => return Err(Silence::Spent),
            (None, Some(path), Some(source)) => {
                self.loaded.insert(package(file), checksum);
                for needed in code::libraries(&String::from_utf8_lossy(&source)) {
                    self.plan(needed, folders, loads)?;
                }
                let _ = write!(loads, "load({}, \"with\");", quoted(text(&path)?));
            }
            _ => {}
        }
        Ok(checksum.is_some())
    }

    /// The statement that puts `folders` on the search path, for libraries whose names are computed.
    fn search(&mut self, folders: &[PathBuf]) -> Result<String, Failure> {
        if self.folders == folders {
            return Ok(String::new());
        }
        self.folders = folders.to_vec();
        self.aliases.clear();
        let mut path = Vec::new();
        for folder in folders {
            match folder.to_str().filter(|name| !name.contains([':', ';'])) {
                Some(name) => path.push(name.to_owned()),
                None => {
                    let Ok(alias) = File::open(folder) else { continue };
                    path.push(format!("/proc/{}/fd/{}", std::process::id(), alias.as_raw_fd()));
                    self.aliases.push(alias);
                }
            }
        }
        path.extend(std::env::var("SINGULARPATH"));
        Ok(format!("string @flowPath = system(\"setenv\", \"SINGULARPATH\", {});", quoted(&path.join(":"))))
    }
}
