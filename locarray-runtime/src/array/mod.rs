//! From a model to a verified array.

pub mod cache;
mod effort;
mod explored_rows;
mod feasibility;
mod generate;
mod request;
mod search;
mod solver;
mod valid_rows;
mod verify;

pub use effort::{Effort, ROWS_TIME};
pub use explored_rows::ExploredRows;
pub use feasibility::check_constraints;
pub use generate::generate;
pub use request::Request;
#[cfg(feature = "command")]
pub use search::{Paper, shorten};
pub use solver::Solver;
pub use valid_rows::{PartialRow, RandomRows, ValidRows};
pub use verify::{EXAMPLES, Verification, verify};
