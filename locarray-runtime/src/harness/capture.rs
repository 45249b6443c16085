//! Writes down how this process was started, when the command asks: its *launch*.
//!
//! The whole environment may hold secrets. So it goes in a folder of the command's choosing, and
//! only its owner can read it.

use super::console;
use crate::hash::Fingerprint;
use crate::json::{Json, ToJson};
use crate::paths;
use std::ffi::OsStr;
use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Once;
use std::{env, process};

/// Set by the command to a folder, which gets a launch for each test binary that runs a row.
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
    let mut name = Fingerprint::default();
    name.bytes(binary.as_os_str().as_encoded_bytes());
    let path = folder.join(name.long() + ".json");
    if path.exists() {
        return Ok(());
    }

    let mut variables = Vec::new();
    for (name, value) in env::vars_os() {
        variables.push(Json::List(vec![os_text(&name), os_text(&value)]));
    }
    let launch = Json::object(vec![
        ("binary", os_text(binary.as_os_str())),
        ("folder", os_text(env::current_dir()?.as_os_str())),
        ("variables", Json::List(variables)),
    ]);
    fs::create_dir_all(folder)?;
    let temporary = paths::temporary_beside(&path);
    let written = write_private(&temporary, launch.to_string().as_bytes());
    let published = written.and_then(|()| publish(&temporary, &path));

    let _ = fs::remove_file(&temporary);
    published
}

/// Text that need not be Unicode, in the form that serde reads an `OsString` from.
#[cfg(not(windows))]
fn os_text(text: &OsStr) -> Json {
    Json::object(vec![("Unix", text.as_encoded_bytes().to_json())])
}

#[cfg(windows)]
fn os_text(text: &OsStr) -> Json {
    let units: Vec<u16> = std::os::windows::ffi::OsStrExt::encode_wide(text).collect();
    Json::object(vec![("Windows", units.to_json())])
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
