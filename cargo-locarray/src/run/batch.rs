//! Has one process of a test binary run many rows.

use super::pace::Pace;
use crate::process::{Ending, Running};
use crate::stored::StoredOutcome;
use crate::terminal::exit::Interrupted;
use anyhow::{Context, Result};
use locarray_runtime::harness::BATCH_VARIABLE;
use locarray_runtime::model::Row;
use locarray_runtime::outcome::Failure;
use locarray_runtime::stored::batch::{
    BatchEvent, EVENTS_FILE, FAILURES_FILE, ROWS_FILE, encode_rows,
};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// How often the events are read. A hung row is noticed this much later, and progress shown.
const READ_INTERVAL: Duration = Duration::from_millis(50);

/// What became of a row that shared a process, or the machine, with others.
#[derive(Clone, PartialEq, Eq)]
pub enum SharedOutcome {
    /// It has no outcome, and is not known to have done any harm.
    NotRun,
    Passed,
    Failed(Failure),
    /// Its process crashed, hung or failed as a whole, which this row or another may have caused.
    BroughtDown(Failure),
}

pub struct Batch {
    pub outcomes: Vec<SharedOutcome>,
    /// Whether the test has turned out not to be one whose rows can share a process.
    pub needs_own_processes: bool,
}

/// Runs `rows` in the process that `command` starts.
pub fn run_batch(
    mut command: Command,
    rows: &[Row],
    timeout: Option<Duration>,
    pace: Pace,
) -> Result<Batch> {
    let folder = tempfile::tempdir().context("cannot make a temporary folder")?;
    fs::write(folder.path().join(ROWS_FILE), encode_rows(rows)).context("cannot write a batch")?;
    File::create(folder.path().join(EVENTS_FILE))?;
    let mut events = Events::new(File::open(folder.path().join(EVENTS_FILE))?, rows.len());

    // How a row failed is in the file of failures.
    command
        .env(BATCH_VARIABLE, folder.path())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let ending = match watch(command, &mut events, rows, timeout, pace) {
        Err(error) if error.is::<Interrupted>() => None,
        ending => ending?,
    };
    events.read_new(pace)?;
    add_failures(&folder.path().join(FAILURES_FILE), &mut events.outcomes);
    Ok(events.into_batch(ending))
}

/// Returns how the process ended, or `None` if it was ended because its rows were no longer wanted.
fn watch(
    command: Command,
    events: &mut Events,
    rows: &[Row],
    timeout: Option<Duration>,
    pace: Pace,
) -> Result<Option<Ending>> {
    let mut process = Running::start(command)?;
    // The process knows of no deadline, and goes on starting rows while these are waited for.
    let mut running_at_deadline: Option<Vec<usize>> = None;
    loop {
        if let Some(status) = process.wait_at_most(READ_INTERVAL)? {
            return Ok(Some(Ending::Exited(status)));
        }
        events.read_new(pace)?;
        if let Some(limit) = timeout.filter(|&limit| events.longest_wait() >= limit) {
            return Ok(Some(Ending::TimedOut(limit)));
        }
        if events.has_child {
            return Ok(None);
        }
        if !pace.must_stop() {
            continue;
        }

        let awaited =
            running_at_deadline.get_or_insert_with(|| events.running.keys().copied().collect());
        awaited.retain(|index| events.running.contains_key(index));
        if awaited.is_empty() || pace.is_past_cutoff() {
            for &index in awaited.iter() {
                (pace.on_cut_off)(&rows[index]);
            }
            return Ok(None);
        }
    }
}

/// Gives each failing row the failure that the process noted in the file at `path`, if it did.
fn add_failures(path: &Path, outcomes: &mut [SharedOutcome]) {
    for line in fs::read_to_string(path).unwrap_or_default().lines() {
        if let Ok((index, StoredOutcome::Failed(noted))) =
            serde_json::from_str::<(usize, StoredOutcome)>(line)
            && let Some(SharedOutcome::Failed(failure)) = outcomes.get_mut(index)
        {
            *failure = noted.into();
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
            outcomes: vec![SharedOutcome::NotRun; rows],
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
                BatchEvent::Failed(index) => {
                    let failure = Failure::plain("it failed beside other rows");
                    self.finish(index as usize, SharedOutcome::Failed(failure));
                }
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

    /// `ending` is as [`watch`] gives it.
    fn into_batch(mut self, ending: Option<Ending>) -> Batch {
        let has_begun = !self.running.is_empty()
            || self
                .outcomes
                .iter()
                .any(|row| *row != SharedOutcome::NotRun);
        if self.has_child || (ending.is_some() && !has_begun) {
            self.outcomes.fill(SharedOutcome::NotRun);
            return Batch {
                outcomes: self.outcomes,
                needs_own_processes: true,
            };
        }

        let mut has_failed_as_a_whole = false;
        if let Some(ending) = ending {
            for &index in self.running.keys() {
                self.outcomes[index] = SharedOutcome::BroughtDown(ending.failure());
            }
            has_failed_as_a_whole = !ending.is_success() && self.running.is_empty();
            if has_failed_as_a_whole {
                self.doubt_every_pass(ending);
            }
        }
        Batch {
            outcomes: self.outcomes,
            needs_own_processes: has_failed_as_a_whole,
        }
    }

    /// A process that fails with no row running, as under a leak checker, does not say for which.
    /// So all must run again, and the last stands for the failure unless some row repeats it alone.
    fn doubt_every_pass(&mut self, ending: Ending) {
        let mut failure = Some(Failure::plain(format!(
            "the process that it shared with other rows then failed: {}",
            ending.failure().message
        )));
        for outcome in self.outcomes.iter_mut().rev() {
            if *outcome == SharedOutcome::Passed {
                *outcome = failure
                    .take()
                    .map_or(SharedOutcome::NotRun, SharedOutcome::BroughtDown);
            }
        }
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
