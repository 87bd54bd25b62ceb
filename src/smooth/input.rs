//! From the bytes of a file to what the net takes.

use std::sync::Arc;

use super::Question;
use super::choose::{Contents, Object, choose};
use super::limits::MAX_BYTES;
use super::refusal::Refusal;
use super::script::{self, Names};
use crate::{ssi, text};

pub enum Reading {
    /// A worker can go to it directly.
    Declarations(Declarations),
    /// A script that has to be evaluated first.
    Program,
}

/// The arguments of `smoothLoadText`.
pub struct Declarations {
    pub objects: Vec<ssi::Value>,
    pub text: String,
    pub doubt: Option<Refusal>,
}

pub fn read(content: &[u8], question: &Question) -> Result<Reading, Refusal> {
    if ssi::is_ssi(within_limit(content)?) {
        return read_ssi(content, question).map(Reading::Declarations);
    }
    let source = text::decode(content);
    read_script(&source, question).map_err(|refusal| script::blame_language(&source, refusal))
}

pub fn within_limit(content: &[u8]) -> Result<&[u8], Refusal> {
    match content.len() {
        ..=MAX_BYTES => Ok(content),
        _ => Err(Refusal::new(format!("the file is larger than the limit of {} MB", MAX_BYTES >> 20))),
    }
}

fn read_script(source: &str, question: &Question) -> Result<Reading, Refusal> {
    let mut lexed = script::lex(source)?;
    let mut names = Names::default();
    names.learn(&lexed)?;
    let guarded = script::guard(&lexed, &names, 0)?;
    let unchecked = guarded.sites.is_empty() && !guarded.joins;
    let Some((ring, end)) = script::declarations(&lexed, &names).filter(|_| unchecked) else {
        return Ok(Reading::Program);
    };
    let chosen = choose(std::slice::from_ref(&ring), question)?.list(str::to_owned);
    lexed.text.truncate(lexed.tokens[end - 1].end as usize);
    let text = format!("{};list @chosen={chosen};", guarded.edits.apply(&lexed));
    Ok(Reading::Declarations(Declarations { objects: Vec::new(), text, doubt: guarded.doubt }))
}

/// The ideals and polynomials of an ssi file, those in lists too, are named by their positions.
fn read_ssi(content: &[u8], question: &Question) -> Result<Declarations, Refusal> {
    let document = ssi::read(content).map_err(|error| Refusal::new(format!("cannot read this ssi file: {error}")))?;
    let mut values = Vec::new();
    document.values.into_iter().for_each(|value| flatten(value, &mut values));
    let mut rings: Vec<(Arc<ssi::Ring>, Contents)> = Vec::new();
    for (position, value) in (1..).zip(&values) {
        let Some(ring) = value.ring() else { continue };
        if rings.last().is_none_or(|(last, _)| last != ring) {
            let parameters = ring.field.parameters().into_iter().flat_map(|parameters| &parameters.variables);
            let variables = ring.variables.iter().chain(parameters).cloned().collect();
            rings.push((ring.clone(), Contents { variables, ..Contents::default() }));
        }
        if let Some((_, contents)) = rings.last_mut() {
            contents.objects.push(Object::named(&usize::to_string(&position), value.kind()));
        }
    }
    if rings.is_empty() {
        return Err(Refusal::new("this ssi file holds no ideal and no polynomial"));
    }
    let rings: Vec<_> = rings.into_iter().map(|(_, contents)| contents).collect();
    let choice = choose(&rings, question)?;
    let positions = [choice.ideal].into_iter().chain(choice.ambient).filter_map(|name| name.parse::<usize>().ok());
    let chosen = choice.list(|name| format!("@objects[{}]", if name == choice.ideal { 1 } else { 2 }));
    let objects = positions.map(|position| values[position - 1].clone()).collect();
    Ok(Declarations { objects, text: format!("list @chosen={chosen};"), doubt: None })
}

fn flatten(value: ssi::Value, found: &mut Vec<ssi::Value>) {
    match value.into_plain() {
        ssi::Value::List(values) => values.into_iter().for_each(|value| flatten(value, found)),
        value @ (ssi::Value::Ideal(..) | ssi::Value::Poly(..)) => found.push(value),
        _ => {}
    }
}
