//! `cargo locarray verify`

use super::flags::{self, CoverageFlags, SyntaxFlags};
use crate::model_file::{self, ModelSource};
use crate::terminal::exit::Exit;
use crate::terminal::progress::Progress;
use crate::{files, report};
use anyhow::{Result, bail};
use clap::Args;
use std::path::PathBuf;

/// Say whether an array is locating, or covering, and, if not, why
#[derive(Args)]
#[command(
    override_usage = "cargo locarray verify [OPTIONS] <MODEL|--shape <SHAPE>> <ARRAY.csv>",
    after_help = "Examples:
  cargo locarray verify model.pict array.csv
  cargo locarray verify --shape \"2^13 4^5\" array.csv --strength 3"
)]
pub struct Arguments {
    /// A PICT or ACTS model file, unless --shape is given, and then the array's table
    #[arg(value_name = "FILE", required = true, num_args = 1..=2)]
    files: Vec<PathBuf>,
    /// Factors f1, f2, ... with values 0, 1, ...: "2^13 4^5" is 13 of two values, then 5 of four
    #[arg(long)]
    shape: Option<String>,
    /// How many values each interaction has, or `max` [default: 2]
    #[arg(long, value_name = "T", value_parser = flags::strength)]
    strength: Option<usize>,
    #[command(flatten)]
    coverage: CoverageFlags,
    #[command(flatten)]
    values: SyntaxFlags,
}

pub fn run(args: &Arguments) -> Result<Exit> {
    let (source, path) = match (&args.files[..], &args.shape) {
        ([model, array], None) => (ModelSource::File(model, args.values.syntax()?), array),
        ([array], Some(shape)) => (ModelSource::Shape(shape), array),
        _ => bail!("give either a model file or --shape, and then the array's file"),
    };
    let loaded = model_file::load_for(source, &args.coverage.options(args.strength))?;
    let request = loaded.request(0);
    let table = model_file::read_table(path, &loaded.model)?;
    let rows = table
        .whole_rows(&loaded.model)
        .map_err(|reason| files::error_in(path, reason))?;

    let progress = Progress::timed("verifying", None);
    let found = request.verify(&rows)?;
    drop(progress);

    let line_numbers: Vec<usize> = table.lines.iter().map(|line| line.number).collect();
    report::verification::print(&request, &rows, &line_numbers, &found)?;
    if !found.is_flawless() {
        return Ok(Exit::Failed);
    }
    model_file::warn_of_masked_values(&request, &rows)?;
    Ok(Exit::Passed)
}
