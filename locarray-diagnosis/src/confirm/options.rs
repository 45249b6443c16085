//! What the caller can choose about confirming.

use super::effort::Effort;
use locarray_runtime::model::{ArrayKind, Row};

/// How to confirm.
#[derive(Clone, Debug)]
pub struct ConfirmOptions {
    /// The most runs to make. Above the default, the search for causes goes further in proportion.
    pub max_runs: usize,
    /// Chooses among equally good rows.
    pub seed: u64,
    /// Given where rows are builds: the one with the fewest features. Each cause is run in, and
    /// shown by, the row most like it.
    pub baseline_row: Option<Row>,
    /// Whether the array's rows ran in one process, where one row can make another fail.
    pub shared_process: bool,
    /// The kind of array that ran first.
    pub array: ArrayKind,
}

impl ConfirmOptions {
    /// The default of [`ConfirmOptions::max_runs`]. Only many causes in a large model reach it.
    pub const MAX_RUNS: usize = 500;

    pub(super) fn are_runs_builds(&self) -> bool {
        self.baseline_row.is_some()
    }

    pub(super) fn effort(&self) -> Effort {
        if self.are_runs_builds() || self.array == ArrayKind::Covering {
            Effort::WHERE_ROWS_ARE_DEAR
        } else {
            Effort::USUAL
        }
    }

    pub(super) fn runs_to_search(&self) -> usize {
        let runs = self.effort().runs_to_search();
        runs.saturating_mul(self.max_runs.max(Self::MAX_RUNS)) / Self::MAX_RUNS
    }
}

impl Default for ConfirmOptions {
    fn default() -> Self {
        Self {
            max_runs: Self::MAX_RUNS,
            seed: 0,
            baseline_row: None,
            shared_process: false,
            array: ArrayKind::Locating,
        }
    }
}
