//! How a test binary was started, so that further rows can be started in the same way.
//!
//! The whole environment may hold secrets. So this is written only when the command asks for it,
//! in a folder of the command's choosing, and only its owner can read it.

use crate::hash::Fingerprint;
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// The working folder and the environment of a test binary's process.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Launch {
    /// The test binary.
    #[serde(with = "any_path")]
    pub binary: PathBuf,
    /// The working folder.
    #[serde(with = "any_path")]
    pub folder: PathBuf,
    /// Every variable, with its value.
    pub variables: Vec<(OsString, OsString)>,
}

impl Launch {
    /// The name of the JSON file that holds the launch of `binary`.
    pub fn file_name(binary: &Path) -> String {
        let bytes = binary.as_os_str().as_encoded_bytes();
        Fingerprint::default().bytes(bytes).long() + ".json"
    }
}

/// Stores a path as an `OsString`. serde's own form for paths refuses those that are not UTF-8.
mod any_path {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};
    use std::ffi::OsString;
    use std::path::{Path, PathBuf};

    pub(super) fn serialize<S: Serializer>(path: &Path, output: S) -> Result<S::Ok, S::Error> {
        path.as_os_str().serialize(output)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<PathBuf, D::Error> {
        OsString::deserialize(input).map(PathBuf::from)
    }
}
