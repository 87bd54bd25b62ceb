//! `singflow smooth` from the outside: the files that it takes and refuses, and what it prints.

#[path = "../common/mod.rs"]
mod common;

mod batches;
mod misreading;
mod options;
mod output;
mod refusals;
mod rings;
mod saved;

use std::path::Path;
use std::process::Output;

use serde_json::Value;
use tempfile::TempDir;

const PLANE: &str = "ring r = 0, (x,y), dp;\n";
const CUSP: &str = "ring r = 0, (x,y), dp;\nideal I = y2 - x3;\n";
const CIRCLE: &str = "ring r = 0, (x,y), dp;\nideal I = x2 + y2 - 1;\n";

/// A working directory.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path().join(name).parent().unwrap()).unwrap();
        common::write(self.path(), name, content);
        self
    }

    fn smooth(&self, arguments: &[&str]) -> Output {
        common::singflow().current_dir(self.path()).arg("smooth").args(arguments).output().unwrap()
    }

    /// The JSON for each of `inputs`, in their order, from one run.
    fn decide(&self, inputs: &[impl AsRef<[u8]>], options: &[&str]) -> Vec<Value> {
        let names: Vec<_> = (0..inputs.len()).map(|index| format!("{index}.sing")).collect();
        names.iter().zip(inputs).for_each(|(name, input)| _ = self.write(name, input));
        let arguments: Vec<_> =
            names.iter().map(String::as_str).chain(["--json"]).chain(options.iter().copied()).collect();
        let output = self.smooth(&arguments);
        let lines = common::json_lines(&output);
        assert_eq!(lines.len(), inputs.len(), "{}", common::stderr(&output));
        let refused = lines.iter().any(|line| line.get("error").is_some());
        assert_eq!(output.status.code(), Some(if refused { 2 } else { 0 }), "{}", common::stderr(&output));
        names.iter().map(|name| lines.iter().find(|line| line["file"] == *name).unwrap().clone()).collect()
    }

    /// Asserts that each input is singular at the rational point given, or smooth if that is empty.
    fn assert_points(&self, cases: &[(impl AsRef<[u8]>, &[&str])], options: &[&str]) {
        let inputs: Vec<_> = cases.iter().map(|(input, _)| input).collect();
        for (answer, (input, point)) in self.decide(&inputs, options).iter().zip(cases) {
            let input = String::from_utf8_lossy(input.as_ref());
            assert_eq!(answer["smooth"], point.is_empty(), "{input}\n{answer}");
            assert!(point.is_empty() || answer["witness"]["point"] == Value::from(*point), "{input}\n{answer}");
        }
    }

    /// Asserts that each input is refused with a message that names its file and holds all the phrases given.
    fn assert_refused(&self, cases: &[(impl AsRef<[u8]>, &[&str])], options: &[&str]) {
        let inputs: Vec<_> = cases.iter().map(|(input, _)| input).collect();
        for (answer, (input, phrases)) in self.decide(&inputs, options).iter().zip(cases) {
            let input: String = String::from_utf8_lossy(input.as_ref()).chars().take(500).collect();
            let message = answer["error"].as_str().unwrap_or_else(|| panic!("{input}\n{answer}"));
            assert!(answer["smooth"].is_null() && message.starts_with(answer["file"].as_str().unwrap()), "{answer}");
            assert!(
                phrases.iter().all(|phrase| message.contains(phrase)),
                "{input}\n{message}\nlacks one of {phrases:?}"
            );
        }
    }
}

/// The script in the plane with these statements, from line 2 on.
fn plane(statements: &str) -> String {
    format!("{PLANE}{statements}")
}

/// The ssi file that Singular writes for `values` after `script`.
fn ssi(script: &str, values: &str) -> Vec<u8> {
    let folder = Folder::new();
    let file = folder.path().join("saved.ssi");
    common::plain_singular(&format!(
        "{script} link saved = \"ssi:w {}\"; write(saved, {values}); close(saved);",
        file.display()
    ));
    std::fs::read(file).unwrap()
}
