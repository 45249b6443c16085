//! Keeps a test from passing on a list of files that is no longer that of the folder.

use super::panics::{self, Expect};
use super::returns::RowResult;
use super::test::Test;
use crate::file_list::{self, FileList};
use crate::paths;
use crate::text::printable;
use std::env;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// What a `files` pattern matched when it was compiled.
pub struct BuiltFiles {
    /// The package whose source has the pattern.
    pub package: &'static str,
    /// The folder of that package.
    pub root: &'static str,
    /// See [`FileList::pattern`].
    pub pattern: &'static str,
    /// See [`FileList::labels`].
    pub labels: &'static [&'static str],
    /// The path of the list's stamp, if one could be written.
    pub stamp: Option<&'static str>,
}

/// The full path of `path`, which starts at the folder of `package`. That was `root` in the build,
/// but nextest can run the binary from an archive in another place.
pub fn file_in_package(package: &str, root: &str, path: &str) -> PathBuf {
    let is_running = env::var_os("CARGO_PKG_NAME").is_some_and(|running| running == package);
    let moved = paths::from_variable("CARGO_MANIFEST_DIR").filter(|_| is_running);
    moved.unwrap_or_else(|| root.into()).join(path)
}

impl BuiltFiles {
    /// What has changed since the build, and the remedy.
    fn complaint(&self) -> Option<String> {
        let list = FileList {
            root: file_in_package(self.package, self.root, ""),
            pattern: self.pattern.into(),
            labels: self.labels.iter().map(|&label| label.into()).collect(),
        };
        let file = match list.changed_file() {
            Ok(file) => file?,
            Err(reason) => return Some(reason),
        };

        let change = if list.root.join(&file).exists() {
            "has been added"
        } else {
            "has gone"
        };
        let will_rebuild = self.stamp.map(Path::new).is_some_and(|stamp| {
            file_list::set_time(stamp, SystemTime::now()).is_ok() || !stamp.exists()
        });
        let remedy = if will_rebuild {
            "run the tests again, and cargo will rebuild it".into()
        } else {
            format!("to rebuild it, run `cargo clean -p {}`", self.package)
        };
        Some(printable(&format!(
            "{file} {change} since this test was built; {remedy}"
        )))
    }
}

impl Test {
    /// Fails the test at `position` if its files have changed. No row runs, and none is recorded.
    pub(super) fn refuse_outdated_files(&self, position: usize) -> Option<RowResult> {
        if self.files.is_empty() {
            return None;
        }
        // Once only, so that a file which a row writes does not fail the next.
        let complaint = self
            .files_complaint
            .get_or_init(|| self.files.iter().find_map(BuiltFiles::complaint));
        eprintln!("locarray: {}: {}", self.name(), complaint.as_ref()?);

        // Under `#[should_panic]`, to return is to fail.
        if self.expect != Expect::Return && position < self.rows {
            return Some(Ok(()));
        }
        panics::fail_quietly()
    }
}
