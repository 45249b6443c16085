//! Tells whether rows may use the operating system.
//!
//! On WebAssembly, there may be no clock, no file and no thread. Under Miri, opening a file ends the
//! run. So on such a *bare host* a row runs, and all that it has to say, it prints.

use crate::paths;
use std::env;
use std::ffi::OsString;
use std::sync::OnceLock;
use std::time::Instant;

/// Makes any host a bare one, so that this path can be tested.
const BARE_VARIABLE: &str = "LOCARRAY_BARE_HOST";

pub(super) fn is_bare() -> bool {
    static IS_SWITCHED_ON: OnceLock<bool> = OnceLock::new();
    cfg!(any(miri, target_family = "wasm"))
        || *IS_SWITCHED_ON.get_or_init(|| paths::from_variable(BARE_VARIABLE).is_some())
}

/// The time, where there is a clock.
pub(super) fn now() -> Option<Instant> {
    (!is_bare()).then(Instant::now)
}

/// The variable called `name`, unless it is unset or empty.
///
/// The runner of a bare host may pass no variables on, as wasmtime does not by default. So there an
/// argument `NAME=value` serves too. The harness takes it for a filter that matches no test.
pub(super) fn variable(name: &str) -> Option<OsString> {
    if is_bare() {
        for argument in env::args_os() {
            let parts = argument.to_str().and_then(|word| word.split_once('='));
            if let Some((_, value)) = parts.filter(|(given, _)| *given == name) {
                return Some(value.into());
            }
        }
    }
    env::var_os(name).filter(|value| !value.is_empty())
}
