//! The command line: arguments in, library calls, output.

/// Runs the `singflow` command with this process's arguments.
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::from(2)
}
