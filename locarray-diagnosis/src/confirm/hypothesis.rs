//! A possible cause, while it is being tested.

use crate::condition::Condition;
use crate::evidence::Evidence;
use crate::outcomes::Kind;
use crate::row_set::RowSet;

/// A longer condition than this holds few rows, and failures that follow no rule have a few such
/// conditions too. So it is tested as an intricate one is, and is no reason to go on searching.
const MAX_SHORT_TERMS: usize = 5;

/// A condition that no row has passed with, and that has no needless term.
pub(super) struct Hypothesis {
    pub(super) condition: Condition,
    /// The kinds of failure that it accounts for, its usual one first. Empty until it first
    /// settles.
    pub(super) kinds: Vec<Kind>,
    /// Whether, when it was formed, it was the only interaction within the strength that fitted
    /// every row that failed in its way. If not, overlapping causes may be passing for it.
    pub(super) uniquely_located: bool,
    /// Whether its proof needs no more rows, as long as the other hypotheses stay as they are.
    pub(super) is_settled: bool,
    /// Whether its proof has been counted as progress.
    pub(super) is_counted: bool,
    /// How many further runs there had been when it was formed.
    runs_before: usize,
}

impl Hypothesis {
    pub(super) fn new(condition: Condition, evidence: &Evidence) -> Self {
        Self {
            condition,
            kinds: Vec::new(),
            uniquely_located: false,
            is_settled: false,
            is_counted: false,
            runs_before: evidence.runs.len(),
        }
    }

    pub(super) fn is_long(&self) -> bool {
        self.condition.terms().len() > MAX_SHORT_TERMS
    }

    /// The rows of `failing` that meet the hypothesis, and failed in a way that it accounts for.
    pub(super) fn explained(&self, evidence: &Evidence, failing: &RowSet) -> RowSet {
        let rows = evidence.meeting(&self.condition, failing);
        rows.iter()
            .filter(|&row| self.kinds.contains(&evidence.kind(row)))
            .collect()
    }

    /// The failing rows that meet the hypothesis and none of `others`. A row that holds another
    /// cause would have failed anyway, and so shows nothing.
    pub(super) fn witnesses(&self, evidence: &Evidence, others: &[Condition]) -> RowSet {
        let failing = evidence.meeting(&self.condition, &evidence.failed());
        evidence.meeting_none(others, &failing)
    }

    /// The row of each run that has failed with the hypothesis since it was formed, repeats
    /// included. The earlier runs are what it was fitted to, so they are no test of it.
    pub(super) fn fresh_runs(&self, evidence: &Evidence) -> Vec<usize> {
        let mut runs = evidence.runs[self.runs_before..].to_vec();
        runs.retain(|&row| evidence.outcomes[row].failure().is_some());
        runs.retain(|&row| self.condition.holds(&evidence.rows[row]));
        runs
    }

    /// The way in which most rows of its fresh runs failed.
    pub(super) fn usual_kind(&self, evidence: &Evidence) -> Option<Kind> {
        let rows: RowSet = self.fresh_runs(evidence).into_iter().collect();
        Some(evidence.kind(evidence.usual_rows(&rows).first()?))
    }
}
