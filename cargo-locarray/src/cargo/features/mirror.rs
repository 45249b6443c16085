//! Makes a file or a folder appear in a second place: as a link or, where links are not allowed, as
//! a copy. Windows allows them only to administrators and in its Developer Mode.

use crate::files::{self, modified};
use std::path::Path;
use std::{fs, io};
use walkdir::WalkDir;

/// Makes `path` a mirror of `original`, or brings it up to date.
pub fn mirror(original: &Path, path: &Path) -> io::Result<()> {
    if path.symlink_metadata().is_err() {
        // Wine claims to have made the link, so only the result counts.
        let _ = link(original, path);
    }
    if path.is_symlink() {
        return Ok(());
    }
    copy(original, path)
}

#[cfg(unix)]
fn link(original: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(original, link)
}

#[cfg(windows)]
fn link(original: &Path, link: &Path) -> io::Result<()> {
    if original.is_dir() {
        std::os::windows::fs::symlink_dir(original, link)
    } else {
        std::os::windows::fs::symlink_file(original, link)
    }
}

/// Files keep their times, by which both cargo and the next copying tell what has changed.
fn copy(original: &Path, copy: &Path) -> io::Result<()> {
    let twin = |path: &Path, from: &Path, to: &Path| {
        let inside = path.strip_prefix(from).expect("it was found under there");
        // Joining an empty path would add a slash to a file's name.
        to.iter().chain(inside).collect::<std::path::PathBuf>()
    };

    for entry in WalkDir::new(copy)
        .contents_first(true)
        .into_iter()
        .flatten()
    {
        let source = twin(entry.path(), copy, original);
        let is_current = if entry.file_type().is_dir() {
            source.is_dir()
        } else {
            source.is_file() && modified(&source) == modified(entry.path())
        };
        if !is_current {
            remove(entry.path())?;
        }
    }

    for entry in files::users_own(original) {
        let (source, path) = (entry.path(), twin(entry.path(), original, copy));
        if entry.path_is_symlink() && entry.depth() > 0 && source.is_dir() {
            // A link to a folder above it would be copied for ever.
            if !entry
                .path()
                .parent()
                .is_some_and(|parent| leads_above(source, parent))
            {
                self::copy(source, &path)?;
            }
        } else if source.is_dir() {
            fs::create_dir_all(path)?;
        } else if source.is_file() && !path.exists() {
            copy_file(source, &path)?;
        }
    }
    Ok(())
}

fn leads_above(link: &Path, folder: &Path) -> bool {
    match (link.canonicalize(), folder.canonicalize()) {
        (Ok(target), Ok(folder)) => folder.starts_with(target),
        _ => true,
    }
}

/// Unlike `fs::copy`, this can set the time of a file whose original is read-only.
fn copy_file(source: &Path, path: &Path) -> io::Result<()> {
    let (mut original, mut copy) = (fs::File::open(source)?, fs::File::create(path)?);
    let metadata = original.metadata()?;
    io::copy(&mut original, &mut copy)?;
    if cfg!(unix) {
        copy.set_permissions(metadata.permissions())?;
    }
    copy.set_modified(metadata.modified()?)
}

/// Removes a mirror, and never what it links to.
pub fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path).or_else(|_| fs::remove_dir_all(path))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::{Duration, SystemTime};

    #[test]
    fn a_copy_follows_its_original_and_keeps_its_times() {
        let folder = tempfile::tempdir().unwrap();
        let (original, copied) = (folder.path().join("src"), folder.path().join("copy"));
        let write = |name: &str, text: &str, seconds| {
            let path = original.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, text).unwrap();
            let file = fs::File::options().write(true).open(path).unwrap();
            file.set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds))
                .unwrap();
        };
        let read = |name: &str| fs::read_to_string(copied.join(name)).ok();

        for name in ["lib.rs", "old/mod.rs", "same.rs", "target/CACHEDIR.TAG"] {
            write(name, "first", 1_000_000_000);
        }
        copy(&original, &copied).unwrap();
        assert_eq!(read("old/mod.rs").unwrap(), "first");
        assert!(!copied.join("target").exists());

        write("lib.rs", "second", 1_000_000_002);
        write("new.rs", "second", 1_000_000_002);
        fs::remove_dir_all(original.join("old")).unwrap();
        // What is there already is no link, so this copies too.
        mirror(&original, &copied).unwrap();
        assert_eq!(read("lib.rs").unwrap(), "second");
        assert_eq!(read("new.rs").unwrap(), "second");
        assert!(!copied.join("old").exists());
        assert_eq!(
            modified(&copied.join("same.rs")),
            modified(&original.join("same.rs"))
        );

        let lone = folder.path().join("lone.rs");
        copy(&original.join("lib.rs"), &lone).unwrap();
        assert_eq!(fs::read_to_string(lone).unwrap(), "second");
    }
}
