//! Values as xpnet literals.

use std::fmt::{self, Display, Formatter};

use super::Value;

/// C's `%#g`: six significant digits, trailing zeros kept.
fn real(f: &mut Formatter, x: f64) -> fmt::Result {
    if x.is_nan() {
        return f.write_str("nan");
    }
    let scientific = format!("{x:.5e}");
    let Some((mantissa, exponent)) = scientific.split_once('e') else {
        return f.write_str(&scientific);
    };
    match exponent.parse::<i32>().map_err(|_| fmt::Error)? {
        5 => write!(f, "{x:.0}."),
        exponent @ -4..5 => write!(f, "{x:.*}", (5 - exponent) as usize),
        exponent => write!(f, "{mantissa}e{exponent:+03}"),
    }
}

fn sequence<T>(
    f: &mut Formatter,
    (open, close): (&str, &str),
    items: impl IntoIterator<Item = T>,
    print: impl Fn(&mut Formatter, T) -> fmt::Result,
) -> fmt::Result {
    f.write_str(open)?;
    for (index, item) in items.into_iter().enumerate() {
        f.write_str(if index == 0 { "" } else { ", " })?;
        print(f, item)?;
    }
    f.write_str(close)
}

fn words(f: &mut Formatter, open: &str, words: &[impl Display], close: &str) -> fmt::Result {
    f.write_str(open)?;
    words.iter().try_for_each(|word| write!(f, " {word}"))?;
    f.write_str(close)
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Control => f.write_str("[]"),
            Self::Bool(x) => write!(f, "{x}"),
            Self::Int(x) => write!(f, "{x}"),
            Self::Long(x) => write!(f, "{x}L"),
            Self::UInt(x) => write!(f, "{x}U"),
            Self::ULong(x) => write!(f, "{x}UL"),
            Self::Float(x) => real(f, f64::from(*x)).and_then(|()| f.write_str("f")),
            Self::Double(x) => real(f, *x),
            Self::Char(x) => write!(f, "'{}'", char::from(*x)),
            // GPI-Space does not escape either, and outputs must compare equal.
            Self::String(x) => write!(f, "\"{x}\""),
            Self::Bitset(x) => words(f, "{", &x.0, "}"),
            Self::Bytes(x) => words(f, "y(", x, ")"),
            Self::BigInt(x) => write!(f, "{x}A"),
            Self::List(x) => sequence(f, ("List (", ")"), x.iter(), |f, v| v.fmt(f)),
            Self::Set(x) => sequence(f, ("Set {", "}"), x.iter(), |f, v| v.fmt(f)),
            Self::Map(x) => sequence(f, ("Map [", "]"), x.iter(), |f, (k, v)| write!(f, "{k} -> {v}")),
            Self::Struct(x) => sequence(f, ("Struct [", "]"), x.iter(), |f, (name, v)| write!(f, "{name} := {v}")),
            Self::Object(x) => write!(f, "@{}.ssi", x.name),
        }
    }
}

impl Value {
    /// The beginning of the literal, for messages.
    pub fn brief(&self) -> String {
        struct Bounded(String);
        impl fmt::Write for Bounded {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                text.chars().try_for_each(|c| {
                    self.0.push(c);
                    if self.0.len() < 100 { Ok(()) } else { Err(fmt::Error) }
                })
            }
        }
        let mut text = Bounded(String::new());
        if fmt::write(&mut text, format_args!("{self}")).is_err() {
            text.0.push_str("...");
        }
        text.0
    }
}
