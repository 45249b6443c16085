//! Signs that a row failed because of another row in its process, and not because of its values.

use crate::evidence::Evidence;
use crate::row_set::RowSet;
use locarray_runtime::outcome::Failure;

/// How the standard library words poisoning: for a `Mutex` or an `RwLock` with `{:?}` and with
/// `{}`, and for a `Once` or a `LazyLock`.
const POISON_PHRASES: [&str; 3] = ["PoisonError", "poisoned lock", "previously been poisoned"];

/// Whether `failure` is only the trace of an earlier panic.
pub(crate) fn is_poisoned_lock(failure: &Failure) -> bool {
    POISON_PHRASES
        .iter()
        .any(|phrase| failure.message.contains(phrase))
}

/// The rows that failed beside other rows, and have not run alone.
pub(crate) fn not_run_alone(evidence: &Evidence) -> RowSet {
    let mut rows = RowSet::default();
    for (row, history) in evidence.histories[..evidence.array_rows].iter().enumerate() {
        if history.failed_together && history.runs_alone() == 0 {
            rows.insert(row);
        }
    }
    rows
}

/// The rows that failed beside other rows, and have passed every time alone.
pub(crate) fn passing_alone(evidence: &Evidence) -> RowSet {
    let mut rows = RowSet::default();
    for (row, history) in evidence.histories[..evidence.array_rows].iter().enumerate() {
        if history.failed_together && history.passes_alone > 0 && history.failures_alone == 0 {
            rows.insert(row);
        }
    }
    rows
}

/// The failing rows that say nothing of their values until they have run alone. A row that met a
/// poisoned lock is one. Once any row has failed together and passed alone, they all are.
pub(crate) fn doubtful_rows(evidence: &Evidence) -> RowSet {
    let rows = not_run_alone(evidence);
    if !passing_alone(evidence).is_empty() {
        return rows;
    }
    rows.iter()
        .filter(|&row| is_poisoned_lock(evidence.failure(row)))
        .collect()
}
