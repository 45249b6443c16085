//! Ends the process when a row hangs.
//!
//! A thread cannot be stopped from outside. So the row is left as one that never finished, and
//! the command runs it again alone.

use super::{console, host};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{env, thread};

/// Set by `cargo locarray test`: a row still running after this many milliseconds ends the process.
pub const TIMEOUT_VARIABLE: &str = "LOCARRAY_TIMEOUT_MS";

/// Watches one row, until it is dropped.
pub(super) struct Watchdog {
    _alive: Sender<()>,
}

impl Watchdog {
    /// `None` if there is no time-out. `title` names the row.
    pub(super) fn start(title: impl FnOnce() -> String) -> Option<Self> {
        if host::is_bare() {
            return None;
        }
        let millis = env::var(TIMEOUT_VARIABLE).ok()?.parse().ok()?;
        let limit = Duration::from_millis(millis);
        let title = title();

        let (sender, receiver) = mpsc::channel();
        thread::Builder::new()
            .spawn(move || watch(&receiver, limit, &title))
            .ok()?;
        Some(Self { _alive: sender })
    }
}

fn watch(alive: &Receiver<()>, limit: Duration, title: &str) {
    if alive.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
        console::abandon(&format!(
            "{title} is still running after {limit:?}; raise --timeout if it needs longer"
        ));
    }
}
