//! The lines of a record, in which rows note their start and their outcome.

use super::outcome::StoredOutcome;
use locarray_runtime::descriptor::TestDescriptor;
use locarray_runtime::stored::descriptor;
use locarray_runtime::stored::record::Build;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// One run of a test binary: a process, or all the processes of one nextest run.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct Run {
    /// Unique to the run.
    pub id: String,
    /// When it began, in microseconds since 1970.
    pub started: u64,
    /// Whether each row had a process to itself.
    pub isolated: bool,
    /// The test binary.
    #[serde(deserialize_with = "path_here")]
    pub binary: PathBuf,
    /// Which build of it.
    #[serde(with = "StoredBuild")]
    pub build: Build,
    /// The variables that cargo sets for a test. No others are kept: they may be secret.
    pub environment: BTreeMap<String, String>,
    /// The binary's arguments that select tests: filters, `--skip X` as two words, `--exact`,
    /// `--ignored` and `--include-ignored`. `None` in older records, and in an isolated run, where
    /// each process is given only its own row.
    pub arguments: Option<Vec<String>>,
    /// How many tests the harness was told to run at once, if it was.
    pub threads: Option<usize>,
}

impl Run {
    /// Whether the binary is still the very one that ran.
    pub fn is_current(&self) -> bool {
        Build::of(&self.binary).is_ok_and(|build| build == self.build)
    }
}

/// Wine shows a test the root of a Unix system as the drive `Z:`.
fn path_here<'de, D: Deserializer<'de>>(input: D) -> Result<PathBuf, D::Error> {
    let path = String::deserialize(input)?;
    Ok(match path.strip_prefix("Z:\\").filter(|_| cfg!(unix)) {
        Some(inside) => Path::new("/").join(inside.replace('\\', "/")),
        None => path.into(),
    })
}

#[derive(Deserialize)]
#[serde(remote = "Build")]
struct StoredBuild {
    id: String,
    modified: u64,
}

/// The line that a record starts with.
#[derive(Deserialize)]
pub struct Header {
    pub run: Run,
    test: Box<RawValue>,
}

impl Header {
    /// The test, unless what was stored is damaged or contradicts itself.
    pub fn test(&self) -> Option<TestDescriptor> {
        descriptor::from_header(self.test.get())
    }
}

/// Every other line: a row started or, with an outcome, finished.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
pub struct Event {
    /// The row's number, from 1; or 0 for the test that `explore` adds.
    pub row: usize,
    /// How it ended.
    pub outcome: Option<StoredOutcome>,
    /// How long it took.
    pub micros: Option<u64>,
    /// The identifier of the process that ran the row.
    pub process: Option<u32>,
    /// When this was noted, in microseconds since 1970.
    pub at: Option<u64>,
}
