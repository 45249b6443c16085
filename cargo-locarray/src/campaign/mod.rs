//! Runs a command for each row of an array, then diagnoses and confirms: what `exec` and `features`
//! have in common.

mod journal;

use crate::args::Bounds;
use crate::exit::Exit;
use crate::inquest::Shown;
use crate::process::{self, Ending};
use crate::progress::Progress;
use crate::report::{Finding, Format, Subject};
use crate::shell::Line;
use anyhow::{Context, Result};
use clap::Args;
use journal::Journal;
use locarray_runtime::diagnosis::{Confirming, Evidence};
use locarray_runtime::hash::Fingerprint;
use locarray_runtime::model::{Model, Row, Value, row_name};
use locarray_runtime::outcome::{Failure, Outcome};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

/// Of a longer output, only this many bytes at each end are read to tell how a row failed.
const READ_AT_EACH_END: u64 = 4 << 20;

/// What a row means.
pub trait Job: Sync {
    fn command(&self, row: &[Value]) -> std::process::Command;

    /// The command as a user would type it.
    fn shown(&self, row: &[Value]) -> Line;

    /// How a row failed, given how its process ended and what it printed.
    fn refine(&self, ending: Failure, output: &str) -> Failure;
}

#[derive(Args)]
pub struct Options {
    /// Run no further rows
    #[arg(long)]
    no_confirm: bool,
    #[command(flatten)]
    bounds: Bounds,
    /// Another array for the same model
    #[arg(long, value_name = "N", default_value_t)]
    pub seed: u64,
    /// Go on with an interrupted run, taking what it finished as done
    #[arg(long)]
    resume: bool,
    /// Print the array's commands, and run nothing
    #[arg(long)]
    pub dry_run: bool,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

pub struct Campaign<'a> {
    pub name: String,
    pub subject: Subject,
    pub model: Model,
    pub strength: usize,
    pub rows: Vec<Row>,
    /// See [`Confirming::plainest`].
    pub plainest: Option<Row>,
    pub job: &'a dyn Job,
    /// How many of the array's rows run at once.
    pub jobs: usize,
    /// The folder that this campaign's own folder goes in.
    pub parent: PathBuf,
}

impl Campaign<'_> {
    pub fn commands(&self) -> String {
        self.rows.iter().map(|row| self.job.shown(row).text() + "\n").collect()
    }

    pub fn run(self, options: &Options) -> Result<Finding> {
        let identity = Fingerprint::default().text(&self.name).text(&self.commands()).short();
        let journal = Journal::open(&self.parent.join(identity), options.resume)?;
        let runs = Runs {
            job: self.job,
            journal: &journal,
            timeout: options.bounds.timeout_or(Duration::ZERO),
        };
        let outcomes = self.run_array(&runs)?;

        let evidence = Evidence::new(&self.model, self.strength, &self.rows, &outcomes);
        let diagnosis = if options.no_confirm || process::is_interrupted() {
            evidence.diagnose()
        } else {
            let mut number = 0;
            let mut shown = Shown::new(&self.name, |row: &[Value]| {
                number += 1;
                runs.run(&format!("extra_{number:03}"), row)
            });
            let confirming = Confirming {
                seed: options.seed,
                plainest: self.plainest,
                ..options.bounds.confirming()
            };
            evidence.confirm(&mut shown, &confirming)
        };
        if process::is_interrupted() {
            crate::output::warning("interrupted; add --resume to the same command to go on");
        }
        let mut finding =
            Finding::new(self.name, self.subject, self.model, self.strength, diagnosis);
        finding.add_commands(|row| self.job.shown(row).text());
        let output = |&row: &usize| {
            Some((row, journal.failing_output(&finding.diagnosis.rows[row])?.display().to_string()))
        };
        finding.outputs = finding.commands.keys().filter_map(output).collect();
        Ok(finding)
    }

    /// The rows that an interruption kept from finishing are unknown.
    fn run_array(&self, runs: &Runs) -> Result<Vec<Outcome>> {
        let (next, count) = (AtomicUsize::new(0), self.rows.len());
        let progress = Progress::counting(&format!("running {}", self.name), Some(count));
        let work = || {
            let positions = std::iter::repeat_with(|| next.fetch_add(1, Relaxed))
                .take_while(|&position| position < count);
            let results = positions.map(|position| {
                let result = runs.run(&row_name(position, count), &self.rows[position]);
                next.fetch_max(if result.is_err() { count } else { 0 }, Relaxed);
                progress.step();
                (position, result)
            });
            results.collect::<Vec<_>>()
        };
        let results: Vec<_> = std::thread::scope(|scope| {
            let helpers: Vec<_> = (1..self.jobs.min(count)).map(|_| scope.spawn(work)).collect();
            let own = work();
            helpers.into_iter().flat_map(|helper| helper.join()).flatten().chain(own).collect()
        });
        let mut outcomes = vec![Outcome::Unknown; count];
        for (position, result) in results {
            match result {
                Ok(outcome) => outcomes[position] = outcome,
                Err(error) if Exit::of_error(&error) == Exit::Inconclusive => {}
                Err(error) => return Err(error),
            }
        }
        Ok(outcomes)
    }
}

struct Runs<'a> {
    job: &'a dyn Job,
    journal: &'a Journal,
    timeout: Option<Duration>,
}

impl Runs<'_> {
    fn run(&self, name: &str, row: &[Value]) -> Result<Outcome> {
        if let Some(outcome) = self.journal.recall(name, row) {
            return Ok(outcome);
        }
        let path = self.journal.output_file(name);
        let file =
            File::create(&path).with_context(|| format!("cannot write {}", path.display()))?;
        let ending = process::run(
            self.job.command(row).stdout(file.try_clone()?).stderr(file),
            self.timeout,
        )?;
        let outcome = match ending {
            _ if ending.is_success() => Outcome::Passed,
            Ending::Exited(_) => {
                Outcome::Failed(self.job.refine(ending.failure()?, &ends_of(&path)?))
            }
            _ => Outcome::Failed(ending.failure()?),
        };
        self.journal.note(name, row, &outcome).map(|()| outcome)
    }
}

fn ends_of(path: &Path) -> Result<String> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    let tail = file.metadata()?.len().saturating_sub(READ_AT_EACH_END).max(READ_AT_EACH_END);
    for start in [0, tail] {
        file.seek(SeekFrom::Start(start))?;
        file.by_ref().take(READ_AT_EACH_END).read_to_end(&mut bytes)?;
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
