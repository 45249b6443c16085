//! `cargo locarray test`

use crate::args::Bounds;
use crate::cargo::{self, Harness, Selection, Workspace};
use crate::exit::Exit;
use crate::process::{self, Ending};
use crate::report::{self, Format};
use crate::results::{TestResults, key, records};
use crate::{inquest, output};
use anyhow::{Result, bail};
use clap::Args;
use locarray_runtime::harness::TIMEOUT_VARIABLE;
use locarray_runtime::manifest::{Manifest, ROW_VARIABLE};
use locarray_runtime::record::{self, Run};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Build, run, diagnose and confirm in one step
#[derive(Args)]
#[command(after_help = "Examples:
  cargo locarray test
  cargo locarray test -p printer --release prints
  cargo locarray test --runner nextest -- --retries 2
  cargo locarray test --format markdown >> \"$GITHUB_STEP_SUMMARY\"")]
pub struct Arguments {
    /// Only the tests whose path contains this
    filter: Option<String>,
    /// What runs the tests
    #[arg(long, value_enum, default_value = "cargo")]
    runner: Harness,
    /// Run no further rows
    #[arg(long)]
    no_confirm: bool,
    #[command(flatten)]
    bounds: Bounds,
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
    let workspace = Workspace::selected(&args.selection)?;
    let has_nextest = || {
        cargo::command().args(["nextest", "--version"]).output().is_ok_and(|o| o.status.success())
    };
    if args.runner == Harness::Nextest && !has_nextest() {
        bail!(
            "cargo-nextest is not installed; run `cargo install cargo-nextest`, or leave out \
             --runner"
        );
    }
    if cargo::build(&args.selection)?.is_empty() {
        return Err(
            Exit::NoResults.because("the selected targets have no locating tests; try --workspace")
        );
    }

    let usual = workspace.record_folders();
    let is_writable = |folder: &PathBuf| {
        std::fs::create_dir_all(folder).is_ok() && tempfile::tempfile_in(folder).is_ok()
    };
    let spare =
        if usual.first().is_some_and(is_writable) { None } else { Some(tempfile::tempdir()?) };
    let arguments = args.selection.run_arguments(args.runner, args.filter.as_deref(), &args.rest);
    let (name, ending) =
        run_tests(&arguments, spare.as_ref().map(|spare| spare.path()), &args.bounds)?;
    let folders =
        spare.as_ref().map_or(workspace.record_folders(), |spare| vec![spare.path().to_owned()]);
    let mut results = records_of(&name, &folders)?;
    if results.is_empty() {
        return Err(Exit::NoResults.because("no row of a locating test ran"));
    }
    inquest::add_unreached(&mut results);

    let mut findings = Vec::new();
    for own in &results {
        let mut finding =
            inquest::examine(Some(&workspace), own, (!args.no_confirm).then_some(&args.bounds));
        finding.confirm = (args.no_confirm && spare.is_none())
            .then(|| "cargo locarray diagnose --confirm".into());
        findings.push(finding);
    }
    let exit = report::print(&findings, args.format)?;
    if exit == Exit::Passed && !ending.is_success() {
        output::warning(
            "every locating test passed when run here, but the test run failed: see its output \
             above",
        );
        return Ok(Exit::Inconclusive);
    }
    Ok(exit)
}

/// Runs cargo with `arguments`, and returns the name that the run's records carry.
fn run_tests(
    arguments: &[OsString],
    folder: Option<&Path>,
    bounds: &Bounds,
) -> Result<(String, Ending)> {
    let name = format!("{}-{}", std::process::id(), record::micros(SystemTime::now()));
    let mut command = cargo::command();
    command
        .args(arguments)
        .env(record::RUN_VARIABLE, &name)
        .env_remove(ROW_VARIABLE)
        .stdout(std::io::stderr());
    command.envs(folder.map(|folder| (record::FOLDER_VARIABLE, folder)));
    command.envs(
        bounds
            .timeout_or(inquest::TIMEOUT)
            .map(|limit| (TIMEOUT_VARIABLE, limit.as_millis().to_string())),
    );
    Ok((name, process::run(&mut command, None)?))
}

fn records_of(name: &str, folders: &[PathBuf]) -> Result<Vec<TestResults>> {
    let mut found = records::read_all(folders)?;
    found.retain(|record| record.run.id.split_once('/').is_some_and(|(own, _)| own == name));
    Ok(records::latest(found))
}

/// Runs one row of a `test` whose results came from elsewhere, to learn how cargo runs it here.
/// `built` are the tests of `selection`.
pub fn run_here(
    test: &Manifest,
    built: &[Manifest],
    selection: &Selection,
    bounds: &Bounds,
) -> Result<Option<Run>> {
    if !built
        .iter()
        .any(|here| key(here) == key(test) && here.plan.fingerprint == test.plan.fingerprint)
    {
        bail!(
            "the results of `{}` belong to another array ({}) than any built here; check out the \
             commit that they came from, and select the same features",
            test.name(),
            test.plan.fingerprint
        );
    }
    let folder = tempfile::tempdir()?;
    let row = ["--exact", &test.row_path(0), "--include-ignored", "--quiet"].map(OsString::from);
    let (name, _) = run_tests(
        &selection.run_arguments(Harness::Cargo, None, &row),
        Some(folder.path()),
        bounds,
    )?;
    let results = records_of(&name, &[folder.path().to_owned()])?;
    Ok(results.into_iter().find(|own| key(&own.test) == key(test)).and_then(|own| own.run))
}
