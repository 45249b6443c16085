//! `cargo locarray generate`

use crate::exit::Exit;
use crate::models::{self, Included};
use crate::report::array::Printing;
use crate::{args, output, process};
use anyhow::{Result, bail};
use clap::{ArgGroup, Args, ValueEnum};
use locarray_runtime::generate::{Effort, Paper, Request};
use std::path::PathBuf;
use std::time::Duration;

/// A model, by file or by shape, and its strength.
#[derive(Args)]
#[command(group(ArgGroup::new("source").args(["model", "shape"]).required(true)))]
pub struct ModelArguments {
    /// A PICT model file
    model: Option<PathBuf>,
    /// Factors f1, f2, ... with values 0, 1, ...: "2^13 4^5" is 13 of two values, then 5 of four
    #[arg(long)]
    shape: Option<String>,
    /// How many values a cause can have and still be located [default: 2]
    #[arg(long, value_name = "T")]
    strength: Option<usize>,
}

impl ModelArguments {
    pub fn load(&self) -> Result<models::Loaded> {
        models::load(self.model.as_deref(), self.shape.as_deref(), self.strength)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Algorithm {
    /// Ours
    Default,
    /// That of Konishi et al. (2020)
    Paper,
    /// Theirs, with single-cell neighbours
    PaperBaseline,
}

/// Print a locating array
///
/// With no search option it is the very array that the attribute gets. Ctrl-C prints the best so
/// far.
#[derive(Args)]
#[command(after_help = "Examples:
  cargo locarray generate --shape \"2^13 4^5\"
  cargo locarray generate model.pict --time 10 --format csv > array.csv
  cargo locarray generate --shape \"3^10\" --algorithm paper")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    /// Another array for the same model
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    /// A table of whole or partial rows that must come first
    #[arg(long, value_name = "FILE")]
    include: Option<PathBuf>,
    /// Keep improving this long, and beyond it until there is a first array
    #[arg(long, value_name = "SECONDS", value_parser = args::seconds)]
    time: Option<Duration>,
    /// Stop at N rows or fewer; gives up after --time, or 10 seconds
    #[arg(long, value_name = "N")]
    rows: Option<usize>,
    /// Threads for --time and --rows [default: all cores with --time, else 1]
    #[arg(long, value_name = "N", value_parser = args::workers)]
    threads: Option<usize>,
    /// Which search to run
    #[arg(long, value_enum, default_value = "default")]
    algorithm: Algorithm,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    paper: PaperArguments,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "The paper's parameters (its time-out is --time, 3600 by default)")]
struct PaperArguments {
    /// The cost of an uncovered interaction [default: 4]
    #[arg(long, value_parser = positive)]
    weight: Option<f64>,
    /// The initial temperature [default: 0.5]
    #[arg(long, value_parser = positive)]
    temperature: Option<f64>,
    /// The cooling rate, below 1 [default: 0.999]
    #[arg(long, value_parser = positive)]
    cooling: Option<f64>,
    /// The steps of one annealing [default: 2048]
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..))]
    steps: Option<u64>,
    /// The failures in a row that end the second phase [default: 3]
    #[arg(long)]
    retries: Option<u32>,
}

fn positive(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0)
        .ok_or("expected a positive number")
}

impl Arguments {
    fn paper(&self) -> Result<Option<Paper>> {
        let (given, default) = (&self.paper, Paper::default());
        if self.algorithm == Algorithm::Default && *given != PaperArguments::default() {
            bail!("the paper's parameters need --algorithm paper or paper-baseline");
        } else if given.cooling.is_some_and(|rate| rate >= 1.0) {
            bail!("--cooling must be below 1");
        }
        Ok((self.algorithm != Algorithm::Default).then(|| Paper {
            targeted: self.algorithm == Algorithm::Paper,
            weight: given.weight.unwrap_or(default.weight),
            temperature: given.temperature.unwrap_or(default.temperature),
            cooling: given.cooling.unwrap_or(default.cooling),
            steps: given.steps.unwrap_or(default.steps),
            retries: given.retries.unwrap_or(default.retries),
        }))
    }
}

pub fn run(args: &Arguments) -> Result<Exit> {
    let (paper, loaded) = (args.paper()?, args.model.load()?);
    let included =
        args.include.as_ref().map(|path| Included::read(path, &loaded.model)).transpose()?;
    let request = Request { seed: args.seed, ..Request::new(&loaded.model, loaded.strength) };
    let Arguments { time, rows, threads, .. } = *args;
    let effort = Effort {
        time,
        rows,
        threads,
        paper,
        stop: Some(process::interruption()),
        ..Effort::default()
    };
    let array = models::search(request, &included.unwrap_or_default(), effort)?;
    if process::is_interrupted() {
        output::warning("interrupted: this is the best array so far");
    }
    args.printing.print(&request, &array)?;
    let Some(wanted) = rows.filter(|&wanted| array.len() > wanted) else { return Ok(Exit::Passed) };
    let is_impossible = request.lower_bound().is_some_and(|bound| bound > wanted);
    let reason =
        if is_impossible { "it is below the lower bound" } else { "a longer --time may reach it" };
    output::warning(format!("--rows {wanted} was not reached; {reason}"));
    Ok(Exit::Inconclusive)
}
