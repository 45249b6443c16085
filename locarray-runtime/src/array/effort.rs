//! How hard to search, and with which algorithm.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// How long a search for [`Effort::rows`] lasts when no time is given.
pub const ROWS_TIME: Duration = Duration::from_secs(10);

/// How hard to search. The default is a fixed amount of work, and so always gives the same array.
#[derive(Clone, Copy, Default)]
pub struct Effort<'a> {
    /// Do this many times the default amount of work, over and above it.
    pub extra_work: u64,
    /// Keep improving for this long, and beyond it until there is a first array.
    pub time: Option<Duration>,
    /// Stop at this many rows or fewer.
    pub rows: Option<usize>,
    /// Threads for a search with `time` or `rows`: all cores with `time`, and otherwise one.
    pub threads: Option<usize>,
    /// Run the algorithm of Konishi et al. instead of ours.
    pub paper: Option<Paper>,
    /// Set this to end the search with the best array so far.
    pub stop: Option<&'a AtomicBool>,
    /// Told the size of each array that is smaller than all before it.
    pub progress: Option<&'a (dyn Fn(usize) + Sync)>,
}

/// The parameters of the algorithm of Konishi et al. (2020). The defaults are the paper's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paper {
    /// Choose neighbours that fix a flaw. The paper's baseline changes any single cell.
    pub targeted: bool,
    /// What an uncovered interaction costs, where a colliding one costs 1.
    pub weight: f64,
    /// The temperature at which each annealing starts.
    pub temperature: f64,
    /// What the temperature is multiplied by after each step.
    pub cooling: f64,
    /// The steps of one annealing.
    pub steps: u64,
    /// The failures in a row that end the second phase.
    pub retries: u32,
}

impl Default for Paper {
    fn default() -> Self {
        Self {
            targeted: true,
            weight: 4.0,
            temperature: 0.5,
            cooling: 0.999,
            steps: 2048,
            retries: 3,
        }
    }
}

impl Paper {
    /// The paper's time-out.
    pub const TIME: Duration = Duration::from_secs(3600);
}
