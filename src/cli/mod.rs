//! The command line: arguments in, library calls, output.

mod agent;
mod check;
mod completions;
mod console;
mod doctor;
mod draw;
mod error;
mod lib_dir;
mod options;
mod report;
mod resume;
mod run;
mod serve;
mod smooth;

use std::process::ExitCode;

use clap::{ArgAction, Parser, Subcommand};

use error::Error;

/// Parallel computer algebra: Petri nets on pools of Singular processes
#[derive(Debug, Parser)]
#[command(name = "singflow", version, propagate_version = true, max_term_width = 110)]
#[command(after_help = "Example:\n  singflow smooth surface.sing --projective\n\n\
    Exit status: 0 finished, 1 the run failed, 2 bad usage, input or net, 3 out of time, 128 + n stopped by signal n")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print only results and errors
    #[arg(short, long, global = true, conflicts_with = "verbose", display_order = 100)]
    quiet: bool,
    /// Log to standard error; repeat for more detail
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 100)]
    verbose: u8,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Decide whether varieties are smooth
    #[command(after_help = "Examples:\n  singflow smooth cusp.sing\n  \
        singflow smooth --projective --json --timeout 60 family/*.sing\n  \
        echo 'ring r = 0, (x,y), dp; ideal I = y2 - x3;' | singflow smooth -")]
    Smooth(smooth::Args),
    /// Run a net
    #[command(after_help = "Example:\n  singflow run sum.xpnet --put n=10L --put ideal=@curve.sing --out results")]
    Run(run::Args),
    /// Load and type-check a net; needs no Singular
    #[command(after_help = "Example:\n  singflow check sum.xpnet -I library")]
    Check(check::Args),
    /// Draw a net as SVG or DOT
    #[command(after_help = "Example:\n  singflow draw sum.xpnet > sum.svg")]
    Draw(draw::Args),
    /// Continue a run that was stopped or killed
    #[command(after_help = "Example:\n  singflow resume my-run")]
    Resume(resume::Args),
    /// Write one HTML page about a run, with predicted scaling
    #[command(after_help = "Example:\n  singflow smooth surface.sing --run-dir my-run\n  singflow report my-run")]
    Report(report::Args),
    /// Print the folder for SINGULARPATH that holds singflow.lib and its module
    #[command(after_help = "Example:\n  export SINGULARPATH=\"$(singflow lib-dir)\"")]
    LibDir(lib_dir::Args),
    /// Check Singular, the module, the nodes and the shared folder, and say how to mend each
    #[command(after_help = "Examples:\n  singflow doctor\n  singflow doctor --nodefile hosts\n  \
        singflow doctor --install-singular")]
    Doctor(doctor::Args),
    /// Print a script that completes singflow's arguments in a shell
    #[command(after_help = "Example:\n  source <(singflow completions bash)")]
    Completions(completions::Args),
    /// Keep one node's workers; started by singflow itself
    #[command(after_help = "Example, as singflow starts it on a node:\n  ssh node7 singflow agent")]
    Agent(agent::Args),
    /// Serve a Singular session; started by singflow.lib
    #[command(hide = true)]
    Serve(serve::Args),
}

/// Runs the `singflow` command with this process's arguments.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    console::configure(cli.quiet, cli.verbose);
    let result = match cli.command {
        Command::Smooth(args) => smooth::execute(args),
        Command::Run(args) => run::execute(args),
        Command::Check(args) => check::execute(args),
        Command::Draw(args) => draw::execute(args),
        Command::Resume(args) => resume::execute(args),
        Command::Report(args) => report::execute(args),
        Command::LibDir(args) => lib_dir::execute(args),
        Command::Doctor(args) => doctor::execute(args),
        Command::Completions(args) => completions::execute(args),
        Command::Agent(args) => agent::execute(args),
        Command::Serve(args) => serve::execute(args),
    };
    result.unwrap_or_else(|error| error.report())
}
