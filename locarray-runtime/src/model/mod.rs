//! Factors, values, constraints, rows and interactions.

pub mod bounds;
mod coverage;
mod definition;
mod factor;
mod formula;
pub mod limits;
mod row;
mod row_name;
pub mod shape;
mod term;
mod term_text;

pub use coverage::{ArrayKind, Coverage, Group};
pub use definition::{Constraint, Model};
pub use factor::{ABSENT_LABEL, Factor, NEGATIVE_MARK, is_plain_path};
pub use formula::Formula;
pub use row::{Choice, Interaction, Row, Value, choices, holds, joined_indices};
pub use row_name::{row_name, row_number};
pub use term::Term;
pub use term_text::{caveat_on_shared_terms, describe_term, list_terms};
