//! When to stop, and the best array so far, shared by the threads of one search.

use super::Space;
use crate::constraints::Solver;
use crate::generate::{Effort, ROWS_TIME, Request};
use crate::model::Row;
use crate::random::Random;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Each thread has tables of its own, so by default there are only as many threads as keep this
/// many interactions in all.
const SHARED_INTERACTIONS: usize = 60_000_000;
const NO_ARRAY: usize = usize::MAX;

enum Limit {
    /// Units of work, each about one look-up in the table of signatures.
    Work(u64),
    Time(Instant, Duration),
}

pub(super) struct Control<'a> {
    effort: Effort<'a>,
    limit: Limit,
    pub(super) threads: usize,
    /// The size that was asked for, if it is not known to be impossible.
    pub(super) wanted: Option<usize>,
    /// The search ends at this size.
    pub(super) goal: usize,
    best: Mutex<Option<Vec<Row>>>,
    best_size: AtomicUsize,
}

impl<'a> Control<'a> {
    pub(super) fn new(space: &Space, request: &Request, effort: &Effort<'a>) -> Self {
        let floor = request.lower_bound().unwrap_or(1).max(request.included.len());
        let wanted = effort.rows.filter(|&rows| rows >= floor);
        let paper_time = effort.paper.map(|_| super::Paper::TIME);
        let (limit, threads) = match effort.time.or(paper_time).or(wanted.map(|_| ROWS_TIME)) {
            None => (Limit::Work(default_work(space) * (1 + effort.extra_work)), 1),
            Some(time) => {
                let affordable = (SHARED_INTERACTIONS / space.interaction_count()).max(2);
                let cores = effort.time.and_then(|_| std::thread::available_parallelism().ok());
                let threads =
                    effort.threads.unwrap_or(cores.map_or(1, usize::from).min(affordable));
                (Limit::Time(Instant::now(), time), threads)
            }
        };
        let (best, best_size) = (Mutex::new(None), AtomicUsize::new(NO_ARRAY));
        let goal = wanted.unwrap_or(floor);
        Self { effort: *effort, limit, threads, wanted, goal, best, best_size }
    }

    pub(super) fn best(&self) -> Option<Vec<Row>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(super) fn offer(&self, rows: Vec<Row>) {
        let mut best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
        if rows.len() < self.best_size.load(Relaxed) {
            self.best_size.store(rows.len(), Relaxed);
            self.effort.progress.inspect(|progress| progress(rows.len()));
            *best = Some(rows);
        }
    }

    pub(super) fn is_out_of_time(&self) -> bool {
        matches!(self.limit, Limit::Time(start, time) if start.elapsed() >= time)
    }
}

/// The default budget. Small models get what an unoptimised build does in about a tenth of a
/// second.
fn default_work(space: &Space) -> u64 {
    let interactions = space.interaction_count() as u64;
    (20_000 * interactions).min(5_000_000 + 320 * interactions).min(200_000_000 + 16 * interactions)
}

/// One thread's share of a search.
pub(super) struct Worker<'a> {
    pub(super) space: &'a Space,
    pub(super) control: &'a Control<'a>,
    pub(super) random: Random,
    pub(super) solver: Solver,
    pub(super) stream: u32,
    pub(super) work: u64,
}

impl<'a> Worker<'a> {
    pub(super) fn new(space: &'a Space, control: &'a Control, seed: u64, stream: u32) -> Self {
        let (random, solver) = (Random::new(seed, stream), space.rules.solver(&space.levels));
        Self { space, control, random, solver, stream, work: 0 }
    }

    /// The budget does not end a search that has no array yet.
    pub(super) fn is_finished(&self) -> bool {
        let control = self.control;
        let best = control.best_size.load(Relaxed);
        let spent = || match control.limit {
            Limit::Work(work) => self.work >= work,
            Limit::Time(..) => control.is_out_of_time(),
        };
        control.effort.stop.is_some_and(|stop| stop.load(Relaxed))
            || best <= control.goal
            || (best != NO_ARRAY && spent())
    }

    /// Whether the search goes on, and still has no array at all.
    pub(super) fn lacks_array(&self) -> bool {
        self.wants(NO_ARRAY - 1)
    }

    /// Whether an array of `rows` rows is still worth looking for.
    pub(super) fn wants(&self, rows: usize) -> bool {
        rows < self.control.best_size.load(Relaxed) && !self.is_finished()
    }
}
