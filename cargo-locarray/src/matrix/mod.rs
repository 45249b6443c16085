//! The rows of a model beyond its array: how many there are, and which to run next.

mod cover;
mod plan;
mod size;
#[cfg(test)]
mod tests;

pub use plan::{Extent, Partition, RowPlan, Step};
pub use size::{MatrixSize, estimate_rows};
