//! Rows of values in a CSV or TSV file, as people and spreadsheets save them.
//!
//! The attribute reads tables too. A CSV crate would add to every user's compile time, so none is
//! used.

mod encoding;
mod header;
mod labels;
mod read;
mod records;

pub use encoding::{decode, is_legacy};
pub use read::{Line, Table, UnknownValue};
pub use records::SEPARATORS;
