//! Says so when a cargo whose output nobody sees is waiting for another one.

use crate::terminal::output;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

const WAITING: &str = "waiting for file lock";
const READ_INTERVAL: Duration = Duration::from_millis(250);
/// Cargo takes its locks before it builds, so only warnings about manifests come earlier.
const MAX_READ_BYTES: u64 = 64 << 10;

/// Runs `work`, during which a cargo writes its messages to `log`.
pub fn noticing_locks<T>(log: &Path, work: impl FnOnce() -> T) -> T {
    let (working, until_done) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while until_done.recv_timeout(READ_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if let Some(lock) = awaited_lock(log) {
                    output::status(format!("cargo is {WAITING}{lock}, which another cargo has"));
                    break;
                }
            }
        });
        let result = work();
        drop(working);
        result
    })
}

/// What follows cargo's words, such as ` on build directory`, if it has said nothing since.
fn awaited_lock(log: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    let file = File::open(log).ok()?;
    file.take(MAX_READ_BYTES).read_to_end(&mut bytes).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    let (_, lock) = text.lines().last()?.split_once(WAITING)?;
    Some(lock.to_owned())
}
