//! The parsers of singflow, which are private to its crate, compiled from its sources.

#[path = "../../src/net/mod.rs"]
pub mod net;
#[path = "../../src/ssi/mod.rs"]
pub mod ssi;
#[path = "../../src/text.rs"]
pub mod text;

mod bundled {
    #[derive(rust_embed::Embed)]
    #[folder = "../workflows/"]
    pub struct Workflows;
}

/// Loads the first of `texts`. Each may include the others by their indices: `href="1"`.
pub fn load(texts: &[&str]) -> Option<net::Workflow> {
    let includes: serde_json::Map<_, _> = (0..texts.len()).map(|index| (index.to_string(), index.into())).collect();
    let files: Vec<_> = texts.iter().map(|text| serde_json::json!({"name": "f", "text": text, "includes": includes})).collect();
    let sources = serde_json::from_value(serde_json::json!({"files": files, "library_dirs": []})).unwrap();
    net::load_sources(&sources).inspect_err(|rejected| assert!(!rejected.errors.is_empty())).ok()
}
