//! The files that further rows leave in a package, or add to.
//!
//! Many a snapshot test stores a file that it finds missing, and passes. Such a pass shows nothing,
//! and the file may hold the very bug.

use crate::files;
use crate::pattern::Pattern;
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, SystemTime};

static ROW_NAME: Pattern = Pattern::new("extra_[0-9a-f]{8}");

/// A file's time can lag the clock by this much, on the coarsest file systems.
const TIME_RESOLUTION: Duration = Duration::from_secs(2);

/// A file that is this much older than a run was not written by it, though files' times lag the
/// clock.
const CLOCK_LAG: Duration = Duration::from_millis(100);

/// Looking at every file takes long in a large package, and a test that adds to one does so at once.
/// So after this many looks, each is twice as far from the last.
const CLOSE_LOOKS: usize = 8;

/// When this is dropped, it removes the new files that are named after a further row. That name is
/// ours, and is never used again. Any other new file may be one that the user has just saved.
pub struct Leftovers {
    package: PathBuf,
    since: SystemTime,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Tests keep scratch files here, as sqlx does its databases, even where cargo builds elsewhere.
    scratch: PathBuf,
    /// The package's files and folders, as last seen.
    known: HashSet<PathBuf>,
    folders: Vec<PathBuf>,
    /// Those of them that were not there at first, each folder before its files.
    added: Vec<PathBuf>,
    /// The files that the array's run did not write, with their times. A log is not among them.
    unwritten: Vec<(PathBuf, SystemTime)>,
    looks: usize,
    /// The number in the name of each row that has run, which takes far less memory.
    row_names: HashSet<u32>,
}

impl Leftovers {
    /// `array_started` is when the array's own run began, if that was here.
    pub fn new(package: &Path, array_started: Option<SystemTime>) -> Self {
        let since = SystemTime::now() - TIME_RESOLUTION;
        let mut state = State {
            scratch: package.join("target"),
            ..State::default()
        };
        state.take_in(package);
        for path in std::mem::take(&mut state.added) {
            // A source file that changes is one that the user has saved.
            if let Some(started) = array_started
                && path.extension().is_none_or(|extension| extension != "rs")
                && let Some(time) = time_of_file(&path).filter(|&time| time + CLOCK_LAG < started)
            {
                state.unwritten.push((path, time));
            }
        }
        Self {
            package: package.to_owned(),
            since,
            state: Mutex::new(state),
        }
    }

    /// Notes that the row called `name` is about to run.
    pub fn expect(&self, name: &str) {
        self.state().row_names.insert(number_in(name));
    }

    /// The first file that has appeared since the last call, or else one that has changed.
    pub fn next_written_file(&self) -> Option<PathBuf> {
        let mut state = self.state();
        let known_before = state.added.len();
        // This is asked after every row, so only the folders that have changed are listed again.
        for index in 0..state.folders.len() {
            let folder = &state.folders[index];
            if files::modified(folder).is_some_and(|time| time >= self.since) {
                for entry in folder.read_dir().into_iter().flatten().flatten() {
                    state.take_in(&entry.path());
                }
            }
        }
        let mut added = state.added[known_before..].iter();
        let new = added.find(|path| path.is_file()).cloned();
        new.or_else(|| state.next_changed_file())
    }

    /// Whether `file` is named after a further row, and so will be removed.
    pub fn is_ours(&self, file: &Path) -> bool {
        let inside = file.strip_prefix(&self.package).unwrap_or(file);
        let state = self.state();
        ROW_NAME
            .find_iter(&inside.to_string_lossy())
            .any(|name| state.row_names.contains(&number_in(name.as_str())))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state
            .lock()
            .expect("no thread panics while it holds the state")
    }
}

impl State {
    fn next_changed_file(&mut self) -> Option<PathBuf> {
        self.looks += 1;
        if self.looks > CLOSE_LOOKS && !self.looks.is_power_of_two() {
            return None;
        }
        let mut files = self.unwritten.iter();
        let changed =
            files.position(|(path, time)| time_of_file(path).is_some_and(|now| now != *time))?;
        Some(self.unwritten.swap_remove(changed).0)
    }

    fn take_in(&mut self, path: &Path) {
        if self.known.contains(path) || path == self.scratch {
            return;
        }
        for entry in files::users_own(path) {
            if entry.path().starts_with(&self.scratch) {
                continue;
            }
            if entry.file_type().is_dir() && !entry.path_is_symlink() {
                self.folders.push(entry.path().to_owned());
            }
            self.known.insert(entry.path().to_owned());
            self.added.push(entry.into_path());
        }
    }
}

impl Drop for Leftovers {
    fn drop(&mut self) {
        self.next_written_file();
        let added = std::mem::take(&mut self.state().added);
        // In reverse, a folder is empty by the time that it is removed.
        for path in added.iter().rev().filter(|path| self.is_ours(path)) {
            let _ = std::fs::remove_file(path).or_else(|_| std::fs::remove_dir(path));
        }
    }
}

fn time_of_file(path: &Path) -> Option<SystemTime> {
    let found = path.metadata().ok().filter(|found| found.is_file())?;
    found.modified().ok()
}

fn number_in(row_name: &str) -> u32 {
    let digits = row_name.trim_start_matches("extra_");
    u32::from_str_radix(digits, 16).expect("a further row's name ends in eight hexadecimal digits")
}
