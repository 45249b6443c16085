//! `cargo locarray pin`

use super::flags;
use crate::cargo::{self, Selection, Workspace};
use crate::model_file::{self, IncludedRows};
use crate::terminal::exit::Exit;
use crate::terminal::{interrupt, output};
use crate::{files, report};
use anyhow::Result;
use clap::Args;
use locarray_runtime::array::{Effort, Request};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};
use std::time::Duration;

/// Search longer for a test's array, and write the CSV for `include`
#[derive(Args)]
#[command(after_help = "Examples:
  cargo locarray pin prints -o tests/prints.csv
  cargo locarray pin prints --time 60 --fresh -o tests/prints.csv")]
pub struct Arguments {
    /// The test's path, or a part of it that only one test has
    #[arg(value_name = "TEST")]
    name: String,
    /// How long to search
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = flags::seconds)]
    time: Duration,
    /// Write here, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Do not keep the rows that the test includes now
    #[arg(long)]
    fresh: bool,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(args: &Arguments) -> Result<Exit> {
    let plan = cargo::find_test(&args.name, &args.selection)?.plan;
    let request = Request::of_plan(&plan);
    let mut included = IncludedRows::default();
    if !args.fresh {
        included.rows = plan.included.clone();
    }
    let effort = Effort {
        time: Some(args.time),
        stop: Some(interrupt::flag()),
        ..Effort::default()
    };
    let found = model_file::search(request, &included, effort)?;
    // Rows that are no fewer are no reason to rename anybody's snapshots.
    let rows = if found.len() + plan.kept < plan.rows.len() {
        &found
    } else {
        &plan.rows
    };

    let text = model_file::write_table(&plan.model, rows, ',');
    match &args.output {
        Some(path) => files::write_text(path, &text)?,
        None => output::result(&text)?,
    }

    let summary = report::array::summary(&request, rows.len());
    output::status(format!("{summary}; the test has {} now", plan.rows.len()));
    match (&plan.include_file, &args.output) {
        (None, Some(path)) => {
            let path = path_from_package(path, &plan.package, &args.selection)?;
            // The test must build on every platform.
            let path = path.display().to_string().replace(MAIN_SEPARATOR, "/");
            output::status(format!("set `include = {path:?}` in the attribute"));
        }
        (Some(file), _) if !args.fresh => {
            output::status(format!("the rows of {file} were kept; --fresh starts anew"));
        }
        _ => {}
    }
    Ok(Exit::Passed)
}

/// `path` as `include` takes it: from the package's folder if it is inside, and otherwise in full.
fn path_from_package(path: &Path, package: &str, selection: &Selection) -> Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let workspace = Workspace::load(selection)?;
    let folder = workspace.package(package).map(cargo::package_root);
    let inside = folder.and_then(|folder| path.strip_prefix(folder).ok());
    Ok(inside.unwrap_or(&path).to_owned())
}
