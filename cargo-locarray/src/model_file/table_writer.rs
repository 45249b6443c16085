//! Writes rows as a table that reads back the same, and that is safe to open in a spreadsheet.

use crate::terminal::abridged::abridged;
use anyhow::{Result, bail};
use locarray_runtime::model::{Model, NEGATIVE_MARK, Row};
use locarray_runtime::table::SEPARATORS;
use locarray_runtime::text::printable;
use std::collections::VecDeque;

/// A header of factor names, then one line for each row.
pub fn write_table(model: &Model, rows: &[Row], separator: char) -> String {
    let names: Vec<&str> = model
        .factors
        .iter()
        .map(|factor| factor.name.as_str())
        .collect();

    let mut text = String::new();
    write_line(&mut text, &names, separator);
    for row in rows {
        write_line(&mut text, &model.row_labels(row), separator);
    }
    text
}

/// The same as PICT prints it: with tabs, every cell as it is, and each value's names in turn.
pub fn write_as_pict(model: &Model, rows: &[Row]) -> Result<String> {
    let mut lines = vec![Vec::new(); 1 + rows.len()];
    for (position, factor) in model.factors.iter().enumerate() {
        let mut names: Vec<VecDeque<String>> = factor
            .values
            .iter()
            .map(|label| [label.clone()].into())
            .collect();
        for (alias, value) in &factor.aliases {
            let mark = if factor.negatives.contains(value) {
                NEGATIVE_MARK
            } else {
                ""
            };
            names[usize::from(*value)].push_back(format!("{mark}{alias}"));
        }

        lines[0].push(factor.name.clone());
        for (line, row) in lines[1..].iter_mut().zip(rows) {
            let names = &mut names[usize::from(row[position])];
            line.push(names[0].clone());
            names.rotate_left(1);
        }
    }

    if let Some(cell) = lines
        .iter()
        .flatten()
        .find(|cell| cell.contains(['\t', '\n', '\r']))
    {
        let reason = format!("`{}` has a tab or a line break", printable(cell));
        bail!(
            "{}, which --format pict cannot write; use --format tsv",
            abridged(&reason)
        );
    }
    Ok(lines.iter().map(|cells| cells.join("\t") + "\n").collect())
}

fn write_line(text: &mut String, labels: &[&str], separator: char) {
    let is_only_column = labels.len() == 1;
    for (position, &label) in labels.iter().enumerate() {
        if position > 0 {
            text.push(separator);
        }

        // After an apostrophe, a spreadsheet takes the cell for text.
        let apostrophe = if is_formula(label) { "'" } else { "" };
        let cell = format!("{apostrophe}{label}");
        if needs_quotes(&cell, separator, is_only_column) {
            *text += &format!("\"{}\"", cell.replace('"', "\"\""));
        } else {
            *text += &cell;
        }
    }
    text.push('\n');
}

/// Whether a spreadsheet would run `label`. Plain `-1` and `--fast` can call nothing, so are not.
fn is_formula(label: &str) -> bool {
    let could_call = label.contains(['(', '|', '!']);
    label.starts_with(['=', '@']) || (label.starts_with(['+', '-']) && could_call)
}

fn needs_quotes(cell: &str, separator: char, is_only_column: bool) -> bool {
    // With one column, the header does not show which separator is in use, and an empty cell would
    // be a blank line.
    if is_only_column && (cell.is_empty() || cell.contains(SEPARATORS)) {
        return true;
    }
    cell.contains([separator, '"', '\n', '\r']) || cell.trim() != cell
}

#[cfg(test)]
mod tests {
    use super::*;
    use locarray_runtime::model::{Factor, Value};
    use locarray_runtime::table::Table;

    #[test]
    fn any_label_survives_writing_and_no_cell_is_a_formula() {
        let labels = [
            "",
            "a,b",
            "\"q\"",
            "\"a\".into()",
            " pad ",
            "two\nlines",
            "=1+1",
            "@x",
            "-f(x)",
            "-1",
            "'c'",
            "c",
            "x",
        ];
        let model = Model {
            factors: vec![Factor::new("x", labels.map(String::from).to_vec())],
            constraints: Vec::new(),
        };
        let all: Vec<Row> = (0..labels.len())
            .map(|value| vec![value as Value])
            .collect();

        for separator in [',', '\t'] {
            let text = write_table(&model, &all, separator);
            assert!(text.contains("\n'=1+1\n'@x\n'-f(x)\n-1\n"));
            let read = Table::parse(&text, &model).unwrap().whole_rows(&model);
            assert_eq!(read, Ok(all.clone()));
        }
    }
}
