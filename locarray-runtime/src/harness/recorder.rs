//! Writes the record of a run.
//!
//! There is one file for each run of each test, at `BINARY/BUILD/TEST/RUN.jsonl`. Each line is
//! appended by a single write, so the threads and processes of a run can share it.

use super::process::{self, Run};
use super::test::Test;
use super::{console, host, pruning};
use crate::hash::Fingerprint;
use crate::outcome::Outcome;
use crate::paths;
use crate::stored::record::{Event, header_line};
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::time::{Instant, SystemTime};

/// Names the records' folder in place of the default. A relative path starts at the package.
pub const FOLDER_VARIABLE: &str = "LOCARRAY_RECORD_DIR";
/// Set by the command to a file that takes a single row's events in place of a record.
pub const EVENTS_VARIABLE: &str = "LOCARRAY_EVENTS";
/// Where that file is out of reach, as it is behind many a runner, each event is printed after this.
pub const EVENT_MARK: &str = "event for the command: ";

/// Appends one row's events, or by default drops them. Nothing here can fail or panic: recording
/// never changes a verdict.
#[derive(Default)]
pub(super) struct Recorder {
    sink: Option<Sink>,
    /// See [`Event::row`].
    row: usize,
    began: Option<Instant>,
}

enum Sink {
    File(File),
    Console,
}

impl Recorder {
    /// Notes that the row with the number `row` has started. Its events go to the command, if that
    /// asks for them, or else to the test's record.
    pub(super) fn start(test: &Test, row: usize) -> Self {
        let sink = match host::variable(EVENTS_VARIABLE) {
            Some(_) if host::is_bare() => Some(Sink::Console),
            Some(path) => Some(open_existing(path.as_ref()).map_or(Sink::Console, Sink::File)),
            None if host::is_bare() => None,
            None => open_record(test).map(Sink::File),
        };
        let began = host::now();
        let recorder = Self { sink, row, began };
        recorder.note(recorder.event().line());
        recorder
    }

    /// The row's time counts from `body_began`, where that is known.
    pub(super) fn finish(&self, outcome: &Outcome, body_began: Option<Instant>) {
        let event = Event {
            outcome: Some(outcome),
            duration: body_began.or(self.began).map(|began| began.elapsed()),
            ..self.event()
        };
        self.note(event.line());
    }

    fn event(&self) -> Event<'static> {
        Event {
            row: self.row,
            outcome: None,
            duration: None,
            process: (!host::is_bare()).then(std::process::id),
            at: (!host::is_bare()).then(SystemTime::now),
        }
    }

    pub(super) fn note(&self, mut line: String) {
        match &self.sink {
            Some(Sink::File(file)) => {
                line.push('\n');
                let _ = append(file, line.as_bytes());
            }
            Some(Sink::Console) => console::say(&format!("{EVENT_MARK}{line}")),
            None => {}
        }
    }
}

/// Appends to a file that other threads append to as well.
pub(super) fn append(mut file: &File, bytes: &[u8]) -> io::Result<()> {
    // Under wine and on some network file systems, two such writes at once can overwrite each other.
    static WRITING: Mutex<()> = Mutex::new(());
    let _guard = WRITING.lock();
    file.write_all(bytes)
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
    let header = header_line(&run.stored, test.fields(), test.explores);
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
