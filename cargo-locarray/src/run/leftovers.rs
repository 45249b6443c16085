//! Removes the files that rows outside the array leave in a package.
//!
//! A snapshot test names its file after the row, and many store a file that they find missing. A
//! further row's name is ours, and is never used again.

use crate::pattern::Pattern;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::{Duration, SystemTime};
use walkdir::{DirEntry, WalkDir};

static ROW_NAME: Pattern = Pattern::new("extra_[0-9a-f]{8}");

/// A file's time can lag the clock by this much, on the coarsest file systems.
const TIME_RESOLUTION: Duration = Duration::from_secs(2);

/// The files are removed when this is dropped.
pub struct Leftovers {
    folder: PathBuf,
    since: SystemTime,
    /// The number in each name, which takes far less memory.
    row_names: Mutex<HashSet<u32>>,
}

impl Leftovers {
    pub fn new(folder: &Path) -> Self {
        Self {
            folder: folder.to_owned(),
            since: SystemTime::now() - TIME_RESOLUTION,
            row_names: Mutex::default(),
        }
    }

    /// Notes that the row called `name` is about to run.
    pub fn expect(&self, name: &str) {
        self.row_names
            .lock()
            .expect("no thread panics while it holds the names")
            .insert(number_in(name));
    }

    fn is_new(&self, entry: &DirEntry) -> bool {
        let Ok(metadata) = entry.metadata() else {
            return false;
        };
        metadata
            .created()
            .or(metadata.modified())
            .is_ok_and(|time| time >= self.since)
    }
}

impl Drop for Leftovers {
    fn drop(&mut self) {
        let Ok(names) = self.row_names.lock() else {
            return;
        };
        if names.is_empty() {
            return;
        }

        let mut found = Vec::new();
        for entry in WalkDir::new(&self.folder)
            .into_iter()
            .filter_entry(is_users_own)
            .flatten()
        {
            let path = entry
                .path()
                .strip_prefix(&self.folder)
                .unwrap_or(entry.path())
                .to_string_lossy();
            let is_ours = path.contains("extra_")
                && ROW_NAME
                    .find_iter(&path)
                    .any(|name| names.contains(&number_in(name.as_str())));
            if is_ours && self.is_new(&entry) {
                found.push(entry);
            }
        }
        // In reverse, a folder is empty by the time that it is removed.
        for entry in found.iter().rev() {
            let _ = if entry.file_type().is_dir() {
                std::fs::remove_dir(entry.path())
            } else {
                std::fs::remove_file(entry.path())
            };
        }
    }
}

fn number_in(row_name: &str) -> u32 {
    let digits = row_name.trim_start_matches("extra_");
    u32::from_str_radix(digits, 16).expect("a further row's name ends in eight hexadecimal digits")
}

/// Target directories and version control have many files, and none that would be in the way.
fn is_users_own(entry: &DirEntry) -> bool {
    let is_tagged_as_cache =
        entry.file_type().is_dir() && entry.path().join("CACHEDIR.TAG").exists();
    !is_tagged_as_cache && entry.file_name() != ".git"
}
