//! Everything that knows how cargo and nextest build and run things.

mod build;
mod build_files;
mod build_settings;
pub mod compiler_stub;
mod config;
pub mod features;
mod find_test;
mod freshness;
mod local_packages;
mod lock_notice;
pub mod nextest;
mod probe;
mod program;
mod reproduce;
mod selection;
mod source_scan;
mod target;
mod workspace;

pub use build::{
    TestBinary, all_tests, build, build_with_row, descriptors_in, has_standard_harness,
};
pub use build_settings::BuildSettings;
pub use config::{configured_runner, configured_variables, host_platform};
pub use find_test::find_test;
#[cfg(test)]
pub use freshness::Change;
pub use freshness::{Freshness, Inspector};
pub use lock_notice::noticing_locks;
pub use probe::Probe;
pub use program::{command, has_command};
pub use reproduce::{Reproducer, is_for_wasm, narrowed_to};
pub use selection::{Harness, PackageFlags, Selection, TargetFlags};
pub use source_scan::sources_with_tests;
pub use target::TestTarget;
pub use workspace::{Workspace, is_same_file, package_root};
