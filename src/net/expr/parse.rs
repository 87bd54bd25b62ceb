//! From text to postfix code, with constants folded on the way.

use std::collections::HashMap;
use std::sync::Arc;

use nom::character::complete::char;
use nom::multi::many0;
use nom::sequence::{delimited, preceded};
use nom::{Parser as _, bytes::complete::tag};

use super::Fault;
use super::literal::{Parsed, blank, expected, failure, identifier, literal, require};
use super::machine::{Op, Path, apply};
use super::operation::{Binary, Container, INFIX, Operation};
use crate::net::Value;
use crate::net::limits::{Fuel, MAX_EXPRESSION_DEPTH, MAX_NESTING};

/// The level of `:=`.
const LOOSEST: u8 = 10;
/// The level of the powers, which group to the right as `:=` does.
const POWER: u8 = 3;

/// Numbers the variables: first the inputs, then the others as they appear.
#[derive(Default)]
pub struct Variables {
    pub names: Vec<Arc<str>>,
    pub slots: HashMap<Arc<str>, usize>,
}

impl Variables {
    pub fn slot(&mut self, name: &str) -> usize {
        self.slots.get(name).copied().unwrap_or_else(|| {
            let name = Arc::<str>::from(name);
            self.slots.insert(name.clone(), self.names.len());
            self.names.push(name);
            self.names.len() - 1
        })
    }
}

/// Code that leaves one value, each instruction with its offset in the text.
pub type Located = Vec<(Op, usize)>;

pub fn parse(text: &str, variables: &mut Variables, fuel: &mut Fuel) -> Result<Located, Fault> {
    let mut parser = Parser { length: text.len(), code: Vec::new(), depth: 0, variables, fuel };
    parser.statements(text).map_err(|error| Fault::stopped(text, error))?;
    Ok(parser.code)
}

struct Parser<'p> {
    length: usize,
    code: Located,
    depth: usize,
    variables: &'p mut Variables,
    fuel: &'p mut Fuel,
}

fn infix(input: &str) -> Option<(&str, Binary, u8)> {
    INFIX.iter().find_map(|&(name, op, level)| Some((input.strip_prefix(name)?, op, level)))
}

impl Parser<'_> {
    fn emit(&mut self, op: Op, at: &str) {
        self.code.push((op, self.length - at.len()));
    }

    fn statements<'a>(&mut self, mut rest: &'a str) -> Parsed<'a, ()> {
        loop {
            rest = blank(rest)?.0;
            if let Some(after) = rest.strip_prefix(';') {
                rest = after;
            } else if rest.is_empty() {
                if self.code.is_empty() {
                    self.emit(Op::Constant(Value::Control), rest);
                }
                return Ok((rest, ()));
            } else {
                if !self.code.is_empty() {
                    self.emit(Op::Discard, rest);
                }
                rest = self.expression(rest, LOOSEST)?.0;
                if !rest.is_empty() && !rest.starts_with(';') {
                    return Err(expected(rest, "an operator or `;`"));
                }
            }
        }
    }

    /// An operand with the operators up to `level` that follow it, and then blanks.
    fn expression<'a>(&mut self, input: &'a str, level: u8) -> Parsed<'a, ()> {
        self.depth += 1;
        if self.depth > MAX_EXPRESSION_DEPTH {
            return Err(failure(input, format!("an expression is nested more than {MAX_EXPRESSION_DEPTH} deep")));
        }
        let left = self.code.len();
        let mut rest = blank(self.operand(blank(input)?.0)?.0)?.0;
        while let Some((after, op, own)) = infix(rest).filter(|&(.., own)| own <= level) {
            let right = self.code.len();
            let end = self.expression(after, if own == POWER { own } else { own - 1 })?.0;
            self.operation(Operation::Binary(op), left, right, rest)?;
            rest = end;
        }
        if level == LOOSEST && rest.starts_with(":=") {
            rest = self.assignment(left, rest)?.0;
        }
        self.depth -= 1;
        Ok((rest, ()))
    }

    fn assignment<'a>(&mut self, left: usize, at: &'a str) -> Parsed<'a, ()> {
        match self.code.pop() {
            Some((Op::Load(path), _)) if self.code.len() == left => {
                let (rest, ()) = self.expression(&at[2..], LOOSEST)?;
                self.emit(Op::Store(path), at);
                Ok((rest, ()))
            }
            _ => Err(failure(at, "syntax error: the left side of `:=` must be a `${...}`")),
        }
    }

    fn operand<'a>(&mut self, input: &'a str) -> Parsed<'a, ()> {
        if let Some(inside) = input.strip_prefix('(') {
            return require(self.expression(inside, LOOSEST)?.0, ")");
        }
        match self.leaf(input) {
            Err(nom::Err::Error(_)) => self.call(input),
            result => result,
        }
    }

    fn leaf<'a>(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (rest, op) = if input.starts_with('$') {
            let (rest, (name, fields)) =
                delimited(tag("${"), (identifier, many0(preceded(char('.'), identifier))), char('}'))
                    .parse(input)
                    .map_err(|_| expected(input, "`${name}` or `${name.field}`, without blanks"))?;
            if fields.len() > MAX_NESTING {
                return Err(failure(input, format!("a field is nested more than {MAX_NESTING} deep")));
            }
            (
                rest,
                Op::Load(Path { slot: self.variables.slot(name), fields: fields.into_iter().map(Arc::from).collect() }),
            )
        } else {
            let (rest, value) = match word(input) {
                (rest, "pi") => (rest, std::f64::consts::PI.into()),
                (rest, "e") => (rest, std::f64::consts::E.into()),
                _ => literal(input, 0)?,
            };
            (rest, Op::Constant(value))
        };
        self.emit(op, input);
        Ok((rest, ()))
    }

    /// A function or prefix operator with its arguments. Any infix operator may be written like a function.
    fn call<'a>(&mut self, input: &'a str) -> Parsed<'a, ()> {
        let (mut rest, mut operation) = callee(input)?;
        let first = self.code.len();
        let (mut last, mut count) = (first, 0);
        if let Some(inside) = rest.strip_prefix('(') {
            rest = blank(inside)?.0;
            while !rest.starts_with(')') {
                match rest.strip_prefix(',') {
                    _ if count == 0 => {}
                    Some(after) => rest = after,
                    // GPI-Space does not need the comma, as in `min (0.0 1.0)`.
                    None if count < operation.arity() && !rest.is_empty() && !rest.starts_with(';') => {}
                    None => return Err(expected(rest, "`,` or `)`")),
                }
                (last, count) = (self.code.len(), count + 1);
                rest = self.expression(rest, LOOSEST)?.0;
            }
            rest = blank(&rest[1..])?.0;
        } else if operation.arity() == 1 {
            (rest, count) = (self.expression(rest, 0)?.0, 1);
        } else if word(input).1.is_empty() {
            return Err(expected(input, "an operand"));
        }
        // GPI-Space also takes arguments side by side, as in `bitset_insert {} 1UL`.
        while count < operation.arity() && rest.starts_with(|c: char| !",);".contains(c)) && infix(rest).is_none() {
            (last, count) = (self.code.len(), count + 1);
            rest = self.expression(rest, 0)?.0;
        }
        if count == 2 && input.starts_with('-') {
            operation = Operation::Binary(Binary::Subtract);
        }
        if count != operation.arity() {
            return Err(wrong_count(input, operation, count));
        }
        self.operation(operation, first, last, input)?;
        Ok((rest, ()))
    }

    /// Applies an operation to the operands whose code starts at `first`; that of the last one starts at `last`.
    fn operation<'a>(&mut self, operation: Operation, first: usize, last: usize, at: &'a str) -> Parsed<'a, ()> {
        let operands = &self.code[first..];
        let constant =
            operands.len() == operation.arity() && operands.iter().all(|(op, _)| matches!(op, Op::Constant(_)));
        match operation {
            _ if constant && operation != Operation::Container(Container::MapAssign) => {
                let constants = self.code.drain(first..);
                let mut stack: Vec<_> = constants
                    .filter_map(|(op, _)| if let Op::Constant(value) = op { Some(value) } else { None })
                    .collect();
                apply(operation, &mut stack, self.fuel).map_err(|message| failure(at, message))?;
                self.emit(Op::Constant(stack.swap_remove(0)), at);
            }
            Operation::Binary(op @ (Binary::And | Binary::Or)) => {
                let over = self.code.len() - last + 1;
                self.code.insert(last, (Op::Skip { when: op == Binary::Or, over }, self.length - at.len()));
                self.emit(Op::Logic(op), at);
            }
            _ => self.emit(Op::Apply(operation), at),
        }
        Ok((at, ()))
    }
}

/// Names of functions have no digits, so that `floor2.5` needs no blank.
fn word(input: &str) -> (&str, &str) {
    let rest = input.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '_');
    (rest, &input[..input.len() - rest.len()])
}

fn callee(input: &str) -> Parsed<'_, Operation> {
    let (rest, name) = match (word(input), infix(input)) {
        ((_, ""), Some((rest, ..))) => (rest, &input[..input.len() - rest.len()]),
        ((_, ""), None) if input.starts_with('!') => (&input[1..], "!"),
        ((_, ""), None) => return Err(expected(input, "an operand")),
        (found, _) => found,
    };
    match Operation::named(name) {
        Some(operation) => Ok((blank(rest)?.0, operation)),
        None if name.starts_with("shared_") => {
            Err(failure(input, format!("shared values (`{name}`) are not supported")))
        }
        None if rest.trim_start().starts_with('(') => Err(failure(input, format!("unknown function `{name}`"))),
        None => {
            Err(failure(input, format!("syntax error: unknown word `{name}`; a variable is written `${{{name}}}`")))
        }
    }
}

fn wrong_count(at: &str, operation: Operation, count: usize) -> nom::Err<super::literal::Stop<'_>> {
    let (name, arity) = (operation.name(), operation.arity());
    failure(at, format!("`{name}` takes {arity} argument{}, not {count}", if arity == 1 { "" } else { "s" }))
}
