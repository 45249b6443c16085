//! The lines of a record, in which rows note their start and their outcome.

use super::descriptor::{Fields, StoredTest};
use super::outcome::StoredOutcome;
use crate::hash::Fingerprint;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

/// The latest version of the format, which adds the lines of [`super::exploration`]. A release that
/// knew nothing of those would call a test passed whose further rows had failed.
pub const FORMAT: u32 = 2;
/// The version of a record that cannot have such lines, and that every release can read.
const FORMAT_WITHOUT_EXPLORE: u32 = 1;

/// How much of a binary is hashed: enough to hold its headers, and little enough to read at once.
const FIRST_PAGE_BYTES: usize = 4096;

/// Tells one build of a test binary from another.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Build {
    /// A hash of the file's length and first page, where linkers put the build's identifier. It
    /// survives copying.
    pub id: String,
    /// When the file was written, in microseconds since 1970.
    pub modified: u64,
}

impl Build {
    /// The identity of the file at `path` now.
    pub fn of(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;

        let mut page = Vec::with_capacity(FIRST_PAGE_BYTES);
        file.take(FIRST_PAGE_BYTES as u64).read_to_end(&mut page)?;

        let id = Fingerprint::default()
            .number(metadata.len())
            .bytes(&page)
            .long();
        Ok(Self {
            id,
            modified: micros(metadata.modified()?),
        })
    }
}

/// Microseconds since 1970.
pub fn micros(time: SystemTime) -> u64 {
    time.duration_since(UNIX_EPOCH)
        .map_or(0, |since| since.as_micros() as u64)
}

/// One run of a test binary: a process, or all the processes of one nextest run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Run {
    /// Unique to the run.
    pub id: String,
    /// When it began, in microseconds since 1970.
    pub started: u64,
    /// Whether each row had a process to itself.
    pub isolated: bool,
    /// The test binary.
    pub binary: PathBuf,
    /// Which build of it.
    pub build: Build,
    /// The variables that cargo sets for a test. No others are kept: they may be secret.
    pub environment: BTreeMap<String, String>,
    /// The binary's arguments that select tests: filters, `--skip X` as two words, `--exact`,
    /// `--ignored` and `--include-ignored`. `None` in older records, and in an isolated run, where
    /// each process is given only its own row.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arguments: Option<Vec<String>>,
    /// How many tests the harness was told to run at once, if it was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub threads: Option<usize>,
}

impl Run {
    /// Whether the binary is still the very one that ran.
    pub fn is_current(&self) -> bool {
        Build::of(&self.binary).is_ok_and(|build| build == self.build)
    }
}

/// The line that a record starts with.
#[derive(Deserialize)]
pub struct Header {
    /// See [`FORMAT`].
    pub format: u32,
    /// The run.
    pub run: Run,
    /// The test.
    pub test: StoredTest,
}

/// A [`Header`] as a line of JSON. The plan is JSON already, and parsing it only to print it again
/// would be most of the cost of recording.
pub(crate) fn header_line(run: &Run, test: Fields, explores: bool) -> serde_json::Result<String> {
    let format = if explores {
        FORMAT
    } else {
        FORMAT_WITHOUT_EXPLORE
    };
    let run = serde_json::to_string(run)?;
    let module = serde_json::to_string(test.module)?;
    let file = serde_json::to_string(test.file)?;
    let Fields { line, plan, .. } = test;

    let test = format!(r#"{{"module":{module},"file":{file},"line":{line},"plan":{plan}}}"#);
    let header = format!(r#"{{"format":{format},"run":{run},"test":{test}}}"#);
    Ok(header + "\n")
}

/// Every other line: a row started or, with an outcome, finished.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Event {
    /// The row's number, from 1; or [`super::exploration::EVENT_ROW`].
    pub row: usize,
    /// How it ended.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outcome: Option<StoredOutcome>,
    /// How long it took.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub micros: Option<u64>,
    /// The identifier of the process that ran the row.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub process: Option<u32>,
    /// When this was noted, in microseconds since 1970.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<u64>,
}
