//! `cargo locarray exec`

use super::generate::ModelArguments;
use crate::campaign::{self, Campaign, Job};
use crate::exit::Exit;
use crate::models::{self, Included};
use crate::report::{self, Subject};
use crate::shell::Line;
use crate::template::Template;
use crate::{args, output};
use anyhow::{Result, bail};
use clap::Args;
use locarray_runtime::generate::{Effort, Request};
use locarray_runtime::model::Value;
use locarray_runtime::outcome::Failure;
use regex_lite::Regex;
use std::collections::BTreeSet;
use std::path::PathBuf;

/// Run any command once per row, then diagnose and confirm
///
/// `{name}` in an argument becomes the factor's value, and so does `LOCARRAY_FACTOR_<NAME>` in the
/// environment. No shell is involved. Exit status 0 is a pass.
#[derive(Args)]
#[command(after_help = "Examples:
  cargo locarray exec flags.pict -- ./check.sh {level} --mode={mode}
  cargo locarray exec --shape \"2^8\" --jobs 4 --timeout 30 -- ./run {f1} {f2}
  cargo locarray exec flags.pict --group-by 'error\\[(\\w+)\\]' -- make check")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    /// A table of whole or partial rows that must come first
    #[arg(long, value_name = "FILE")]
    include: Option<PathBuf>,
    /// Tell failures apart by the first match in their output, or by its groups if it has any
    #[arg(long, value_name = "REGEX", value_parser = |text: &str| Regex::new(&format!("(?m){text}")))]
    group_by: Option<Regex>,
    /// How many of the array's rows run at once
    #[arg(short, long, value_name = "N", default_value = "1", value_parser = args::workers)]
    jobs: usize,
    /// Keep each run's output in a folder under this one
    #[arg(long, value_name = "DIR", default_value = ".locarray")]
    output_dir: PathBuf,
    #[command(flatten)]
    options: campaign::Options,
    /// The command and its arguments
    #[arg(last = true, required = true, value_name = "COMMAND")]
    command: Vec<String>,
}

struct Exec<'a> {
    template: Template,
    group_by: Option<&'a Regex>,
}

impl Job for Exec<'_> {
    fn command(&self, row: &[Value]) -> std::process::Command {
        self.shown(row).command()
    }

    fn shown(&self, row: &[Value]) -> Line {
        self.template.fill(row)
    }

    fn refine(&self, ending: Failure, output: &str) -> Failure {
        let Some(found) = self.group_by.and_then(|pattern| pattern.captures(output)) else {
            let last = output.lines().rfind(|line| !line.trim().is_empty());
            return last.map_or(ending.clone(), |line| ending.with_detail("", line));
        };
        let groups = found.iter().skip(usize::from(found.len() > 1)).flatten();
        ending.with_detail(
            &groups.map(|group| group.as_str()).collect::<Vec<_>>().join(" "),
            &found[0],
        )
    }
}

pub fn run(args: &Arguments) -> Result<Exit> {
    let models::Loaded { model, strength, .. } = args.model.load()?;
    let job =
        Exec { template: Template::new(&args.command, &model)?, group_by: args.group_by.as_ref() };
    let included = args.include.as_ref().map(|path| Included::read(path, &model)).transpose()?;
    let request = Request { seed: args.options.seed, ..Request::new(&model, strength) };
    let rows = models::search(request, &included.unwrap_or_default(), Effort::default())?;
    let programs: BTreeSet<String> =
        rows.iter().map(|row| job.shown(row).words.swap_remove(0)).collect();

    let (name, parent) = (args.command[0].clone(), args.output_dir.clone());
    let campaign = Campaign {
        name,
        subject: Subject::Other,
        model,
        strength,
        rows,
        plainest: None,
        job: &job,
        jobs: args.jobs,
        parent,
    };
    if args.options.dry_run {
        return output::result(&campaign.commands()).map(|()| Exit::Passed);
    }
    if let Some(program) = programs.iter().find(|program| which::which(program).is_err()) {
        bail!(
            "cannot start `{program}`: there is no such executable; check its path and its \
             permissions"
        );
    }
    report::print(&[campaign.run(&args.options)?], args.options.format)
}
