//! The lines of a record, in which rows note their start and their outcome.

use super::descriptor::Fields;
use crate::hash::Fingerprint;
use crate::json::{Json, ToJson, quoted};
use crate::outcome::Outcome;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// The latest version of the format, which adds the lines of [`super::exploration`]. A release that
/// knew nothing of those would call a test passed whose further rows had failed.
pub const FORMAT: u32 = 2;
/// The version of a record that cannot have such lines, and that every release can read.
const FORMAT_WITHOUT_EXPLORE: u32 = 1;

/// How much of a binary is hashed: enough to hold its headers, and little enough to read at once.
const FIRST_PAGE_BYTES: usize = 4096;

/// Tells one build of a test binary from another.
#[derive(Clone, Debug, PartialEq, Eq)]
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

impl ToJson for Build {
    fn to_json(&self) -> Json {
        Json::object(vec![
            ("id", self.id.to_json()),
            ("modified", self.modified.to_json()),
        ])
    }
}

/// The line that a record starts with. The plan is JSON already, and parsing it only to print it
/// again would be most of the cost of recording.
pub(crate) fn header_line(run: &Json, test: Fields, explores: bool) -> String {
    let format = if explores {
        FORMAT
    } else {
        FORMAT_WITHOUT_EXPLORE
    };
    let (module, file) = (quoted(test.module), quoted(test.file));
    let Fields { line, plan, .. } = test;

    let test = format!(r#"{{"module":{module},"file":{file},"line":{line},"plan":{plan}}}"#);
    format!(r#"{{"format":{format},"run":{run},"test":{test}}}"#) + "\n"
}

/// A row has started or, with an outcome, finished.
pub(crate) struct Event<'a> {
    /// The row's number, from 1; or [`super::exploration::EVENT_ROW`].
    pub(crate) row: usize,
    pub(crate) outcome: Option<&'a Outcome>,
    pub(crate) duration: Option<Duration>,
    pub(crate) process: Option<u32>,
    pub(crate) at: Option<SystemTime>,
}

impl Event<'_> {
    pub(crate) fn line(&self) -> String {
        let mut json = Json::object(vec![("row", self.row.to_json())]);
        if let Some(outcome) = self.outcome {
            json.insert("outcome", outcome.to_json());
        }
        if let Some(duration) = self.duration {
            json.insert("micros", Json::Number(duration.as_micros() as u64));
        }
        if let Some(process) = self.process {
            json.insert("process", process.to_json());
        }
        if let Some(at) = self.at {
            json.insert("at", micros(at).to_json());
        }
        json.to_string()
    }
}

/// Whether more rows have started than finished in the `text` of a record.
pub(crate) fn has_unfinished_row(text: &str) -> bool {
    let events = text.lines().filter(|line| line.starts_with(r#"{"row":"#));
    // Inside a string, these quotation marks would be escaped.
    let finished = events
        .clone()
        .filter(|line| line.contains(r#","outcome":"#));
    events.count() > 2 * finished.count()
}
