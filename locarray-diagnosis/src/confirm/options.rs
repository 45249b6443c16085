//! What the caller can choose about confirming.

use locarray_runtime::model::{ArrayKind, Row};

/// How to confirm.
#[derive(Clone, Debug)]
pub struct ConfirmOptions {
    /// The most runs to make.
    pub max_runs: usize,
    /// Chooses among equally good rows.
    pub seed: u64,
    /// Given where rows are builds: the one with the fewest features. Each cause is run in, and
    /// shown by, the row most like it. Builds are dear and steady, so a proof takes fewer.
    pub baseline_row: Option<Row>,
    /// Whether the array's rows ran in one process, where one row can make another fail.
    pub shared_process: bool,
    /// A covering array leaves its suspects to be told apart. It is chosen where rows are dear, so
    /// a proof takes fewer.
    pub array: ArrayKind,
}

impl ConfirmOptions {
    /// The default of [`ConfirmOptions::max_runs`]. Confirming ends by itself once it is getting
    /// nowhere, so only many causes in a large model reach this.
    pub const MAX_RUNS: usize = 500;

    pub(super) fn are_runs_builds(&self) -> bool {
        self.baseline_row.is_some()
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
