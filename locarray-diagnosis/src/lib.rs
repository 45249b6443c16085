//! From outcomes to causes. `docs/diagnosis.md` says what the results promise.
//!
//! [`Evidence::diagnose`] is pure logic over the outcomes in hand. A [`Confirmer`] says which
//! further rows to run.

mod absence;
mod candidates;
mod chance;
mod conclusions;
mod condition;
mod confirm;
mod cover;
mod coverage;
mod diagnosis;
mod equivalents;
mod evidence;
mod explain;
mod growth;
mod interference;
mod limits;
mod outcomes;
mod released;
mod row_set;
mod rows;
mod value_index;
mod verdict;

pub use conclusions::{Conclusions, ConfirmedCause};
pub use condition::{Condition, Term};
pub use confirm::{ConfirmOptions, Confirmer, Purpose, Trial};
pub use coverage::{covered_strength, is_exhaustive};
pub use diagnosis::{
    Basis, Cause, Confidence, Diagnosis, PassedAlone, Status, Stop, UnresolvedGroup, WayOfFailing,
};
pub use evidence::Evidence;
pub use explain::size::count_rows;
pub use interference::Company;
pub use released::ReleasedRecord;
pub use rows::Rows;
pub use verdict::{Facts, Verdict};
