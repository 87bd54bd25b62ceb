//! Reads `.xpnet` files into their [`syntax`], with the checks that need no types.

mod element;
mod function;
mod module;
mod net;
mod properties;
pub mod syntax;
mod transition;
mod unsupported;

use std::collections::HashMap;
use std::rc::Rc;

use element::Element;

use super::Diagnostic;
use super::diagnostic::{Checked, Findings, Position, Rejection};
use super::limits::{MAX_NET_BYTES, MAX_NET_DEPTH};
use super::sources::{FileId, Files};

/// The `defun` at the root of the first of `files`.
pub fn workflow(files: &mut Files, findings: &mut Findings) -> Checked<syntax::Function> {
    let mut reader = Reader { files, findings, documents: HashMap::new(), including: vec![], depth: 0, bytes: 0 };
    let function = reader.file(0, "defun", Reader::function)?;
    findings.clean_since(0)?;
    Ok(function)
}

struct Reader<'r> {
    files: &'r mut Files,
    findings: &'r mut Findings,
    documents: HashMap<FileId, Rc<Element>>,
    /// The files being read, the outermost first.
    including: Vec<FileId>,
    depth: usize,
    bytes: usize,
}

/// What an include counts for beyond its text, so that a flood of tiny ones meets the limit soon.
const INCLUDE_BYTES: usize = 256;

impl Reader<'_> {
    fn file<T>(
        &mut self,
        id: FileId,
        root_name: &str,
        read: impl FnOnce(&mut Self, &Element) -> Checked<T>,
    ) -> Checked<T> {
        let missing =
            || Diagnostic { file: "the recorded net".into(), line: None, message: "a file is missing".into() };
        let file = self.files.get(id).ok_or_else(missing)?;
        self.bytes += file.text.len();
        if self.bytes > MAX_NET_BYTES {
            let message = format!("with its includes, the net is larger than the limit of {} MiB", MAX_NET_BYTES >> 20);
            return Err(Rejection::Fatal(Diagnostic { file: file.name.clone(), line: None, message }));
        }
        let root = match self.documents.get(&id) {
            Some(root) => root.clone(),
            None => Rc::new(Element::parse(file.name.as_str().into(), &file.text)?),
        };
        self.documents.insert(id, root.clone());
        if root.name != root_name {
            return root.at.error(format!("the root element must be <{root_name}>, not <{}>", root.name));
        }
        self.including.push(id);
        let result = read(self, &root);
        self.including.pop();
        result
    }

    fn current_file(&self) -> FileId {
        self.including.last().copied().unwrap_or(0)
    }

    /// Reads the root of the file that `element` includes.
    fn include<T>(
        &mut self,
        element: &Element,
        root_name: &str,
        read: impl FnOnce(&mut Self, &Element) -> Checked<T>,
    ) -> Checked<T> {
        let href = element.required("href")?;
        self.leaf(element)?;
        let id = self.files.resolve(self.current_file(), &href).map_err(|message| element.at.says(message))?;
        if self.including.contains(&id) {
            return element.at.error(format!("cyclic include: `{href}` is being read already"));
        }
        self.bytes += INCLUDE_BYTES;
        self.file(id, root_name, read)
    }

    /// Guards each step of recursion.
    fn nested<T>(&mut self, at: &Position, read: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        if self.depth == MAX_NET_DEPTH {
            return Err(super::limits::nested_too_deep(at));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// Hands each child to `read`, which says whether it knows it. All children are tried, even if one is in error.
    fn children(
        &mut self,
        parent: &Element,
        mut read: impl FnMut(&mut Self, &Element) -> Checked<bool>,
    ) -> Checked<()> {
        parent.refuse_stray_text()?;
        let rejections = self.findings.rejections();
        for child in &parent.children {
            let known = unsupported::refuse(child).and_then(|()| read(self, child));
            if self.findings.recover(known)? == Some(false) {
                self.findings
                    .warn(&child.at, format!("unknown element <{}> in <{}> is ignored", child.name, parent.name));
            }
        }
        self.findings.clean_since(rejections)
    }

    /// For an element that has no children.
    fn leaf(&mut self, element: &Element) -> Checked<()> {
        self.children(element, |_, _| Ok(false))
    }
}

/// The names that are taken, of one kind within one element.
#[derive(Default)]
struct Names(HashMap<String, u32>);

impl Names {
    fn claim(&mut self, kind: &str, name: &str, at: &Position) -> Checked<()> {
        match self.0.insert(name.into(), at.line) {
            Some(line) => at.error(format!("duplicate {kind} `{name}`; the first is on line {line}")),
            None => Ok(()),
        }
    }

    fn contains(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }
}
