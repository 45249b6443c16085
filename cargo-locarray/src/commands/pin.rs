//! `cargo locarray pin`

use super::list;
use crate::cargo::Selection;
use crate::exit::Exit;
use crate::models::{self, Included};
use crate::report::array;
use crate::{args, output, process};
use anyhow::Result;
use clap::Args;
use locarray_runtime::generate::Effort;
use locarray_runtime::table;
use std::path::PathBuf;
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
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = args::seconds)]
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
    let plan = list::find(&args.name, &args.selection)?.plan;
    let request = list::request(&plan);
    let included =
        Included { rows: if args.fresh { Vec::new() } else { plan.included.clone() }, lines: None };
    let effort =
        Effort { time: Some(args.time), stop: Some(process::interruption()), ..Effort::default() };
    let found = models::search(request, &included, effort)?;
    let rows = if found.len() < plan.rows.len() { &found } else { &plan.rows };

    let text = table::write(&plan.model, rows, ',');
    args.output
        .as_ref()
        .map_or_else(|| output::result(&text), |path| output::write_file(path, &text))?;
    output::status(format!(
        "{}; the test has {} now",
        array::summary(&request, rows.len()),
        plan.rows.len()
    ));
    match (&plan.include_file, &args.output) {
        (None, Some(path)) => output::status(format!(
            "set `include = {:?}` in the attribute, with the path from the package's Cargo.toml",
            path.display().to_string()
        )),
        (Some(file), _) if !args.fresh => {
            output::status(format!("the rows of {file} were kept; --fresh starts anew"))
        }
        _ => {}
    }
    Ok(Exit::Passed)
}
