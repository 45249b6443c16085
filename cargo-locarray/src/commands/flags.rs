//! The flags that several commands share.

use crate::matrix::{Extent, Partition};
use crate::model_file::{
    self, ArrayOptions, IncludedRows, LoadedModel, MAX_STRENGTH, ModelSource, NamedGroup, Syntax,
};
use crate::report::Format;
use crate::report::array::ArrayFormat;
use crate::terminal::output;
use crate::workflow::{JobOptions, RunLimits};
use anyhow::{Result, bail};
use clap::{ArgGroup, Args, ValueEnum};
use locarray_runtime::model::ArrayKind;
use std::path::PathBuf;
use std::time::Duration;

/// About four months: beyond any real wait, and far below what would overflow a clock.
const MAX_SECONDS: f64 = 1e7;
/// More threads or jobs than this are taken for a slip of the finger.
const MAX_WORKERS: usize = 256;

/// What bounds the further runs.
#[derive(Args)]
pub struct LimitFlags {
    /// The most runs that confirming makes, for each test or package [default: 500]
    #[arg(long, value_name = "N")]
    max_runs: Option<usize>,
    /// Count a row as hung after this long; 0 for never [default: 60 for tests, else never]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Show every condition, whole messages, the table of rows, and what each row printed or was run for
    #[arg(short, long)]
    verbose: bool,
    /// After the array, run every valid row
    #[arg(long, group = "extent")]
    full: bool,
    /// After the array, run rows until every interaction of T values has been in one
    #[arg(long, value_name = "T", group = "extent", value_parser = clap::value_parser!(u16).range(1..))]
    cover: Option<u16>,
    /// After the array, cover one strength after another until the time is up
    #[arg(long, value_name = "SECONDS", group = "extent", value_parser = seconds)]
    explore: Option<Duration>,
    /// Run only this share of those rows; `diagnose --records` joins the shares
    #[arg(long, value_name = "M/N", requires = "extent")]
    partition: Option<Partition>,
}

impl LimitFlags {
    /// `jobs` is how many rows run at once, if the user said.
    pub fn limits(&self, confirm: bool, jobs: Option<usize>) -> RunLimits {
        let limits = RunLimits {
            confirm,
            repeats_failures: confirm,
            max_runs: self.max_runs,
            timeout: self.timeout,
            verbose: self.verbose,
            extent: self.extent(),
            partition: self.partition,
            jobs,
        };
        if !confirm && self.max_runs.is_some() {
            output::warning("--max-runs has no effect without confirming");
        }
        limits
    }

    pub fn extent(&self) -> Option<Extent> {
        let cover = self.cover.map(|strength| Extent::Cover(strength.into()));
        self.full
            .then_some(Extent::Full)
            .or(cover)
            .or(self.explore.map(Extent::Explore))
    }
}

/// For the commands whose `--jobs` is cargo's.
#[derive(Args)]
pub struct RowJobsFlag {
    /// How many further rows run at once [default: as many as the tests did; for builds, 1]
    #[arg(long, value_name = "N", value_parser = workers)]
    pub row_jobs: Option<usize>,
}

/// What `exec` and `features` have in common.
#[derive(Args)]
pub struct JobFlags {
    /// Do not confirm the causes with further rows
    #[arg(long)]
    no_confirm: bool,
    #[command(flatten)]
    limits: LimitFlags,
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

impl JobFlags {
    /// The strength that `--cover` asks for.
    pub fn cover(&self) -> Option<usize> {
        self.limits.cover.map(usize::from)
    }

    pub fn options(&self, jobs: Option<usize>, output_folder: PathBuf) -> JobOptions {
        JobOptions {
            limits: self.limits.limits(!self.no_confirm, jobs),
            seed: self.seed,
            resume: self.resume,
            output_folder,
            group_by: None,
        }
    }
}

/// A model, by file or by shape, and its strength.
#[derive(Args)]
#[command(group(ArgGroup::new("source").args(["model", "shape"]).required(true)))]
pub struct ModelFlags {
    /// A PICT or ACTS model file
    model: Option<PathBuf>,
    /// Factors f1, f2, ... with values 0, 1, ...: "2^13 4^5" is 13 of two values, then 5 of four
    #[arg(long)]
    shape: Option<String>,
    /// How many values a cause can have and still be located; `max` gives every valid row [default: 2]
    #[arg(long, value_name = "T", value_parser = strength)]
    strength: Option<usize>,
    #[command(flatten)]
    coverage: CoverageFlags,
    #[command(flatten)]
    values: SyntaxFlags,
}

impl ModelFlags {
    pub fn load(&self) -> Result<LoadedModel> {
        let source = ModelSource::either(
            self.model.as_deref(),
            self.shape.as_deref(),
            self.values.syntax()?,
        )?;
        model_file::load_for(source, &self.coverage.options(self.strength))
    }
}

#[derive(Args)]
pub struct SyntaxFlags {
    /// What separates a parameter's values in a PICT file, where values hold commas [default: ,]
    #[arg(long, value_name = "CHAR", conflicts_with = "shape", value_parser = separator)]
    separator: Option<char>,
    /// Take `~`, `|`, `<...>` and `(N)` in a PICT file's values for plain text
    #[arg(long, conflicts_with = "shape")]
    literal: bool,
}

impl SyntaxFlags {
    pub fn syntax(&self) -> Result<Syntax> {
        let separator = self.separator.unwrap_or(Syntax::default().separator);
        if "|~()<>".contains(separator) && !self.literal {
            bail!(
                "PICT has another use for `{separator}`; give --literal too, or another --separator"
            );
        }
        Ok(Syntax {
            separator,
            is_literal: self.literal,
        })
    }
}

#[derive(Args)]
pub struct IncludeFlags {
    /// A table of whole or partial rows that must come first
    #[arg(long, value_name = "FILE")]
    include: Option<PathBuf>,
    /// Drop included rows that break a constraint, and values that the model no longer has
    #[arg(long)]
    skip_invalid: bool,
}

impl IncludeFlags {
    pub fn rows(&self, loaded: &LoadedModel) -> Result<IncludedRows> {
        loaded.included_rows(self.include.as_deref(), self.skip_invalid)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// Every interaction is in rows of its own, so the array alone can name a cause
    Locating,
    /// Every interaction is in some row: fewer rows, and locating is left to confirming
    Covering,
}

/// What the array must do, apart from its strength.
#[derive(Args)]
pub struct CoverageFlags {
    /// The kind of array [default: locating]
    #[arg(long, value_enum, value_name = "KIND")]
    array: Option<Kind>,
    /// These factors, taken alone, also meet this higher strength, as in 3:a,b,c,d; may be repeated
    #[arg(long, value_name = "T:FACTORS")]
    group: Vec<NamedGroup>,
}

impl CoverageFlags {
    pub fn options(&self, strength: Option<usize>) -> ArrayOptions {
        ArrayOptions {
            kind: self.array.map(|kind| match kind {
                Kind::Locating => ArrayKind::Locating,
                Kind::Covering => ArrayKind::Covering,
            }),
            strength,
            groups: self.group.clone(),
        }
    }
}

#[derive(Args)]
pub struct ArrayFormatFlag {
    /// How to print the array [default: table on a terminal, else csv]
    #[arg(long, value_enum)]
    pub format: Option<ArrayFormat>,
}

/// Parses `5`, `0.5` or `5s`.
pub fn seconds(text: &str) -> Result<Duration, String> {
    match text.strip_suffix('s').unwrap_or(text).parse() {
        Ok(seconds) if (0.0..=MAX_SECONDS).contains(&seconds) => {
            Ok(Duration::from_secs_f64(seconds))
        }
        _ => Err(format!(
            "expected seconds from 0 to {MAX_SECONDS}, as in 5 or 0.5"
        )),
    }
}

/// Parses a count of threads or jobs.
pub fn workers(text: &str) -> Result<usize, String> {
    match text.parse() {
        Ok(count) if (1..=MAX_WORKERS).contains(&count) => Ok(count),
        _ => Err(format!("expected a number from 1 to {MAX_WORKERS}")),
    }
}

/// Parses a number, or `max`.
pub fn strength(text: &str) -> Result<usize, &'static str> {
    match text {
        "max" => Ok(MAX_STRENGTH),
        _ => text.parse().map_err(|_| "expected a number, or `max`"),
    }
}

/// Parses one character that could stand between a PICT parameter's values.
fn separator(text: &str) -> Result<char, &'static str> {
    match text.parse::<char>() {
        Ok(mark) if !mark.is_alphanumeric() && !": \r\n".contains(mark) => Ok(mark),
        _ => Err("expected one mark such as `;`, other than `:`"),
    }
}
