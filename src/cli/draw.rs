//! `singflow draw`.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::process::ExitCode;

use super::{Error, check, console};
use crate::report::draw::{Figure, dot, subnets, svg};

#[derive(Debug, clap::Args)]
#[group(skip)]
pub struct Args {
    #[command(flatten)]
    net: check::Args,
    /// Write to FILE instead of standard output
    #[arg(short, long, visible_alias = "out", value_name = "FILE")]
    output: Option<PathBuf>,
    /// [default: dot if FILE ends in .dot or .gv, else svg]
    #[arg(long)]
    format: Option<Format>,
    /// Begin at the subnet that the transition NAME calls
    #[arg(long, value_name = "NAME")]
    subnet: Option<String>,
    /// Draw called subnets only N levels deep [default: all]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Format {
    Svg,
    Dot,
}

pub fn execute(args: Args) -> Result<ExitCode, Error> {
    let extension = args.output.as_deref().and_then(|file| file.extension()?.to_str()).map(str::to_lowercase);
    let format = match (args.format, extension.as_deref()) {
        (Some(format), _) => format,
        (None, Some("dot" | "gv")) => Format::Dot,
        (None, Some(other @ ("png" | "pdf" | "jpg" | "eps" | "xpnet"))) => {
            return Err(Error::input(format!("cannot draw into a .{other} file; name a .svg or .dot file")));
        }
        (None, _) => Format::Svg,
    };
    let workflow = args.net.load()?;
    let root = match &args.subnet {
        None => (&*workflow.name, &workflow.net),
        Some(wanted) => {
            let subnets = subnets(&workflow.net);
            *subnets.iter().find(|(name, _)| name == wanted).ok_or_else(|| {
                let names: BTreeSet<_> = subnets.iter().map(|(name, _)| *name).collect();
                let names = if names.is_empty() { "none".into() } else { Vec::from_iter(names).join(", ") };
                Error::input(format!("{} calls no subnet `{wanted}`; it calls {names}", args.net.net.display()))
            })?
        }
    };
    let figure = Figure::new([root], args.depth.unwrap_or(usize::MAX));
    let picture = match format {
        Format::Svg => svg(&figure),
        Format::Dot => dot(&figure),
    };
    match &args.output {
        Some(file) => std::fs::write(file, picture + "\n")
            .map_err(|error| Error::failed(format!("cannot write {}: {error}", file.display())))?,
        None => console::print(picture)?,
    }
    Ok(ExitCode::SUCCESS)
}
