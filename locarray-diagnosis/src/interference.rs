//! The one judge of rows that fail beside others and pass alone, in the array or in a batch: do
//! they share state, or was it chance? Either way they are flaky.
//!
//! Chance fails a row alone as often as in company. Shared state never fails it alone.

use crate::diagnosis::PassedAlone;
use crate::evidence::Evidence;
use crate::row_set::RowSet;

/// Shared state is reported if chance would give what was seen less often than this.
const SIGNIFICANCE: f64 = 0.01;

/// How rows have fared in the company of others, and alone.
#[derive(Clone, Copy, Debug, Default)]
pub struct Company {
    /// How many runs were made beside other rows.
    pub runs: usize,
    /// How many of those failed, and were of rows that never fail alone.
    pub failures: usize,
    /// How many runs those rows have passed alone, in all.
    pub passes_alone: usize,
}

impl Company {
    /// Fisher's exact test. If company made no difference, each failure could as well have fallen
    /// on a run alone. Is it unlikely that none did?
    pub fn shows_shared_state(self) -> bool {
        let mut probability = 1.0;
        for earlier_failures in 0..self.failures {
            let runs = self.runs.max(self.failures) - earlier_failures;
            probability *= runs as f64 / (runs + self.passes_alone) as f64;
        }
        probability < SIGNIFICANCE
    }
}

/// The rows that fail together and pass alone. `None` if there are none, or chance is to blame.
pub(crate) fn judge(evidence: &Evidence) -> Option<PassedAlone> {
    let passing = passing_alone(evidence);
    let poisoned: RowSet = passing
        .iter()
        .filter(|&row| evidence.failure(row).is_poisoned_lock())
        .collect();

    // A test that is flaky even alone needs no shared state to explain it, short of a poisoned
    // lock.
    let is_flaky_alone = !evidence.flaky().is_subset(&passing);
    let rows = if is_flaky_alone { &poisoned } else { &passing };
    if rows.is_empty() {
        return None;
    }

    let company = Company {
        runs: evidence.runs_in_company,
        failures: rows.len(),
        passes_alone: rows
            .iter()
            .map(|row| usize::from(evidence.histories[row].passes_alone))
            .sum(),
    };
    Some(PassedAlone {
        rows: rows.iter().collect(),
        runs: company.passes_alone,
        shows_shared_state: !poisoned.is_empty() || company.shows_shared_state(),
    })
}

/// The rows that failed beside other rows, and have not run alone.
pub(crate) fn not_run_alone(evidence: &Evidence) -> RowSet {
    let failed = evidence.ever_failed();
    failed
        .iter()
        .filter(|&row| {
            let history = evidence.histories[row];
            history.failed_together && history.runs_alone() == 0
        })
        .collect()
}

/// The rows that failed beside other rows, and have passed every time alone, unless they have been
/// excused for that.
pub(crate) fn passing_alone(evidence: &Evidence) -> RowSet {
    let flaky = evidence.flaky();
    flaky
        .iter()
        .filter(|&row| {
            let history = evidence.histories[row];
            history.failed_together && history.failures_alone == 0
        })
        .collect()
}

/// The failing rows that say nothing of their values until they have run alone. A row that met a
/// poisoned lock is one. Once any row has failed together and passed alone, they all are.
pub(crate) fn doubtful_rows(evidence: &Evidence) -> RowSet {
    let rows = not_run_alone(evidence);
    if evidence.has_excused_row() || !passing_alone(evidence).is_empty() {
        return rows;
    }
    rows.iter()
        .filter(|&row| evidence.failure(row).is_poisoned_lock())
        .collect()
}
