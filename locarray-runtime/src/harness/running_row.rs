//! Names the row that `explore` is running, where the test may never get to its own report.

use super::background::Timer;
use super::test::Test;
use super::{console, host};
use crate::descriptor::EXPLORE_NAME;
use crate::model::{Row, Value};
use std::sync::{Arc, Mutex, MutexGuard};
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

    pub(super) fn get(&self) -> Row {
        self.values().clone()
    }

    /// Says `news` of the row, past the harness's capture.
    pub(super) fn tell(&self, news: &str) {
        let title = self.test.title(EXPLORE_NAME);
        let values = self.get();
        console::say(&format!(
            "{title} {news} with {}",
            self.test.describe(&values)
        ));
    }

    /// Tells of the first slow row, until the result is dropped.
    pub(super) fn watch(self: &Arc<Self>) -> Option<Timer> {
        if host::is_bare() {
            return None;
        }
        let running = Arc::clone(self);
        let mut earlier = (Row::new(), Instant::now());
        let mut has_told = false;
        let look = move || {
            // No row comes twice.
            let values = running.get();
            if values != earlier.0 || values.is_empty() {
                earlier = (values, Instant::now());
            } else if earlier.1.elapsed() >= SLOW && !has_told {
                running.tell(&format!("has been running for over {SLOW:?}"));
                has_told = true;
            }
        };
        Timer::start(INTERVAL, Box::new(look))
    }

    fn values(&self) -> MutexGuard<'_, Row> {
        let guard = self.values.lock();
        guard.expect("no user code runs under this lock")
    }
}
