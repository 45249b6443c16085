//! The types that are written to disk, or into test binaries. `docs/formats.md` describes them.
//!
//! They are kept apart from the types that the program works with, so that those can change while
//! everything that a release wrote stays readable. A field added here needs `#[serde(default)]`.
//! Any other change needs a new version of the format, and a reader for the old one.

pub mod batch;
pub mod descriptor;
pub mod exploration;
// serde stores an `OsString` on these platforms only.
#[cfg(any(unix, windows))]
pub mod launch;
pub mod model;
pub mod outcome;
pub mod record;
