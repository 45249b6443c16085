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
    #[cfg(feature = "command")]
    pub paper: Option<super::Paper>,
    /// Set this to end the search with the best array so far.
    pub stop: Option<&'a AtomicBool>,
    /// Told the size of each array that is smaller than all before it.
    pub progress: Option<&'a (dyn Fn(usize) + Sync)>,
}
