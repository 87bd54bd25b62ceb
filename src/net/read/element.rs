//! An XML document as a tree whose nodes know their lines.

use std::borrow::Cow;
use std::rc::Rc;

use quick_xml::events::{BytesStart, Event};

use super::syntax::Text;
use crate::net::diagnostic::{Checked, Position};
use crate::net::limits::{MAX_NAME_BYTES, MAX_XML_DEPTH};

pub struct Element {
    pub name: String,
    pub at: Position,
    attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    /// Its own text, cut at each comment, CDATA boundary and child.
    pieces: Vec<Text>,
}

/// Decodes entities. As in GPI-Space, an `&` that starts none stands for itself, so that `&&` needs no escape.
fn unescape(raw: &str) -> String {
    let mut text = String::with_capacity(raw.len());
    let mut rest = raw;
    while let Some(start) = rest.find('&') {
        text.push_str(&rest[..start]);
        rest = &rest[start..];
        let end = rest.bytes().take(12).position(|byte| byte == b';').map_or(1, |semicolon| semicolon + 1);
        let (decoded, length) =
            quick_xml::escape::unescape(&rest[..end]).map_or((Cow::from("&"), 1), |entity| (entity, end));
        text.push_str(&decoded);
        rest = &rest[length..];
    }
    text + rest
}

/// The elements whose text means something. Elsewhere blanks are not kept.
fn holds_text(name: &str) -> bool {
    matches!(name, "expression" | "condition" | "value" | "code" | "eureka-group" | "property")
}

impl Element {
    fn new(tag: &BytesStart, at: Position) -> Checked<Self> {
        let mut attributes = Vec::new();
        // Sorting finds duplicates faster than the reader's own check.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| at.says(format!("malformed XML: {error}")))?;
            if attribute.value.len() > MAX_NAME_BYTES
                && !matches!(attribute.key.as_ref(), "value" | "function" | "href")
            {
                return at.error(format!("an attribute is longer than the limit of {MAX_NAME_BYTES} bytes"));
            }
            attributes.push((attribute.key.as_ref().to_owned(), unescape(&attribute.value)));
        }
        attributes.sort();
        if let Some([(key, _), _]) = attributes.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return at.error(format!("malformed XML: the attribute `{key}` is given twice"));
        }
        Ok(Self { name: tag.name().as_ref().to_owned(), at, attributes, children: vec![], pieces: vec![] })
    }

    /// The root of a document.
    pub fn parse(file: Rc<str>, source: &str) -> Checked<Self> {
        let source = source.trim_start_matches('\u{feff}');
        let mut reader = quick_xml::Reader::from_str(source);
        reader.config_mut().allow_dangling_amp = true;
        reader.config_mut().expand_empty_elements = true;
        let mut at = Position { file, line: 1, byte: 0 };
        let mut open = vec![Self::new(&BytesStart::new(""), at.clone())?];
        // `at` is the position of byte `done`, where the text before the next markup starts.
        let mut done = 0;
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event().map_err(|error| {
                let end = (reader.error_position() as usize).clamp(done, source.len());
                at.after(&source.as_bytes()[done..end]).says(format!("malformed XML: {error}"))
            })?;
            if matches!(event, Event::Text(_) | Event::GeneralRef(_)) {
                continue;
            }
            let (end, depth) = (reader.buffer_position() as usize, open.len());
            let text = source.get(done..start).unwrap_or_default();
            open[depth - 1].add_text(text, &at, unescape);
            at = at.after(text.as_bytes());
            match event {
                Event::Start(_) if depth > MAX_XML_DEPTH => {
                    return at.error(format!("elements are nested more than {MAX_XML_DEPTH} deep"));
                }
                Event::Start(tag) => open.push(Self::new(&tag, at.clone())?),
                Event::End(_) => {
                    let closed = open.pop();
                    open[depth - 2].children.extend(closed);
                }
                Event::CData(data) => open[depth - 1].add_text(&data, &at, str::to_owned),
                Event::Eof => return open.swap_remove(depth - 1).into_root(depth),
                _ => {}
            }
            (at, done) = (at.after(&source.as_bytes()[start..end]), end);
        }
    }

    fn add_text(&mut self, raw: &str, at: &Position, decode: fn(&str) -> String) {
        if !raw.trim().is_empty() || (!raw.is_empty() && holds_text(&self.name)) {
            self.pieces.push(Text { text: decode(raw), at: at.clone() });
        }
    }

    fn into_root(mut self, depth: usize) -> Checked<Self> {
        if depth > 1 {
            return self.at.error(format!("malformed XML: <{}> is not closed", self.name));
        }
        if let Some(second) = self.children.get(1) {
            return second.at.error(format!("more than one root element: <{}>", second.name));
        }
        let root = self.children.pop().ok_or_else(|| self.at.says("no root element: this is not an xpnet file"))?;
        self.refuse_stray_text()?;
        Ok(root)
    }

    pub fn refuse_stray_text(&self) -> Checked<()> {
        match self.pieces.first().filter(|_| !holds_text(&self.name)) {
            Some(piece) => {
                let excerpt: String = piece.text.trim().chars().take_while(|&c| c != '\n').take(30).collect();
                piece
                    .position(piece.text.len() - piece.text.trim_start().len())
                    .error(format!("stray text `{excerpt}` between elements"))
            }
            None => Ok(()),
        }
    }

    /// The pieces of text that are not blank.
    pub fn pieces(&self) -> impl Iterator<Item = &Text> {
        self.pieces.iter().filter(|piece| !piece.text.trim().is_empty())
    }

    /// All text in one, with `separator` between the pieces.
    pub fn text(&self, separator: &str) -> Text {
        let at = self.pieces.first().map_or(&self.at, |piece| &piece.at).clone();
        let (mut text, mut line) = (String::new(), at.line);
        for (index, piece) in self.pieces.iter().enumerate() {
            if index > 0 {
                // Comments leave their line breaks, so that positions stay true.
                text.push_str(separator);
                text.extend((line..piece.at.line).map(|_| '\n'));
            }
            text.push_str(&piece.text);
            line = piece.position(piece.text.len()).line;
        }
        Text { text, at }
    }

    pub fn optional(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|(known, _)| known == key).map(|(_, value)| &**value)
    }

    pub fn required(&self, key: &str) -> Checked<String> {
        match self.optional(key) {
            Some(value) => Ok(value.into()),
            None => self.at.error(format!("<{}> is missing the attribute `{key}`", self.name)),
        }
    }

    pub fn flag(&self, key: &str) -> Checked<bool> {
        match self.optional(key).map(str::to_ascii_lowercase).as_deref() {
            Some("true" | "yes" | "on" | "1") => Ok(true),
            Some("false" | "no" | "off" | "0") | None => Ok(false),
            Some(other) => self.at.error(format!("the attribute `{key}` must be true or false, not `{other}`")),
        }
    }

    /// The name of a port, place or transition.
    pub fn identifier(&self) -> Checked<String> {
        let name = self.required("name")?;
        if name.starts_with('_') {
            return self.at.error(format!("invalid name `{name}`: a leading `_` is reserved for inlining"));
        }
        self.check_identifier(&name)?;
        Ok(name)
    }

    pub fn check_identifier(&self, name: &str) -> Checked<()> {
        match crate::net::expr::identifier(name) {
            Ok(("", _)) => Ok(()),
            _ => self
                .at
                .error(format!("invalid name `{name}`: an identifier is a letter followed by letters, digits or `_`")),
        }
    }
}
