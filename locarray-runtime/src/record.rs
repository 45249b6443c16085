//! The file in which rows note their start and outcome. `docs/formats.md` describes it.
//!
//! There is one file for each run of each test, at `BINARY/BUILD/TEST/RUN.jsonl`. Each line is
//! appended by a single write, so the threads and processes of a run can share it.

use crate::hash::Fingerprint;
use crate::manifest::Manifest;
use crate::outcome::Outcome;
use crate::paths;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::{SystemTime, UNIX_EPOCH};

/// The version of the format.
pub const FORMAT: u32 = 1;
/// Names the records' folder in place of the default. A relative path starts at the package.
pub const FOLDER_VARIABLE: &str = "LOCARRAY_RECORD_DIR";
/// Set by `cargo locarray test` to a name for its run, by which it finds its own records.
pub const RUN_VARIABLE: &str = "LOCARRAY_RUN";
/// Set by the command to a file that takes a single row's events in place of a record.
pub const EVENTS_VARIABLE: &str = "LOCARRAY_EVENTS";
/// How many runs of one test in one binary are kept.
pub const KEPT_RUNS: usize = 8;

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
        let mut page = Vec::with_capacity(4096);
        file.take(4096).read_to_end(&mut page)?;
        let id = Fingerprint::default().number(metadata.len()).bytes(&page).long();
        Ok(Self { id, modified: micros(metadata.modified()?) })
    }
}

/// Microseconds since 1970.
pub fn micros(time: SystemTime) -> u64 {
    time.duration_since(UNIX_EPOCH).map_or(0, |since| since.as_micros() as u64)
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
}

impl Run {
    /// Whether the binary is still the very one that ran.
    pub fn is_current(&self) -> bool {
        Build::of(&self.binary).is_ok_and(|build| build == self.build)
    }
}

/// The line that a record starts with.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Header {
    /// See [`FORMAT`].
    pub format: u32,
    /// The run.
    pub run: Run,
    /// The test.
    pub test: Manifest,
}

/// Every other line: a row started or, with an outcome, finished.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Event {
    /// The row's number, from 1.
    pub row: usize,
    /// How it ended.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outcome: Option<Outcome>,
    /// How long it took.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub micros: Option<u64>,
}

/// Appends a row's events. Nothing here can fail or panic: recording never changes a verdict.
pub(crate) struct Recorder(Option<File>);

impl Recorder {
    /// Records in the file that the command named or, for a row of the array, in the test's record.
    pub(crate) fn open(manifest: [&str; 4], is_in_array: bool) -> Self {
        Self(match paths::from_variable(EVENTS_VARIABLE) {
            Some(file) => OpenOptions::new().append(true).open(file).ok(),
            None if is_in_array => open_record(manifest),
            None => None,
        })
    }

    pub(crate) fn note(&mut self, event: &Event) {
        if let (Some(file), Ok(line)) = (&mut self.0, serde_json::to_string(event)) {
            let _ = file.write_all((line + "\n").as_bytes());
        }
    }
}

fn open_record([module, source, line, plan]: [&str; 4]) -> Option<File> {
    static PROCESS: OnceLock<Option<(Run, PathBuf)>> = OnceLock::new();
    let (run, build_folder) = PROCESS.get_or_init(this_process).as_ref()?;
    let folder = build_folder.join(Fingerprint::default().text(module).long());
    let path = folder.join(Fingerprint::default().text(&run.id).long() + ".jsonl");
    if let Ok(file) = OpenOptions::new().append(true).open(&path) {
        return Some(file);
    }
    fs::create_dir_all(&folder).ok()?;
    let Ok(mut file) = OpenOptions::new().append(true).create_new(true).open(&path) else {
        return OpenOptions::new().append(true).open(&path).ok();
    };
    // The plan is JSON already, and parsing it only to print it again would be most of the cost.
    let json = |text: &str| serde_json::to_string(text).ok();
    let (run, module, source) = (serde_json::to_string(run).ok()?, json(module)?, json(source)?);
    let test = format!(r#"{{"module":{module},"file":{source},"line":{line},"plan":{plan}}}"#);
    file.write_all(format!("{{\"format\":{FORMAT},\"run\":{run},\"test\":{test}}}\n").as_bytes())
        .ok()?;
    prune(&path);
    Some(file)
}

fn this_process() -> Option<(Run, PathBuf)> {
    let binary = std::env::current_exe().ok()?;
    let build = Build::of(&binary).ok()?;
    let root = match paths::from_variable(FOLDER_VARIABLE) {
        Some(root) => paths::from_variable("CARGO_MANIFEST_DIR").unwrap_or_default().join(root),
        None => paths::beside_build(&binary)?.join("records"),
    };
    let build_name = Fingerprint::default().text(&build.id).number(build.modified).long();
    let folder = root.join(binary.file_stem()?).join(build_name);

    let started = micros(SystemTime::now());
    let nextest = std::env::var("NEXTEST_RUN_ID").ok().filter(|_| is_under_nextest());
    let own = nextest.clone().unwrap_or_else(|| format!("{}-{started}", std::process::id()));
    let id = std::env::var(RUN_VARIABLE).map_or(own.clone(), |name| format!("{name}/{own}"));
    let environment = std::env::vars_os()
        .filter_map(|(name, value)| Some((name.into_string().ok()?, value.into_string().ok()?)))
        .filter(|(name, _)| is_set_by_cargo(name))
        .collect();
    Some((Run { id, started, isolated: nextest.is_some(), binary, build, environment }, folder))
}

/// nextest's variables also reach a `cargo test` that one of its tests starts, but only a process
/// that nextest itself started is given `--exact` and `--nocapture`.
pub(crate) fn is_under_nextest() -> bool {
    std::env::var_os("NEXTEST_RUN_ID").is_some()
        && ["--exact", "--nocapture"].iter().all(|flag| std::env::args_os().any(|arg| arg == *flag))
}

/// The variable that lists the folders of dynamic libraries.
pub const LIBRARY_PATH: &str = if cfg!(windows) {
    "PATH"
} else if cfg!(target_os = "macos") {
    "DYLD_FALLBACK_LIBRARY_PATH"
} else {
    "LD_LIBRARY_PATH"
};

fn is_set_by_cargo(name: &str) -> bool {
    let prefixes = ["CARGO_PKG_", "CARGO_MANIFEST_", "CARGO_BIN_EXE_", "NEXTEST_BIN_EXE_"];
    prefixes.iter().any(|prefix| name.starts_with(prefix))
        || ["CARGO", "OUT_DIR", "RUSTUP_TOOLCHAIN", LIBRARY_PATH]
            .iter()
            .any(|n| n.eq_ignore_ascii_case(name))
}

/// Removes the oldest runs beside the new record at `path`, and the records of earlier builds.
fn prune(path: &Path) {
    let siblings = |of: &Path| -> Vec<PathBuf> {
        let entries =
            of.parent().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten();
        let is_hash = |name: &str| name.len() == 16 && name.bytes().all(|b| b.is_ascii_hexdigit());
        let ours = |path: &PathBuf| path.file_stem().and_then(|s| s.to_str()).is_some_and(is_hash);
        entries
            .flatten()
            .map(|entry| entry.path())
            .filter(|path| path != of && ours(path))
            .collect()
    };
    let mut runs = siblings(path);
    runs.sort_by_cached_key(|run| fs::metadata(run).and_then(|m| m.modified()).ok());
    for run in runs.iter().rev().skip(KEPT_RUNS - 1) {
        let _ = fs::remove_file(run);
    }
    for build in path.ancestors().nth(2).map(siblings).unwrap_or_default() {
        let _ = fs::remove_dir_all(build);
    }
}
