//! What the harness says to the user.

use super::host;
use std::io::{self, Write};

/// The exit code of a test binary in which a test failed.
const FAILED_EXIT_CODE: i32 = 101;

/// Follows the title of a test that has panicked in a binary which aborts on a panic.
pub const ABORT_MARK: &str = " aborts the process";

/// Speaks on the real standard error, which the test harness does not capture.
pub(super) fn say(message: &str) {
    // The harness may be in the middle of a line.
    let line = format!("\nlocarray: {message}\n");
    let _ = io::stderr().write_all(line.as_bytes());
}

/// Tells of a failure, where the harness shows it if the test fails. If any panic ends the process,
/// the harness may never get that far.
pub(super) fn tell(message: &str) {
    if cfg!(panic = "abort") {
        let _ = io::stderr().write_all(format!("locarray: {message}\n").as_bytes());
    } else {
        eprintln!("locarray: {message}");
    }
}

/// Ends the process. A panic would be a pass under `should_panic`, and blame the row without it.
pub(super) fn abandon(reason: &str) -> ! {
    say(reason);
    std::process::exit(FAILED_EXIT_CODE)
}

/// What a failure's output ends with. `platform` is the `--target` of the build.
pub(super) fn pointer_to_diagnose(platform: Option<&str>) -> String {
    let remedy = match platform {
        // The rows after this one have not run.
        Some(platform) if cfg!(panic = "abort") => {
            &format!("run: cargo locarray test --target {platform}")
        }
        None if cfg!(panic = "abort") => "run: cargo locarray test",
        _ if host::is_bare() => "save this output and run: cargo locarray diagnose --log FILE",
        _ => "run: cargo locarray diagnose",
    };
    format!("for the cause, {remedy}")
}
