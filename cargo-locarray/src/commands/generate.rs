//! `cargo locarray generate`

use super::flags::{self, ArrayFormatFlag, IncludeFlags, ModelFlags};
use crate::model_file;
use crate::report::{self, array::ArrayFormat};
use crate::terminal::exit::Exit;
use crate::terminal::{interrupt, output};
use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use locarray_runtime::array::{Effort, Paper};
use locarray_runtime::text::count;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Algorithm {
    /// Ours
    Default,
    /// That of Konishi et al. (2020)
    Paper,
    /// Theirs, with single-cell neighbours
    PaperBaseline,
}

/// Print a locating or a covering array
///
/// With no search option it is the very array that the attribute gets. Ctrl-C prints the best so
/// far.
#[derive(Args)]
#[command(after_help = "Examples:
  cargo locarray generate --shape \"2^13 4^5\"
  cargo locarray generate model.pict --time 10 --format csv > array.csv
  cargo locarray generate model.pict --array covering --group 3:os,cpu,libc
  cargo locarray generate model.pict --max-rows 10 --format pict
  cargo locarray generate --shape \"3^10\" --algorithm paper")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelFlags,
    /// Another array for the same model
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    #[command(flatten)]
    included: IncludeFlags,
    /// Keep improving this long, and beyond it until there is a first array
    #[arg(long, value_name = "SECONDS", value_parser = flags::seconds)]
    time: Option<Duration>,
    /// Stop at N rows or fewer; gives up after --time, or 10 seconds
    #[arg(long, value_name = "N")]
    rows: Option<usize>,
    /// Print no more than N rows: if the array needs more, the N that cover most
    #[arg(long, value_name = "N", conflicts_with = "rows", value_parser = clap::value_parser!(u32).range(1..))]
    max_rows: Option<u32>,
    /// Threads for --time and --rows [default: all cores with --time, else 1]
    #[arg(long, value_name = "N", value_parser = flags::workers)]
    threads: Option<usize>,
    /// Which search to run
    #[arg(long, value_enum, default_value = "default")]
    algorithm: Algorithm,
    #[command(flatten)]
    printing: ArrayFormatFlag,
    #[command(flatten)]
    paper: PaperFlags,
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "The paper's parameters (its time-out is --time, 3600 by default)")]
struct PaperFlags {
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
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() && number > 0.0 => Ok(number),
        _ => Err("expected a positive number"),
    }
}

impl PaperFlags {
    /// The parameters, if `algorithm` is one of the paper's.
    fn parameters(&self, algorithm: Algorithm) -> Result<Option<Paper>> {
        if algorithm == Algorithm::Default {
            if *self != Self::default() {
                bail!("the paper's parameters need --algorithm paper or paper-baseline");
            }
            return Ok(None);
        }
        if self.cooling.is_some_and(|rate| rate >= 1.0) {
            bail!("--cooling must be below 1");
        }

        let default = Paper::default();
        Ok(Some(Paper {
            targeted: algorithm == Algorithm::Paper,
            weight: self.weight.unwrap_or(default.weight),
            temperature: self.temperature.unwrap_or(default.temperature),
            cooling: self.cooling.unwrap_or(default.cooling),
            steps: self.steps.unwrap_or(default.steps),
            retries: self.retries.unwrap_or(default.retries),
        }))
    }
}

pub fn run(args: &Arguments) -> Result<Exit> {
    let start = Instant::now();
    let paper = args.paper.parameters(args.algorithm)?;
    let loaded = args.model.load()?;
    loaded.warn_of_unused(args.printing.format == Some(ArrayFormat::Pict));
    let included = args.included.rows(&loaded)?;
    let request = loaded.request(args.seed);
    let max_rows = args.max_rows.map(|rows| rows as usize);
    if let Some(max_rows) = max_rows.filter(|&rows| rows < included.rows.len()) {
        let included = count(included.rows.len(), "included row");
        bail!("--max-rows {max_rows} leaves no room for the {included}; raise it");
    }

    let time_left = || args.time.map(|time| time.saturating_sub(start.elapsed()));
    let effort = Effort {
        // Choosing the best rows takes the other half.
        time: time_left().map(|time| if max_rows.is_some() { time / 2 } else { time }),
        rows: args.rows,
        threads: args.threads,
        paper,
        stop: Some(interrupt::flag()),
        ..Effort::default()
    };

    let mut rows = model_file::search(request, &included, effort)?;
    let mut verification = None;
    if let Some(max_rows) = max_rows {
        if rows.len() > max_rows {
            let effort = Effort {
                time: time_left(),
                paper: None,
                ..effort
            };
            rows = model_file::shorten(request, &included, &effort, &rows, max_rows)?;
        }
        verification = Some(request.verify(&rows)?);
    }
    if interrupt::has_happened() {
        output::warning("interrupted: this is the best array so far");
    }
    report::array::print(&request, &rows, args.printing.format, verification.as_ref())?;
    model_file::warn_of_masked_values(&request, &rows)?;

    if let Some(wanted) = args.rows.filter(|&wanted| rows.len() > wanted) {
        let is_impossible = request.lower_bound().is_some_and(|bound| bound > wanted);
        let reason = if is_impossible {
            "it is below the lower bound"
        } else {
            "a longer --time may reach it"
        };
        output::warning(format!("--rows {wanted} was not reached; {reason}"));
        return Ok(Exit::Inconclusive);
    }
    Ok(Exit::Passed)
}
