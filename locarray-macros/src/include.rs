//! The rows that `include` asks for.

use crate::errors::{Errors, fail};
use crate::factors::{self, Factor};
use crate::options::{Entry, Include};
use locarray_runtime::model::{Choice, Interaction, Model};
use locarray_runtime::table::Table;
use locarray_runtime::{paths, text};
use proc_macro2::TokenStream;
use quote::ToTokens;
use std::path::PathBuf;

#[derive(Default)]
pub(crate) struct Included {
    pub(crate) rows: Vec<Interaction>,
    /// For each row, the tokens that an error goes on and the words that it starts with.
    pub(crate) places: Vec<(TokenStream, String)>,
    /// The file's name as written, and its full path.
    pub(crate) file: Option<(String, PathBuf)>,
}

pub(crate) fn read(
    include: &Include,
    factors: &[Factor],
    model: &Model,
    errors: &mut Errors,
) -> Included {
    let mut included = Included::default();
    match include {
        Include::Rows(rows) => {
            for (tokens, entries) in rows {
                let mut row = Interaction::new();
                for entry in entries {
                    row.extend(errors.keep(choice(entry, &row, factors)));
                }
                row.sort_unstable();
                included.rows.push(row);
                included.places.push((tokens.to_token_stream(), String::new()));
            }
        }
        Include::File(literal) => {
            let name = literal.value();
            let path = paths::from_variable("CARGO_MANIFEST_DIR").unwrap_or_default().join(&name);
            match Table::read(&path, model) {
                Ok(table) => {
                    for line in table.lines {
                        let place = format!("{name}: line {}: ", line.number);
                        included.places.push((literal.to_token_stream(), place));
                        included.rows.push(line.values);
                    }
                }
                Err(_) if !path.exists() => errors.add(
                    literal,
                    format!(
                        "there is no file `{name}`; the path starts at the folder of Cargo.toml"
                    ),
                ),
                Err(reason) => errors.add(literal, text::printable(&format!("{name}: {reason}"))),
            }
            included.file = Some((name, std::path::absolute(&path).unwrap_or(path)));
        }
    }
    included
}

fn choice(entry: &Entry, row: &[Choice], factors: &[Factor]) -> syn::Result<Choice> {
    let factor = factors::find(factors, &entry.name)?;
    if row.iter().any(|choice| choice.factor == factor) {
        return fail(&entry.name, format!("`{}` is in this row twice; keep one", entry.name));
    }
    Ok(Choice { factor, value: factors[factor].index(&entry.expr)? })
}
