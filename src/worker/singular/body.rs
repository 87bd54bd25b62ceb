//! The procedure that a `<code>` body stands for.

use std::fmt::Write;

use super::code::{Token, tokens};
use super::signature::Signature;
use super::{error, is_identifier};
use crate::net::{Failure, Module};

/// Singular would look for the end of an open brace or quote in the code of whoever called.
fn check_closed(source: &str) -> Result<(), &'static str> {
    let mut depth = 0_usize;
    for token in tokens(source) {
        match token {
            Token::Symbol('{') => depth += 1,
            Token::Symbol('}') => depth = depth.checked_sub(1).ok_or("a } without its {")?,
            Token::UnclosedText => return Err("an unclosed quote"),
            _ => {}
        }
    }
    if depth == 0 { Ok(()) } else { Err("an unclosed brace") }
}

/// The body of the procedure for `code`. Its parameters are the arguments; if it ends without a `return`,
/// its results are the variables named as the output ports.
pub fn body(module: &Module, code: &str) -> Result<String, Failure> {
    check_closed(code).map_err(|fault| error(format!("the <code> has {fault}")))?;
    let signature = Signature::of(module);
    let mut body = String::new();
    for name in signature.arguments.iter().map(|&input| &module.inputs[input].name) {
        if !is_identifier(name) {
            return Err(error(format!("the port `{name}` cannot be a variable of the <code>: rename it")));
        }
        let _ = write!(body, "parameter def {name}; ");
    }
    let results: Vec<&str> = signature.results.iter().map(|&output| module.outputs[output].name.as_str()).collect();
    let is_argument = |name: &str| signature.arguments.iter().any(|&input| module.inputs[input].name == name);
    let is_variable = |name: &str| is_argument(name) || (is_identifier(name) && assigns(code, name));
    let assigned: Vec<&str> = results.iter().copied().take_while(|name| is_variable(name)).collect();
    for name in assigned.iter().filter(|name| !is_argument(name) && !declares(code, name)) {
        let _ = write!(body, "def {name}; ");
    }
    let _ = write!(body, "{code}\n;return({});", assigned.join(", "));
    Ok(body)
}

/// Whether `name` appears in `code` after a token that passes `before` and before one that passes `after`.
fn appears(code: &str, name: &str, before: impl Fn(&Token) -> bool, after: impl Fn(&Token) -> bool) -> bool {
    let tokens: Vec<_> = [Token::Symbol(';')].into_iter().chain(tokens(code)).chain([Token::Symbol(';')]).collect();
    tokens.windows(3).any(|three| three[1] == Token::Word(name) && before(&three[0]) && after(&three[2]))
}

fn declares(code: &str, name: &str) -> bool {
    appears(code, name, |token| matches!(token, Token::Word(_)), |_| true)
}

fn assigns(code: &str, name: &str) -> bool {
    declares(code, name) || appears(code, name, |_| true, |token| matches!(token, Token::Symbol('=' | ',')))
}
