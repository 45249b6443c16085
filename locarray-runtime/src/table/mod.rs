//! Rows of values in a CSV or TSV file, as people and spreadsheets save them.
//!
//! The attribute reads tables too. A CSV crate would add to every user's compile time, so none is
//! used.

mod code_page;
mod encoding;
mod header;
mod labels;
mod read;
mod records;
mod write;

pub use code_page::code_page_doubt;
pub use encoding::decode;
pub use read::{Line, Table};
pub use write::write;
