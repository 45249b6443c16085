//! Gives each of the many rows that one test runs a new thread, as the harness does each test.
//!
//! So no thread-local value that a row leaves can fail another row, or hide its failure. And the
//! destructors of a row's own have run before it counts as a pass.

use super::attempt::{Attempt, Verdict};
use super::console::abandon;
use super::slots::{self, FilledSlot, Inner};
use super::test::Ending;
use super::{host, panics};
use std::thread;

/// Makes `attempt`, and runs `meanwhile` on this thread. Starting a thread is most of a trivial
/// row's time.
pub(super) fn run(attempt: Attempt, inner: Inner, meanwhile: &mut dyn FnMut()) -> Verdict {
    let slot = FilledSlot::new(attempt);
    let ending = on_new_thread(|| slots::call(&slot.0, inner), meanwhile);
    slot.0.conclude(ending)
}

fn on_new_thread(row: impl FnOnce() -> Ending + Send, meanwhile: &mut dyn FnMut()) -> Ending {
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
