//! From tokens to Singular's values.

use std::path::Path;
use std::sync::Arc;

use super::error;
use crate::net::{Failure, Object, Value};
use crate::ssi::{self, Ring, Writer, store};

/// Writes tokens for one reading Singular, all in one ring.
pub struct Encoder<'t> {
    objects: &'t Path,
    pub writer: Writer,
    port: &'t str,
    /// The ring of the first argument that depends on one, and its port.
    basering: Option<(Arc<Ring>, &'t str)>,
}

impl<'t> Encoder<'t> {
    pub fn new(objects: &'t Path, writer: Writer) -> Self {
        Self { objects, writer, port: "", basering: None }
    }

    pub fn basering(&self) -> Option<&Arc<Ring>> {
        self.basering.as_ref().map(|(ring, _)| ring)
    }

    /// Writes the token of the port `name`.
    pub fn port(&mut self, name: &'t str, token: &Value) -> Result<(), Failure> {
        self.port = name;
        self.value(token)
    }

    fn value(&mut self, value: &Value) -> Result<(), Failure> {
        let integer = |n: i128| i32::try_from(n).map_or_else(|_| ssi::Value::BigInt(n.into()), ssi::Value::Int);
        let scalar = match value {
            Value::Object(object) => return self.object(object),
            Value::List(_) | Value::Set(_) | Value::Struct(_) => {
                self.writer.list(value.parts().count());
                return value.parts().try_for_each(|part| self.value(part));
            }
            Value::Map(map) => {
                self.writer.list(map.len());
                return map.iter().try_for_each(|(key, value)| self.value(&Value::list([key.clone(), value.clone()])));
            }
            Value::Bitset(_) => return Err(self.unfit("a bitset cannot be passed to Singular")),
            Value::Control => ssi::Value::Int(1),
            Value::Bool(x) => integer((*x).into()),
            Value::Int(n) => integer((*n).into()),
            Value::Long(n) => integer((*n).into()),
            Value::UInt(n) => integer((*n).into()),
            Value::ULong(n) => integer((*n).into()),
            Value::BigInt(n) => ssi::Value::BigInt((**n).clone()),
            // Singular has no floating-point numbers outside a ring.
            Value::Float(x) => ssi::Value::string(x.to_string()),
            Value::Double(x) => ssi::Value::string(x.to_string()),
            Value::Char(c) => ssi::Value::string([*c]),
            Value::String(text) => ssi::Value::string(&**text),
            Value::Bytes(bytes) => ssi::Value::string(bytes),
        };
        self.writer.value(&scalar).map_err(|cause| self.unfit(cause))
    }

    fn object(&mut self, object: &Object) -> Result<(), Failure> {
        let bytes = store::read_bytes(self.objects, object).map_err(|cause| self.unfit(cause))?;
        let is_simple = ["ideal", "poly", "matrix", "module", "vector", "number"].contains(&object.kind.as_str());
        match ssi::split_ring(&bytes).map_err(|cause| self.unfit(cause))?.filter(|_| object.kind != "ring") {
            Some((ring, text)) => {
                self.enter(ring.as_ref())?;
                self.writer.splice(text, !is_simple);
                Ok(())
            }
            None => {
                let value = ssi::read_trusted(&bytes).map_err(|cause| self.unfit(cause))?.values.swap_remove(0);
                self.enter(value.ring())?;
                // Singular would take the two for one ring, and give both the same relations.
                if let (ssi::Value::Ring(ring), Some(base)) = (value.plain(), self.basering())
                    && ring.relations != base.relations
                    && **ring == (Ring { relations: ring.relations.clone(), ..Ring::clone(base) })
                {
                    return Err(
                        self.unfit("ssi cannot carry a ring that differs from the basering only in its relations")
                    );
                }
                self.writer.value(&value).map_err(|cause| self.unfit(cause))
            }
        }
    }

    /// Makes `ring` the basering, which it must already be if there is one.
    fn enter(&mut self, ring: Option<&Arc<Ring>>) -> Result<(), Failure> {
        let Some(ring) = ring else { return Ok(()) };
        let (basering, first) = self.basering.get_or_insert_with(|| (ring.clone(), self.port)).clone();
        if basering != *ring {
            return Err(self.unfit(format!(
                "it lies in another ring than port `{first}`, and a call has one basering; \
                 map them into one ring in the calls that make them"
            )));
        }
        self.writer.set_ring(&basering).map_err(|cause| self.unfit(cause))
    }

    fn unfit(&self, cause: impl std::fmt::Display) -> Failure {
        error(format!("port `{}`: {cause}", self.port))
    }
}
