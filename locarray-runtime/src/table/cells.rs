//! Separators and quotation marks.

use crate::model::{Model, Row};

pub(super) struct Record {
    /// The line it starts on, from 1.
    pub(super) line: usize,
    pub(super) cells: Vec<String>,
    pub(super) is_unclosed: bool,
}

/// The records of `text` but for empty lines. Space around a cell is dropped.
pub(super) fn split(text: &str, separator: char) -> Vec<Record> {
    let (mut records, mut rest, mut line) = (Vec::new(), text, 1);
    let is_padding = |c: char| c.is_whitespace() && c != separator && c != '\n';
    while !rest.is_empty() {
        let is_blank = rest.trim_start_matches(is_padding).starts_with('\n');
        let mut record = Record { line, cells: Vec::new(), is_unclosed: false };
        loop {
            let start = rest.trim_start_matches(is_padding);
            let quoted = start.strip_prefix('"').map(unquote);
            record.is_unclosed |= matches!(quoted, Some(None));
            let after = quoted.as_ref().and_then(Option::as_ref).map_or(start, |(_, after)| after);
            let end = after.find([separator, '\n']).unwrap_or(after.len());
            let whole = &start[..start.len() - after.len() + end];
            record.cells.push(match quoted {
                Some(Some((cell, _))) if after[..end].trim().is_empty() => cell,
                // Source text such as `"a".into()` only starts with a quotation.
                _ => whole.trim_end().to_owned(),
            });
            line += whole.matches('\n').count();
            rest = after.get(end + 1..).unwrap_or("");
            if !after[end..].starts_with(separator) {
                break;
            }
        }
        line += 1;
        records.extend((!is_blank).then_some(record));
    }
    records
}

/// The text up to the closing quotation mark, and what follows it.
fn unquote(mut rest: &str) -> Option<(String, &str)> {
    let mut cell = String::new();
    loop {
        let (part, after) = rest.split_once('"')?;
        cell.push_str(part);
        match after.strip_prefix('"') {
            Some(more) => rest = more,
            None => return Some((cell, after)),
        }
        cell.push('"');
    }
}

/// A header of factor names, then one line for each row.
pub fn write(model: &Model, rows: &[Row], separator: char) -> String {
    let line = |cells: Vec<&str>| {
        let alone = cells.len() == 1;
        let quoted: Vec<String> = cells.iter().map(|cell| quote(cell, separator, alone)).collect();
        quoted.join(separator.encode_utf8(&mut [0; 4])) + "\n"
    };
    let mut text = line(model.factors.iter().map(|factor| factor.name.as_str()).collect());
    for row in rows {
        text += &line(model.row_labels(row));
    }
    text
}

fn quote(cell: &str, separator: char, alone: bool) -> String {
    // A spreadsheet would run these as formulas. Plain `-1` and `--fast` can call nothing.
    let is_formula = cell.starts_with(['=', '@'])
        || (cell.starts_with(['+', '-']) && cell.contains(['(', '|', '!']));
    let cell = if is_formula { format!("'{cell}") } else { cell.to_owned() };
    // A header of one column does not show which separator is in use.
    let is_misleading = alone && (cell.is_empty() || cell.contains([',', ';', '\t']));
    if cell.contains([separator, '"', '\n', '\r']) || cell.trim() != cell || is_misleading {
        return format!("\"{}\"", cell.replace('"', "\"\""));
    }
    cell
}
