//! `cargo locarray verify`

use crate::exit::Exit;
use crate::models;
use crate::output::{self, count};
use crate::progress::Progress;
use crate::report::array;
use anyhow::{Result, bail};
use clap::Args;
use locarray_runtime::generate::Request;
use locarray_runtime::model::Interaction;
use locarray_runtime::text::printable;
use locarray_runtime::verify::{EXAMPLES, verify};
use std::path::PathBuf;

/// Say whether an array is locating and, if not, why
#[derive(Args)]
#[command(
    override_usage = "cargo locarray verify [OPTIONS] <MODEL|--shape <SHAPE>> <ARRAY.csv>",
    after_help = "Examples:
  cargo locarray verify model.pict array.csv
  cargo locarray verify --shape \"2^13 4^5\" array.csv --strength 3"
)]
pub struct Arguments {
    /// A PICT model file, unless --shape is given, and then the array's table
    #[arg(value_name = "FILE", required = true, num_args = 1..=2)]
    files: Vec<PathBuf>,
    /// Factors f1, f2, ... with values 0, 1, ...: "2^13 4^5" is 13 of two values, then 5 of four
    #[arg(long)]
    shape: Option<String>,
    /// How many values each interaction has [default: 2]
    #[arg(long, value_name = "T")]
    strength: Option<usize>,
}

pub fn run(args: &Arguments) -> Result<Exit> {
    let (model, path) = match (&args.files[..], &args.shape) {
        ([model, array], None) => (Some(model.as_path()), array),
        ([array], Some(_)) => (None, array),
        _ => bail!("give either a model file or --shape, and then the array's file"),
    };
    let models::Loaded { model, strength, .. } =
        models::load(model, args.shape.as_deref(), args.strength)?;
    let table = models::read_table(path, &model)?;
    let rows = table.whole_rows(&model).map_err(|reason| models::in_file(path, &reason))?;
    let progress = Progress::counting("verifying", None);
    let found = verify(&model, &rows, strength)?;
    drop(progress);

    let mut lines = vec![match found.is_locating() {
        true => {
            format!("locating: {}", array::summary(&Request::new(&model, strength), rows.len()))
        }
        false => format!("NOT locating: {} at strength {strength}", count(rows.len(), "row")),
    }];
    let mut list = |total: usize, what: String, examples: Vec<String>| {
        lines.extend((total > 0).then_some(what));
        lines.extend(examples.iter().map(|example| format!("  {example}")));
        lines.extend(
            (total > examples.len()).then(|| format!("  and {} more", total - examples.len())),
        );
    };
    let invalid = found.invalid_rows.iter().take(EXAMPLES).filter_map(|&row| {
        Some(format!(
            "the row on line {} breaks {}",
            table.lines[row].number,
            model.broken_by(&rows[row])?.text
        ))
    });
    list(
        found.invalid_rows.len(),
        format!("{}:", count(found.invalid_rows.len(), "invalid row")),
        invalid.collect(),
    );
    let describe = |values: &Interaction| model.describe(values, " and ");
    let (uncovered, confused) = (found.uncovered as usize, found.confused as usize);
    let examples = found.uncovered_examples.iter().map(describe);
    list(uncovered, format!("{} uncovered:", count(uncovered, "interaction")), examples.collect());
    let examples = found
        .confused_examples
        .iter()
        .map(|[a, b]| format!("{} is in the same rows as {}", describe(b), describe(a)));
    list(
        confused,
        format!("{} confused with another:", count(confused, "interaction")),
        examples.collect(),
    );
    if found.is_locating() && !model.constraints.is_empty() {
        let (impossible, pairs) = (found.impossible, found.indistinguishable);
        lines.push(format!(
            "under the constraints: {impossible} impossible interactions, \
             {pairs} indistinguishable pairs"
        ));
    }
    output::result(&lines.iter().map(|line| printable(line) + "\n").collect::<String>())?;
    Ok(if found.is_locating() { Exit::Passed } else { Exit::Failed })
}
