//! The files that a job's outcomes depend on, by which `--resume` knows that they have changed.

use crate::files;
use locarray_runtime::hash::Fingerprint;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use walkdir::DirEntry;

pub enum Sources {
    /// The programs, and whichever arguments name files.
    Commands(BTreeSet<PathBuf>),
    /// The manifests and the code under these folders.
    Packages(Vec<PathBuf>),
}

impl Sources {
    /// A hash of the files' contents. Their folders and times would change with each checkout.
    pub fn digest(&self) -> String {
        Self::digest_of(self.files())
    }

    /// The same for all partitions of one run. The first build may write a lock file, which the
    /// other partitions then find, or do not.
    pub fn digest_for_joining(&self) -> String {
        let mut files = self.files();
        files.retain(|path| !path.ends_with("Cargo.lock"));
        Self::digest_of(files)
    }

    fn digest_of(files: BTreeSet<PathBuf>) -> String {
        let mut digest = Fingerprint::default();
        for path in files {
            digest.text(
                &path
                    .file_name()
                    .unwrap_or(path.as_os_str())
                    .to_string_lossy(),
            );
            let Ok(file) = File::open(&path) else {
                continue;
            };
            let mut reader = BufReader::new(file);
            while let Ok(chunk @ [_, ..]) = reader.fill_buf() {
                let length = chunk.len();
                digest.bytes(chunk);
                reader.consume(length);
            }
        }
        digest.long()
    }

    fn files(&self) -> BTreeSet<PathBuf> {
        match self {
            Self::Commands(words) => words
                .iter()
                .filter(|word| word.is_file())
                .cloned()
                .collect(),
            Self::Packages(folders) => folders
                .iter()
                .flat_map(|folder| files::users_own(folder))
                .map(DirEntry::into_path)
                .filter(|path| is_source(path, folders))
                .collect(),
        }
    }
}

/// Other files, such as a log that the user keeps beside the manifest, change all the time.
fn is_source(path: &Path, folders: &[PathBuf]) -> bool {
    let inside = folders
        .iter()
        .find_map(|folder| path.strip_prefix(folder).ok())
        .unwrap_or(path);
    let is_code = path
        .extension()
        .is_some_and(|extension| extension == "rs" || extension == "toml");
    path.is_file()
        && (is_code || path.ends_with("Cargo.lock") || inside.iter().any(|name| name == "src"))
}
