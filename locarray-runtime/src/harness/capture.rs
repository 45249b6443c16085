//! Writes down how this process was started, when the command asks.

use super::console;
use crate::paths;
use crate::stored::launch::Launch;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Once;
use std::{env, process};

/// Set by the command to a folder, which gets a [`Launch`] for each test binary that runs a row.
pub const CAPTURE_VARIABLE: &str = "LOCARRAY_CAPTURE_DIR";
/// Set beside [`CAPTURE_VARIABLE`] to end the process after the capture, before any row runs.
pub const CAPTURE_ONLY_VARIABLE: &str = "LOCARRAY_CAPTURE_ONLY";

/// Every row calls this first. Rows on other threads wait here, so none can change the
/// environment before it is read, or start when the process is about to end.
pub(super) fn capture_once() {
    static CAPTURED: Once = Once::new();
    CAPTURED.call_once(capture);
}

fn capture() {
    let Some(folder) = paths::from_variable(CAPTURE_VARIABLE) else {
        return;
    };
    let written = write_launch(&folder);

    if paths::from_variable(CAPTURE_ONLY_VARIABLE).is_none() {
        return;
    }
    match written {
        Ok(()) => process::exit(0),
        Err(error) => console::abandon(&format!(
            "cannot write in {} ({CAPTURE_VARIABLE}): {error}",
            folder.display()
        )),
    }
}

fn write_launch(folder: &Path) -> io::Result<()> {
    let binary = env::current_exe()?;
    let path = folder.join(Launch::file_name(&binary));
    if path.exists() {
        return Ok(());
    }

    let launch = Launch {
        binary,
        folder: env::current_dir()?,
        variables: env::vars_os().collect(),
    };
    fs::create_dir_all(folder)?;
    let temporary = paths::temporary_beside(&path);
    let written = write_private(&temporary, &serde_json::to_vec(&launch)?);
    let published = written.and_then(|()| publish(&temporary, &path));

    let _ = fs::remove_file(&temporary);
    published
}

fn write_private(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut options = OpenOptions::new();
    options.write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);

    options.open(path)?.write_all(bytes)
}

/// Makes the whole file appear at `path`, unless another process got there first. A link does
/// that, where a rename would replace the other's file.
fn publish(temporary: &Path, path: &Path) -> io::Result<()> {
    if fs::hard_link(temporary, path).is_ok() || path.exists() {
        return Ok(());
    }
    // Some file systems have no links.
    fs::rename(temporary, path)
}
