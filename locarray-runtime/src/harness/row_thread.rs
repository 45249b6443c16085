//! Gives each of the many rows that one test runs a new thread, as the harness does each test.
//!
//! So no thread-local value that a row leaves can fail another row, or hide its failure. And the
//! destructors of a row's own have run before it counts as a pass.

use super::console::abandon;
use super::test::Ending;
use super::{host, panics};
use std::thread;

/// Runs `row`, and `meanwhile` on this thread. Starting a thread is most of a trivial row's time.
pub(super) fn run(row: impl FnOnce() -> Ending + Send, meanwhile: impl FnOnce()) -> Ending {
    if host::is_bare() {
        meanwhile();
        return row();
    }
    // Some crates take the thread's name for the test's.
    let mut builder = thread::Builder::new();
    if let Some(name) = thread::current().name() {
        builder = builder.name(name.to_owned());
    }

    thread::scope(|scope| {
        let spawned = builder.spawn_scoped(scope, row);
        let thread = spawned
            .unwrap_or_else(|error| abandon(&format!("cannot start a thread for a row: {error}")));
        meanwhile();
        thread
            .join()
            .unwrap_or_else(|payload| Err(panics::locate(payload)))
    })
}
