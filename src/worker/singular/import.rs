//! Making a token of a user's file: an ssi file, or a Singular script.

use std::path::Path;

use super::decoder::Decoder;
use super::session::{Session, procedure};
use super::{Signals, code, error, is_identifier, quoted};
use crate::net::{Failure, Port, Type, Value};
use crate::ssi::{self, Version};

/// Lists the script's variables, which only its own level can see. That is 2: the loop, then the request.
const LIST_VARIABLES: &str = "list @flowVariables = names(2); list @flowTypes; int @flowI;
    if (defined(basering)) { list @flowAll = names(basering) + @flowVariables; @flowVariables = @flowAll; }
    for (@flowI = 1; @flowI <= size(@flowVariables); @flowI++) { @flowTypes[@flowI] = typeof(`@flowVariables[@flowI]`); }";

/// The token for `port` that `file` holds. Its objects are stored in `objects`, under `prefix`.
///
/// Of a script it is the variable named as the port, else the only one of the port's type, else `I`.
pub async fn import(singular: &Path, file: &Path, port: &Port, objects: &Path, prefix: &str) -> Result<Value, Failure> {
    let located = |failure: Failure| Failure::new(failure.kind, format!("{}: {failure}", file.display()));
    let bytes = std::fs::read(file).map_err(|cause| located(error(cause)))?;
    let (value, version) = match ssi::is_ssi(&bytes) {
        true => from_ssi(&bytes, port),
        false => from_script(singular, file, &crate::text::decode(&bytes), port).await,
    }
    .map_err(located)?;
    Decoder::new(objects, prefix, version).port(port, value).map_err(located)
}

/// The `typeof` that `port` asks for, if it asks for one.
fn wanted_kind(port: &Port) -> Option<&str> {
    match &port.ty {
        Type::Object(kind) => kind.as_deref(),
        Type::Bool | Type::Int | Type::Long | Type::UInt | Type::ULong => Some("int"),
        Type::List | Type::Set | Type::Map | Type::Struct(..) => Some("list"),
        other => Some(other.name()),
    }
}

/// People often write the ring first, and then the value.
fn from_ssi(bytes: &[u8], port: &Port) -> Result<(ssi::Value, Version), Failure> {
    let ssi::Document { version, mut values } = ssi::read(bytes).map_err(error)?;
    let count = values.len();
    if count > 1 {
        values.retain(|value| wanted_kind(port).map_or(value.kind() != "ring", |kind| value.kind() == kind));
    }
    match <[_; 1]>::try_from(values) {
        Ok([value]) => Ok((value, version.unwrap_or(Version::OLDEST))),
        Err(fit) => Err(error(format!(
            "it holds {count} values, of which {} could go to port `{}`, of type {}; write just one",
            fit.len(),
            port.name,
            port.ty
        ))),
    }
}

async fn from_script(
    singular: &Path,
    file: &Path,
    script: &str,
    port: &Port,
) -> Result<(ssi::Value, Version), Failure> {
    code::check_closed(script).map_err(|fault| error(format!("the script has {fault}")))?;
    let cannot_start = |cause| error(format!("cannot start {}: {cause}", singular.display()));
    let mut session = Session::start(singular, &Signals::default()).map_err(cannot_start)?;
    let version = session.version().await?;

    let folder = std::path::absolute(file).ok().and_then(|file| Some(file.parent()?.to_str()?.to_owned()));
    let search: Vec<String> = folder.into_iter().chain(std::env::var("SINGULARPATH")).collect();
    let name = if is_identifier(&port.name) { port.name.as_str() } else { "" };
    let body = format!(
        "string @flowPath = system(\"setenv\", \"SINGULARPATH\", {}); {}\n;\
         {LIST_VARIABLES} @flowReply(@flowOut, list(0, `@flowChoose({}, {}, @flowVariables, @flowTypes)`));",
        quoted(&search.join(":")),
        code::before_quit(script).replace('\r', ""),
        quoted(name),
        quoted(wanted_kind(port).unwrap_or_default()),
    );
    let mut writer = ssi::Writer::new(version);
    writer.value(&procedure(&body)).map_err(error)?;
    let value = session.exchange(&writer.finish()).await?.pop().unwrap_or(ssi::Value::None);
    Ok((value, version))
}
