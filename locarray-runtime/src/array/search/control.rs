//! When to stop, and the best array so far, shared by the threads of one search.

use crate::array::effort::Effort;
use crate::array::request::Request;
use crate::model::{ArrayKind, Row};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Each thread has tables of its own. To bound the memory, there are by default only as many
/// threads as keep this many interactions in all, which is two threads for the largest model
/// accepted.
const MAX_INTERACTIONS_ON_ALL_THREADS: usize = 60_000_000;

/// More threads than any machine has cores would only take time from each other, and memory.
const MAX_THREADS: usize = 1024;

/// What a unit of work roughly takes in an optimised build.
const NANOSECONDS_PER_WORK: u64 = 10;

/// The best size before there is any array: every real size is smaller.
const NO_ARRAY: usize = usize::MAX;

#[derive(Clone, Copy)]
enum Budget {
    /// Units of work, which give the same array on every machine.
    Work(u64),
    Time {
        start: Instant,
        length: Duration,
    },
}

pub(super) struct Control<'a> {
    effort: Effort<'a>,
    budget: Budget,
    /// Whether this is the search whose arrays were released, and which must take the same steps.
    pub(super) is_settled: bool,
    /// Whether a covering search stays at any size that it has got to, as the default one must. See
    /// [`super::covering`].
    pub(super) may_get_stuck: bool,
    /// Whether it has stalled far below the best array.
    pub(super) is_stuck: AtomicBool,
    pub(super) threads: usize,
    /// The size that was asked for, unless it is known to be impossible.
    pub(super) requested_size: Option<usize>,
    /// The search ends at this size: the requested one, or else the lower bound.
    pub(super) goal_size: usize,
    /// The search among the core's interactions alone, for which this one's arrays will do too.
    core: Option<&'a Control<'a>>,
    best: Mutex<Option<Vec<Row>>>,
    /// The rows of `best`, where a thread can read them without the lock.
    best_size: AtomicUsize,
}

impl<'a> Control<'a> {
    /// No array has fewer than `least_rows`, whatever the lower bound says. `start` is when the time
    /// began, if `effort` may be timed.
    pub(super) fn new(
        request: &Request,
        effort: &Effort<'a>,
        least_rows: usize,
        start: Option<Instant>,
    ) -> Self {
        let levels = request.model.levels();
        let interactions = request.coverage().interactions(&levels) as usize;
        let bound = request.lower_bound().unwrap_or(1);
        let smallest_size = bound.max(least_rows).max(request.included.len());
        let requested_size = effort.rows.filter(|&rows| rows >= smallest_size);

        let budget = match start.zip(effort.time_limit(requested_size)) {
            Some((start, length)) => Budget::Time { start, length },
            None => Budget::Work(default_work(interactions) * (1 + effort.extra_work)),
        };
        let threads = match budget {
            // Threads race to offer their arrays, so a result that must repeat gets just one.
            Budget::Work(_) => 1,
            Budget::Time { .. } => thread_count(interactions, effort),
        };

        let is_settled = matches!(budget, Budget::Work(_))
            && request.kind == ArrayKind::Locating
            && request.coverage().scopes(&levels).len() == 1;
        let goal_size = if is_settled && request.model.constraints.is_empty() {
            let bound = request.coverage().settled_lower_bound(&levels);
            bound.max(request.included.len())
        } else {
            requested_size.unwrap_or(smallest_size)
        };

        Self {
            effort: *effort,
            budget,
            is_settled,
            may_get_stuck: matches!(budget, Budget::Work(_)),
            is_stuck: AtomicBool::new(false),
            threads,
            requested_size,
            goal_size,
            core: None,
            best: Mutex::new(None),
            best_size: AtomicUsize::new(NO_ARRAY),
        }
    }

    /// A control with the same budget and goal, whose arrays are not announced as progress.
    pub(super) fn for_core(&self) -> Self {
        Self {
            effort: Effort {
                progress: None,
                ..self.effort
            },
            is_stuck: AtomicBool::new(false),
            best: Mutex::new(None),
            best_size: AtomicUsize::new(NO_ARRAY),
            ..*self
        }
    }

    /// Offers each array to `core` as well.
    pub(super) fn with_core(self, core: &'a Self) -> Self {
        Self {
            core: Some(core),
            ..self
        }
    }

    /// How much of the budget is spent, for a thread that has done `work`. The unit is a *tick*: a
    /// unit of work, or for a budget of time a nanosecond.
    pub(super) fn clock(&self, work: u64) -> u64 {
        match self.budget {
            Budget::Work(_) => work,
            Budget::Time { start, .. } => ticks(start.elapsed()),
        }
    }

    /// About the ticks that `work` takes.
    pub(super) fn ticks_for(&self, work: u64) -> u64 {
        match self.budget {
            Budget::Work(_) => work,
            Budget::Time { .. } => work * NANOSECONDS_PER_WORK,
        }
    }

    /// About the work that one thread can do within the budget.
    pub(super) fn whole_work(&self) -> u64 {
        self.end() / self.ticks_for(1)
    }

    /// Whether the array need not be the default one.
    #[cfg(feature = "command")]
    pub(super) fn may_differ(&self) -> bool {
        self.effort.may_differ || matches!(self.budget, Budget::Time { .. })
    }

    /// The tick at which the budget ends.
    pub(super) fn end(&self) -> u64 {
        match self.budget {
            Budget::Work(limit) => limit,
            Budget::Time { length, .. } => ticks(length),
        }
    }

    /// The rows of the best array, or `usize::MAX` if there is none yet.
    pub(super) fn best_size(&self) -> usize {
        self.best_size.load(Relaxed)
    }

    pub(super) fn best(&self) -> Option<Vec<Row>> {
        self.lock_best().clone()
    }

    pub(super) fn has_array(&self) -> bool {
        self.best_size.load(Relaxed) != NO_ARRAY
    }

    /// Whether an array of `size` rows would be the smallest so far.
    pub(super) fn would_be_best(&self, size: usize) -> bool {
        size < self.best_size.load(Relaxed)
    }

    /// Keeps `rows`, which have no flaw, if they are the smallest array so far.
    pub(super) fn offer(&self, rows: Vec<Row>) {
        let mut best = self.lock_best();
        if !self.would_be_best(rows.len()) {
            return;
        }
        if let Some(core) = self.core {
            core.offer(rows.clone());
        }
        self.best_size.store(rows.len(), Relaxed);
        if let Some(progress) = self.effort.progress {
            progress(rows.len());
        }
        *best = Some(rows);
    }

    fn lock_best(&self) -> MutexGuard<'_, Option<Vec<Row>>> {
        // The array is only ever replaced whole, so it is sound even after a thread has panicked.
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_stopped(&self) -> bool {
        self.effort.stop.is_some_and(|stop| stop.load(Relaxed))
    }

    /// Whether a thread that has done `work` should stop.
    pub(super) fn is_finished(&self, work: u64) -> bool {
        if self.is_stopped() || self.best_size.load(Relaxed) <= self.goal_size {
            return true;
        }
        // The budget does not end a search that has nothing to show yet.
        if !self.has_array() {
            return false;
        }
        match self.budget {
            Budget::Work(limit) => work >= limit,
            Budget::Time { .. } => self.is_out_of_time(),
        }
    }

    /// Whether a thread that has done `work` is stopped or out of budget, whatever it has found.
    #[cfg(feature = "command")]
    pub(super) fn is_spent(&self, work: u64) -> bool {
        self.is_stopped() || self.clock(work) >= self.end()
    }

    pub(super) fn is_out_of_time(&self) -> bool {
        match self.budget {
            Budget::Work(_) => false,
            Budget::Time { start, length } => start.elapsed() >= length,
        }
    }
}

fn ticks(time: Duration) -> u64 {
    u64::try_from(time.as_nanos()).unwrap_or(u64::MAX)
}

/// The threads of a search that is bounded by time.
fn thread_count(interactions: usize, effort: &Effort) -> usize {
    if let Some(threads) = effort.threads {
        return threads.min(MAX_THREADS);
    }
    if effort.time.is_none() {
        return 1;
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let affordable = (MAX_INTERACTIONS_ON_ALL_THREADS / interactions).max(2);
    cores.min(affordable)
}

/// The default budget, which trades rows against the time that a build waits for the attribute.
///
/// The larger the model, the less work each further interaction adds.
fn default_work(interactions: usize) -> u64 {
    let interactions = interactions as u64;
    // Up to about 250 interactions. More work would seldom find a smaller array.
    let tiny = 20_000 * interactions;
    // The base is about a tenth of a second in an unoptimised build.
    let usual = 5_000_000 + 320 * interactions;
    // From about 640,000 interactions, where the usual rate would take too long.
    let huge = 200_000_000 + 16 * interactions;
    tiny.min(usual).min(huge)
}
