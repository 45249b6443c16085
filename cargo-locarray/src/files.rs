//! Reads and writes the files that the user names.

use crate::code_page::code_page_doubt;
use crate::lines::Lines;
use crate::terminal::abridged::abridged;
use crate::terminal::output;
use anyhow::{Result, anyhow, bail};
use locarray_runtime::stored::record::micros;
use locarray_runtime::{paths, table};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::SystemTime;
use walkdir::{DirEntry, WalkDir};

/// In place of a file to read.
const STANDARD_INPUT: &str = "-";

const ZIP_MARK: &[u8] = b"PK\x03\x04";

/// What a target directory has in it. Cargo leaves its tag only in one that it has made itself.
const TARGET_MARKS: [&str; 4] = [
    "CACHEDIR.TAG",
    ".rustc_info.json",
    "locarray/features",
    "locarray/no-dev-deps",
];

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    if path == STANDARD_INPUT {
        let mut bytes = Vec::new();
        standard_input()?.read_to_end(&mut bytes)?;
        return Ok(bytes);
    }
    std::fs::read(path)
        .map_err(|error| path_error(error, format!("cannot read {}", path.display())))
}

fn standard_input() -> Result<io::Stdin> {
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);
    if IS_TAKEN.swap(true, Relaxed) {
        bail!("only one file can be `{STANDARD_INPUT}`, which is standard input; name the other");
    }
    Ok(io::stdin())
}

/// The text of the file at `path`, in whichever encoding it was saved.
pub fn read_text(path: &Path) -> Result<String> {
    let bytes = read_bytes(path)?;
    let text = table::decode(&bytes).map_err(|reason| error_in(path, reason))?;
    if let Some(doubt) = code_page_doubt(&bytes) {
        output::warning(error_in(path, doubt));
    }
    Ok(text)
}

/// The text of a test run's output. Tests may print any bytes, so what decodes in no other way is
/// read as UTF-8 with gaps.
pub fn decode_output(bytes: &[u8], path: &Path) -> Result<String> {
    if bytes.starts_with(ZIP_MARK) {
        return Err(error_in(
            path,
            "this is a zip archive; unpack it, and name the log inside",
        ));
    }
    Ok(table::decode(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes).into_owned()))
}

/// Shows `visit` each line of a test run's output, without holding it all in memory if it is UTF-8.
pub fn for_each_line(path: &Path, mut visit: impl FnMut(&[u8])) -> Result<()> {
    let cannot_read = |error| path_error(error, format!("cannot read {}", path.display()));
    let source: Box<dyn Read> = if path == STANDARD_INPUT {
        Box::new(standard_input()?)
    } else {
        Box::new(File::open(path).map_err(cannot_read)?)
    };
    let mut reader = BufReader::new(source);
    let start = reader.fill_buf().map_err(cannot_read)?;

    let is_utf16 = start.iter().take(4).any(|&byte| byte == 0);
    let has_only_returns = start.contains(&b'\r') && !start.contains(&b'\n');
    if is_utf16 || has_only_returns || start.starts_with(ZIP_MARK) {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).map_err(cannot_read)?;
        for line in decode_output(&bytes, path)?.lines() {
            visit(line.as_bytes());
        }
        return Ok(());
    }
    for line in Lines::new(reader) {
        // A progress bar leaves its states before a carriage return.
        for part in line.map_err(cannot_read)?.split(|&byte| byte == b'\r') {
            visit(part);
        }
    }
    Ok(())
}

/// Replaces the file at `path` whole, or not at all.
pub fn write_text(path: &Path, text: &str) -> Result<()> {
    // Renaming would replace a link, or a device such as `/dev/stdout`.
    let is_special = path.symlink_metadata().is_ok_and(|found| !found.is_file());
    let written = if is_special {
        std::fs::write(path, text)
    } else {
        paths::replace(path, text)
    };
    written.map_err(|error| path_error(error, format!("cannot write {}", path.display())))
}

/// Does for `paths` what the shells of Windows do not. A pattern that matches nothing stays as it
/// is, and so is reported as missing.
pub fn expand_wildcards(paths: Vec<PathBuf>) -> Vec<PathBuf> {
    let mut expanded = Vec::new();
    for path in paths {
        let pattern = path.to_str().filter(|_| !path.exists());
        let matches = pattern.and_then(|pattern| glob::glob(pattern).ok());
        let before = expanded.len();
        // A folder that cannot be read is left for the reader to report.
        expanded.extend(
            matches
                .into_iter()
                .flatten()
                .map(|found| found.unwrap_or_else(|error| error.path().to_owned())),
        );
        if expanded.len() == before {
            expanded.push(path);
        }
    }
    expanded
}

/// When the file or folder at `path` last changed, if there is one.
pub fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().ok()?.modified().ok()
}

/// The same as records keep times: in microseconds since 1970.
pub fn modified_micros(path: &Path) -> Option<u64> {
    modified(path).map(micros)
}

/// `path` and all under it, but for target directories and version control, which have many files
/// and none that the user wrote.
pub fn users_own(path: &Path) -> impl Iterator<Item = DirEntry> + use<> {
    let entries = WalkDir::new(path).into_iter().filter_entry(|entry| {
        let is_target_directory = entry.file_type().is_dir()
            && TARGET_MARKS
                .iter()
                .any(|mark| entry.path().join(mark).exists());
        !is_target_directory && entry.file_name() != ".git"
    });
    entries.flatten()
}

/// What messages call the file at `path`.
pub fn name_of(path: &Path) -> String {
    if path == STANDARD_INPUT {
        return "standard input".into();
    }
    path.display().to_string()
}

/// An error about what the file at `path` holds.
pub fn error_in(path: &Path, reason: impl Display) -> anyhow::Error {
    anyhow!("{}: {}", name_of(path), abridged(&reason.to_string()))
}

/// `error` as bad input if the user gave a wrong path, and otherwise as the I/O error that it is.
pub fn path_error(error: io::Error, attempt: String) -> anyhow::Error {
    match error.kind() {
        ErrorKind::NotFound
        | ErrorKind::PermissionDenied
        | ErrorKind::AlreadyExists
        | ErrorKind::IsADirectory
        | ErrorKind::NotADirectory
        | ErrorKind::InvalidFilename
        | ErrorKind::ReadOnlyFilesystem => anyhow!("{attempt}: {error}"),
        _ => anyhow::Error::new(error).context(attempt),
    }
}
