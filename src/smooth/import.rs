//! Makes a token of a user's file, for any net. A script is run with the same checks as one for `smooth`.

use std::path::Path;

use super::choose::{Contents, Object};
use super::evaluate::{self, Goal, Host, Inventory, Trouble};
use super::input::within_limit;
use super::refusal::Refusal;
use crate::net::{Port, Type, Value};
use crate::run::Run;
use crate::ssi::{self, Version};
use crate::text;
use crate::worker::singular::Decoder;

/// The token for `port` that `file` holds, or what is wrong with the file. The future does not borrow `run`.
pub fn import<'a>(
    run: &mut Run,
    file: &'a Path,
    port: &'a Port,
) -> impl Future<Output = Result<Value, String>> + use<'a> {
    let (host, objects, prefix) = (Host::of(run), run.objects().to_owned(), run.fresh_name());
    async move {
        let located = |refusal: Refusal| refusal.message(&file.display().to_string());
        let (value, version) = read(&host, file, port).await.map_err(located)?;
        let mut decoder = Decoder::new(&objects, &prefix, version.unwrap_or(Version::OLDEST));
        decoder.port(port, value).map_err(|failure| located(Refusal::new(failure.message)))
    }
}

async fn read(host: &Host, file: &Path, port: &Port) -> Result<(ssi::Value, Option<Version>), Refusal> {
    let bytes = std::fs::read(file).map_err(|cause| Refusal::new(cause.to_string()))?;
    if ssi::is_ssi(&bytes) {
        return from_ssi(&bytes, port);
    }
    match evaluate::evaluate(host, &text::decode(within_limit(&bytes)?), file, Goal::Token(port)).await {
        Ok(evaluated) => {
            evaluated.doubt.iter().for_each(|doubt| tracing::warn!("{}", doubt.message(&file.display().to_string())));
            if evaluated.loaded.any(&|part| matches!(part, ssi::Value::Proc(_))) {
                return Err(Refusal::new("a script's procedure cannot be a token; put it in a library"));
            }
            let ssi::Value::List(mut reply) = evaluated.loaded.into_plain() else {
                return Err(Refusal::new("Singular did not hand over the value"));
            };
            Ok((reply.pop().unwrap_or(ssi::Value::None), evaluated.version))
        }
        Err(Trouble::Refused(refusal)) => Err(refusal),
        Err(Trouble::Failed(cause)) => Err(Refusal::new(cause)),
    }
}

/// The `typeof`s that `port` takes; none if it takes any.
fn wanted_kinds(port: &Port) -> Vec<&str> {
    match &port.ty {
        Type::Object(kind) => kind.as_deref().into_iter().collect(),
        Type::Bool | Type::Int | Type::Long | Type::UInt | Type::ULong | Type::BigInt => vec!["int", "bigint"],
        Type::Float | Type::Double => vec!["string", "int", "bigint"],
        Type::List | Type::Set | Type::Map | Type::Struct(..) => vec!["list"],
        _ => vec!["string"],
    }
}

fn fits(port: &Port, kind: &str) -> bool {
    match &wanted_kinds(port)[..] {
        [] => kind != "ring",
        kinds => kinds.contains(&kind),
    }
}

/// People often write the ring first, and then the value.
fn from_ssi(bytes: &[u8], port: &Port) -> Result<(ssi::Value, Option<Version>), Refusal> {
    let ssi::Document { version, mut values } = ssi::read(bytes).map_err(|cause| Refusal::new(cause.to_string()))?;
    let count = values.len();
    if count > 1 {
        values.retain(|value| fits(port, value.kind()));
    }
    match <[_; 1]>::try_from(values) {
        Ok([value]) => Ok((value, version)),
        Err(fit) => Err(Refusal::new(format!(
            "it holds {count} values, of which {} could go to port `{}`, of type {}; write just one",
            fit.len(),
            port.name,
            port.ty
        ))),
    }
}

/// The name of the variable for `port`, and the ring that it lies in: the one named as the port, else `I`, else the
/// only one of the port's type. The basering is searched before the other rings.
pub(super) fn choose<'a>(inventory: &'a Inventory, port: &Port) -> Result<(&'a str, Option<&'a Contents>), Refusal> {
    let in_rings = inventory.rings.iter().flat_map(|ring| ring.objects.iter().map(move |object| (object, Some(ring))));
    let mut fit: Vec<(&Object, _)> = inventory.globals.iter().map(|object| (object, None)).chain(in_rings).collect();
    // An element of a ring that has the port's name is surely meant, and a wrong type is then an error. An `int i` is not.
    fit.retain(|(object, ring)| fits(port, &object.kind) || (ring.is_some() && object.name == port.name));
    let basering = inventory.rings.iter().find(|ring| ring.current).map(|ring| &ring.name);
    let is_near = |(object, ring): &(&Object, Option<&Contents>)| match ring {
        Some(ring) => ring.current,
        None => object.kind != "ring" || Some(&object.name) == basering,
    };
    let (own, kind) = (Some(port.name.as_str()), wanted_kinds(port).first().copied().unwrap_or("value"));
    for (name, near) in [(own, true), (own, false), (Some("I"), true), (None, true), (Some("I"), false), (None, false)]
    {
        let matches = |found: &&_| is_near(found) == near && name.is_none_or(|name| found.0.name == name);
        match fit.iter().filter(matches).collect::<Vec<_>>()[..] {
            [] => {}
            [(object, ring)] => return Ok((&object.name, *ring)),
            ref several => {
                let names: Vec<_> = several.iter().map(|found| found.0.name.as_str()).collect();
                return Err(Refusal::new(format!(
                    "the script defines more than one {kind} ({}): call the one for this port `{}`",
                    names.join(", "),
                    port.name
                )));
            }
        }
    }
    Err(Refusal::new(format!("the script defines no {kind} for port `{}`", port.name)))
}
