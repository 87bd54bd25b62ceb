//! Node files, and the ssh command that starts an agent on one of their hosts.

use std::path::Path;
use std::process::Command;

use super::hosts::{Host, Launcher, variable};

pub fn read_nodefile(path: &Path) -> Result<Vec<Host>, String> {
    let text = std::fs::read_to_string(path)
        .map_err(|error| format!("cannot read the node file {}: {error}", path.display()))?;
    parse(&text).map_err(|cause| format!("{}:{cause}", path.display()))
}

fn parse(text: &str) -> Result<Vec<Host>, String> {
    let mut hosts: Vec<Host> = Vec::new();
    for (index, line) in text.trim_start_matches('\u{feff}').lines().enumerate() {
        let name = line.split('#').next().unwrap_or_default().trim();
        if name.is_empty() {
            continue;
        }
        // ssh hands the name to a shell if its configuration has a ProxyCommand, so `--` alone would not do.
        let plain = |part: &str| {
            !part.is_empty()
                && !part.starts_with('-')
                && part.chars().all(|c| c.is_ascii_alphanumeric() || "._-:".contains(c))
        };
        if !name.splitn(2, '@').all(plain) {
            return Err(format!("{}: {name:?} is not a host name; write one HOST or USER@HOST a line", index + 1));
        }
        match hosts.iter_mut().rfind(|host| host.name == name) {
            Some(host) => host.cores += 1,
            None => hosts.push(Host { name: name.to_owned(), cores: 1, launcher: Launcher::Ssh }),
        }
    }
    if hosts.is_empty() {
        return Err("1: the node file names no host".into());
    }
    Ok(hosts)
}

pub fn command(host: &Host, binary: &Path) -> Result<Command, String> {
    let ssh = variable("SINGFLOW_SSH").unwrap_or_else(|| "ssh".into());
    let words = shlex::split(&ssh).unwrap_or_default();
    let (program, options) = words.split_first().ok_or_else(|| format!("SINGFLOW_SSH={ssh} is not a command"))?;
    let binary = binary.to_str().and_then(|binary| shlex::try_quote(binary).ok());
    let binary = binary.ok_or("the path of singflow cannot be written in a shell command")?;
    let mut command = Command::new(program);
    command.args(options).args(["-T", "-o", "BatchMode=yes", "--", &host.name]).arg(format!("exec {binary} agent"));
    Ok(command)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_gets_a_worker_for_each_of_its_lines() {
        let hosts = parse("a\r\n# idle: c\nme@b.example  # big\n\na\n").unwrap();
        let hosts: Vec<_> = hosts.iter().map(|host| (host.name.as_str(), host.cores)).collect();
        assert_eq!(hosts, [("a", 2), ("me@b.example", 1)]);
    }

    #[test]
    fn options_and_shell_text_are_not_host_names() {
        for bad in ["-v", "me@-v", "a;b", "$(a)", "a b", "a@b@c", "@a"] {
            assert!(parse(&format!("good\n{bad}\n")).unwrap_err().starts_with("2: "), "{bad}");
        }
        assert!(parse("# nobody\n").is_err());
    }
}
