//! Prints an array.

use crate::model_file;
use crate::terminal::columns::{self, Cell};
use crate::terminal::output;
use crate::terminal::style::{BOLD, DIM, PLAIN};
use anyhow::Result;
use clap::ValueEnum;
use locarray_diagnosis::{Condition, count_rows};
use locarray_runtime::array::{Request, Verification};
use locarray_runtime::model::{ArrayKind, Model, Row, bounds, row_number};
use locarray_runtime::text::{count, grouped, printable};
use serde_json::json;
use std::io::IsTerminal;

/// From here on, a full product is given as a power of ten: nobody reads more digits.
const LARGEST_EXACT_PRODUCT: u128 = 999_999_999_999;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum ArrayFormat {
    /// Aligned, with row numbers
    Table,
    /// A header of factor names, then one line per row
    Csv,
    /// The same with tabs
    Tsv,
    /// With tabs and nothing quoted, as PICT prints it
    Pict,
    /// For programs
    Json,
}

/// Prints `rows`, and their summary on standard error. `verification` is for rows that may be too few.
pub fn print(
    request: &Request,
    rows: &[Row],
    format: Option<ArrayFormat>,
    verification: Option<&Verification>,
) -> Result<()> {
    let default = if std::io::stdout().is_terminal() {
        ArrayFormat::Table
    } else {
        ArrayFormat::Csv
    };
    match format.unwrap_or(default) {
        ArrayFormat::Table => output::styled_result(&as_table(request.model, rows))?,
        ArrayFormat::Csv => output::result(&model_file::write_table(request.model, rows, ','))?,
        ArrayFormat::Tsv => output::result(&model_file::write_table(request.model, rows, '\t'))?,
        ArrayFormat::Pict => output::result(&model_file::write_as_pict(request.model, rows)?)?,
        ArrayFormat::Json => output::result(&as_json(request, rows, verification))?,
    }
    match verification {
        Some(found) if !found.is_flawless() => output::status(format!(
            "not {}: {} at {}; {}",
            request.kind.name(),
            count(rows.len(), "row"),
            strengths(request),
            share_covered(request, found)
        )),
        Some(found) => output::status(format!(
            "{}; {}",
            summary(request, rows.len()),
            share_covered(request, found)
        )),
        None => output::status(summary(request, rows.len())),
    }
    Ok(())
}

/// The interactions that are covered, and all that are possible.
fn covered_and_possible(request: &Request, found: &Verification) -> (u128, u128) {
    let all = request.coverage().interactions(&request.model.levels());
    let possible = all - u128::from(found.impossible);
    (possible - u128::from(found.uncovered), possible)
}

/// `90 of 183 interactions are covered (49.1%)`
pub fn share_covered(request: &Request, found: &Verification) -> String {
    let (covered, possible) = covered_and_possible(request, found);
    // Rounded down, so that only all of them are 100%.
    let tenths = (1000 * covered).checked_div(possible).unwrap_or(1000);
    format!(
        "{} of {} interactions are covered ({}.{}%)",
        grouped(covered),
        grouped(possible),
        tenths / 10,
        tenths % 10
    )
}

fn as_table(model: &Model, rows: &[Row]) -> String {
    let mut headings: Vec<Cell> = vec![(BOLD, "row".to_owned())];
    headings.extend(
        model
            .factors
            .iter()
            .map(|factor| (BOLD, printable(&factor.name))),
    );

    let mut lines = vec![headings];
    for (position, row) in rows.iter().enumerate() {
        let mut cells = vec![(DIM, row_number(position, rows.len()))];
        cells.extend(
            model
                .row_labels(row)
                .into_iter()
                .map(|label| (PLAIN, printable(label))),
        );
        lines.push(cells);
    }
    columns::aligned(&lines, "")
}

fn as_json(request: &Request, rows: &[Row], verification: Option<&Verification>) -> String {
    let model = request.model;
    let names: Vec<&str> = model
        .factors
        .iter()
        .map(|factor| factor.name.as_str())
        .collect();
    let labels: Vec<Vec<&str>> = rows.iter().map(|row| model.row_labels(row)).collect();
    let mut array = json!({
        "format": 1,
        "array": request.kind.name(),
        "strength": request.strength,
        "groups": groups_as_json(request),
        "lower_bound": request.lower_bound(),
        "fingerprint": model.fingerprint(rows),
        "factors": names,
        "rows": labels,
    });
    if let Some(found) = verification {
        let (covered, possible) = covered_and_possible(request, found);
        array["covered"] = json!(if covered == possible {
            1.0
        } else {
            covered as f64 / possible as f64
        });
    }
    format!("{array}\n")
}

/// The groups, with the names of their factors.
pub fn groups_as_json(request: &Request) -> Vec<serde_json::Value> {
    let mut groups = Vec::new();
    for group in request.groups {
        let name = |&factor: &usize| request.model.factors[factor].name.as_str();
        let names: Vec<&str> = group.factors.iter().map(name).collect();
        groups.push(json!({"strength": group.strength, "factors": names}));
    }
    groups
}

/// [`size_and_bounds`], after the kind of array unless that is the usual one.
pub fn summary(request: &Request, rows: usize) -> String {
    let size = size_and_bounds(request, rows);
    match request.kind {
        ArrayKind::Locating => size,
        ArrayKind::Covering => format!("covering: {size}"),
    }
}

/// `strength 2`, or `strength 2, with 1 stronger group`.
pub fn strengths(request: &Request) -> String {
    let strength = request.strength;
    match request.coverage().scopes(&request.model.levels()).len() - 1 {
        0 => format!("strength {strength}"),
        groups => format!(
            "strength {strength}, with {}",
            count(groups, "stronger group")
        ),
    }
}

/// `20 rows at strength 2 (lower bound 18; full product 1,728)`
pub fn size_and_bounds(request: &Request, rows: usize) -> String {
    let bound = match request.lower_bound() {
        Some(bound) if bound == rows => format!("lower bound {bound}, so optimal"),
        Some(bound) => format!("lower bound {bound}"),
        None => "no lower bound is known under constraints".into(),
    };
    let product = full_product(request.model);
    let rows = count(rows, "row");
    format!(
        "{rows} at {} ({bound}; full product {product})",
        strengths(request)
    )
}

/// The number of rows without any constraint. A factor counts only in the rows where it applies.
pub fn count_all_rows(model: &Model) -> u128 {
    let unconstrained = Model {
        factors: model.factors.clone(),
        constraints: model.guard_constraints(),
    };
    count_rows(&unconstrained, &Condition::default())
        .map_or_else(|| bounds::full_product(&model.own_levels()), u128::from)
}

/// [`count_all_rows`] as `1,728`, or `about 10^60`.
pub fn full_product(model: &Model) -> String {
    let (product, levels) = (count_all_rows(model), model.own_levels());
    if product <= LARGEST_EXACT_PRODUCT {
        return grouped(product);
    }
    let exponent: f64 = match product {
        u128::MAX => levels.iter().map(|&level| (level as f64).log10()).sum(),
        _ => (product as f64).log10(),
    };
    format!("about 10^{exponent:.0}")
}
