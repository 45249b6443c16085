//! The command, end to end: through real cargo, in crates of its own.

mod arrays;
mod confirming;
mod docs;
mod elsewhere;
#[cfg(unix)]
mod exec;
mod features;
mod forms;
mod main_job;
mod nextest;
mod pinning;
mod project;
mod reports;
mod stored;
