//! Compiles the dynamic module for Singular, which the binary carries.
//!
//! It is not a crate of its own, because `cargo install` installs no shared library and `cargo package` leaves out
//! any folder with a manifest. It depends on nothing but the standard library, so one call of rustc builds it.

use std::env;
use std::path::PathBuf;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=singular-lib/module");
    let variable = |name| env::var_os(name).unwrap_or_else(|| panic!("cargo sets {name}"));
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.args(["singular-lib/module/lib.rs", "--edition=2024", "--crate-type=cdylib", "--crate-name=flow_module"]);
    rustc.args(["-Copt-level=2", "-Cpanic=abort", "-Clto", "-Cstrip=symbols", "-Ctarget-feature=-crt-static"]);
    rustc.arg("--target").arg(variable("TARGET"));
    if let Ok(linker) = env::var("RUSTC_LINKER") {
        rustc.arg(format!("-Clinker={linker}"));
    }
    rustc.arg("-o").arg(PathBuf::from(variable("OUT_DIR")).join("flow_module.so"));
    let output = rustc.output().expect("rustc runs");
    let messages = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "the module for Singular does not compile:\n{messages}");
    messages.lines().for_each(|line| println!("cargo::warning={line}"));
}
