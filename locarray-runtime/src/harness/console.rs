//! Speaks on the real standard error, which the test harness does not capture.

use super::host;
use std::io::{self, Write};

/// The exit code of a test binary in which a test failed.
const FAILED_EXIT_CODE: i32 = 101;

pub(super) fn say(message: &str) {
    // The harness may be in the middle of a line.
    let line = format!("\nlocarray: {message}\n");
    let _ = io::stderr().write_all(line.as_bytes());
}

/// Ends the process. A panic would be a pass under `should_panic`, and blame the row without it.
pub(super) fn abandon(reason: &str) -> ! {
    say(reason);
    std::process::exit(FAILED_EXIT_CODE)
}

/// What a failure's output ends with.
pub(super) fn pointer_to_diagnose() -> &'static str {
    if host::is_bare() {
        "for the cause, save this output and run: cargo locarray diagnose --log FILE"
    } else {
        "for the cause, run: cargo locarray diagnose"
    }
}
