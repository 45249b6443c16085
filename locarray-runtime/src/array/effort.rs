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
    /// Keep improving until this long after the call, and beyond it until there is a first array.
    pub time: Option<Duration>,
    /// Stop at this many rows or fewer.
    pub rows: Option<usize>,
    /// Threads for a search with `time` or `rows`: all cores with `time`, and otherwise one.
    pub threads: Option<usize>,
    /// Run the algorithm of Konishi et al. instead of ours.
    #[cfg(feature = "command")]
    pub paper: Option<super::Paper>,
    /// Use the best search, where the default one is only kept for its arrays. The result still
    /// repeats, but a later release may give another.
    #[cfg(feature = "command")]
    pub may_differ: bool,
    /// Set this to end the search with the best array so far.
    pub stop: Option<&'a AtomicBool>,
    /// Told the size of each array that is smaller than all before it.
    pub progress: Option<&'a (dyn Fn(usize) + Sync)>,
}

impl Effort<'_> {
    /// `None` for a search that is bounded by work. `requested_size` is [`Effort::rows`], unless that
    /// is known to be impossible.
    pub(super) fn time_limit(&self, requested_size: Option<usize>) -> Option<Duration> {
        #[cfg(feature = "command")]
        if self.paper.is_some() {
            return self.time.or(Some(super::Paper::TIME));
        }
        self.time.or(requested_size.map(|_| ROWS_TIME))
    }
}
