//! Tells whether rows may use the operating system.
//!
//! On WebAssembly, reading the clock panics. Under Miri, opening a file ends the run. So on such a
//! *bare host* a row runs, and nothing else happens: it is not timed, watched or recorded.

use crate::paths;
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
