//! Pieces of messages, and wildcards.

mod numbers;
mod printable;
mod suggest;
mod wildcards;

pub use numbers::{count, grouped};
pub use printable::printable;
pub use suggest::{hint, near};
pub use wildcards::is_like;
