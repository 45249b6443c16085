//! Names the row that `explore` is running, where the test may never get to its own report.

use super::test::Test;
use super::{console, host};
use crate::descriptor::EXPLORE_NAME;
use crate::model::{Row, Value};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread;
use std::time::{Duration, Instant};

/// A row that takes this long may have hung.
const SLOW: Duration = Duration::from_secs(3);
/// How often the row is looked at.
const INTERVAL: Duration = Duration::from_millis(500);

pub(super) struct RunningRow {
    test: &'static Test,
    values: Mutex<Row>,
}

impl RunningRow {
    pub(super) fn new(test: &'static Test) -> Arc<Self> {
        Arc::new(Self {
            test,
            values: Mutex::default(),
        })
    }

    pub(super) fn set(&self, values: &[Value]) {
        values.clone_into(&mut self.values());
    }

    /// Says `news` of the row, past the harness's capture.
    pub(super) fn tell(&self, news: &str) {
        let title = self.test.title(EXPLORE_NAME);
        let values = self.values().clone();
        console::say(&format!(
            "{title} {news} with {}",
            self.test.describe(&values)
        ));
    }

    /// Tells of the first slow row, until the result is dropped.
    pub(super) fn watch(self: &Arc<Self>) -> Option<Sender<()>> {
        if host::is_bare() {
            return None;
        }
        let (sender, alive) = mpsc::channel();
        let running = Arc::clone(self);
        let watch = move || {
            let mut earlier = (Row::new(), Instant::now());
            while alive.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                // No row comes twice.
                let values = running.values().clone();
                if values != earlier.0 || values.is_empty() {
                    earlier = (values, Instant::now());
                } else if earlier.1.elapsed() >= SLOW {
                    return running.tell(&format!("has been running for over {SLOW:?}"));
                }
            }
        };
        thread::Builder::new().spawn(watch).ok()?;
        Some(sender)
    }

    fn values(&self) -> MutexGuard<'_, Row> {
        let guard = self.values.lock();
        guard.expect("no user code runs under this lock")
    }
}
