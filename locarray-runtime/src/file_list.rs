//! The files that `files "tests/md/*.md"` stands for, and whether they are still the same.
//!
//! Cargo cannot be told to watch a folder. So a build includes a *stamp*: a small file in the target
//! directory that lists the matches. Whoever finds it outdated touches or removes it, and cargo
//! builds again.

use crate::hash::Fingerprint;
use crate::model::limits::MAX_VALUES;
use crate::paths;
use crate::sorting::sort_and_dedup;
use crate::text::{is_like, printable};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, io};

/// The folder of the stamps, in locarray's own.
const STAMPS_FOLDER: &str = "files";
/// What a stamp has between its fields. No path has it.
const SEPARATOR: &str = "\0";

/// A pattern, and what it matched at one time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileList {
    /// The folder that the pattern starts at.
    pub root: PathBuf,
    /// Names between slashes. In one, `*` is any text and `?` one character; `**` is any folders.
    pub pattern: String,
    /// The paths below the pattern's [fixed folders](Self::fixed_folders), with slashes, in order.
    pub labels: Vec<String>,
}

impl FileList {
    /// The files that match now. The error says why they cannot all be listed.
    pub fn read(root: &Path, pattern: &str) -> Result<Self, String> {
        let mut list = Self {
            root: root.to_owned(),
            pattern: pattern.to_owned(),
            labels: Vec::new(),
        };
        let fixed = list.fixed_folders();
        let parts: Vec<&str> = pattern[fixed.len()..].split('/').collect();
        let mut labels = Vec::new();
        collect(&root.join(fixed), "", &parts, &mut labels)?;
        sort_and_dedup(&mut labels);
        list.labels = labels;
        Ok(list)
    }

    /// The start of the pattern, up to the last slash before any wildcard.
    pub fn fixed_folders(&self) -> &str {
        let pattern = &self.pattern;
        let literal = &pattern[..pattern.find(['*', '?']).unwrap_or(pattern.len())];
        &pattern[..literal.rfind('/').map_or(0, |slash| slash + 1)]
    }

    /// The path of the file with `label`, from the root.
    pub fn path_of(&self, label: &str) -> String {
        format!("{}{label}", self.fixed_folders())
    }

    /// A file that has been added since, or else one that has gone, by its path from the root.
    pub fn changed_file(&self) -> Result<Option<String>, String> {
        let now = Self::read(&self.root, &self.pattern)?;
        let lacked_by = |list: &Self, label: &&String| list.labels.binary_search(label).is_err();
        let added = now.labels.iter().find(|label| lacked_by(self, label));
        let gone = self.labels.iter().find(|label| lacked_by(&now, label));
        Ok(added.or(gone).map(|label| self.path_of(label)))
    }

    /// Makes the stamp for this list in locarray's `folder`, unless it is there.
    pub fn stamp(&self, folder: &Path) -> io::Result<PathBuf> {
        let root = self.root.to_str().ok_or(io::ErrorKind::InvalidData)?;
        let text = [root, &self.pattern, &self.labels.join(SEPARATOR)].join(SEPARATOR);
        let path = stamps_in(folder).join(Fingerprint::default().text(&text).long());
        if !path.exists() {
            paths::replace(&path, &text)?;
            // Cargo would build once more for a file that is newer than the start of this build.
            let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000_000);
            set_time(&path, long_ago)?;
        }
        Ok(path)
    }

    /// The list that `file` has, if it is a stamp.
    pub fn of_stamp(file: &Path) -> Option<Self> {
        if !file.parent()?.ends_with(STAMPS_FOLDER) || !paths::is_named_by_hash(file) {
            return None;
        }
        let text = fs::read_to_string(file).ok()?;
        let mut fields = text.split(SEPARATOR).map(String::from);
        Some(Self {
            root: fields.next()?.into(),
            pattern: fields.next()?,
            labels: fields.collect(),
        })
    }
}

/// Has cargo take `stamp` to have changed at `time`.
pub(crate) fn set_time(stamp: &Path, time: SystemTime) -> io::Result<()> {
    fs::File::options()
        .write(true)
        .open(stamp)?
        .set_modified(time)
}

fn stamps_in(folder: &Path) -> PathBuf {
    folder.join(STAMPS_FOLDER)
}

/// Has cargo build again each test whose files have changed, and says whether there may be any.
/// `folder` is locarray's.
pub fn remove_outdated_stamps(folder: &Path) -> bool {
    let mut has_removed = false;
    let entries = fs::read_dir(stamps_in(folder)).into_iter().flatten();
    for stamp in entries.flatten().map(|entry| entry.path()) {
        if FileList::of_stamp(&stamp).is_some_and(|list| list.changed_file() != Ok(None)) {
            // If it stays, the test itself fails and says what to do.
            has_removed |= fs::remove_file(stamp).is_ok();
        }
    }
    has_removed
}

/// Adds the files in `folder` that match `parts`, each with `prefix` before its path.
fn collect(
    folder: &Path,
    prefix: &str,
    parts: &[&str],
    labels: &mut Vec<String>,
) -> Result<(), String> {
    let (part, rest) = match parts {
        [] => return Ok(()),
        ["**"] => return collect(folder, prefix, &["**", "*"], labels),
        [part, rest @ ..] => (*part, rest),
    };
    if part == "**" {
        collect(folder, prefix, rest, labels)?;
    }

    let unreadable =
        |error: io::Error| printable(&format!("cannot read {}: {error}", folder.display()));
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
        entries => entries.map_err(unreadable)?,
    };
    for entry in entries {
        let entry = entry.map_err(unreadable)?;
        let (path, name) = (entry.path(), entry.file_name());
        let text = name.to_string_lossy();
        // Editors and file managers leave hidden files beside the user's own.
        if !is_like(&text, part) || (text.starts_with('.') && !part.starts_with('.')) {
            continue;
        }

        let label = format!("{prefix}{text}");
        let labels_before = labels.len();
        if part == "**" {
            // A link may lead back to a folder above it.
            if entry.file_type().map_err(unreadable)?.is_dir() {
                collect(&path, &format!("{label}/"), parts, labels)?;
            }
        } else if path.is_dir() {
            collect(&path, &format!("{label}/"), rest, labels)?;
        } else if rest.is_empty() {
            labels.push(label);
        }

        if labels.len() > labels_before && name.to_str().is_none() {
            let path = printable(&path.display().to_string());
            return Err(format!("the name of {path} is not UTF-8; rename it"));
        }
        if labels.len() > MAX_VALUES {
            return Err(format!("over {MAX_VALUES} files match; narrow the pattern"));
        }
    }
    Ok(())
}
