//! From Singular's values to tokens, as the types of the ports direct.

use std::path::Path;
use std::sync::Arc;

use num_bigint::BigInt;

use super::error;
use crate::net::{Failure, MAX_VALUE_DEPTH, Port, Type, Value};
use crate::ssi::{self, Version, store};

/// Makes tokens, and stores the objects in them.
pub struct Decoder<'a> {
    objects: &'a Path,
    prefix: &'a str,
    version: Version,
    stored: usize,
}

impl<'a> Decoder<'a> {
    pub fn new(objects: &'a Path, prefix: &'a str, version: Version) -> Self {
        Self { objects, prefix, version, stored: 0 }
    }

    pub fn port(&mut self, port: &Port, value: ssi::Value) -> Result<Value, Failure> {
        let token = match &port.element {
            Some(element) if port.ty == Type::List => {
                self.each(value, |this, part| this.typed(part, element)).map(Value::list)
            }
            _ => self.typed(value, &port.ty),
        };
        token.map_err(|cause| error(format!("port `{}`: {cause}", port.name)))
    }

    /// Removes the objects stored so far, which no token will own.
    pub fn discard(&self) {
        for index in 0..self.stored {
            let _ = std::fs::remove_file(store::path(self.objects, &self.name(index)));
        }
    }

    fn name(&self, index: usize) -> String {
        format!("{}-{index}", self.prefix)
    }

    fn typed(&mut self, value: ssi::Value, ty: &Type) -> Result<Value, String> {
        let mismatch = |value: &ssi::Value| format!("expected {ty}, but Singular gave {}", value.kind());
        match ty {
            Type::Object(Some(kind)) if **kind != *value.kind() => Err(mismatch(&value)),
            Type::Object(_) => self.store(&value),
            Type::List => Ok(Value::list(self.each(value, |this, part| this.natural(part, 1))?)),
            Type::Set => {
                Ok(Value::Set(Arc::new(self.each(value, |this, part| this.natural(part, 1))?.into_iter().collect())))
            }
            Type::Map => {
                let pairs = self.each(value, |this, pair| {
                    let pair = <[Value; 2]>::try_from(this.each(pair, |this, part| this.natural(part, 1))?);
                    pair.map(Into::into).map_err(|_| "expected a list of a key and a value".to_owned())
                })?;
                Ok(Value::Map(Arc::new(pairs.into_iter().collect())))
            }
            Type::Struct(_, fields) => match value.into_plain() {
                ssi::Value::List(parts) if parts.len() == fields.len() => {
                    let fields = fields.iter().zip(parts).map(|((name, ty), part)| match self.typed(part, ty) {
                        Ok(value) => Ok((name.clone(), value)),
                        Err(cause) => Err(format!("field `{name}`: {cause}")),
                    });
                    Ok(Value::Struct(Arc::new(fields.collect::<Result<_, _>>()?)))
                }
                ssi::Value::List(parts) => Err(format!(
                    "expected {ty}, a list of {} fields, but Singular gave a list of {}",
                    fields.len(),
                    parts.len()
                )),
                other => Err(mismatch(&other)),
            },
            Type::Control => Ok(Value::Control),
            _ => match value.plain() {
                ssi::Value::Int(n) => from_integer(&(*n).into(), ty),
                ssi::Value::BigInt(n) => from_integer(n, ty),
                ssi::Value::String(bytes) => from_string(bytes, ty).map(Ok),
                _ => None,
            }
            .unwrap_or_else(|| Err(mismatch(&value))),
        }
    }

    /// The token for an element whose type the net does not state.
    fn natural(&mut self, value: ssi::Value, depth: usize) -> Result<Value, String> {
        match value.plain() {
            ssi::Value::Int(_) => self.typed(value, &Type::Int),
            ssi::Value::BigInt(_) => self.typed(value, &Type::BigInt),
            ssi::Value::String(_) => self.typed(value, &Type::String),
            ssi::Value::List(_) if depth + 1 >= MAX_VALUE_DEPTH => {
                Err(format!("lists nest deeper than {MAX_VALUE_DEPTH}"))
            }
            ssi::Value::List(_) => Ok(Value::list(self.each(value, |this, part| this.natural(part, depth + 1))?)),
            _ => self.store(&value),
        }
    }

    /// Converts the entries of a list or an integer vector, or the generators of an ideal or a module.
    fn each<T>(
        &mut self,
        value: ssi::Value,
        mut convert: impl FnMut(&mut Self, ssi::Value) -> Result<T, String>,
    ) -> Result<Vec<T>, String> {
        use ssi::Value as V;
        let parts = match value.into_plain() {
            V::List(parts) => parts,
            V::IntVec(entries) => entries.into_iter().map(V::Int).collect(),
            V::BigIntVec(entries) => entries.into_iter().map(V::BigInt).collect(),
            V::Ideal(ring, generators) => generators.into_iter().map(|poly| V::Poly(ring.clone(), poly)).collect(),
            V::Module { ring, generators, .. } => generators.into_iter().map(|v| V::Vector(ring.clone(), v)).collect(),
            other => return Err(format!("expected list, but Singular gave {}", other.kind())),
        };
        let parts = parts.into_iter().enumerate();
        parts.map(|(i, part)| convert(self, part).map_err(|cause| format!("element {}: {cause}", i + 1))).collect()
    }

    /// Makes one object of `value`.
    pub fn store(&mut self, value: &ssi::Value) -> Result<Value, String> {
        // Libraries keep notes on rings that nothing outside them depends on.
        let loses = |part: &ssi::Value| matches!(part, ssi::Value::Flagged { lost_attributes: 1.., value, .. } if value.kind() != "ring");
        if value.any(&loses) {
            return Err("ssi cannot carry user attributes: remove them with killattrib, or pass them as values".into());
        }
        let object = store::write_for(self.objects, &self.name(self.stored), value, self.version);
        self.stored += 1;
        object.map(Value::Object).map_err(|cause| cause.to_string())
    }
}

/// `None` if `ty` takes no integers.
fn from_integer(n: &BigInt, ty: &Type) -> Option<Result<Value, String>> {
    use num_traits::ToPrimitive;
    let value = match ty {
        Type::Bool => Some(Value::Bool(*n != BigInt::ZERO)),
        Type::Int => n.to_i32().map(Value::Int),
        Type::Long => n.to_i64().map(Value::Long),
        Type::UInt => n.to_u32().map(Value::UInt),
        Type::ULong => n.to_u64().map(Value::ULong),
        Type::Float => n.to_f32().map(Value::Float),
        Type::Double => n.to_f64().map(Value::Double),
        Type::BigInt => Some(n.clone().into()),
        _ => return None,
    };
    let shown = || if n.bits() > 256 { format!("an integer of {} bits", n.bits()) } else { n.to_string() };
    Some(value.ok_or_else(|| format!("Singular gave {}, which is out of the range of {ty}", shown())))
}

fn from_string(bytes: &[u8], ty: &Type) -> Option<Value> {
    // Bytes that are not UTF-8 are taken as Latin-1, so that none is lost.
    let text = || String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect());
    match (ty, bytes) {
        (Type::String, _) => Some(text().into()),
        (Type::Bytes, _) => Some(Value::Bytes(bytes.into())),
        (Type::Char, [byte]) => Some(Value::Char(*byte)),
        (Type::Float, _) => text().trim().parse().ok().map(Value::Float),
        (Type::Double, _) => text().trim().parse().ok().map(Value::Double),
        _ => None,
    }
}
