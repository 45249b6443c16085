//! From outcomes to causes. `docs/diagnosis.md` says what the results promise.
//!
//! [`Evidence::diagnose`] is pure logic over the outcomes in hand. [`Evidence::confirm`] gets more
//! outcomes from a [`Runner`].

mod candidates;
mod completeness;
mod conclusions;
mod condition;
mod confirm;
mod diagnosis;
mod equivalents;
mod evidence;
mod explain;
mod growth;
mod interference;
mod outcomes;
mod released;
mod row_set;
mod rows;
mod runner;
mod verdict;

pub use conclusions::{Conclusions, ConfirmedCause};
pub use condition::{Condition, Term};
pub use confirm::ConfirmOptions;
pub use diagnosis::{
    Basis, Cause, Confidence, Diagnosis, PassedAlone, Status, Stop, UnresolvedGroup, WayOfFailing,
};
pub use evidence::Evidence;
pub use explain::size::count_rows;
pub use interference::Company;
pub use outcomes::Outcomes;
pub use released::ReleasedRecord;
pub use rows::Rows;
pub use runner::{NotRun, Purpose, Runner};
pub use verdict::{Facts, Verdict};
