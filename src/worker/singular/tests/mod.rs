//! Calls on real Singular processes.

mod calls;
mod faults;
mod isolation;
mod rings;

use std::sync::Arc;

use tempfile::TempDir;

use super::{Process, Task, find};
use crate::net::{Failure, Module, Outcome, Port, Type, Value};

/// A worker, and a folder for its objects and libraries.
struct Bench {
    process: Process,
    folder: TempDir,
    calls: u32,
}

fn port(name: &str, ty: &str) -> Port {
    Port { name: name.into(), ty: Type::named(ty).expect("a type"), element: None }
}

/// `r function (a, b, ...)`, with an input for each value.
fn module(library: &str, function: &str, inputs: &[Value], result: &str) -> Module {
    let ty = |value: &Value| if matches!(value, Value::Struct(_)) { "list" } else { value.type_name() }.to_owned();
    let any = |value| Type::named(&ty(value)).unwrap_or(Type::Object(None));
    let inputs = ('a'..).zip(inputs).map(|(name, value)| Port { name: name.into(), ty: any(value), element: None });
    let inputs: Vec<Port> = inputs.collect();
    Module {
        library: library.into(),
        function: function.into(),
        code: None,
        result: Some("r".into()),
        arguments: inputs.iter().map(|port| port.name.clone()).collect(),
        inputs,
        outputs: vec![port("r", result)],
    }
}

fn inline(code: &str, inputs: &[Value], result: &str) -> Module {
    Module { code: Some(code.into()), ..module("inline", "body", inputs, result) }
}

impl Bench {
    fn new() -> Self {
        let process = Process::start(&find(None).unwrap()).unwrap();
        Self { process, folder: tempfile::Builder::new().prefix("a \"b\"; $c:").tempdir().unwrap(), calls: 0 }
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> std::path::PathBuf {
        let path = self.folder.path().join(name);
        std::fs::write(&path, content).unwrap();
        path
    }

    fn task(&mut self, module: Module, inputs: &[Value]) -> Task {
        self.calls += 1;
        Task {
            module: Arc::new(module),
            inputs: inputs.to_vec(),
            objects: self.folder.path().into(),
            prefix: format!("c{}", self.calls),
            seed: self.calls,
            library_dirs: vec![self.folder.path().into()],
            memory_limit: None,
        }
    }

    async fn outputs(&mut self, module: Module, inputs: &[Value]) -> Result<Vec<Option<Value>>, Failure> {
        let task = self.task(module, inputs);
        match self.process.call(&task).await {
            Outcome::Done(outputs) => Ok(outputs),
            Outcome::Failed(failure) => Err(failure),
        }
    }

    async fn call(&mut self, module: Module, inputs: &[Value]) -> Result<Value, Failure> {
        Ok(self.outputs(module, inputs).await?.remove(0).expect("a result"))
    }

    /// What `code` returns for a port of type `result`. Its arguments are called `a`, `b` and so on.
    async fn eval(&mut self, code: &str, inputs: &[Value], result: &str) -> Value {
        self.call(inline(code, inputs, result), inputs).await.unwrap_or_else(|failure| panic!("{code}: {failure}"))
    }

    async fn failure(&mut self, code: &str, inputs: &[Value], result: &str) -> Failure {
        self.call(inline(code, inputs, result), inputs).await.expect_err(code)
    }

    /// The value of `expression` in the ring declared by `setup`, which must call it `S`.
    async fn object(&mut self, setup: &str, expression: &str) -> Value {
        self.eval(&format!("{setup}; exportto(Top, S); keepring S; return({expression});"), &[], "singular").await
    }

    async fn text(&mut self, expression: &str, inputs: &[Value]) -> String {
        match self.eval(&format!("return(string(list({expression})));"), inputs, "string").await {
            Value::String(text) => text.to_string(),
            other => panic!("{other:?}"),
        }
    }
}

#[track_caller]
fn assert_says(failure: &Failure, words: &[&str]) {
    assert!(words.iter().all(|word| failure.message.contains(word)), "{failure:?} should say {words:?}");
}
