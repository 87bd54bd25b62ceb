//! A checked net as the engine runs it: inlined parts flattened, names replaced by indices.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::{Diagnostic, Expression, Module, Program, Sources, Type, Value};

/// An index into [`Net::places`].
pub type PlaceId = usize;

#[derive(Debug)]
pub struct Workflow {
    pub name: String,
    /// A function without a net is wrapped in a net of one transition.
    pub net: Arc<Net>,
    pub warnings: Vec<Diagnostic>,
    /// Absolute folders to find Singular libraries in: those of the net's files, then the search path.
    pub library_dirs: Vec<PathBuf>,
    pub sources: Sources,
}

#[derive(Clone, Debug, Default)]
pub struct Net {
    pub places: Vec<Place>,
    pub transitions: Vec<Transition>,
    /// For a called subnet, these match the calling transition's inputs one to one.
    pub inputs: Vec<Terminal>,
    /// For a called subnet, these match the calling transition's outputs one to one.
    /// Two of them may name one place.
    pub outputs: Vec<Terminal>,
    /// The subnets that were flattened into this one, each before those within it.
    pub inlined: Vec<Inlined>,
}

/// What has become of an inlined transition.
#[derive(Clone, Debug)]
pub struct Inlined {
    /// The transition's name, as it was written.
    pub name: Arc<str>,
    /// The length of the prefix that the names of these places and transitions were given.
    pub prefix: usize,
    pub places: Range<PlaceId>,
    pub transitions: Range<usize>,
}

/// A port of a net, seen from inside.
#[derive(Clone, Debug)]
pub struct Terminal {
    pub name: Arc<str>,
    pub ty: Type,
    /// Lacking for an input whose tokens are dropped, and possibly for an `on_failure` port.
    pub place: Option<PlaceId>,
}

#[derive(Clone, Debug)]
pub struct Place {
    pub name: Arc<str>,
    pub ty: Type,
    pub tokens: Vec<Value>,
    /// Always holds one token; see [`super::generator`]. `tokens` is empty.
    pub generator: bool,
    /// The label under which progress shows the number of tokens.
    pub doubt: Option<Arc<str>>,
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub name: Arc<str>,
    pub priority: u16,
    /// Every expression of the transition takes the values of these, in this order.
    pub inputs: Vec<Input>,
    pub outputs: Vec<Output>,
    /// All conditions in one.
    pub guard: Option<Expression>,
    pub body: Body,
    pub settings: Settings,
}

#[derive(Clone, Debug)]
pub struct Input {
    pub name: Arc<str>,
    pub ty: Type,
    /// Without one the transition never fires.
    pub source: Option<Source>,
}

/// At most one `Take` or `Read`, and one `Count`, of a transition name the same place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Take(PlaceId),
    Read(PlaceId),
    Count(PlaceId),
}

#[derive(Clone, Debug)]
pub struct Output {
    pub name: Arc<str>,
    pub ty: Type,
    /// The index of the input of the same name.
    pub input: Option<usize>,
    /// Where [`Program::run`] leaves the value. No two outputs share a slot.
    pub slot: usize,
    /// Lacking for a mere eureka port, or for an output of a subnet, where a token is an error.
    pub target: Option<Target>,
    /// The value is a set of names of groups to cancel.
    pub eureka: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    One(PlaceId),
    /// The value is a list, and each element becomes a token.
    Many(PlaceId),
}

#[derive(Clone, Debug)]
pub enum Body {
    Expression(Program),
    Module(Arc<Module>),
    /// A called subnet.
    Net(Arc<Net>),
}

/// What a transition's properties say. The expressions are over its inputs.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// `string`: a module's `eureka-group`, or `singflow.eureka_group`.
    pub eureka_group: Option<Expression>,
    /// Once the outputs are delivered, the net instance finishes.
    pub heureka: bool,
    /// The index of the output that receives a failure; [`Module::outputs`] leaves it out.
    pub on_failure: Option<usize>,
    /// `double`, in seconds; 0 means none.
    pub time_budget: Option<Expression>,
    /// `unsigned long`, in bytes; 0 means none.
    pub memory_budget: Option<Expression>,
    /// `long`.
    pub rank: Option<Expression>,
    /// `double`.
    pub share: Option<Expression>,
    /// `bool`.
    pub isolated: Option<Expression>,
    /// `unsigned long`: extra attempts after losing a worker.
    pub retries: Option<Expression>,
}

impl Source {
    pub fn place(self) -> PlaceId {
        let (Self::Take(place) | Self::Read(place) | Self::Count(place)) = self;
        place
    }
}

impl Target {
    pub fn place(self) -> PlaceId {
        let (Self::One(place) | Self::Many(place)) = self;
        place
    }
}
