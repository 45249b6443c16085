//! What is written to disk, or into test binaries. `docs/formats.md` describes it.
//!
//! The formats are spelled out here, apart from the types that the program works with, so that those
//! can change while everything that a release wrote stays readable. A field that is added needs a
//! default. Any other change needs a new version of the format, and a reader for the old one.
//!
//! What only the command reads has its reader in the command's own `stored`.

pub mod batch;
pub mod descriptor;
pub mod exploration;
pub mod model;
pub mod outcome;
pub mod record;
