//! The features of GPI-Space that singflow refuses by name.

use super::Element;
use crate::net::diagnostic::Checked;

const COMPILED: &str = "it belongs to compiled C++ modules, and a module here is a Singular procedure";
const MEMORY: &str = "there is no virtual memory; pass Singular objects as tokens";
const CLIENTS: &str = "a running net takes no tokens from outside and sends no responses";
const SHARED: &str = "there are no shared values; the file of a Singular object is deleted with its last token";

const ELEMENTS: [(&str, &str); 10] = [
    ("cinclude", COMPILED),
    ("cxx", COMPILED),
    ("ld", COMPILED),
    ("modules", COMPILED),
    ("preferences", COMPILED),
    ("memory-buffer", MEMORY),
    ("memory-get", MEMORY),
    ("memory-put", MEMORY),
    ("memory-getput", MEMORY),
    ("connect-response", CLIENTS),
];

/// Boolean attributes, harmless when false.
const FLAGS: [(&str, &str, &str); 6] = [
    ("place", "put_token", CLIENTS),
    ("place", "shared_sink", SHARED),
    ("transition", "produce_shared", SHARED),
    ("transition", "consume_shared", SHARED),
    ("transition", "passthrough_shared", SHARED),
    ("module", "pass_context", COMPILED),
];

const MODULE_ATTRIBUTES: [&str; 3] =
    ["target", "require_function_unloads_without_rest", "require_module_unloads_without_rest"];

pub fn refuse(element: &Element) -> Checked<()> {
    let refusal = |what: String, why| element.at.error(format!("{what} is not supported: {why}"));
    if let Some((name, why)) = ELEMENTS.iter().find(|(name, _)| *name == element.name) {
        return refusal(format!("<{name}>"), *why);
    }
    for (name, key, why) in FLAGS {
        if name == element.name && element.flag(key)? {
            return refusal(format!("`{key}`"), why);
        }
    }
    match MODULE_ATTRIBUTES.iter().find(|key| element.name == "module" && element.optional(key).is_some()) {
        Some(key) => refusal(format!("`{key}`"), COMPILED),
        None => Ok(()),
    }
}
