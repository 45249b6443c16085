//! Removes old records, so that they do not pile up.

use crate::paths::is_named_by_hash;
use crate::sorting::sort_by;
use crate::stored::record::has_unfinished_row;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

/// How many runs of one test in one binary are kept: enough for a full run to outlast a few
/// filtered ones, and few enough to read at every diagnosis.
pub const KEPT_RUNS: usize = 8;

/// A record with an unfinished row is kept for this long after its last change. A longer time
/// protects slower rows, and leaves the records of crashes around for longer.
const UNFINISHED_GRACE: Duration = Duration::from_secs(60 * 60);

/// Removes the oldest runs beside `new_record`.
pub(super) fn remove_old_runs(new_record: &Path) {
    let siblings = siblings(new_record).into_iter();
    let mut runs: Vec<_> = siblings.map(|run| (modified(&run), run)).collect();
    sort_by(&mut runs, |a, b| a.0.cmp(&b.0));

    let excess = runs.len().saturating_sub(KEPT_RUNS - 1);
    for (_, run) in &runs[..excess] {
        if !is_being_written(run) {
            let _ = fs::remove_file(run);
        }
    }
}

/// Removes the records of the same binary's other builds.
pub(super) fn remove_other_builds(build_folder: &Path) {
    for build in siblings(build_folder) {
        let tests = hashed_entries(&build);
        let mut records = tests.iter().flat_map(|test| hashed_entries(test));
        if !records.any(|record| is_being_written(&record)) {
            let _ = fs::remove_dir_all(build);
        }
    }
}

/// Whether a row may still be running. It can itself start any number of newer runs.
fn is_being_written(record: &Path) -> bool {
    !is_past_grace(record)
        && fs::read(record).is_ok_and(|bytes| has_unfinished_row(&String::from_utf8_lossy(&bytes)))
}

/// Whether the file has been unchanged for so long that its writer is taken to have crashed.
pub(super) fn is_past_grace(path: &Path) -> bool {
    let age = modified(path).and_then(|modified| modified.elapsed().ok());
    age.is_some_and(|age| age > UNFINISHED_GRACE)
}

fn siblings(path: &Path) -> Vec<PathBuf> {
    let Some(folder) = path.parent() else {
        return Vec::new();
    };
    let mut entries = hashed_entries(folder);
    entries.retain(|entry| entry != path);
    entries
}

/// The entries of `folder` that are named by a hash. Anything else there is the user's.
fn hashed_entries(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(folder) else {
        return Vec::new();
    };
    entries
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| is_named_by_hash(path))
        .collect()
}

fn modified(path: &Path) -> Option<SystemTime> {
    fs::metadata(path).ok()?.modified().ok()
}
