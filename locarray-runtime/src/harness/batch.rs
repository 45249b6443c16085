//! Runs many further rows in one process.
//!
//! The command has the harness start as many of the array's tests as it wants *workers*. Each then
//! takes rows from one list until none is left, and runs none of its own values. So the harness
//! decides how many run at once, and an attribute such as `#[serial]` wraps every row.

use super::attempt::{Attempt, NamedRow};
use super::console::abandon;
use super::panics::{Expect, Panic};
use super::returns::RowResult;
use super::slots::Inner;
use super::test::Test;
use super::{recorder, row_thread};
use crate::json::ToJson;
use crate::outcome::Outcome;
use crate::paths;
use crate::stored::batch::{
    BatchEvent, CLAIM_FILE, EVENTS_FILE, FAILURES_FILE, ROWS_FILE, decode_row,
};
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Set by the command to the folder of a batch: see [`crate::stored::batch`].
pub const BATCH_VARIABLE: &str = "LOCARRAY_BATCH";

pub(super) struct Batch {
    rows: Vec<u8>,
    events: File,
    failures: File,
    next: AtomicU32,
}

impl Batch {
    /// The batch that this process was started for, if it was.
    pub(super) fn of_this_process() -> Option<&'static Self> {
        static BATCH: OnceLock<Option<Batch>> = OnceLock::new();
        let batch = BATCH.get_or_init(|| {
            let folder = paths::from_variable(BATCH_VARIABLE)?;
            // To run the array's own values in its place would pass for the batch.
            Some(Self::claim(&folder).unwrap_or_else(|error| {
                abandon(&format!("cannot run the rows in {BATCH_VARIABLE}: {error}"))
            }))
        });
        batch.as_ref()
    }

    fn claim(folder: &Path) -> io::Result<Self> {
        let mut events = OpenOptions::new()
            .append(true)
            .open(folder.join(EVENTS_FILE))?;
        if let Err(error) = File::create_new(folder.join(CLAIM_FILE)) {
            events.write_all(&BatchEvent::ChildStarted.encode())?;
            return Err(error);
        }
        Ok(Self {
            rows: fs::read(folder.join(ROWS_FILE))?,
            events,
            failures: OpenOptions::new()
                .append(true)
                .create(true)
                .open(folder.join(FAILURES_FILE))?,
            next: AtomicU32::new(0),
        })
    }

    /// Takes rows until none is left, and then ends as a test that passed.
    pub(super) fn work(&self, test: &'static Test, position: usize, inner: Inner) -> RowResult {
        let factor_count = test.factor_count();
        loop {
            let index = self.next.fetch_add(1, Relaxed);
            let Some(values) = decode_row(&self.rows, factor_count, index as usize) else {
                break;
            };
            let attempt = Attempt::new(test, position, NamedRow::extra(test, values));

            self.note(BatchEvent::Started(index));
            match row_thread::run(attempt, inner, &mut || {}).outcome {
                Outcome::Passed => self.note(BatchEvent::Passed(index)),
                failed => self.note_failure(index, failed),
            }
        }

        match test.expect {
            Expect::Return => Ok(()),
            expect => Panic::meeting(expect).resume(),
        }
    }

    fn note_failure(&self, index: u32, outcome: Outcome) {
        // Without this line, the command still knows that the row failed.
        let line = format!("{}\n", (index, outcome).to_json());
        let _ = recorder::append(&self.failures, line.as_bytes());
        self.note(BatchEvent::Failed(index));
    }

    fn note(&self, event: BatchEvent) {
        if let Err(error) = recorder::append(&self.events, &event.encode()) {
            abandon(&format!("cannot note how a row ended: {error}"));
        }
    }
}
