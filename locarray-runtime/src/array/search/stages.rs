//! Searches among the largest factors first, and then fits the small ones around them.
//!
//! The array of [the core](super::cores) shrinks many times faster than that of the whole model.
//! Now and then it is *completed*: the other columns are filled at random and repaired. Where that
//! takes more rows, the search goes on with the whole model.

use super::cores::{estimate_around, rows_around};
use super::covering::Coverer;
use super::repair::Repairer;
use super::worker::{Pause, Worker};
use super::{completion, descent, first_array, scan};
use crate::Error;
use crate::model::Row;
use std::sync::{Mutex, MutexGuard};
use std::thread;
use std::time::Duration;

/// The most work that a completion should take, as the estimate of collisions counts it. A
/// core's rows are far more even than random ones, so the true work is less.
const MAX_COMPLETION_WORK: u128 = 20_000_000;

/// The core's first turn ends when one part in this many of the budget is spent, or sooner, once it
/// has done the work of so many scans of the whole model. A longer turn delays the first array, and
/// a shorter one wastes a completion on an array with many rows to spare.
const FIRST_TURN_PARTS: u64 = 8;
const FIRST_TURN_SCANS: u64 = 2;
/// Each later turn lasts this many times as long as the last completion, so that most of the time
/// goes to the core.
const TURN_PER_COMPLETION: u64 = 2;
/// The last completion starts this many percent of the previous one's time before the end. It has
/// fewer rows to work with, and is of no use unless it ends in time.
const LAST_COMPLETION_PERCENT: u64 = 150;

/// How long a thread with nothing to do sleeps: short beside any time limit.
const WAIT: Duration = Duration::from_millis(1);

/// One thread's search for one kind of array. Each step offers the arrays that it finds.
pub(super) trait Search<'a> {
    fn worker(&mut self) -> &mut Worker<'a>;
    /// Returns once there is an array, or the search is stopped.
    fn find_first(&mut self) -> Result<(), Error>;
    /// Repairs `rows`, with at least `least_size` and more if need be, for as long as they would be
    /// the best array.
    fn complete(&mut self, rows: Vec<Row>, least_size: usize) -> Result<(), Error>;
    /// Drops rows from the best array, until the worker is finished.
    fn descend(&mut self) -> Result<(), Error>;
}

impl<'a> Search<'a> for Repairer<'a> {
    fn worker(&mut self) -> &mut Worker<'a> {
        &mut self.worker
    }

    fn find_first(&mut self) -> Result<(), Error> {
        first_array::find(self)
    }

    fn complete(&mut self, mut rows: Vec<Row>, least_size: usize) -> Result<(), Error> {
        match self.room {
            Some(room) => completion::fit_roughly(self, room, &mut rows, least_size)?,
            None => self.worker.fill(&mut rows, least_size)?,
        }
        completion::complete(self, rows)
    }

    fn descend(&mut self) -> Result<(), Error> {
        descent::descend(self)
    }
}

impl<'a> Search<'a> for Coverer<'a> {
    fn worker(&mut self) -> &mut Worker<'a> {
        &mut self.worker
    }

    fn find_first(&mut self) -> Result<(), Error> {
        Coverer::find_first(self)?;
        #[cfg(feature = "command")]
        self.try_constructions()?;
        Ok(())
    }

    fn complete(&mut self, mut rows: Vec<Row>, least_size: usize) -> Result<(), Error> {
        self.worker.fill(&mut rows, least_size)?;
        Coverer::complete(self, rows)
    }

    fn descend(&mut self) -> Result<(), Error> {
        Coverer::descend(self)
    }
}

/// What the threads of a search know of its completions, which one of them makes at a time.
#[derive(Default)]
pub(super) struct Stages(Mutex<Completions>);

#[derive(Default)]
struct Completions {
    is_running: bool,
    /// The rows of the core's array that was last completed.
    core_size: Option<usize>,
    /// Whether that was the first. It aims at any array, and does not show what the core allows.
    was_first: bool,
    /// The ticks that the last completion took.
    length: u64,
    /// The tick before which no other should start.
    next_start: u64,
}

/// What a thread does next.
enum Turn {
    Core(Pause),
    Complete(Vec<Row>),
    Whole(Pause),
    /// The core is as small as it need be, and another thread is completing it.
    Wait,
}

impl Stages {
    /// Offers ever smaller arrays, until the worker of `whole` is finished.
    pub(super) fn search<'a, S: Search<'a>>(
        &self,
        mut whole: S,
        core: Option<S>,
    ) -> Result<(), Error> {
        let Some(mut core) = core else {
            whole.find_first()?;
            return whole.descend();
        };
        let space = whole.worker().space;
        let control = whole.worker().control;
        let core_space = core.worker().space;
        let estimate = estimate_around(core_space, space);
        let least_size = estimate
            .size_within(MAX_COMPLETION_WORK)
            .max(control.goal_size);

        core.find_first()?;
        let scans = control.ticks_for(FIRST_TURN_SCANS * scan::work(space, least_size));
        let from_tick = (core.worker().clock() + scans).min(control.end() / FIRST_TURN_PARTS);
        descend_until(
            &mut core,
            Pause {
                from_tick,
                at_size: usize::MAX,
            },
        )?;

        loop {
            share_work(whole.worker(), core.worker());
            if whole.worker().is_finished() {
                return Ok(());
            }
            match self.next_turn(whole.worker(), core.worker()) {
                Some(Turn::Core(pause)) => descend_until(&mut core, pause)?,
                Some(Turn::Whole(pause)) => descend_until(&mut whole, pause)?,
                Some(Turn::Complete(core_rows)) => {
                    // Where the small factors need more rows than the core, a first array that is
                    // quick to find matters more than a small one.
                    let is_first_and_hard = !control.has_array() && core_rows.len() < least_size;
                    let size = if is_first_and_hard {
                        estimate.easy_size().max(least_size)
                    } else {
                        least_size
                    };

                    let start = whole.worker().clock();
                    let completed = rows_around(&core_rows, core_space, whole.worker())
                        .and_then(|rows| whole.complete(rows, size));
                    self.note_completion(start, whole.worker());
                    completed?;
                }
                Some(Turn::Wait) => thread::sleep(WAIT),
                None => return Ok(()),
            }
        }
    }

    /// `None` if there is no array to go on from, as another thread has failed.
    fn next_turn(&self, whole: &Worker, core: &Worker) -> Option<Turn> {
        let mut completions = self.lock();
        let best_size = whole.control.best_size();
        let now = whole.clock();

        if completions.is_running {
            // The first completion's length is not known, so the time so far stands in for it.
            let length = if whole.control.has_array() {
                completions.length
            } else {
                now
            };
            let pause = Pause {
                from_tick: now + length / 4,
                at_size: usize::MAX,
            };
            return Some(if core.is_finished() {
                Turn::Wait
            } else {
                Turn::Core(pause)
            });
        }
        let outgrown_size = completions.core_size.filter(|&size| size < best_size);
        if outgrown_size.is_some() && !whole.control.has_array() {
            return None;
        }
        if let Some(at_size) = outgrown_size.filter(|_| !completions.was_first) {
            // The small factors needed more rows, so a smaller core would be of no use yet.
            return Some(Turn::Whole(Pause {
                from_tick: 0,
                at_size,
            }));
        }

        let is_core_ahead = core.control.best_size() < best_size;
        let is_due = now >= completions.next_start || core.is_finished() || outgrown_size.is_some();
        if is_core_ahead && is_due {
            let core_rows = core.control.best()?;
            completions.is_running = true;
            completions.was_first = completions.core_size.is_none();
            completions.core_size = Some(core_rows.len());
            return Some(Turn::Complete(core_rows));
        }
        Some(Turn::Core(Pause {
            from_tick: completions.next_start,
            at_size: best_size - 1,
        }))
    }

    fn note_completion(&self, start: u64, whole: &Worker) {
        let now = whole.clock();
        let length = now - start;
        let usual_start = now + TURN_PER_COMPLETION * length;
        let last_start = whole
            .control
            .end()
            .saturating_sub(length * LAST_COMPLETION_PERCENT / 100);

        let mut completions = self.lock();
        completions.is_running = false;
        completions.length = length;
        // A completion that would still run when the last one is due gives way to it.
        let is_in_time = usual_start + 2 * length <= last_start;
        completions.next_start = if is_in_time { usual_start } else { last_start };
    }

    fn lock(&self) -> MutexGuard<'_, Completions> {
        self.0
            .lock()
            .expect("no thread panics while it plans its turn")
    }
}

fn descend_until<'a>(search: &mut impl Search<'a>, pause: Pause) -> Result<(), Error> {
    search.worker().pause = Some(pause);
    search.descend()?;
    search.worker().pause = None;
    Ok(())
}

/// The two workers of a thread take turns, and spend one budget.
fn share_work(whole: &mut Worker, core: &mut Worker) {
    let work = whole.work.max(core.work);
    whole.work = work;
    core.work = work;
}
