//! Prints an array.

use crate::output::{self, BOLD, DIM};
use anstyle::Style;
use anyhow::Result;
use clap::{Args, ValueEnum};
use locarray_runtime::generate::Request;
use locarray_runtime::model::{Row, row_number};
use locarray_runtime::text::printable;
use locarray_runtime::{bounds, limits, table};
use serde_json::json;
use std::io::IsTerminal;

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Aligned, with row numbers
    Table,
    /// A header of factor names, then one line per row
    Csv,
    /// The same with tabs
    Tsv,
    /// For programs
    Json,
}

#[derive(Args)]
pub struct Printing {
    /// How to print the array [default: table on a terminal, else csv]
    #[arg(long, value_enum)]
    format: Option<Format>,
}

impl Printing {
    /// Prints `rows`, and their summary on standard error.
    pub fn print(&self, request: &Request, rows: &[Row]) -> Result<()> {
        let model = request.model;

        let names = || model.factors.iter().map(|factor| factor.name.as_str());
        let default = if std::io::stdout().is_terminal() { Format::Table } else { Format::Csv };
        match self.format.unwrap_or(default) {
            Format::Csv => output::result(&table::write(model, rows, ',')),
            Format::Tsv => output::result(&table::write(model, rows, '\t')),
            Format::Json => {
                let array = json!({
                    "format": 1,
                    "strength": request.strength,
                    "lower_bound": request.lower_bound(),
                    "fingerprint": model.fingerprint(rows),
                    "factors": names().collect::<Vec<_>>(),
                    "rows": rows.iter().map(|row| model.row_labels(row)).collect::<Vec<_>>(),
                });
                output::result(&format!("{array}\n"))
            }
            Format::Table => {
                let mut lines = vec![
                    std::iter::once("row")
                        .chain(names())
                        .map(|name| (BOLD, printable(name)))
                        .collect(),
                ];
                for (position, row) in rows.iter().enumerate() {
                    let cells = model
                        .row_labels(row)
                        .into_iter()
                        .map(|label| (Style::new(), printable(label)));
                    lines.push(
                        std::iter::once((DIM, row_number(position, rows.len())))
                            .chain(cells)
                            .collect(),
                    );
                }
                output::styled_result(&output::aligned(&lines, ""))
            }
        }?;
        output::status(summary(request, rows.len()));
        Ok(())
    }
}

/// `20 rows at strength 2 (lower bound 18; full product 1,728)`
pub fn summary(request: &Request, rows: usize) -> String {
    let bound = match request.lower_bound() {
        Some(bound) if bound == rows => format!("lower bound {bound}, so optimal"),
        Some(bound) => format!("lower bound {bound}"),
        None => "no lower bound is known under constraints".into(),
    };
    let full = full_product(&request.model.levels());
    format!(
        "{} at strength {} ({bound}; full product {full})",
        output::count(rows, "row"),
        request.strength
    )
}

pub fn full_product(levels: &[usize]) -> String {
    match bounds::full_product(levels) {
        small @ ..1_000_000_000_000 => limits::grouped(small),
        _ => format!(
            "about 10^{:.0}",
            levels.iter().map(|&level| (level as f64).log10()).sum::<f64>()
        ),
    }
}
