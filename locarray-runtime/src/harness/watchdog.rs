//! Ends the process when a row hangs.
//!
//! A thread cannot be stopped from outside. So the row is left as one that never finished, and
//! the command runs it again alone.

use super::background::Timer;
use super::{console, host};
use std::env;
use std::time::Duration;

/// Set by `cargo locarray test`: a row still running after this many milliseconds ends the process.
pub const TIMEOUT_VARIABLE: &str = "LOCARRAY_TIMEOUT_MS";

/// Watches the row that `title` names, until the result is dropped. `None` if there is no time-out.
pub(super) fn start(title: impl FnOnce() -> String) -> Option<Timer> {
    if host::is_bare() {
        return None;
    }
    let limit = Duration::from_millis(env::var(TIMEOUT_VARIABLE).ok()?.parse().ok()?);
    let title = title();
    let end_process = move || {
        console::abandon(&format!(
            "{title} is still running after {limit:?}; raise --timeout if it needs longer"
        ))
    };
    Timer::start(limit, Box::new(end_process))
}
