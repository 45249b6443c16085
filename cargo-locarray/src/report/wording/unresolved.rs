//! What is said of failing rows that have no cause, or several rival ones.

use super::{conditions, evidence, phrases};
use crate::report::finding::Finding;
use locarray_diagnosis::{Basis, Stop, UnresolvedGroup};

/// A label, and a sentence on what is left open about `group`.
pub fn summary(finding: &Finding, group: &UnresolvedGroup) -> (&'static str, String) {
    let rows = phrases::rows(finding, &group.rows);
    let diagnosis = &finding.diagnosis;
    if group.is_explained_within(finding.diagnosis.strength) {
        let statement = if group.explanations.len() > 1 {
            format!("more than one explanation fits {rows}")
        } else {
            format!("this fits {rows}, but they are too few to rule out others")
        };
        return ("ambiguous", statement);
    }

    let statement = if group.needs_run_alone {
        format!("{rows} may have failed because of another row")
    } else if diagnosis.fails_throughout() {
        "every row failed in the same way, so no factor seems to be to blame".into()
    } else if matches!(diagnosis.stop(), Some(Stop::NothingNewPasses { .. }))
        && group.rows[0] >= diagnosis.array_rows
    {
        format!("{rows} failed, and the array passed")
    } else if diagnosis.basis == Basis::Array {
        let small = evidence::small_interaction(finding);
        let hint = if group.explanations.is_empty() {
            ""
        } else {
            "; a larger cause would"
        };
        format!("no one {small} explains {rows}{hint}")
    } else {
        format!("no short condition was found for {rows}")
    };
    ("unexplained", statement)
}

/// The condition of each of the best explanations of `group`.
pub fn explanations(finding: &Finding, group: &UnresolvedGroup) -> Vec<String> {
    let causes = group.explanations.iter().flatten();
    causes
        .map(|cause| conditions::condition(finding, &cause.condition))
        .collect()
}
