//! Runs the commands that `README.md` and `docs/` show.
//!
//! The blocks of a page run in order, in a folder that holds a copy of `examples/` and `workflows/`:
//!
//! - In a `console` block each `$ command` must succeed. The lines after it, if any, are its output, where `...`
//!   stands for any text.
//! - A `singular` block must run without an error, and print the text of each `//-> text` line.
//! - A block with `file=NAME` is written to that file. Other blocks, and those with `norun`, are left alone.

mod common;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

#[test]
fn the_commands_of_the_manual_do_what_it_says() {
    let faults: Vec<_> =
        pages().iter().filter_map(|page| Some(format!("{}: {}", page.display(), run(page).err()?))).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn the_links_of_the_manual_lead_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split("```").step_by(2).flat_map(|part| part.split('`').step_by(2)).collect::<String>();
        for target in prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next()) {
            assert!(
                target.contains("://") || page.with_file_name(target).exists() || target.is_empty(),
                "{}: {target}",
                page.display()
            );
        }
    }
}

#[test]
fn dots_stand_for_any_text() {
    assert!(matches("a ... s)\n...\nz", "a 0.1 s)\nz") && matches("a\n...\nz", "a\nb\nc\nz") && matches("a\n...", "a"));
    assert!(!matches("a ... s)", "b 0.1 s)") && !matches("a...", "a\nb") && !matches("a", "a\nb"));
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(common::checkout("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain(["README.md", "examples/nets/README.md"].map(common::checkout))
        .collect()
}

fn run(page: &Path) -> Result<(), String> {
    let shell = Shell::new();
    let text = fs::read_to_string(page).unwrap();
    let mut lines = text.lines();
    while let Some(info) = lines.find_map(|line| line.trim_start().strip_prefix("```")) {
        let block: Vec<_> = lines.by_ref().take_while(|line| line.trim() != "```").collect();
        let words: Vec<_> = info.split_whitespace().collect();
        match words[..] {
            _ if words.contains(&"norun") => {}
            [_, option] if option.starts_with("file=") => shell.write(&option["file=".len()..], &block),
            ["console"] => shell.console(&block)?,
            ["singular"] => shell.singular(&block)?,
            _ => {}
        }
    }
    Ok(())
}

/// Whether `output` has the lines of `expected`.
fn matches(expected: &str, output: &str) -> bool {
    fn lines(expected: &[&str], output: &[&str]) -> bool {
        match expected {
            [] => output.is_empty(),
            [first, rest @ ..] if first.trim() == "..." => {
                (0..=output.len()).any(|skipped| lines(rest, &output[skipped..]))
            }
            [first, rest @ ..] => {
                !output.is_empty() && line(first.trim_end(), output[0].trim_end()) && lines(rest, &output[1..])
            }
        }
    }
    fn line(expected: &str, output: &str) -> bool {
        let Some((start, rest)) = expected.split_once("...") else { return expected == output };
        output
            .strip_prefix(start)
            .is_some_and(|tail| (0..=tail.len()).filter_map(|at| tail.get(at..)).any(|tail| line(rest, tail)))
    }
    lines(&expected.trim_end().lines().collect::<Vec<_>>(), &output.trim_end().lines().collect::<Vec<_>>())
}

struct Shell(tempfile::TempDir);

impl Shell {
    fn new() -> Self {
        let shell = Self(tempfile::tempdir().unwrap());
        let (bin, singular) = (shell.0.path().join(".bin"), common::singular_path());
        fs::create_dir(&bin).unwrap();
        std::os::unix::fs::symlink(common::singflow().get_program(), bin.join("singflow")).unwrap();
        if singular.is_absolute() {
            std::os::unix::fs::symlink(singular, bin.join("Singular")).unwrap();
        }
        let mut copy = Command::new("cp");
        assert!(
            copy.arg("-r")
                .args(["examples", "workflows"].map(common::checkout))
                .arg(shell.0.path())
                .status()
                .unwrap()
                .success()
        );
        shell
    }

    fn write(&self, name: &str, block: &[&str]) {
        fs::create_dir_all(self.0.path().join(name).parent().unwrap()).unwrap();
        common::write(self.0.path(), name, block.join("\n") + "\n");
    }

    /// Standard output and standard error together.
    fn execute(&self, command: &str) -> Result<String, String> {
        let start =
            "exec 2>&1; export PATH=$PWD/.bin:$PATH XDG_DATA_HOME=$PWD/.data; export SINGULARPATH=$(singflow lib-dir)";
        let mut bash = Command::new("bash");
        let output = bash
            .arg("-c")
            .arg(format!("{start}\n{command}"))
            .current_dir(self.0.path())
            .stdin(Stdio::null())
            .output()
            .unwrap();
        let printed = common::stdout(&output);
        if output.status.success() {
            Ok(printed)
        } else {
            Err(format!("`{command}` ended with {}:\n{printed}", output.status))
        }
    }

    fn console(&self, block: &[&str]) -> Result<(), String> {
        for session in block.chunk_by(|_, next| !next.starts_with("$ ")) {
            let length = 1 + session.iter().take_while(|line| line.ends_with('\\')).count();
            let (command, expected) = (session[..length].join("\n"), session[length..].join("\n"));
            let output = self.execute(command.strip_prefix("$ ").ok_or(format!("`{command}` lacks its `$ `"))?)?;
            if !expected.trim().is_empty() && !matches(&expected, &output) {
                return Err(format!("`{command}` printed\n{output}and not\n{expected}"));
            }
        }
        Ok(())
    }

    fn singular(&self, block: &[&str]) -> Result<(), String> {
        self.write(".block.sing", block);
        let output = self.execute("Singular -q -t --no-rc .block.sing")?;
        let mut promised = block.iter().filter_map(|line| Some(line.split_once("//->")?.1.trim()));
        if output.lines().any(|line| line.starts_with("   ? ")) || !promised.all(|text| output.contains(text)) {
            return Err(format!("{}\nprinted\n{output}", block.join("\n")));
        }
        Ok(())
    }
}
