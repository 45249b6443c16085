//! The cargo program itself.

use super::lock_notice::noticing_locks;
use crate::process;
use anyhow::{Context, Result, bail};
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
    let errors = tempfile::NamedTempFile::new().context("cannot make a temporary file")?;
    command.stderr(errors.reopen()?);

    let (ending, output) = noticing_locks(errors.path(), || process::run_for_output(command))?;
    if !ending.is_success() {
        let message = std::fs::read_to_string(errors.path())?;
        bail!("{}", message.trim().trim_start_matches("error: "));
    }
    Ok(output)
}
