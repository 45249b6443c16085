//! Measures the figures in `docs/benchmarks.md`. Each command prints its tables as Markdown.

mod arrays;
mod command;
mod conditions;
mod constrained;
mod costs;
mod covering;
mod detection;
mod exploring;
mod exploring_costs;
mod faults;
mod figures;
mod hard_bugs;
mod matrix;
mod mutants;
mod plot;
mod project;
mod published;
mod rstest;
mod scaling;
mod simulation;
mod tool;

use clap::Parser;
use std::ffi::OsString;
use std::path::PathBuf;

/// Paths are relative to the root of the checkout.
#[derive(Parser)]
#[command(bin_name = "cargo bench -p locarray-benchmarks --")]
enum Benchmark {
    /// The paper's three tables: rows, time and memory beside the paper's (about 10 minutes)
    Arrays {
        /// Only this table
        #[arg(long, value_parser = ["large-t2", "known", "large-t3"])]
        table: Option<String>,
        /// Draw the large models at strength 2 in this SVG file
        #[arg(long)]
        plot: Option<PathBuf>,
    },
    /// The paper's algorithm and its baseline, and how soon ours reaches the same sizes
    Paper,
    /// Models with constraints
    Constrained {
        /// A folder of PICT models, such as the CASA set
        folder: PathBuf,
    },
    /// Covering arrays for models with constraints, beside PICT and TCA-opt
    Covering(covering::Options),
    /// Groups, awkward constraints, and the growth of time and memory
    Scaling,
    /// How often the diagnosis is right (about 5 minutes)
    Faults {
        /// The trials in each class
        #[arg(long, default_value = "1000")]
        trials: usize,
    },
    /// Bugs that confirming could spend all of its runs on, and bugs in Cargo features
    HardBugs,
    /// How well small bugs in real crates are told as conditions
    Conditions {
        /// A folder of JSON files with the outcome of every row for each bug
        folder: PathBuf,
        /// How many arrays each bug is tried with
        #[arg(long, default_value = "3")]
        seeds: u64,
    },
    /// How right a plain `diagnose` is after the rows of `explore`
    Exploring {
        /// A folder of JSON files with the outcome of every row for each bug
        folder: PathBuf,
        /// How many arrays each bug is tried with
        #[arg(long, default_value = "3")]
        seeds: u64,
    },
    /// What `explore` costs, beside proptest
    ExploringCosts,
    /// What the attribute, the records and `exec` cost
    Costs,
    /// Build times beside rstest's
    Rstest,
    /// How quickly the rows beyond the array run
    Matrix,
    /// How many small bugs in real crates `--cover` and `--full` detect (about 7 minutes)
    Detection {
        /// A folder of JSON files with the outcome of every row for each bug
        folder: PathBuf,
    },
}

fn main() -> anyhow::Result<()> {
    // Only `cargo bench` passes `--bench`. Under `cargo test --all-targets` there is nothing to do.
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    if !arguments.iter().any(|word| word == "--bench") {
        return Ok(());
    }
    arguments.retain(|word| word != "--bench");

    std::env::set_current_dir(command::checkout())?;
    match Benchmark::parse_from(arguments) {
        Benchmark::Arrays { table, plot } => arrays::tables(table.as_deref(), plot.as_deref()),
        Benchmark::Paper => arrays::paper(),
        Benchmark::Constrained { folder } => constrained::run(&folder),
        Benchmark::Covering(options) => covering::run(&options),
        Benchmark::Scaling => scaling::run(),
        Benchmark::Faults { trials } => faults::run(trials),
        Benchmark::HardBugs => hard_bugs::run(),
        Benchmark::Conditions { folder, seeds } => conditions::run(&folder, seeds),
        Benchmark::Exploring { folder, seeds } => exploring::run(&folder, seeds),
        Benchmark::ExploringCosts => exploring_costs::run(),
        Benchmark::Costs => costs::run(),
        Benchmark::Rstest => rstest::run(),
        Benchmark::Matrix => matrix::run(),
        Benchmark::Detection { folder } => detection::run(&folder),
    }
}
