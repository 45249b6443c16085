//! The cargo program itself.

use crate::process;
use anyhow::{Context, Result, bail};
use std::io::{Read, Seek};
use std::process::Command;

/// The cargo that ran us, or else the one on the path.
pub fn command() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
}

/// Whether `cargo NAME` exists, built in or installed.
pub fn has_command(name: &str) -> bool {
    let help = command().args([name, "--help"]).output();
    help.is_ok_and(|output| output.status.success())
}

/// What a cargo `command` prints. If it fails, the error is its own message.
pub fn output_of(mut command: Command) -> Result<Vec<u8>> {
    let mut errors = tempfile::tempfile().context("cannot make a temporary file")?;
    command.stderr(errors.try_clone()?);

    let (ending, output) = process::run_for_output(command)?;
    if !ending.is_success() {
        let mut message = String::new();
        errors.rewind()?;
        errors.read_to_string(&mut message)?;
        bail!("{}", message.trim().trim_start_matches("error: "));
    }
    Ok(output)
}
