//! `cargo locarray features`

use crate::campaign::{self, Campaign, Job};
use crate::cargo::{self, Workspace};
use crate::exit::Exit;
use crate::features::{self, Graph, Settings, Switches};
use crate::models::{self, Included};
use crate::report::{self, Subject};
use crate::shell::Line;
use crate::{output, process};
use anyhow::{Context, Result, bail};
use cargo_metadata::Package;
use clap::Args;
use locarray_runtime::generate::{Effort, Request};
use locarray_runtime::model::{Model, Row, Value};
use locarray_runtime::outcome::Failure;
use locarray_runtime::{constraints, text};
use std::path::PathBuf;

/// A build costs seconds, so saving one is worth this many times the attribute's search.
const EXTRA_WORK: u64 = 15;

/// Find the Cargo features that break a build or a test
#[derive(Args)]
#[command(after_help = "Examples:
  cargo locarray features
  cargo locarray features --workspace -- test
  cargo locarray features --mutually-exclusive-features rustls,native-tls -- clippy -- -D warnings
  cargo locarray features --dry-run")]
pub struct Arguments {
    /// This package [default: those that cargo would build here]
    #[arg(short, long, value_name = "PKG", conflicts_with = "workspace")]
    package: Vec<String>,
    /// Every package in the workspace
    #[arg(long)]
    workspace: bool,
    /// The path to Cargo.toml
    #[arg(long, value_name = "PATH")]
    manifest_path: Option<PathBuf>,
    /// How many features a cause can have and still be located by the array alone
    #[arg(long, value_name = "T", default_value = "2")]
    strength: usize,
    #[command(flatten)]
    options: campaign::Options,
    /// The cargo command and its arguments [default: check]
    #[arg(last = true, value_name = "COMMAND")]
    command: Vec<String>,
    #[command(flatten)]
    settings: Settings,
}

struct Build<'a> {
    package: &'a Package,
    switches: Switches,
    /// How a user would select the package.
    selecting: Vec<String>,
    command: &'a [String],
}

impl Build<'_> {
    /// Our flags go last, but ahead of any `--` of the user's.
    fn arguments(&self, selecting: &[String], row: &[Value]) -> Vec<String> {
        let end = self.command.iter().position(|word| word == "--").unwrap_or(self.command.len());
        [&self.command[..end], selecting, &self.switches.flags(row), &self.command[end..]].concat()
    }
}

impl Job for Build<'_> {
    fn command(&self, row: &[Value]) -> std::process::Command {
        let selecting =
            ["--manifest-path", self.package.manifest_path.as_str(), "-p", &self.package.id.repr];
        let mut command = cargo::command();
        command
            .args(self.arguments(&selecting.map(Into::into), row))
            .env("CARGO_TERM_COLOR", "never");
        command
    }

    fn shown(&self, row: &[Value]) -> Line {
        Line::new(std::iter::once("cargo".to_owned()).chain(self.arguments(&self.selecting, row)))
    }

    fn refine(&self, ending: Failure, output: &str) -> Failure {
        features::refine(ending, output)
    }
}

pub fn run(args: &Arguments) -> Result<Exit> {
    let command = cargo_command(&args.command)?;
    let workspace = Workspace::load(args.manifest_path.as_deref(), None)?;
    let packages = packages(args, &workspace)?;
    args.settings.check(&packages)?;

    // Every model is checked before anything is built.
    let mut planned = Vec::new();
    for package in packages {
        let settings = args.settings.for_package(package)?;
        let switches = Switches::new(Graph::new(package), &settings)?;
        let model = switches.model(&settings);
        let strength = args.strength.min(model.factors.len());
        let rows = array(&model, strength, args.options.seed, &package.name)
            .with_context(|| package.name.to_string())?;
        let mut selecting = workspace.package_flags(package);
        selecting.extend(
            args.manifest_path
                .iter()
                .flat_map(|path| ["--manifest-path".into(), path.display().to_string()]),
        );
        planned.push((
            Build { package, switches, selecting, command: &command },
            model,
            strength,
            rows,
        ));
    }

    let mut findings = Vec::new();
    for (job, model, strength, rows) in planned {
        let campaign = Campaign {
            name: job.package.name.to_string(),
            subject: Subject::Features,
            plainest: Some(vec![0; model.factors.len()]),
            job: &job,
            jobs: 1,
            parent: workspace.scratch().join("features"),
            model,
            strength,
            rows,
        };
        if args.options.dry_run {
            output::result(&campaign.commands())?;
        } else if !process::is_interrupted() {
            let (features, builds) = (campaign.model.factors.len(), campaign.rows.len());
            output::status(format!(
                "{}: {} in {}",
                campaign.name,
                output::count(features, "feature"),
                output::count(builds, "build")
            ));
            findings.push(campaign.run(&args.options)?);
        }
    }
    if args.options.dry_run {
        return Ok(Exit::Passed);
    }
    let least = if process::is_interrupted() { Exit::Inconclusive } else { Exit::Passed };
    Ok(report::print(&findings, args.options.format)?.max(least))
}

/// The user's cargo command, `check` if they gave only flags or nothing.
fn cargo_command(given: &[String]) -> Result<Vec<String>> {
    const OURS: [&str; 8] = [
        "--features",
        "-F",
        "--all-features",
        "--no-default-features",
        "-p",
        "--package",
        "--workspace",
        "--manifest-path",
    ];
    let mut own = given.iter().take_while(|word| *word != "--");
    if let Some(flag) = own.find(|word| OURS.contains(&word.split('=').next().unwrap_or_default()))
    {
        bail!(
            "`{flag}` cannot go to cargo, as each build chooses its own package and features; \
             see --help"
        );
    }
    let check = given.first().is_none_or(|word| word.starts_with('-')).then(|| "check".to_owned());
    let command: Vec<String> = check.into_iter().chain(given.iter().cloned()).collect();
    if !cargo::command()
        .args([&command[0], "--help"])
        .output()
        .is_ok_and(|output| output.status.success())
    {
        bail!(
            "cargo has no command `{}`; give one such as `check`, `test` or `clippy`",
            command[0]
        );
    }
    Ok(command)
}

fn packages<'a>(args: &Arguments, workspace: &'a Workspace) -> Result<Vec<&'a Package>> {
    let metadata = &workspace.metadata;
    let named = |name: &String| {
        let names = metadata.packages.iter().map(|package| package.name.as_str());
        let unknown = || {
            format!(
                "there is no package `{name}` in the workspace; {}",
                text::hint(name, "packages", names)
            )
        };
        workspace.package(name).with_context(unknown)
    };
    match (args.workspace, args.package.is_empty()) {
        (true, _) => Ok(metadata.workspace_packages()),
        (false, true) => Ok(metadata.workspace_default_packages()),
        (false, false) => args.package.iter().map(named).collect(),
    }
}

fn array(model: &Model, strength: usize, seed: u64, package: &str) -> Result<Vec<Row>> {
    if model.factors.is_empty() {
        return Ok(vec![Row::new()]);
    }
    let none = Included::default();
    for value in
        constraints::check(model, &[]).map_err(|error| models::explain(error, model, &none))?
    {
        let (name, state) = model.labels(value);
        output::warning(format!("{package}: `{name}` can never be {state} under these settings"));
    }
    let request = Request { seed, ..Request::new(model, strength) };
    models::search(request, &none, Effort { extra_work: EXTRA_WORK, ..Effort::default() })
}
