//! From outcomes to causes. `docs/diagnosis.md` says what the results promise.
//!
//! [`Evidence::diagnose`] is pure logic over the outcomes in hand. [`Evidence::confirm`] gets more
//! outcomes from a [`Runner`].

mod candidates;
mod completeness;
mod condition;
mod condition_text;
mod confirm;
mod diagnosis;
mod equivalents;
mod evidence;
mod explain;
mod growth;
mod interference;
mod outcomes;
mod row_set;
mod rows;
mod runner;

pub use condition::{Condition, Term};
pub use confirm::ConfirmOptions;
pub use diagnosis::{
    Basis, Cause, Confidence, Diagnosis, PassedAlone, Status, Stop, UnresolvedGroup, Verdict,
    WayOfFailing,
};
pub use evidence::Evidence;
pub use outcomes::Outcomes;
pub use rows::Rows;
pub use runner::{NotRun, Purpose, Runner};
