//! The rows of a model beyond its array: which there are, which to run next, and which have run.

mod cover;
mod coverage;
mod known_rows;
mod plan;
mod size;
#[cfg(test)]
mod tests;

pub use coverage::{covered_strength, is_exhaustive};
pub use known_rows::KnownRows;
pub use plan::{Extent, Partition, RowPlan, Step};
pub use size::{MatrixSize, estimate_rows};
