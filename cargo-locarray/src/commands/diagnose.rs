//! `cargo locarray diagnose`

use crate::args::Bounds;
use crate::cargo::{self, Change, Selection, Workspace};
use crate::exit::Exit;
use crate::report::{self, Finding, Format, Subject};
use crate::results::{self, Entry, TestResults, junit, key, log, records};
use crate::shell::Line;
use crate::{inquest, models, output};
use anyhow::{Context, Result, bail};
use clap::{ArgGroup, Args};
use locarray_runtime::diagnosis::Evidence;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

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
    bounds: Bounds,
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
    #[arg(long, value_name = "FILE.csv", requires = "table_model")]
    results: Option<PathBuf>,
    /// The PICT model of --results
    #[arg(long, value_name = "MODEL", requires = "results", group = "table_model")]
    model: Option<PathBuf>,
    /// The shape of --results, such as "2^13 4^5"
    #[arg(long, requires = "results", group = "table_model")]
    shape: Option<String>,
    /// The most values in a suspected cause of --results [default: 2]
    #[arg(long, value_name = "T", requires = "results")]
    strength: Option<usize>,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(args: &Arguments) -> Result<Exit> {
    if let Some(path) = &args.results {
        return report::print(&[from_table(args, path)?], args.format);
    }
    let is_local = args.junit.is_empty() && args.log.is_empty() && args.records.is_empty();
    let workspace = match Workspace::selected(&args.selection) {
        // Records describe themselves.
        Err(_) if !args.records.is_empty() && !args.confirm => None,
        workspace => Some(workspace?),
    };
    let mut results = match &workspace {
        Some(workspace) if is_local => latest(workspace)?,
        _ => from_elsewhere(args)?.into_iter().map(|results| (results, None)).collect(),
    };
    select(args, &mut results)?;
    if is_local {
        leave_out_superseded(&mut results);
    }

    let must_run_here = |own: &TestResults| args.confirm && !is_local && !own.has_passed();
    let selection = args.selection.widened();
    let must_build = results.iter().any(|(own, _)| must_run_here(own));
    let built = if must_build { cargo::build(&selection)? } else { Vec::new() };

    let mut findings = Vec::new();
    for (mut own, change) in results {
        if must_run_here(&own) {
            own.run = super::test::run_here(&own.test, &built, &selection, &args.bounds)?;
        }
        let mut finding =
            inquest::examine(workspace.as_ref(), &own, args.confirm.then_some(&args.bounds));
        finding.confirm = (!args.confirm && change.is_none()).then(confirm_command);
        finding.changed = change.map(|change| change.file.display().to_string());
        findings.push(finding);
    }
    report::print(&findings, args.format)
}

/// This very command, with `--confirm` and no `--format`.
fn confirm_command() -> String {
    let mut given = std::env::args_os()
        .map(|word| word.display().to_string())
        .skip_while(|word| word != "diagnose");
    let mut line = Line::new(["cargo", "locarray"]);
    while let Some(word) = given.next() {
        match word.as_str() {
            "--format" => drop(given.next()),
            _ if word.starts_with("--format=") => {}
            _ => line.words.push(word),
        }
    }
    line.words.push("--confirm".into());
    line.text()
}

fn from_table(args: &Arguments, path: &Path) -> Result<Finding> {
    let loaded = models::load(args.model.as_deref(), args.shape.as_deref(), args.strength)?;
    let (rows, outcomes) = results::table::read(path, &loaded.model)?;
    let diagnosis = Evidence::new(&loaded.model, loaded.strength, &rows, &outcomes).diagnose();
    Ok(Finding::new(loaded.name, Subject::Other, loaded.model, loaded.strength, diagnosis))
}

/// The workspace's own records, each with the latest change to its sources since.
fn latest(workspace: &Workspace) -> Result<Vec<(TestResults, Option<Change>)>> {
    let mut found = records::read_all(&workspace.record_folders())?;
    // Another workspace may share the target directory.
    found.retain(|record| workspace.has_run(&record.results.test, &record.run));
    let mut results = records::latest(found);
    drop_removed(&mut results);
    inquest::add_unreached(&mut results);

    // The tests of one run of one binary have the same sources.
    let mut changes = HashMap::new();
    let with_change = |own: TestResults| {
        let change = own.run.as_ref().and_then(|run| {
            let known = changes.entry((run.binary.clone(), run.started));
            known.or_insert_with(|| cargo::changed_since(workspace, &own.test, run)).clone()
        });
        (own, change)
    };
    Ok(results.into_iter().map(with_change).collect())
}

/// Drops the tests that their binary no longer has, now that it has been rebuilt.
fn drop_removed(results: &mut Vec<TestResults>) {
    let mut tests_in = HashMap::new();
    results.retain(|own| {
        let rebuilt = own.run.as_ref().filter(|run| !run.is_current() && run.binary.exists());
        rebuilt.is_none_or(|run| {
            let tests = tests_in
                .entry(run.binary.clone())
                .or_insert_with(|| cargo::manifests_in(&run.binary));
            tests.iter().any(|test| key(test) == key(&own.test))
        })
    });
}

/// Results from before an edit are no part of the latest run, if other tests have run since it.
fn leave_out_superseded(results: &mut Vec<(TestResults, Option<Change>)>) {
    let newest =
        results.iter().filter_map(|(own, _)| own.run.as_ref()).map(|run| run.started).max();
    let is_old = |(_, change): &mut (_, Option<Change>)| {
        change.as_ref().is_some_and(|c| Some(c.at) < newest)
    };
    if results.iter().all(|(_, change)| change.is_some()) {
        return;
    }
    let old: Vec<String> =
        results.extract_if(.., is_old).map(|(own, _)| own.test.name().to_owned()).collect();
    if !old.is_empty() {
        output::warning(format!(
            "left out {} that did not run again after an edit, such as `{}`",
            output::count(old.len(), "test"),
            old[0]
        ));
    }
}

fn from_elsewhere(args: &Arguments) -> Result<Vec<TestResults>> {
    let mut folders = Vec::new();
    for folder in &args.records {
        if !folder.exists() {
            bail!("there is no folder {}", folder.display());
        }
        let found = records::read(folder)?;
        if found.is_empty() {
            output::warning(format!("there are no records in {}", folder.display()));
        }
        folders.push((folder.as_path(), found));
    }
    if !folders.is_empty() {
        return records::join_shards(folders);
    }

    let paths = if args.log.is_empty() { &args.junit } else { &args.log };
    let texts = paths.iter().map(|path| read_output(path)).collect::<Result<Vec<_>>>()?;
    let built = cargo::build(&args.selection.widened())?;
    let rows_of = |entry: &Entry| -> Vec<String> {
        let owner = results::owner(entry, &built).ok().flatten();
        owner
            .map(|(test, _)| (0..test.plan.rows.len()).map(|row| test.row_path(row)).collect())
            .unwrap_or_default()
    };
    let mut files = Vec::new();
    for (path, text) in paths.iter().zip(&texts) {
        let entries =
            if args.log.is_empty() { junit::parse(text) } else { log::parse(text, &rows_of) };
        files.push((path.as_path(), entries.with_context(|| path.display().to_string())?));
    }
    results::gather(&files, &built)
}

/// Tests may print any bytes, so a log that decodes in no other way is read as UTF-8 with gaps.
fn read_output(path: &Path) -> Result<String> {
    output::read_file(path).or_else(|error| match std::fs::read(path) {
        Ok(bytes) if !bytes.starts_with(b"PK") => Ok(String::from_utf8_lossy(&bytes).into_owned()),
        Ok(_) => {
            bail!("{}: this is a zip archive; unpack it, and name the log inside", path.display())
        }
        Err(_) => Err(error),
    })
}

fn select(args: &Arguments, results: &mut Vec<(TestResults, Option<Change>)>) -> Result<()> {
    if results.is_empty() {
        return Err(Exit::NoResults.because(
            "there are no records of a locating test; run `cargo test` \
             first. If it has run, its records \
             could not be written: name a writable folder in LOCARRAY_RECORD_DIR",
        ));
    }
    let names: Vec<String> = results.iter().map(|(own, _)| own.test.name().to_owned()).collect();
    let (filter, packages) = (args.filter.as_deref().unwrap_or_default(), &args.selection.package);
    results.retain(|(own, _)| {
        own.test.name().contains(filter)
            && (packages.is_empty() || packages.contains(&own.test.plan.package))
    });
    if results.is_empty() {
        let hint = locarray_runtime::text::hint(
            filter,
            "tests with results",
            names.iter().map(String::as_str),
        );
        return Err(Exit::NoResults.because(format!("no test with results matches; {hint}")));
    }
    Ok(())
}
