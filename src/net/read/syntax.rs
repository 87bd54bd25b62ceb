//! A net as it is written, with its includes spliced in. Names are not resolved yet.

use std::collections::BTreeMap;

use crate::net::Value;
use crate::net::diagnostic::Position;

#[derive(Clone)]
pub struct Text {
    pub text: String,
    pub at: Position,
}

impl Text {
    /// The position of a byte of the text.
    pub fn position(&self, offset: usize) -> Position {
        self.at.after(&self.text.as_bytes()[..offset])
    }
}

/// By their paths, such as `singflow.rank`.
pub type Properties = BTreeMap<String, (Value, Position)>;

pub struct Function {
    pub name: Option<String>,
    pub at: Position,
    pub structs: Vec<Struct>,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    pub tunnels: Vec<Port>,
    pub conditions: Vec<Text>,
    pub properties: Properties,
    pub body: Body,
}

pub enum Body {
    Expression(Text),
    Module(Module),
    Net(Net),
}

#[derive(Clone)]
pub struct Port {
    pub name: String,
    pub at: Position,
    pub ty: String,
    pub place: Option<String>,
}

pub struct Struct {
    pub name: String,
    pub at: Position,
    pub fields: Vec<Field>,
}

pub enum Field {
    Plain { name: String, at: Position, ty: String },
    Nested(Struct),
}

pub struct Module {
    pub at: Position,
    pub library: String,
    pub function: String,
    pub result: Option<String>,
    pub arguments: Vec<String>,
    pub code: Option<String>,
    pub group: Option<Group>,
}

/// A module's eureka group.
pub enum Group {
    Named(String),
    Computed(Text),
}

#[derive(Default)]
pub struct Net {
    pub structs: Vec<Struct>,
    pub templates: BTreeMap<String, Function>,
    pub specializations: Vec<Specialization>,
    pub places: Vec<Place>,
    pub transitions: Vec<Transition>,
    pub properties: Properties,
}

/// Replaces whole type names.
pub type TypeMap = BTreeMap<String, String>;

pub struct Specialization {
    pub name: String,
    pub at: Position,
    pub template: String,
    pub type_map: TypeMap,
    pub exports: Vec<String>,
}

pub struct Place {
    pub name: String,
    pub at: Position,
    pub ty: String,
    pub is_virtual: bool,
    pub generator: bool,
    pub tokens: Vec<Text>,
    pub properties: Properties,
}

pub struct Transition {
    pub name: String,
    pub at: Position,
    pub priority: Option<u16>,
    pub inline: bool,
    pub callee: Callee,
    pub conditions: Vec<Text>,
    pub connections: Vec<Connection>,
    pub eureka: Option<(String, Position)>,
    pub place_maps: Vec<PlaceMap>,
    pub properties: Properties,
}

pub enum Callee {
    Own(Box<Function>),
    Use(String, Position),
}

pub struct Connection {
    pub kind: ArcKind,
    pub at: Position,
    pub port: String,
    pub place: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ArcKind {
    In,
    Read,
    Count,
    Out,
    OutMany,
}

pub struct PlaceMap {
    pub at: Position,
    pub inner: String,
    pub real: String,
}
