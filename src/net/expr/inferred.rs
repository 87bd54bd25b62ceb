//! What the checker knows of a value: more than a [`Type`] says of containers, and less of their elements.

use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use crate::net::limits::{Fuel, MAX_FIELDS, MAX_NESTING};
use crate::net::{Type, Value};

#[derive(Clone, Debug, PartialEq)]
pub enum Inferred {
    /// An element of a container that came through a port.
    Any,
    /// An element of a container that holds several types.
    Union,
    /// An element of an empty container.
    Nothing,
    /// Neither a container nor a struct.
    Scalar(Type),
    List(Rc<Inferred>),
    Set(Rc<Inferred>),
    /// The type of the values. No function returns a key.
    Map(Rc<Inferred>),
    Record(Rc<Vec<(Arc<str>, Inferred)>>),
}

use Inferred::*;

impl Inferred {
    pub fn of_type(ty: &Type) -> Self {
        match ty {
            Type::List => List(Any.into()),
            Type::Set => Set(Any.into()),
            Type::Map => Map(Any.into()),
            Type::Struct(_, fields) => {
                Record(Rc::new(fields.iter().map(|(name, ty)| (name.clone(), Self::of_type(ty))).collect()))
            }
            scalar => Scalar(scalar.clone()),
        }
    }

    pub fn of_value(value: &Value) -> Self {
        fn common<'v>(elements: impl Iterator<Item = &'v Value>) -> Rc<Inferred> {
            elements.fold(Nothing, |known, element| known.union(&Inferred::of_value(element))).into()
        }
        match value {
            Value::List(list) => List(common(list.iter())),
            Value::Set(set) => Set(common(set.iter())),
            Value::Map(map) => Map(common(map.values())),
            Value::Struct(fields) => {
                Record(Rc::new(fields.iter().map(|(name, v)| (name.clone(), Self::of_value(v))).collect()))
            }
            scalar => Type::named(scalar.type_name()).map_or(Any, Scalar),
        }
    }

    /// The type of an element that is one or the other.
    pub fn union(&self, other: &Self) -> Self {
        match (self, other) {
            (Nothing, known) | (known, Nothing) => known.clone(),
            (Any, _) | (_, Any) => Any,
            (Scalar(a), Scalar(b)) if a == b => self.clone(),
            _ => self.combine(other, |a, b| Some(a.union(b))).unwrap_or(Union),
        }
    }

    /// The type of a variable of this type once `new` is assigned to it, if that is allowed.
    pub fn assign(&self, new: &Self) -> Option<Self> {
        match (self, new) {
            (Any | Union, _) | (_, Any | Union) => Some(self.clone()),
            (Scalar(Type::Object(a)), Scalar(Type::Object(b))) if a.is_none() || b.is_none() => Some(self.clone()),
            (Scalar(a), Scalar(b)) if a == b => Some(self.clone()),
            _ => self.combine(new, Self::assign),
        }
    }

    /// Joins containers of one kind, or records with the same fields.
    fn combine(&self, other: &Self, field: fn(&Self, &Self) -> Option<Self>) -> Option<Self> {
        match (self, other) {
            (List(a), List(b)) => Some(List(a.union(b).into())),
            (Set(a), Set(b)) => Some(Set(a.union(b).into())),
            (Map(a), Map(b)) => Some(Map(a.union(b).into())),
            (Record(a), Record(b)) if a.iter().map(|(name, _)| name).eq(b.iter().map(|(name, _)| name)) => {
                let fields = a.iter().zip(b.iter()).map(|((name, a), (_, b))| Some((name.clone(), field(a, b)?)));
                Some(Record(Rc::new(fields.collect::<Option<_>>()?)))
            }
            _ => None,
        }
    }

    /// Types share their parts, so a short program can describe a huge one.
    pub fn check_size(&self, fuel: &mut Fuel) -> Result<(), String> {
        let mut fields = 0;
        self.measure(0, &mut fields)?;
        fuel.spend(fields * 8)
    }

    fn measure(&self, depth: usize, count: &mut usize) -> Result<(), String> {
        match self {
            Any | Union | Nothing | Scalar(_) => Ok(()),
            _ if depth == MAX_NESTING => Err(super::containers::too_deep()),
            List(element) | Set(element) | Map(element) => element.measure(depth + 1, count),
            Record(fields) => {
                *count += fields.len();
                if *count > MAX_FIELDS {
                    return Err(format!("a record has more than {MAX_FIELDS} fields"));
                }
                fields.iter().try_for_each(|(_, field)| field.measure(depth + 1, count))
            }
        }
    }
}

impl fmt::Display for Inferred {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Any | Nothing => f.write_str("an element of unknown type"),
            Union => f.write_str("an element of one of several types"),
            Scalar(ty) => ty.fmt(f),
            List(_) => f.write_str("list"),
            Set(_) => f.write_str("set"),
            Map(_) => f.write_str("map"),
            Record(fields) => {
                let fields: Vec<_> = fields.iter().map(|(name, ty)| format!("{name}: {ty}")).collect();
                write!(f, "Struct [{}]", fields.join(", "))
            }
        }
    }
}
