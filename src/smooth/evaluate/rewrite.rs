//! Rewrites a script, and all text that it brings in, for the procedures of `smooth_load_script.lib`.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::smooth::files::read_limited;
use crate::smooth::input::within_limit;
use crate::smooth::limits::MAX_INCLUSIONS;
use crate::smooth::refusal::Refusal;
use crate::smooth::script::{self, Edits, Kind, Lexed, Names, Site};
use crate::text;

/// A file of Singular code.
pub struct Source {
    /// As the script names it; `None` for the input itself.
    pub name: Option<String>,
    folder: PathBuf,
    pub lexed: Lexed,
}

pub struct Rewriter {
    scratch: PathBuf,
    names: Names,
    /// The input comes first.
    pub sources: Vec<Source>,
    /// Each with the index of its source.
    sites: Vec<(usize, Site)>,
    inclusions: FxHashMap<PathBuf, usize>,
    libraries: FxHashMap<PathBuf, PathBuf>,
    pub doubt: Option<Refusal>,
}

impl Rewriter {
    pub fn new(scratch: &Path) -> Self {
        let (inclusions, libraries) = Default::default();
        let (sources, sites) = Default::default();
        Self { scratch: scratch.into(), names: Names::default(), sources, sites, inclusions, libraries, doubt: None }
    }

    /// The source and the place in it that a number from the running script stands for.
    pub fn site(&self, number: usize) -> Option<(&Source, &Site)> {
        self.sites.get(number).map(|(source, site)| (&self.sources[*source], site))
    }

    pub fn script(&mut self, source: &str, folder: &Path) -> Result<String, Refusal> {
        Ok(self.file(source, None, folder, true)? + "\n;")
    }

    /// The text that the `execute` at `site` is to run instead of `text`.
    pub fn executed(&mut self, text: &str, site: usize) -> Result<String, Refusal> {
        let (source, line) = self.sites.get(site).map_or((0, 1), |(source, site)| (*source, site.line));
        let rewritten = script::lex(text).and_then(|mut lexed| {
            lexed.tokens.iter_mut().for_each(|token| token.line = line);
            self.rewrite(&lexed, source, false)
        });
        rewritten
            .map_err(|refusal| Refusal { line: Some(line), ..refusal }.within(self.sources[source].name.as_deref()))
    }

    /// The text that stands for the file `name`, which is included at `site`.
    pub fn included(&mut self, name: &str, site: usize) -> Result<String, Refusal> {
        let source = self.sites.get(site).map_or(0, |(source, _)| *source);
        // What is not here may be on Singular's own path.
        let Some(path) = self.find(name, source) else { return Ok(format!("< {};", quoted(name))) };
        let count = self.inclusions.entry(path.clone()).or_default();
        *count += 1;
        if *count > MAX_INCLUSIONS {
            return Err(Refusal::new(format!("{name} is included more than the limit of {MAX_INCLUSIONS} times")));
        }
        Ok(self.file(&read(&path, name)?, Some(name), parent(&path), true)? + "\n;")
    }

    fn file(&mut self, source: &str, name: Option<&str>, folder: &Path, marked: bool) -> Result<String, Refusal> {
        let index = self.sources.len();
        self.sources.push(Source { name: name.map(str::to_owned), folder: folder.into(), lexed: Lexed::default() });
        let lexed = script::lex(source).map_err(|refusal| refusal.within(name))?;
        let rewritten = self.rewrite(&lexed, index, marked).map_err(|refusal| refusal.within(name));
        self.sources[index].lexed = lexed;
        rewritten
    }

    fn rewrite(&mut self, lexed: &Lexed, source: usize, marked: bool) -> Result<String, Refusal> {
        self.names.learn(lexed)?;
        let guarded = script::guard(lexed, &self.names, self.sites.len())?;
        self.sites.extend(guarded.sites.into_iter().map(|site| (source, site)));
        self.doubt =
            self.doubt.take().or(guarded.doubt.map(|doubt| doubt.within(self.sources[source].name.as_deref())));
        let mut edits = guarded.edits;
        let mut depth = 0;
        for index in 0..lexed.tokens.len() {
            self.redirect(lexed, index, source, &mut edits)?;
            let word = lexed.word(index);
            let begins =
                depth == 0 && lexed.begins_statement(index) && (lexed.kind(index) != Some(Kind::Symbol) || word == "<");
            if marked && begins && !matches!(word, "else" | "example") {
                edits.wrap(index, index + 1, format!("singflowAt({});", self.new_site(lexed, index, source)), "");
            }
            depth = depth + usize::from(matches!(word, "(" | "{")) - usize::from(matches!(word, ")" | "}"));
        }
        Ok(edits.apply(lexed))
    }

    /// Catches the commands that end the session or bring in more code.
    fn redirect(&mut self, lexed: &Lexed, index: usize, source: usize, edits: &mut Edits) -> Result<(), Refusal> {
        let words = |offset: usize, expected: &[&str]| {
            (index + offset..).zip(expected).all(|(at, word)| lexed.word(at) == *word)
        };
        let literal = |offset: usize| {
            (lexed.kind(index + offset) == Some(Kind::String)).then(|| unquoted(lexed.word(index + offset)))
        };
        match lexed.word(index) {
            "quit" | "exit" | "$" => edits.replace(index, "singflowFinish();"),
            "<" if lexed.begins_statement(index) && literal(1).is_some() => {
                edits.replace(
                    index,
                    format!("execute(singflowAsk(\"include {}\",", self.new_site(lexed, index, source)),
                );
                edits.wrap(index + 1, index + 2, "", "))");
            }
            "execute" if words(1, &["("]) && !words(2, &[")"]) => {
                let end = index + 2 + script::statement(lexed, index + 2).count();
                let site = self.new_site(lexed, index, source);
                if words(2, &["read", "("])
                    && literal(4).is_some_and(|name| self.find(&name, source).is_some())
                    && end == index + 6
                {
                    edits.replace(index + 2, "singflowAsk");
                    edits.replace(index + 3, format!("(\"include {site}\","));
                } else {
                    edits.wrap(index + 2, end, format!("singflowAsk(\"execute {site}\",string("), "))");
                }
            }
            "read" if words(1, &["("]) && words(3, &[")"]) && lexed.word(index.wrapping_sub(2)) != "execute" => {
                if let Some(path) = literal(2).and_then(|name| self.find(&name, source)) {
                    edits.replace(index + 2, quoted(&path.to_string_lossy()));
                }
            }
            "LIB" => {
                if let Some((path, name)) = literal(1).and_then(|name| Some((self.find(&name, source)?, name))) {
                    edits.replace(index + 1, quoted(&self.library(path, &name)?.to_string_lossy()));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// A rewritten copy of the user's own library. It keeps its file name, from which its package is named. Its path
    /// is relative to the scratch folder, since a library that loads it could not spell every absolute one.
    fn library(&mut self, path: PathBuf, name: &str) -> Result<PathBuf, Refusal> {
        if path.extension().is_none_or(|extension| extension != "lib") {
            return Ok(path);
        }
        let path = path.canonicalize().unwrap_or(path);
        if let Some(copy) = self.libraries.get(&path) {
            return Ok(copy.clone());
        }
        let folder = PathBuf::from(format!("singflow{}", self.libraries.len()));
        let copy = folder.join(Path::new(name).file_name().unwrap_or_default());
        self.libraries.insert(path.clone(), copy.clone());
        let library = read(&path, name)?;
        let rewritten = match [without_help(&library), library.clone()].iter().find(|text| script::lex(text).is_ok()) {
            Some(text) => self.file(text, Some(name), parent(&path), false)?,
            None => {
                self.doubt = Some(Refusal::new(format!(
                    "{name} has unmatched quotes or brackets, so its arithmetic is not checked"
                )));
                library
            }
        };
        let written = std::fs::create_dir(self.scratch.join(folder))
            .and_then(|()| std::fs::write(self.scratch.join(&copy), rewritten + "\n"));
        written.map_err(|error| Refusal::new(format!("cannot write {}: {error}", copy.display())))?;
        Ok(copy)
    }

    /// In the working directory, where Singular would look, or else beside the file that names it.
    fn find(&self, name: &str, source: usize) -> Option<PathBuf> {
        [PathBuf::from(name), self.sources[source].folder.join(name)].into_iter().find(|path| path.is_file())
    }

    fn new_site(&mut self, lexed: &Lexed, index: usize, source: usize) -> usize {
        self.sites.push((source, Site { line: lexed.tokens[index].line, expression: String::new() }));
        self.sites.len() - 1
    }
}

fn read(path: &Path, name: &str) -> Result<String, Refusal> {
    let content = read_limited(path).map_err(|error| Refusal::new(format!("cannot read {name}: {error}")))?;
    within_limit(&content).map(text::decode).map_err(|refusal| refusal.within(Some(name)))
}

/// Blanks the text between a procedure's header and its body, in which Singular lets quotes go unmatched.
fn without_help(library: &str) -> String {
    let (mut in_header, mut in_help) = (false, false);
    let lines = library.lines().map(|line| {
        in_header |= !in_help && (line.starts_with("proc ") || line.starts_with("static proc "));
        in_help |= in_header && line.trim_start().starts_with('"');
        let body = line.rsplit('"').next().filter(|rest| line.starts_with('"') && rest.trim_start().starts_with('{'));
        let body = body.or((line.starts_with('{') || line.trim() == "{").then_some(line));
        let kept = if in_help { body.unwrap_or_default() } else { line };
        in_help &= body.is_none();
        in_header &= !in_help && !kept.contains('{');
        kept
    });
    lines.collect::<Vec<_>>().join("\n")
}

pub fn parent(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// A Singular string literal.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn unquoted(literal: &str) -> String {
    literal[1..literal.len() - 1].split("\\\\").map(|part| part.replace("\\\"", "\"")).collect::<Vec<_>>().join("\\")
}
