//! Threads that work beside a row. Spawning is compiled anew for each closure, so all go through here.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

/// `None` if no thread can be started.
pub(super) fn spawn(work: Box<dyn FnOnce() + Send>) -> Option<Thread> {
    let handle = thread::Builder::new().spawn(work).ok()?;
    Some(handle.thread().clone())
}

/// Calls a function at intervals, until it is dropped.
pub(super) struct Timer {
    thread: Thread,
    is_stopped: Arc<AtomicBool>,
}

impl Timer {
    pub(super) fn start(interval: Duration, mut ring: Box<dyn FnMut() + Send>) -> Option<Self> {
        let is_stopped = Arc::new(AtomicBool::new(false));
        let shared = Arc::clone(&is_stopped);
        let thread = spawn(Box::new(move || {
            let mut since = Instant::now();
            while !shared.load(SeqCst) {
                match interval.checked_sub(since.elapsed()) {
                    Some(time_left) => thread::park_timeout(time_left),
                    None => {
                        ring();
                        since = Instant::now();
                    }
                }
            }
        }))?;
        Some(Self { thread, is_stopped })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        self.is_stopped.store(true, SeqCst);
        self.thread.unpark();
    }
}
