//! This program as a wrapper around rustc that refuses to compile: see [`super::probe`].

use std::ffi::OsString;
use std::process::{Command, ExitCode};

/// Set for the cargo that is to call this program as its wrapper.
pub(super) const VARIABLE: &str = "LOCARRAY_REFUSE_TO_COMPILE";

pub fn is_requested() -> bool {
    std::env::var_os(VARIABLE).is_some()
}

/// `words` are the compiler and its arguments.
pub fn run(words: &[OsString]) -> ExitCode {
    let Some((compiler, arguments)) = words.split_first() else {
        return ExitCode::FAILURE;
    };
    if is_cargo_compiling(arguments) {
        return ExitCode::FAILURE;
    }
    match Command::new(compiler).args(arguments).status() {
        Ok(status) if status.success() => ExitCode::SUCCESS,
        _ => ExitCode::FAILURE,
    }
}

/// Cargo's questions to the compiler must get their answers. So must those of a build script,
/// which would otherwise store wrong ones in the user's build.
fn is_cargo_compiling(arguments: &[OsString]) -> bool {
    let is_under_build_script = std::env::var_os("CARGO_CFG_TARGET_OS").is_some();
    // Only a compilation asks for JSON, or is so long that its arguments are in a file.
    let is_compilation = arguments
        .iter()
        .map(|argument| argument.as_encoded_bytes())
        .any(|argument| argument.starts_with(b"--json=") || argument.starts_with(b"@"));
    is_compilation && !is_under_build_script
}
