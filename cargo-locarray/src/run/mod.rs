//! Runs rows. One [`Driver`] does so for every kind of job: a test binary, a command or a build.

mod batch;
mod build;
mod build_error;
mod command;
mod driver;
mod error_line;
mod job;
mod journal;
mod kept_output;
mod launcher;
mod leftovers;
mod pace;
mod pool;
mod template;
mod test_binary;
mod test_pool;
mod variables;

pub use build::BuildJob;
pub use command::CommandJob;
pub use driver::{Driver, FURTHER_PREFIX, Keeping, NamedRows};
pub use job::Reproducible;
pub use journal::{Journal, Setting};
pub use launcher::{HarnessCall, Launcher};
pub use pace::Pace;
pub use pool::{Pool, ProcessPool};
pub use template::Template;
pub use test_binary::TestJob;
pub use test_pool::TestPool;
