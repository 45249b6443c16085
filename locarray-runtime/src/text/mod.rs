//! Pieces of messages.

mod numbers;
mod printable;
mod suggest;

pub use numbers::{count, grouped};
pub use printable::printable;
pub use suggest::{hint, near};
