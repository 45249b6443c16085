//! The one judge of rows that fail beside others and pass alone, in the array or in a batch: do
//! they share state, or was it chance? Either way they are flaky.
//!
//! Chance fails a row alone as often as in company. Shared state never fails it alone.

use crate::chance::Coincidence;
use crate::diagnosis::PassedAlone;
use crate::evidence::Evidence;
use crate::row_set::RowSet;
use locarray_runtime::outcome::Outcome;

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
    /// If company made no difference, each failure could as well have fallen on a run alone. Is it
    /// unlikely that none did?
    pub fn shows_shared_state(self) -> bool {
        let runs = self.runs.max(self.failures);
        let failures_in_company = Coincidence {
            drawn: self.failures,
            part: runs,
            whole: runs + self.passes_alone,
        };
        failures_in_company.is_beyond_chance()
    }
}

impl Evidence<'_> {
    /// Judges the rows that fail together and pass alone, and excuses them if they share state.
    pub(crate) fn excuse_shared_state(&mut self) -> Option<PassedAlone> {
        self.end_excuses();
        let alone = judge(self)?;
        if alone.shows_shared_state {
            for &row in &alone.rows {
                self.excused.push((row, self.failure(row).clone()));
                self.set_outcome(row, Outcome::Passed);
            }
        }
        Some(alone)
    }

    /// Gives the excused rows their failures back.
    pub(crate) fn end_excuses(&mut self) {
        for (row, failure) in std::mem::take(&mut self.excused) {
            self.set_outcome(row, Outcome::Flaky(failure));
        }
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
    if !evidence.excused.is_empty() || !passing_alone(evidence).is_empty() {
        return rows;
    }
    rows.iter()
        .filter(|&row| evidence.failure(row).is_poisoned_lock())
        .collect()
}
