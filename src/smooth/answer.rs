//! From the net's output tokens to an answer in the user's names.

use serde::Serialize;

use crate::net::Value;
use crate::run::Outputs;

/// A verdict, with its evidence.
#[derive(Clone, Debug)]
pub struct Answer {
    pub smooth: bool,
    /// That of the projective variety, if it is one; -1 if the variety is empty.
    pub dimension: i64,
    /// The method that decided.
    pub method: String,
    pub variables: Vec<String>,
    pub parameters: Vec<String>,
    /// One for each variable. For an affine variety, those of the ordering.
    pub weights: Vec<i64>,
    pub homogeneous: bool,
    pub witness: Option<Witness>,
    /// If a certificate was asked for.
    pub claim: Option<Claim>,
    pub proof: Vec<Value>,
}

/// The input as Singular code, in long notation.
#[derive(Clone, Debug)]
pub struct Claim {
    /// What follows `ring NAME =`: the user's field and names, the ordering `dp`, and any `minpoly`.
    pub ring: String,
    /// The generators, with the relations of a `qring`.
    pub equations: String,
    pub open: String,
}

/// Where a variety is singular. The texts are valid in the input's ring.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Witness {
    /// Polynomials on whose zeros the variety is singular.
    pub ideal: Vec<String>,
    /// The coordinates, if that is one rational point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub point: Option<Vec<String>>,
    /// The dimension of the tangent space there.
    pub tangent_dimension: i64,
    /// The variety has at most this dimension there.
    pub local_dimension: i64,
}

/// The tokens on one output port.
pub fn tokens<'a>(outputs: &'a Outputs, port: &str) -> &'a [Value] {
    outputs.iter().find(|(name, _)| name == port).map_or(&[], |(_, tokens)| tokens)
}

impl Answer {
    /// `None` unless there is exactly one verdict, with a witness if it says singular.
    pub fn from_outputs(outputs: &Outputs) -> Option<Self> {
        let ([verdict], [description]) = (tokens(outputs, "verdict"), tokens(outputs, "description")) else {
            return None;
        };
        let smooth = *verdict.field("smooth")? == Value::Bool(true);
        let variables = texts(description.field("variables")?)?;
        let parameters = texts(description.field("parameters")?)?;
        let renamed = |list: &Value| {
            Some(texts(list)?.iter().map(|text| rename(text, &variables, &parameters)).collect::<Vec<_>>())
        };
        let witness = match tokens(outputs, "presented").first() {
            _ if smooth => None,
            presented => Some(Witness {
                ideal: renamed(presented?.field("locus")?)?,
                point: Some(renamed(presented?.field("point")?)?).filter(|point| !point.is_empty()),
                tangent_dimension: integer(presented?.field("tangent_dimension")?)?,
                local_dimension: integer(presented?.field("local_dimension")?)?,
            }),
        };
        let claim = <[String; 3]>::try_from(texts(description.field("claim")?)?).ok();
        Some(Self {
            smooth,
            dimension: integer(verdict.field("dimension")?)?,
            method: text(verdict.field("method")?)?,
            weights: description.field("weights")?.parts().map(integer).collect::<Option<_>>()?,
            homogeneous: *description.field("homogeneous")? == Value::Bool(true),
            variables,
            parameters,
            witness,
            claim: claim.map(|[ring, equations, open]| Claim { ring, equations, open }),
            proof: tokens(outputs, "evidence").to_vec(),
        })
    }

    /// Whether the weights differ, so that the question was quasi-smoothness.
    pub fn is_weighted(&self) -> bool {
        self.weights.iter().any(|weight| *weight != 1)
    }
}

pub fn text(value: &Value) -> Option<String> {
    if let Value::String(text) = value { Some(text.to_string()) } else { None }
}

fn texts(list: &Value) -> Option<Vec<String>> {
    list.parts().map(text).collect()
}

pub fn integer(value: &Value) -> Option<i64> {
    match value {
        Value::Int(value) => Some((*value).into()),
        Value::Long(value) => Some(*value),
        _ => None,
    }
}

/// Puts the user's names for the working ring's `x(i)` and `a(j)`.
pub fn rename(text: &str, variables: &[String], parameters: &[String]) -> String {
    let mut renamed = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(start) = rest.find(|c: char| c.is_ascii_alphabetic()) {
        let end = rest[start..].find(|c: char| !c.is_ascii_alphanumeric()).map_or(rest.len(), |length| start + length);
        let (word, tail) = (&rest[start..end], &rest[end..]);
        let named = tail.strip_prefix('(').filter(|_| word == "x" || word == "a").and_then(|indexed| {
            let (index, tail) = indexed.split_once(')')?;
            let names = if word == "x" { variables } else { parameters };
            Some((names.get(index.parse::<usize>().ok()?.checked_sub(1)?)?.as_str(), tail))
        });
        let (name, tail) = named.unwrap_or((word, tail));
        renamed.extend([&rest[..start], name]);
        rest = tail;
    }
    renamed + rest
}

#[cfg(test)]
mod tests {
    use super::rename;

    #[test]
    fn the_users_names_are_put_in_all_at_once() {
        let variables = ["x(2)".to_owned(), "a(1)".to_owned()];
        assert_eq!(
            rename("matrix(1)*(a(1)+1)*x(1)^2-x(2)", &variables, &["x".to_owned()]),
            "matrix(1)*(x+1)*x(2)^2-a(1)"
        );
    }
}
