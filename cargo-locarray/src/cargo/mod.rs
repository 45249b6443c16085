//! Everything that knows how cargo and nextest build and run things.

mod build;
mod build_settings;
pub mod compiler_stub;
mod config;
mod dep_info;
pub mod features;
mod find_test;
mod freshness;
pub mod nextest;
mod probe;
mod program;
mod reproduce;
mod selection;
mod target;
mod workspace;

pub use build::{TestBinary, all_tests, build, build_with_row, descriptors_in};
pub use build_settings::BuildSettings;
pub use config::{configured_runner, configured_variables};
pub use find_test::find_test;
pub use freshness::{Freshness, Inspection, Inspector};
pub use probe::already_built;
pub use program::{command, has_command};
pub use reproduce::{Reproducer, narrowed_to};
pub use selection::{Harness, PackageFlags, Selection, TargetFlags};
pub use target::TestTarget;
pub use workspace::{Workspace, package_root};
