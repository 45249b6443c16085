//! Writes rows as a table that reads back the same, and that is safe to open in a spreadsheet.

use super::records::SEPARATORS;
use crate::model::{Model, Row};

/// A header of factor names, then one line for each row.
pub fn write(model: &Model, rows: &[Row], separator: char) -> String {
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
