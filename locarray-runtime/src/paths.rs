//! Finds folders without asking cargo, and replaces files in them.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};
use std::{env, fs, io, process};

/// The folder in a target directory that holds the records and the cache.
const FOLDER_NAME: &str = "locarray";

/// How far above a built file the root of its target directory can be, in any of cargo's layouts.
const MAX_BUILD_DEPTH: usize = 7;

/// The path in the environment variable `name`, unless it is unset or empty.
pub fn from_variable(name: &str) -> Option<PathBuf> {
    env::var_os(name)
        .filter(|path| !path.is_empty())
        .map(PathBuf::from)
}

/// `path`, taken from the folder of the package's `Cargo.toml` if cargo has named one.
pub fn in_package(path: &Path) -> PathBuf {
    match from_variable("CARGO_MANIFEST_DIR") {
        Some(package) => package.join(path),
        None => path.to_owned(),
    }
}

/// locarray's folder at the root of the directory that cargo built `output` under.
///
/// `output` is the compiler's `--out-dir`, which is where a test binary is, and `platform` is its
/// `--target`. Cargo builds in `ROOT/PROFILE`, or in `ROOT/PLATFORM/PROFILE` for a `--target`. Only
/// `platform` tells the latter from a target directory that is nested in another.
pub fn beside_output(output: &Path, platform: Option<&str>) -> Option<PathBuf> {
    let Some(profile) = profile_folder(output) else {
        return Some(marked_root(output)?.join(FOLDER_NAME));
    };

    let mut root = profile.parent()?;
    if platform.is_some_and(|platform| root.ends_with(platform_folder(platform))) {
        root = root.parent()?;
    }
    Some(root.join(FOLDER_NAME))
}

/// Like [`beside_output`], for a test binary or an `OUT_DIR` whose `--target` is not known.
pub fn beside_build(built: &Path) -> Option<PathBuf> {
    let output = built.parent()?;
    match marked_root(output) {
        Some(root) => Some(root.join(FOLDER_NAME)),
        None => beside_output(output, None),
    }
}

/// The folder of the profile, such as `debug`, that `output` is in.
fn profile_folder(output: &Path) -> Option<&Path> {
    // Cargo's coming layout has `PROFILE/build/PACKAGE/HASH/out`.
    let above: Vec<&Path> = output.ancestors().skip(1).take(4).collect();
    if let [unit, _package, build, profile] = above[..] {
        if build.ends_with("build") && is_named_by_hash(unit) {
            return Some(profile);
        }
    }

    // Today's has `PROFILE/deps`, `PROFILE/examples` and `PROFILE/build/PACKAGE-HASH`.
    let parent = output.parent()?;
    if output.ends_with("deps") || output.ends_with("examples") {
        Some(parent)
    } else if parent.ends_with("build") {
        parent.parent()
    } else {
        None
    }
}

/// A `--target` is a name, or the path of a JSON file that is named after the platform.
fn platform_folder(platform: &str) -> &Path {
    let path = Path::new(platform.strip_suffix(".json").unwrap_or(platform));
    path.file_name().map_or(path, Path::new)
}

/// The nearest folder at or above `folder` in which cargo has left the mark of a build's root.
fn marked_root(folder: &Path) -> Option<&Path> {
    let mut nearby = folder.ancestors().take(MAX_BUILD_DEPTH);
    nearby.find(|candidate| candidate.join(".rustc_info.json").is_file())
}

/// Whether the name of `path`, without any extension, is a 64-bit hash in hexadecimal.
pub fn is_named_by_hash(path: &Path) -> bool {
    let Some(stem) = path.file_stem() else {
        return false;
    };
    let digits = stem.as_encoded_bytes();
    digits.len() == 16 && digits.iter().all(u8::is_ascii_hexdigit)
}

/// Replaces the file at `path` whole, or not at all, by a rename within its folder.
pub fn replace(path: &Path, text: &str) -> io::Result<()> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }

    let temporary = temporary_beside(path);
    let result = fs::write(&temporary, text).and_then(|()| fs::rename(&temporary, path));
    if result.is_err() {
        let _ = fs::remove_file(&temporary);
    }
    result
}

/// A name beside `path` that no other thread or process is using.
pub(crate) fn temporary_beside(path: &Path) -> PathBuf {
    static NAMES_GIVEN: AtomicU32 = AtomicU32::new(0);
    let number = NAMES_GIVEN.fetch_add(1, Ordering::Relaxed);
    path.with_extension(format!("{}-{number}.tmp", process::id()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_root_is_found_in_every_layout() {
        let layouts = [
            ("debug/deps", None),
            ("fast/examples", None),
            ("debug/build/app-0123456789abcdef", None),
            ("debug/build/app/0123456789abcdef/out", None),
            ("debug/build/deps/0123456789abcdef/deps", None),
            ("thumbv8m.main/debug/deps", Some("thumbv8m.main")),
            ("board/debug/deps", Some("/specs/board.json")),
            ("arm/debug/build/app/0123456789abcdef/out", Some("arm")),
        ];
        for root in ["/app/target", "/app/target/llvm-cov-target", "/build/app"] {
            for (output, platform) in layouts {
                let root = Path::new(root);
                let found = beside_output(&root.join(output), platform);
                assert_eq!(found, Some(root.join("locarray")), "{output}");
            }
        }
    }
}
