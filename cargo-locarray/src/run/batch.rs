//! Has one process of a test binary run many rows.

use super::pace::Pace;
use crate::process::Running;
use crate::terminal::exit::Interrupted;
use anyhow::{Context, Result};
use locarray_runtime::harness::BATCH_VARIABLE;
use locarray_runtime::model::Row;
use locarray_runtime::stored::batch::{BatchEvent, EVENTS_FILE, ROWS_FILE, encode_rows};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Read;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// How often the events are read. A hung row is noticed this much later, and progress shown.
const READ_INTERVAL: Duration = Duration::from_millis(50);

/// What became of a row that shared a process, or the machine, with others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SharedOutcome {
    NotStarted,
    Passed,
    /// It failed, or was running when the process crashed or was ended for a hang.
    Suspect,
}

/// Runs `rows` in the process that `command` starts. `None` if the test turns out not to be one
/// that can run so.
pub fn run_batch(
    mut command: Command,
    rows: &[Row],
    timeout: Option<Duration>,
    pace: Pace,
) -> Result<Option<Vec<SharedOutcome>>> {
    let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
    fs::write(folder.path().join(ROWS_FILE), encode_rows(rows)).context("cannot write a batch")?;
    File::create(folder.path().join(EVENTS_FILE))?;
    let mut events = Events::new(File::open(folder.path().join(EVENTS_FILE))?, rows.len());

    // A row that fails is run again alone, and only that output is read.
    command
        .env(BATCH_VARIABLE, folder.path())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let status = match watch(command, &mut events, timeout, pace) {
        Err(error) if error.is::<Interrupted>() => None,
        status => status?,
    };
    events.read_new(pace)?;

    // A process that fails with no row running, as under a leak checker, does not say for which.
    let has_failed_as_a_whole =
        status.is_some_and(|succeeded| !succeeded && events.running.is_empty());
    let never_began = status.is_some()
        && events
            .outcomes
            .iter()
            .all(|outcome| *outcome == SharedOutcome::NotStarted)
        && events.running.is_empty();
    if events.has_child || has_failed_as_a_whole || never_began {
        return Ok(None);
    }
    if !pace.must_stop() {
        for index in events.running.into_keys() {
            events.outcomes[index] = SharedOutcome::Suspect;
        }
    }
    Ok(Some(events.outcomes))
}

/// Returns whether the process succeeded, or `None` if it had to be ended.
fn watch(
    command: Command,
    events: &mut Events,
    timeout: Option<Duration>,
    pace: Pace,
) -> Result<Option<bool>> {
    let mut process = Running::start(command)?;
    loop {
        if let Some(status) = process.wait_at_most(READ_INTERVAL)? {
            return Ok(Some(status.success()));
        }
        events.read_new(pace)?;
        let has_hung = timeout.is_some_and(|limit| events.longest_wait() >= limit);
        if has_hung && events.running.is_empty() {
            return Ok(Some(false));
        }
        if has_hung || events.has_child || pace.must_stop() {
            return Ok(None);
        }
    }
}

struct Events {
    file: File,
    /// The start of an event whose end has not been read yet.
    unread: Vec<u8>,
    outcomes: Vec<SharedOutcome>,
    /// By index, when each row that has not finished was first seen to have started.
    running: BTreeMap<usize, Instant>,
    latest: Instant,
    has_child: bool,
}

impl Events {
    fn new(file: File, rows: usize) -> Self {
        Self {
            file,
            unread: Vec::new(),
            outcomes: vec![SharedOutcome::NotStarted; rows],
            running: BTreeMap::new(),
            latest: Instant::now(),
            has_child: false,
        }
    }

    fn read_new(&mut self, pace: Pace) -> Result<()> {
        self.file.read_to_end(&mut self.unread)?;
        let whole = self.unread.len() - self.unread.len() % BatchEvent::LENGTH;
        let bytes: Vec<u8> = self.unread.drain(..whole).collect();
        if !bytes.is_empty() {
            self.latest = Instant::now();
        }

        let mut passes = 0;
        for event in bytes.chunks(BatchEvent::LENGTH) {
            match BatchEvent::decode(event).context("a batch's events are damaged")? {
                BatchEvent::Started(index) => {
                    self.running.insert(index as usize, self.latest);
                }
                BatchEvent::Passed(index) => {
                    self.finish(index as usize, SharedOutcome::Passed);
                    passes += 1;
                }
                BatchEvent::Failed(index) => self.finish(index as usize, SharedOutcome::Suspect),
                BatchEvent::ChildStarted => self.has_child = true,
            }
        }
        (pace.on_finished)(passes);
        Ok(())
    }

    fn finish(&mut self, index: usize, outcome: SharedOutcome) {
        self.running.remove(&index);
        self.outcomes[index] = outcome;
    }

    /// How long the oldest row has been running or, with none running, since anything happened.
    fn longest_wait(&self) -> Duration {
        self.running
            .values()
            .min()
            .unwrap_or(&self.latest)
            .elapsed()
    }
}
