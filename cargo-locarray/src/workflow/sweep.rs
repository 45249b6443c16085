//! A *sweep*: runs the rows of a plan, a chunk at a time, and shows how far it has got.

use super::all_runs::AllRuns;
use super::diagnosing::stop_for;
use super::limits::RunLimits;
use crate::matrix::{Extent, Partition, RowPlan, Step, estimate_rows};
use crate::run::{Pace, Pool};
use crate::terminal::interrupt;
use crate::terminal::progress::Progress;
use anyhow::Result;
use locarray_diagnosis::Rows;
use locarray_runtime::model::{Model, Row};
use locarray_runtime::outcome::Outcome;
use locarray_runtime::text::count;
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// A chunk should take about this long: starting its process is then a small part of it, and little
/// is run again if it has to be.
pub(super) const CHUNK_TIME: Duration = Duration::from_millis(500);
/// A chunk has at least this many rows for each job, so that few wait for its last.
const MIN_ROWS_FOR_EACH_JOB: usize = 16;
const MAX_CHUNK_ROWS: usize = 50_000;

/// Makes the sweep that `limits` ask for, if any, within `time`.
pub fn sweep_as_asked(
    runs: &mut AllRuns,
    name: &str,
    pool: &mut dyn Pool,
    limits: &RunLimits,
    time: Option<SweepTime>,
) {
    let Some(extent) = limits.extent else { return };
    runs.cut_short();
    runs.notes.plan = Some(extent.plan());
    runs.notes.set_partition(limits.partition);
    let sweep = Sweep {
        name,
        model: runs.model,
        extent,
        partition: limits.partition,
        time,
    };

    // Finding out again what an earlier sweep covered can take far longer than that sweep did.
    let strength = runs.strength.max(runs.notes.strength);
    // Partitions must agree on their rows, and need not all have run `explore`.
    let start = match limits.partition {
        Some(_) => runs.array(),
        None => runs.first_rows(),
    };
    let before = pool.runs_in_company();
    let swept = sweep.run(pool, start, strength, &mut runs.swept);
    runs.notes.runs_in_company += pool.runs_in_company() - before;
    match swept {
        Ok(swept) => {
            runs.notes.strength = runs.notes.strength.max(swept.strength);
            runs.notes.is_complete = swept.is_complete;
            runs.notes.unfinished = swept.unfinished;
        }
        Err(error) => runs.stop = Some(stop_for(&error)),
    }
}

struct Sweep<'a> {
    name: &'a str,
    model: &'a Model,
    extent: Extent,
    partition: Option<Partition>,
    time: Option<SweepTime>,
}

/// See [`Pace`].
#[derive(Clone, Copy)]
pub struct SweepTime {
    pub deadline: Instant,
    pub cutoff: Option<Instant>,
}

/// How far a sweep got.
#[derive(Default)]
struct Swept {
    /// The strength that is covered, together with the other partitions if there are any.
    strength: usize,
    /// Whether it ran all that it was to. For `--explore`, the time being up is that.
    is_complete: bool,
    /// The rows that the cutoff ended.
    unfinished: Vec<Row>,
}

/// Rows that run together, and the strength that they complete.
struct Chunk {
    rows: Vec<Row>,
    completes: Option<usize>,
    is_last: bool,
}

impl Sweep<'_> {
    /// Adds the outcomes to `swept`, whose rows are not run again. `array` has the array's rows,
    /// which cover `strength`.
    fn run(
        &self,
        pool: &mut dyn Pool,
        array: Rows,
        strength: usize,
        swept: &mut Rows,
    ) -> Result<Swept> {
        let rows_left = estimate_rows(self.model)? - (array.len() + swept.len()) as f64;
        let mut plan = RowPlan::new(
            self.model,
            self.extent,
            self.partition,
            self.starting_rows(array, swept),
            strength,
        );
        let share = self.partition.map_or(1, |partition| partition.count);
        let total = (self.extent == Extent::Full).then_some(rows_left as usize / share);
        let progress = Progress::of_rows(&format!("running {}", self.name), total);
        let unfinished = Mutex::new(Vec::new());
        let pace = Pace {
            deadline: self.time.map(|time| time.deadline),
            cutoff: self.time.and_then(|time| time.cutoff),
            on_cut_off: &|row| {
                unfinished
                    .lock()
                    .expect("no holder panics")
                    .push(row.to_vec())
            },
            on_finished: &|rows| progress.advance(rows),
        };

        let mut reached = Swept {
            strength,
            ..Swept::default()
        };
        let least = MIN_ROWS_FOR_EACH_JOB * pool.jobs();
        let mut chunk_size = least;
        let mut rows_run = 0;
        while !pace.must_stop() {
            let chunk = next_chunk(&mut plan, chunk_size, swept, pace)?;
            progress.set_message(note(&plan, swept));
            let started = Instant::now();
            let outcomes = pool.run_rows(&chunk.rows, pace)?;
            let seconds_a_row = started.elapsed().as_secs_f64() / chunk.rows.len().max(1) as f64;

            let is_whole = !outcomes.contains(&Outcome::Unknown);
            for (row, outcome) in chunk.rows.iter().zip(outcomes) {
                swept.add(row, outcome);
            }
            if !is_whole {
                break;
            }
            reached.strength = chunk.completes.unwrap_or(reached.strength);
            if chunk.is_last {
                reached.is_complete = true;
                break;
            }

            rows_run += chunk.rows.len();
            if !chunk.rows.is_empty() {
                let fitting = (CHUNK_TIME.as_secs_f64() / seconds_a_row) as usize;
                chunk_size = fitting.clamp(least, MAX_CHUNK_ROWS);
                if self.has_time_for((rows_left - rows_run as f64) * seconds_a_row) {
                    plan.take_all_rows();
                }
            }
        }
        reached.unfinished = unfinished.into_inner().expect("no holder panics");
        reached.is_complete |= matches!(self.extent, Extent::Explore(_))
            && reached.unfinished.is_empty()
            && !interrupt::has_happened();
        Ok(reached)
    }

    /// Partitions must agree on the plan, so it cannot start from rows that only one has run. A
    /// listing needs no help from them either.
    fn starting_rows(&self, mut array: Rows, swept: &Rows) -> Rows {
        if self.partition.is_none() && self.extent != Extent::Full {
            for (row, _) in swept.iter() {
                array.add(row, Outcome::Passed);
            }
        }
        array
    }

    /// Whether `--explore` has time for work of `seconds`. A listing that is cut short covers
    /// little, so there must be time to spare.
    fn has_time_for(&self, seconds: f64) -> bool {
        let left = self
            .time
            .map(|time| time.deadline.saturating_duration_since(Instant::now()));
        matches!(self.extent, Extent::Explore(_))
            && left.is_some_and(|left| seconds * 1.5 < left.as_secs_f64())
    }
}

fn next_chunk(plan: &mut RowPlan, size: usize, swept: &Rows, pace: Pace) -> Result<Chunk> {
    let mut chunk = Chunk {
        rows: Vec::new(),
        completes: None,
        is_last: false,
    };
    let started = Instant::now();
    // Choosing rows can take longer than running them, and they must not wait for the deadline.
    while chunk.rows.len() < size && started.elapsed() < CHUNK_TIME && !pace.must_stop() {
        match plan.step()? {
            Step::Run(row) if !swept.contains(&row) => chunk.rows.push(row),
            Step::Run(_) | Step::Working => {}
            Step::Covered(strength) => {
                chunk.completes = Some(strength);
                break;
            }
            Step::Done => {
                chunk.is_last = true;
                break;
            }
        }
    }
    Ok(chunk)
}

fn note(plan: &RowPlan, swept: &Rows) -> String {
    let mut parts = Vec::new();
    if let Some(strength) = plan.strength_in_work() {
        parts.push(format!("covering {strength}-way interactions"));
    }
    if swept.failing() > 0 {
        parts.push(format!("{} failed", count(swept.failing(), "row")));
    }
    parts.join("; ")
}
