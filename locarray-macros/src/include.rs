//! The rows that `include` and `keep` ask for.

use crate::constraints::Condition;
use crate::errors::{Errors, fail};
use crate::factors::{self, Factor};
use crate::name::Name;
use crate::options::{Include, WrittenRow};
use crate::{compilation, known};
use locarray_runtime::Error;
use locarray_runtime::array::{Solver, check_constraints};
use locarray_runtime::model::{Choice, Interaction, Model, Row};
use locarray_runtime::sorting::sort_by;
use locarray_runtime::table::Table;
use locarray_runtime::text;
use proc_macro2::TokenStream;
use quote::ToTokens;
use std::path::PathBuf;
use syn::{Expr, LitStr};

#[derive(Default)]
pub(crate) struct Included {
    pub(crate) rows: Vec<Interaction>,
    /// Where each of the rows was written.
    pub(crate) places: Vec<Place>,
    /// The name of the file that the rows came from, as written.
    pub(crate) file_name: Option<String>,
    /// The full path of that file.
    pub(crate) file_path: Option<PathBuf>,
}

/// Where to report an error in an included row.
pub(crate) struct Place {
    pub(crate) tokens: TokenStream,
    /// What the message starts with, such as `rows.csv: line 3: `.
    pub(crate) prefix: String,
}

/// The file's rows come first, so that a row written beside it renames none of them. `model` has
/// the user's constraints alone.
pub(crate) fn read(
    include: &Include,
    factors: &[Factor],
    model: &Model,
    known: &[Condition],
    errors: &mut Errors,
) -> Included {
    let from_file = include
        .file
        .as_ref()
        .and_then(|name| errors.keep(read_file(name, model)));
    let mut included = from_file.unwrap_or_default();
    known::steer_away(&mut included.rows, known, model);

    let pinned_count = included.rows.len();
    for written in &include.rows {
        let row = read_written_row(written, factors, errors);
        let mut pinned = included.rows[..pinned_count].iter();
        if pinned.any(|pinned| row.iter().all(|choice| pinned.contains(choice))) {
            continue;
        }

        included.push(row, written);
    }
    included
}

pub(crate) fn read_kept(rows: &[WrittenRow], factors: &[Factor], errors: &mut Errors) -> Included {
    let mut kept = Included::default();
    for written in rows {
        kept.push(read_written_row(written, factors, errors), written);
    }
    kept
}

/// The rows that `kept` adds to `array`, each with the first values that it leaves open. One that
/// is a known failure waits until it is no longer. `without_known` is `model` without those.
pub(crate) fn kept_rows(
    kept: &Included,
    array: &[Row],
    model: &Model,
    without_known: &Model,
) -> Result<Vec<Row>, Error> {
    let mut added = Vec::new();
    if kept.rows.is_empty() {
        return Ok(added);
    }
    check_constraints(without_known, &kept.rows)?;

    let mut solver = Solver::new(&model.levels(), model.formulas());
    let first_values = vec![0; model.factors.len()];
    for values in &kept.rows {
        let row = solver.nearest(values, &first_values, 0);
        added.extend(row.filter(|row| !array.contains(row) && !added.contains(row)));
    }
    solver.decided()?;
    Ok(added)
}

impl Included {
    fn push(&mut self, row: Interaction, written: &WrittenRow) {
        self.rows.push(row);
        self.places.push(Place {
            tokens: written.tokens.to_token_stream(),
            prefix: String::new(),
        });
    }
}

fn read_written_row(written: &WrittenRow, factors: &[Factor], errors: &mut Errors) -> Interaction {
    let mut row = Interaction::new();
    for (name, value) in &written.cells {
        if let Some(choice) = errors.keep(read_choice(name, value, &row, factors)) {
            row.push(choice);
        }
    }
    sort_by(&mut row, Ord::cmp);
    row
}

fn read_choice(
    name: &Name,
    value: &Expr,
    earlier: &[Choice],
    factors: &[Factor],
) -> syn::Result<Choice> {
    let factor = factors::find(factors, name)?;
    if earlier.iter().any(|choice| choice.factor == factor) {
        return fail(name, format!("`{name}` is in this row twice; keep one"));
    }

    let value = factors[factor].index_of(value)?;
    Ok(Choice { factor, value })
}

fn read_file(literal: &LitStr, model: &Model) -> syn::Result<Included> {
    let name = literal.value();
    let path = compilation::path_in_package(&name);
    if !path.exists() {
        let message =
            format!("there is no file `{name}`; the path starts at the folder of Cargo.toml");
        return fail(literal, message);
    }
    let table = match Table::read(&path, model) {
        Ok(table) => table,
        Err(reason) => {
            return fail(
                literal,
                format!(
                    "{}\nmend the file, or take it out of `include` and pin the test again",
                    text::printable(&format!("{name}: {reason}"))
                ),
            );
        }
    };

    let mut included = Included::default();
    for line in table.lines {
        included.rows.push(line.values);
        included.places.push(Place {
            tokens: literal.to_token_stream(),
            prefix: format!("{name}: line {}: ", line.number),
        });
    }
    included.file_name = Some(name);
    included.file_path = Some(path);
    Ok(included)
}
