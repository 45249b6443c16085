//! `cargo locarray features`

use super::flags::{CoverageFlags, JobFlags, RowJobsFlag};
use crate::cargo::features::{CargoCommand, FeatureSettings};
use crate::cargo::{Selection, Workspace};
use crate::report::Format;
use crate::terminal::exit::Exit;
use crate::workflow::{self, FeatureRequest};
use anyhow::{Result, bail};
use clap::builder::Resettable;
use clap::{Arg, Args};
use std::path::PathBuf;

/// Find the Cargo features that break a build or a test
///
/// It builds with no features, the defaults, all, and each alone, and then with as few more sets as
/// make a locating array.
#[derive(Args)]
#[command(mut_args = reword, after_help = "Examples:
  cargo locarray features
  cargo locarray features --workspace --ignore-private -- test
  cargo locarray features --mutually-exclusive-features rustls,native-tls -- clippy -- -D warnings
  cargo locarray features --features std --requires tls=net --partition 1/4
  cargo locarray features --dry-run --format json")]
pub struct Arguments {
    /// How many features a cause can have and still be located by the array alone
    #[arg(long, value_name = "T", default_value = "2", value_parser = super::flags::strength)]
    strength: usize,
    #[command(flatten)]
    coverage: CoverageFlags,
    /// Go on even if no features, the defaults and all fail alike
    #[arg(long)]
    keep_going: bool,
    /// Keep each build's output in a folder under this one [default: target/locarray/features]
    #[arg(long, value_name = "DIR")]
    output_dir: Option<PathBuf>,
    #[command(flatten)]
    job: JobFlags,
    #[command(flatten)]
    row_jobs: RowJobsFlag,
    /// The cargo command and its arguments [default: check]
    #[arg(last = true, value_name = "COMMAND")]
    command: Vec<String>,
    #[command(flatten)]
    settings: FeatureSettings,
    #[command(flatten)]
    selection: Selection,
    /// How cargo prints the compiler's messages in each build's kept output
    #[arg(long, value_name = "FORMAT")]
    message_format: Option<String>,
    #[command(flatten)]
    cargo_hack: Box<CargoHackFlags>,
}

// Unless these are known, clap's tip is to pass them on to cargo, which refuses them too.
#[derive(Args)]
struct CargoHackFlags {
    #[arg(long, hide = true)]
    depth: Option<String>,
    #[arg(long, hide = true)]
    feature_powerset: bool,
    #[arg(long, hide = true, num_args = 0..)]
    optional_deps: Option<Vec<String>>,
}

impl CargoHackFlags {
    fn refuse(&self) -> Result<()> {
        if self.depth.is_some() {
            bail!(
                "--depth is cargo-hack's; leave it out, with --feature-powerset, to have every two \
                 features on and off in all four ways, or give --strength for more than two"
            );
        }
        if self.feature_powerset {
            bail!("--feature-powerset is cargo-hack's; --full builds every combination");
        }
        if self.optional_deps.is_some() {
            bail!(
                "--optional-deps is cargo-hack's; leave it out, as optional dependencies count as \
                 features unless --exclude-features names them"
            );
        }
        Ok(())
    }
}

/// Fits the flags that are shared with the commands for tests to this one.
fn reword(flag: Arg) -> Arg {
    match flag.get_id().as_str() {
        "partition" => flag
            .requires(Resettable::Reset)
            .help("Make only this share of the builds; `diagnose --records` joins the shares"),
        "row_jobs" => flag.help("How many builds run at once [default: 1]"),
        "features" => flag.help("Keep these features on in every build"),
        "all_features" | "no_default_features" => flag.hide(true),
        "lib" => flag.help("The library"),
        "bin" => flag.help("This binary"),
        "bins" => flag.help("Every binary"),
        "example" => flag.help("This example"),
        "examples" => flag.help("Every example"),
        "bench" => flag.help("This benchmark"),
        "benches" => flag.help("Every benchmark"),
        _ => flag,
    }
}

impl Arguments {
    fn request(&self) -> Result<FeatureRequest> {
        self.cargo_hack.refuse()?;

        let mut selection = self.selection.clone();
        let asked = std::mem::take(&mut selection.features);
        if asked.all_features || asked.no_default_features {
            bail!(
                "each build chooses its own features; keep some on with --features, or the \
                 defaults off with --exclude-features default"
            );
        }
        let mut settings = self.settings.clone();
        settings.keep_on(asked.features);

        let mut cargo_command = CargoCommand::new(&self.command)?;
        if let Some(format) = &self.message_format {
            cargo_command.add_flag("--message-format", format);
        }
        let array = self.coverage.options(None);
        Ok(FeatureRequest {
            settings,
            selection,
            cargo_command,
            kind: array.kind,
            strength: self.strength,
            groups: array.groups,
            seed: self.job.seed,
            keep_going: self.keep_going,
            is_job_matrix: self.job.dry_run && self.job.format == Format::Json,
        })
    }
}

pub fn run(args: &Arguments) -> Result<Exit> {
    let request = args.request()?;
    let workspace = Workspace::load(&request.selection)?;
    let output_folder = match &args.output_dir {
        Some(folder) => folder.clone(),
        None => workspace.scratch().join("features"),
    };
    let options = args.job.options(args.row_jobs.row_jobs, output_folder);

    let mut jobs = workflow::plan_builds(&workspace, &request)?;
    if let Some(partition) = options.limits.partition {
        workflow::share_arrays(&mut jobs, partition);
    }
    if args.job.dry_run {
        return workflow::print_dry_run(&jobs, args.job.format);
    }
    workflow::run_jobs(jobs, &options)?.print(args.job.format, options.limits.verbose)
}
