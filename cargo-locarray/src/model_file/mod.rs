//! Models and tables that are named on the command line, and the search for a model's array.

mod acts;
mod contents;
mod errors;
mod groups;
mod load;
mod negatives;
mod pict;
mod search;
mod source;
mod table_writer;
mod tables;
#[cfg(test)]
mod test_support;

pub use errors::explain;
pub use groups::NamedGroup;
pub use load::{ArrayOptions, LoadedModel, MAX_STRENGTH, ModelSource, load, load_for};
pub use negatives::warn_of_masked_values;
pub use pict::Syntax;
pub use search::{positive_rows_to_add, search, shorten};
pub use table_writer::{write_as_pict, write_table};
pub use tables::{IncludedRows, read_table};
