//! How a test binary was started, so that further rows can be started in the same way.

use serde::{Deserialize, Deserializer};
use std::ffi::OsString;
use std::path::PathBuf;

/// The working folder and the environment of a test binary's process.
#[derive(Clone, Deserialize)]
pub struct Launch {
    #[serde(deserialize_with = "any_path")]
    pub binary: PathBuf,
    #[serde(deserialize_with = "any_path")]
    pub folder: PathBuf,
    /// Every variable, with its value.
    pub variables: Vec<(OsString, OsString)>,
}

/// serde's own form for paths has no room for those that are not Unicode.
fn any_path<'de, D: Deserializer<'de>>(input: D) -> Result<PathBuf, D::Error> {
    OsString::deserialize(input).map(PathBuf::from)
}
