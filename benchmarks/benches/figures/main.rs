//! Measures the figures in `docs/benchmarks.md`. Each command prints its tables as Markdown.

mod arrays;
mod builds;
mod command;
mod constrained;
mod faults;
mod plot;
mod simulation;

use clap::Parser;
use std::path::PathBuf;

/// Paths are relative to the root of the checkout.
#[derive(Parser)]
#[command(bin_name = "cargo bench -p locarray-benchmarks --")]
enum Benchmark {
    /// The paper's three tables: rows, time and memory beside the paper's (about 13 minutes)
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
    /// How often the diagnosis is right (about 3 minutes)
    Faults {
        /// The trials in each class
        #[arg(long, default_value = "1000")]
        trials: usize,
    },
    /// What the attribute, the records and `exec` cost
    Costs,
    /// Build times beside rstest's
    Rstest,
}

fn main() -> anyhow::Result<()> {
    // Only `cargo bench` passes `--bench`. Under `cargo test --all-targets` there is nothing to do.
    let (marks, arguments): (Vec<_>, Vec<_>) =
        std::env::args_os().partition(|word| word == "--bench");
    if marks.is_empty() {
        return Ok(());
    }
    std::env::set_current_dir(command::checkout())?;
    match Benchmark::parse_from(arguments) {
        Benchmark::Arrays { table, plot } => arrays::tables(table.as_deref(), plot.as_deref()),
        Benchmark::Paper => arrays::paper(),
        Benchmark::Constrained { folder } => constrained::run(&folder),
        Benchmark::Faults { trials } => faults::run(trials),
        Benchmark::Costs => builds::costs(),
        Benchmark::Rstest => builds::rstest(),
    }
}
