//! From a model to a verified array.

pub mod cache;
mod effort;
mod feasibility;
mod generate;
mod request;
mod search;
mod solver;
mod verify;

pub use effort::{Effort, Paper, ROWS_TIME};
pub use feasibility::check_constraints;
pub use generate::generate;
pub use request::Request;
pub use solver::Solver;
pub use verify::{EXAMPLES, Verification, verify};
