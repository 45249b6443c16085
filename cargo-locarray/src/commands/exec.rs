//! `cargo locarray exec`

use super::flags::{self, IncludeFlags, JobFlags, ModelFlags};
use crate::model_file;
use crate::report::Subject;
use crate::run::{CommandJob, Template};
use crate::terminal::exit::Exit;
use crate::workflow::{self, JobOptions, PlannedJob, Sources};
use anyhow::Result;
use clap::Args;
use locarray_runtime::array::{Effort, Request};
use locarray_runtime::model::Row;
use locarray_runtime::text::count;
use regex_lite::Regex;
use std::path::PathBuf;

/// Run any command once per row, then diagnose and confirm
///
/// `{name}` in an argument becomes the factor's value, and so does `LOCARRAY_FACTOR_<NAME>` in the
/// environment. `{name...}` splits the value into any number of arguments. `{@row}` is the run's
/// name, and `{@dir}` an empty folder of its own. No shell is involved. Exit status 0 is a pass.
#[derive(Args)]
#[command(after_help = "Examples:
  cargo locarray exec flags.pict -- ./check.sh \"{level}\" \"--mode={mode}\"
  cargo locarray exec gcc.pict --jobs 4 -- gcc \"{flags...}\" main.c -o \"{@dir}/main\"
  cargo locarray exec --shape \"2^8\" --jobs 4 --timeout 30 -- ./run \"{f1}\" \"{f2}\"
  cargo locarray exec flags.pict --group-by 'error\\[(\\w+)\\]' -- make check")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    included: IncludeFlags,
    /// Tell failures apart by the first match in their output, or by its groups if it has any
    #[arg(long, value_name = "REGEX", value_parser = line_pattern)]
    group_by: Option<Regex>,
    /// How many rows run at once
    #[arg(short, long, value_name = "N", default_value = "1", value_parser = flags::workers)]
    jobs: usize,
    /// Keep each run's output in a folder under this one
    #[arg(long, value_name = "DIR", default_value = ".locarray")]
    output_dir: PathBuf,
    #[command(flatten)]
    job: JobFlags,
    /// The command and its arguments
    #[arg(last = true, required = true, value_name = "COMMAND")]
    command: Vec<String>,
}

/// A pattern in which `^` and `$` match at each line.
fn line_pattern(text: &str) -> Result<Regex, regex_lite::Error> {
    Regex::new(&format!("(?m){text}"))
}

pub fn run(args: &Arguments) -> Result<Exit> {
    let loaded = args.model.load()?;
    loaded.warn_of_unused(false);
    let template = Template::new(&args.command, &loaded.model)?;
    let included = args.included.rows(&loaded)?;
    let request = loaded.request(args.job.seed);
    let mut rows = model_file::search(request, &included, Effort::default())?;
    let notes = add_positive_rows(&mut rows, request, args.job.cover())?;
    let job = CommandJob::new(template, &rows, args.group_by.clone())?;
    if !args.job.dry_run {
        job.check_programs()?;
    }

    let planned = PlannedJob {
        name: args.command[0].clone(),
        subject: Subject::Other,
        model: loaded.model,
        kind: loaded.kind,
        strength: loaded.strength,
        sources: Sources::Commands(job.possible_files()),
        rows,
        landmarks: 0,
        share: None,
        notes,
        baseline_row: None,
        job: Box::new(job),
    };
    if args.job.dry_run {
        return workflow::print_dry_run(&[planned], args.job.format);
    }
    let options = JobOptions {
        group_by: args.group_by.as_ref().map(Regex::to_string),
        ..args.job.options(Some(args.jobs), args.output_dir.clone())
    };
    workflow::run_jobs(vec![planned], &options)?.print(args.job.format, options.limits.verbose)
}

/// Adds the rows without which a negative value could hide a failure of valid ones, at the strength
/// of `--cover` if that is higher. Returns what the report is to say of them.
fn add_positive_rows(
    rows: &mut Vec<Row>,
    mut request: Request,
    cover: Option<usize>,
) -> Result<Vec<String>> {
    // At the strength of all factors, `--cover` runs every row.
    let factors = request.model.factors.len();
    if let Some(strength) = cover.filter(|&strength| strength < factors) {
        request.strength = request.strength.max(strength);
    }
    let added = model_file::positive_rows_to_add(&request, rows)?;
    if added.is_empty() {
        return Ok(Vec::new());
    }

    let note = format!(
        "the array has {} more, to try valid values together without a negative one",
        count(added.len(), "row")
    );
    rows.extend(added);
    Ok(vec![note])
}
