//! Finds folders without asking cargo, and replaces files in them.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};
use std::{fs, io};

/// The path in the environment variable `name`, unless it is unset or empty.
pub fn from_variable(name: &str) -> Option<PathBuf> {
    std::env::var_os(name).filter(|path| !path.is_empty()).map(PathBuf::from)
}

/// locarray's folder in the target directory that holds `built`, a test binary or an `OUT_DIR`.
///
/// Cargo leaves `.rustc_info.json` at the directory's root. Where it has not, the folder above the
/// profile's is used, which is the root or the folder of the `--target`.
pub fn beside_build(built: &Path) -> Option<PathBuf> {
    let near = || built.ancestors().skip(1).take(7);
    let marked = near().find(|folder| folder.join(".rustc_info.json").is_file());
    let guessed = || {
        let is_artifacts = |folder: &&Path| {
            folder.file_name().is_some_and(|n| n == "deps" || n == "build" || n == "examples")
        };
        near().find(is_artifacts)?.ancestors().nth(2)
    };
    marked.or_else(guessed).map(|root| root.join("locarray"))
}

/// Replaces the file at `path` whole, or not at all, by a rename within its folder.
pub fn replace(path: &Path, text: &str) -> io::Result<()> {
    static WRITES: AtomicU32 = AtomicU32::new(0);
    let unique = format!("{}-{}.tmp", std::process::id(), WRITES.fetch_add(1, Ordering::Relaxed));
    let temporary = path.with_extension(unique);
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(&temporary, text)
        .and_then(|()| fs::rename(&temporary, path))
        .inspect_err(|_| drop(fs::remove_file(&temporary)))
}
