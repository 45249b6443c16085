//! `cargo locarray diagnose`

use super::flags::{LimitFlags, RowJobsFlag, SyntaxFlags};
use crate::cargo::Selection;
use crate::files;
use crate::model_file::{self, ModelSource};
use crate::report::Format;
use crate::results::select::{ReportKind, Scope};
use crate::terminal::exit::Exit;
use crate::terminal::output;
use crate::terminal::shell::CommandLine;
use crate::workflow::{self, ResultSource};
use anyhow::Result;
use clap::{ArgGroup, Args};
use std::path::PathBuf;

/// Explain the latest run of the locating tests
#[derive(Args)]
#[command(
    group(ArgGroup::new("source").args(["junit", "log", "records", "results"])),
    after_help = "Examples:
  cargo locarray diagnose
  cargo locarray diagnose prints --confirm
  cargo locarray diagnose --log ci.log --format markdown
  cargo locarray diagnose --records shard-1 shard-2
  cargo locarray diagnose --model model.pict --results results.csv"
)]
pub struct Arguments {
    /// Only the tests whose path contains this
    filter: Option<String>,
    /// Run further rows, until each cause is proved
    #[arg(long, conflicts_with = "results")]
    confirm: bool,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    row_jobs: RowJobsFlag,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Read nextest's JUnit reports, one for each shard
    #[arg(long, value_name = "FILE", num_args = 1..)]
    junit: Vec<PathBuf>,
    /// Read the saved output of `cargo test`
    #[arg(long, value_name = "FILE", num_args = 1..)]
    log: Vec<PathBuf>,
    /// Read folders of records from a run made elsewhere, one for each shard
    #[arg(long, value_name = "DIR", num_args = 1..)]
    records: Vec<PathBuf>,
    /// Read a table of rows with an `outcome` column
    #[arg(
        long,
        value_name = "FILE.csv",
        requires = "table_model",
        conflicts_with = "extent"
    )]
    results: Option<PathBuf>,
    /// The PICT or ACTS model of --results
    #[arg(
        long,
        value_name = "MODEL",
        requires = "results",
        group = "table_model"
    )]
    model: Option<PathBuf>,
    /// The shape of --results, such as "2^13 4^5"
    #[arg(long, requires = "results", group = "table_model")]
    shape: Option<String>,
    /// The most values in a suspected cause of --results [default: 2]
    #[arg(long, value_name = "T", requires = "results", value_parser = super::flags::strength)]
    strength: Option<usize>,
    #[command(flatten)]
    values: SyntaxFlags,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(args: &Arguments) -> Result<Exit> {
    // Whatever fails beyond the array is confirmed too.
    let confirm = args.confirm || args.limits.extent().is_some();
    let limits = args.limits.limits(confirm, args.row_jobs.row_jobs);
    if !confirm && (limits.timeout.is_some() || limits.jobs.is_some()) {
        output::warning("--timeout and --row-jobs have no effect without confirming");
    }

    if let Some(path) = &args.results {
        if args.filter.is_some() || args.selection != Selection::default() {
            output::warning("a filter and cargo's options have no effect with --results");
        }
        let source = ModelSource::either(
            args.model.as_deref(),
            args.shape.as_deref(),
            args.values.syntax()?,
        )?;
        return workflow::diagnose_table(model_file::load(source, args.strength)?, path)?
            .print(args.format, limits.verbose);
    }

    let scope = Scope {
        selection: &args.selection,
        filter: args.filter.as_deref(),
    };
    // At most one of the three is given.
    let paths = files::expand_wildcards([&args.records[..], &args.log, &args.junit].concat());
    let source = if !args.records.is_empty() {
        ResultSource::Records(&paths)
    } else if !args.log.is_empty() {
        ResultSource::Reports(ReportKind::Log, &paths)
    } else if !args.junit.is_empty() {
        ResultSource::Reports(ReportKind::Junit, &paths)
    } else {
        ResultSource::Latest
    };
    let mut report = workflow::diagnose_suite(source, scope, &limits)?;
    if !confirm {
        report.suggest_confirming(&confirm_command());
    }
    report.print(args.format, limits.verbose)
}

/// This very command, with `--confirm` and no `--format`.
fn confirm_command() -> String {
    let words = std::env::args_os().map(|word| word.display().to_string());
    let mut words = words.skip_while(|word| word != "diagnose");

    let mut line = CommandLine::new(["cargo", "locarray"]);
    while let Some(word) = words.next() {
        if word == "--format" {
            words.next();
        } else if !word.starts_with("--format=") {
            line.words.push(word);
        }
    }
    line.words.push("--confirm".into());
    line.text()
}
