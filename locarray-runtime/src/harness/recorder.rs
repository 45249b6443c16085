//! Writes the record of a run.
//!
//! There is one file for each run of each test, at `BINARY/BUILD/TEST/RUN.jsonl`. Each line is
//! appended by a single write, so the threads and processes of a run can share it.

use super::test::Test;
use super::{process, pruning};
use crate::hash::Fingerprint;
use crate::outcome::Outcome;
use crate::paths;
use crate::stored::exploration::Line;
use crate::stored::record::{Event, Run, header_line, micros};
use std::fs::{self, File, OpenOptions};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, SystemTime};

/// Names the records' folder in place of the default. A relative path starts at the package.
pub const FOLDER_VARIABLE: &str = "LOCARRAY_RECORD_DIR";
/// Set by the command to a file that takes a single row's events in place of a record.
pub const EVENTS_VARIABLE: &str = "LOCARRAY_EVENTS";

/// Appends one row's events. Nothing here can fail or panic: recording never changes a verdict.
pub(super) struct Recorder {
    file: Option<File>,
    /// See [`Event::row`].
    row: usize,
}

impl Recorder {
    /// Notes that the row with the number `row` has started. Its events go to the file that the
    /// command named, or else to the test's record.
    pub(super) fn start(test: &Test, row: usize) -> Self {
        let file = match paths::from_variable(EVENTS_VARIABLE) {
            Some(path) => open_existing(&path),
            None => open_record(test),
        };
        let mut recorder = Self { file, row };
        recorder.append(None, None);
        recorder
    }

    pub(super) fn finish(mut self, outcome: Outcome, duration: Duration) {
        self.append(Some(outcome), Some(duration));
    }

    /// Notes a step of the test that `explore` adds.
    pub(super) fn note(&mut self, line: &Line) {
        self.write(line.to_json());
    }

    fn append(&mut self, outcome: Option<Outcome>, duration: Option<Duration>) {
        self.write(serde_json::to_string(&Event {
            row: self.row,
            outcome: outcome.map(Into::into),
            micros: duration.map(|duration| duration.as_micros() as u64),
            process: Some(std::process::id()),
            at: Some(micros(SystemTime::now())),
        }));
    }

    fn write(&mut self, json: serde_json::Result<String>) {
        if let (Some(file), Ok(mut line)) = (&mut self.file, json) {
            line.push('\n');
            let _ = file.write_all(line.as_bytes());
        }
    }
}

fn open_record(test: &Test) -> Option<File> {
    static BUILD_FOLDER: OnceLock<Option<PathBuf>> = OnceLock::new();
    let run = process::this_run()?;
    let build_folder = BUILD_FOLDER
        .get_or_init(|| build_folder(run, test.platform))
        .as_ref()?;

    let test_folder = build_folder.join(hashed(test.module()));
    let path = test_folder.join(hashed(&run.id) + ".jsonl");
    // No row may start, and perhaps abort the process, while another is writing the header.
    static OPENING: Mutex<()> = Mutex::new(());
    let _guard = OPENING.lock();
    if let Some(file) = open_existing(&path) {
        return Some(file);
    }

    // Processes race to create the file. The winner writes the header, and the others only append.
    fs::create_dir_all(&test_folder).ok()?;
    let Ok(mut file) = OpenOptions::new().append(true).create_new(true).open(&path) else {
        return open_existing(&path);
    };
    let header = header_line(run, test.fields(), test.explores).ok()?;
    file.write_all(header.as_bytes()).ok()?;

    pruning::remove_old_runs(&path);
    pruning::remove_other_builds(build_folder);
    Some(file)
}

fn open_existing(path: &Path) -> Option<File> {
    OpenOptions::new().append(true).open(path).ok()
}

/// The folder of all records of this build of this binary.
fn build_folder(run: &Run, platform: Option<&str>) -> Option<PathBuf> {
    let records = match paths::from_variable(FOLDER_VARIABLE) {
        Some(folder) => paths::in_package(&folder),
        None => process::locarray_folder(platform)?.join("records"),
    };
    let build_name = Fingerprint::default()
        .text(&run.build.id)
        .number(run.build.modified)
        .long();
    Some(records.join(run.binary.file_stem()?).join(build_name))
}

/// A file name for `text`, which may be too long or hold characters that a name cannot.
fn hashed(text: &str) -> String {
    Fingerprint::default().text(text).long()
}
