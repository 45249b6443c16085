//! Everything that knows how cargo lays things out and runs them.

mod binaries;
mod freshness;
mod launch;
mod selection;
mod workspace;

pub use binaries::{build, manifests_in};
pub use freshness::{Change, changed_since};
pub use launch::{TestRunner, reproduce};
pub use selection::{Harness, Selection};
pub use workspace::Workspace;

use std::process::Command;

/// The cargo that ran us, or else the one on the path.
pub fn command() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
}
