//! Decides which tests, and which of their results, count.
//!
//! A result counts only for the checkout, package, target, build and run that it came from. A test
//! that was built and has no such result is not dropped: it is listed as having none.

mod built;
mod first_run;
mod latest;
mod other_failures;
mod reports;
#[cfg(test)]
mod samples;
mod scope;
mod shards;

pub use first_run::{FirstRun, Selected};
pub use latest::latest;
pub use reports::{ReportKind, from_reports};
pub use scope::Scope;
pub use shards::from_shards;
