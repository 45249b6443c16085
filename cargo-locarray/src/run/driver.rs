//! Runs the rows of a job: several at once, within a time limit, with their output kept.

use super::job::{Job, JobRun};
use super::journal::Journal;
use super::pace::Pace;
use crate::cargo;
use crate::process::{self, Ending};
use crate::terminal::exit::Interrupted;
use crate::terminal::output;
use crate::terminal::progress::Progress;
use anyhow::{Context, Result};
use locarray_diagnosis::{Purpose, Trial};
use locarray_runtime::hash::Fingerprint;
use locarray_runtime::model::{Model, Row, Value, row_name};
use locarray_runtime::outcome::Outcome;
use locarray_runtime::text::count;
use std::fs::{self, File};
use std::io::IsTerminal;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// What the name of each run of a sweep starts with.
pub const FURTHER_PREFIX: &str = "further_";

/// What becomes of each run's output and outcome.
#[derive(Clone, Copy)]
pub enum Keeping<'a> {
    /// They are kept, so that a report can point to them and `--resume` can go on from them.
    InJournal(&'a Journal),
    /// The output is deleted once it has been read.
    Nothing,
}

/// Rows to run, and so how their runs are named.
#[derive(Clone, Copy)]
pub enum NamedRows<'a> {
    /// An array, of which only so many rows are to run.
    Array(&'a [Row], usize),
    /// They may be very many, so only the output of those that fail is kept, and no folder.
    Further(&'a [Row]),
}

impl<'a> NamedRows<'a> {
    fn rows(self) -> &'a [Row] {
        match self {
            Self::Array(rows, count) => &rows[..count],
            Self::Further(rows) => rows,
        }
    }

    fn name(self, position: usize) -> String {
        match self {
            Self::Array(rows, _) => row_name(position, rows.len()),
            // Named after its values, it is known again however a resumed run comes to it.
            Self::Further(rows) => {
                let mut hash = Fingerprint::default();
                for &value in &rows[position] {
                    hash.number(value.into());
                }
                format!("{FURTHER_PREFIX}{}", hash.long())
            }
        }
    }
}

pub struct Driver<'a> {
    /// What progress messages call the job.
    pub name: &'a str,
    pub model: &'a Model,
    pub job: &'a dyn Job,
    pub keeping: Keeping<'a>,
    pub timeout: Option<Duration>,
    /// Whether to print each row that confirming runs, and why.
    pub verbose: bool,
}

/// The rows that workers take from, one at a time.
struct Queue<'a> {
    rows: NamedRows<'a>,
    next: AtomicUsize,
    pace: Pace<'a>,
}

impl Driver<'_> {
    /// Runs the first `count` rows of an array, `jobs` at a time. Rows that an interruption cut
    /// short are unknown.
    pub fn run_array(&self, rows: &[Row], count: usize, jobs: usize) -> Result<Vec<Outcome>> {
        let progress = Progress::counting(&format!("running {}", self.name), Some(rows.len()));
        let pace = Pace {
            on_finished: &|rows| progress.advance(rows),
            ..Pace::UNWATCHED
        };
        self.run_rows(NamedRows::Array(rows, count), jobs, pace)
    }

    /// Runs `rows`, `jobs` at a time. Those that `pace` or an interruption leaves no time for are
    /// unknown.
    pub fn run_rows(&self, rows: NamedRows, jobs: usize, pace: Pace) -> Result<Vec<Outcome>> {
        let mut outcomes = vec![Outcome::Unknown; rows.rows().len()];
        let queue = &Queue {
            rows,
            next: AtomicUsize::new(0),
            pace,
        };
        let finished = std::thread::scope(|scope| {
            let workers: Vec<_> = (0..jobs.min(outcomes.len()))
                .map(|worker| scope.spawn(move || self.work(queue, worker)))
                .collect();
            let shares = workers
                .into_iter()
                .map(|worker| worker.join().expect("no worker panics"));
            shares.collect::<Result<Vec<_>>>()
        })?;

        for (position, outcome) in finished.into_iter().flatten() {
            outcomes[position] = outcome;
        }
        Ok(outcomes)
    }

    /// One worker's share of `queue`: it takes the next row until none is left.
    fn work(&self, queue: &Queue, worker: usize) -> Result<Vec<(usize, Outcome)>> {
        let rows = queue.rows.rows();
        let mut finished = Vec::new();
        while !queue.pace.must_stop() {
            let position = queue.next.fetch_add(1, Relaxed);
            let Some(row) = rows.get(position) else { break };
            let name = queue.rows.name(position);
            let outcome = match self.run(&name, row, worker, queue.pace.cutoff) {
                Ok(outcome) => outcome,
                Err(error) if error.is::<Interrupted>() => break,
                Err(error) => {
                    // Leaves the other workers nothing more to take.
                    queue.next.fetch_max(rows.len(), Relaxed);
                    return Err(error);
                }
            };

            if let (NamedRows::Further(_), Keeping::InJournal(journal)) = (queue.rows, self.keeping)
            {
                let _ = match outcome.failure() {
                    Some(_) => fs::remove_dir_all(journal.run_folder(&name)),
                    None => fs::remove_file(journal.output_file(&name)),
                };
            }
            if outcome == Outcome::Unknown {
                (queue.pace.on_cut_off)(row);
            }
            finished.push((position, outcome));
            (queue.pace.on_finished)(1);
        }
        Ok(finished)
    }

    /// Runs the rows that confirming asks for, one at a time, and shows how that is going.
    pub fn trial_runner(&self) -> impl FnMut(&Trial) -> Result<Outcome> {
        let Self { name, model, .. } = *self;
        let progress = Progress::counting(&format!("confirming {name}"), None);
        let mut runs = 0;
        move |Trial { row, purpose }| {
            progress.set_message(format!("{} so far", count(runs, "extra run")));
            let outcome = self.run(&format!("extra_{:03}", runs + 1), row, 0, None)?;
            runs += 1;
            if self.verbose {
                let ending = ending_word(&outcome);
                let values = model.describe_row(row);
                let reason = reason(purpose, model);
                progress.print(&format!(
                    "{name}: extra run {runs} {ending}: {values}\n    run to {reason}"
                ));
            }
            Ok(outcome)
        }
    }

    /// Makes the run called `name`, unless the journal has it already.
    fn run(
        &self,
        name: &str,
        row: &[Value],
        worker: usize,
        cutoff: Option<Instant>,
    ) -> Result<Outcome> {
        let Keeping::InJournal(journal) = self.keeping else {
            let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
            let run = JobRun {
                row,
                name,
                output: &scratch.path().join("output.log"),
                folder: &scratch.path().join("run"),
                worker,
            };
            return self.run_process(run, cutoff);
        };
        if let Some(outcome) = journal.recall(name, row) {
            return Ok(outcome);
        }

        let run = JobRun {
            row,
            name,
            output: &journal.output_file(name),
            folder: &journal.run_folder(name),
            worker,
        };
        let outcome = self.run_process(run, cutoff)?;
        if outcome.failure().is_none() {
            let _ = fs::remove_dir_all(run.folder);
        } else {
            // What a failing run left may show why. This removes only an empty folder.
            let _ = fs::remove_dir(run.folder);
        }
        if outcome != Outcome::Unknown {
            journal.note(name, row, &outcome)?;
            self.log(run, &outcome);
        }
        Ok(outcome)
    }

    /// Where there is no progress bar, a line for each slow run takes its place.
    fn log(&self, run: JobRun, outcome: &Outcome) {
        if let Some(summary) = self.job.summary(run.row)
            && !std::io::stderr().is_terminal()
        {
            let line = format!(
                "{}: {} {} {summary}",
                self.name,
                run.name,
                ending_word(outcome)
            );
            output::status(line.trim_end());
        }
    }

    fn run_process(&self, run: JobRun, cutoff: Option<Instant>) -> Result<Outcome> {
        let file = File::create(run.output)
            .with_context(|| format!("cannot write {}", run.output.display()))?;
        let mut command = self.job.command(run)?;
        command.stdout(file.try_clone()?).stderr(file);

        let time_left = cutoff.map(|cutoff| cutoff.saturating_duration_since(Instant::now()));
        let limit = self.timeout.into_iter().chain(time_left).min();
        let ending = if self.job.runs_cargo() {
            cargo::noticing_locks(run.output, || process::run(command, limit))
        } else {
            process::run(command, limit)
        };
        match ending? {
            Ending::TimedOut(limit) if Some(limit) != self.timeout => Ok(Outcome::Unknown),
            ending => self.job.outcome(run, ending),
        }
    }
}

fn ending_word(outcome: &Outcome) -> &'static str {
    outcome.failure().map_or("passed", |_| "FAILED")
}

/// Completes "run to ...".
fn reason(purpose: &Purpose, model: &Model) -> String {
    match purpose {
        Purpose::Unknown => "learn the outcome of a row of the array".into(),
        Purpose::Control => "see that a row can pass here".into(),
        Purpose::Repeat => "see that the outcome repeats".into(),
        Purpose::Narrow => "find the values that a failure needs".into(),
        Purpose::Inside(suspect) => format!("test the suspect {}", suspect.describe(model)),
        Purpose::Beside(suspect) => {
            format!("see whether it takes all of {}", suspect.describe(model))
        }
        Purpose::Outside => "look for another cause".into(),
    }
}
