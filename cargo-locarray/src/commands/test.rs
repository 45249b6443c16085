//! `cargo locarray test`

use super::flags::{LimitFlags, RowJobsFlag};
use crate::cargo::{Harness, Selection};
use crate::report::Format;
use crate::terminal::exit::Exit;
use crate::workflow::{self, RunLimits, TestRequest};
use anyhow::Result;
use clap::Args;
use std::ffi::OsString;

/// Build, run, diagnose and confirm in one step
#[derive(Args)]
#[command(after_help = "Examples:
  cargo locarray test
  cargo locarray test -p printer --release prints
  cargo locarray test --explore 600
  cargo locarray test --runner nextest -- --retries 2
  cargo locarray test --format markdown >> \"$GITHUB_STEP_SUMMARY\"")]
pub struct Arguments {
    /// Only the tests whose path contains this
    filter: Option<String>,
    /// What runs the tests
    #[arg(long, value_enum, default_value = "cargo")]
    runner: Harness,
    /// Do not confirm the causes with further rows
    #[arg(long)]
    no_confirm: bool,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    row_jobs: RowJobsFlag,
    /// How to print the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Passed on untouched: to the test binaries, or to `cargo nextest run`
    #[arg(last = true, value_name = "ARGS")]
    rest: Vec<OsString>,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(args: &Arguments) -> Result<Exit> {
    let limits = RunLimits {
        repeats_failures: true,
        ..args.limits.limits(!args.no_confirm, args.row_jobs.row_jobs)
    };
    let request = TestRequest {
        selection: &args.selection,
        harness: args.runner,
        filter: args.filter.as_deref(),
        arguments: &args.rest,
    };
    workflow::test_suite(&request, &limits)?.print(args.format, limits.verbose)
}
