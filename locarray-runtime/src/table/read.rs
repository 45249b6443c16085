//! Matches the lines of a table against a model.

use super::encoding::decode;
use super::header::Header;
use super::labels::{Labels, NoMatch};
use super::records::{Quotes, Record};
use crate::model::{Choice, Factor, Interaction, Model, Row, Value};
use crate::sorting::sort_by;
use crate::text;
use std::path::Path;

/// How ACTS writes a cell whose value does not matter.
const ANY_VALUE: &str = "*";

/// One line of data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// Its number in the file, from 1.
    pub number: usize,
    /// The values it gives. An empty cell or `*` gives none.
    pub values: Interaction,
    /// Its cells in the columns of [`Table::other_columns`].
    pub other_cells: Vec<String>,
}

/// A cell that names no value of its column's factor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownValue {
    line: usize,
    factor: usize,
    cell: String,
}

impl UnknownValue {
    /// What is wrong, and where.
    pub fn fault(&self, model: &Model) -> String {
        let Self { line, factor, cell } = self;
        let name = &model.factors[*factor].name;
        text::printable(&format!("line {line}: `{cell}` is not a value of `{name}`"))
    }

    /// The same with a hint, which takes a comparison with every value.
    pub fn error(&self, model: &Model) -> String {
        let values = model.factors[self.factor].values.iter().map(String::as_str);
        let hint = text::hint(&self.cell, "values", values);
        format!("{}; {}", self.fault(model), text::printable(&hint))
    }
}

/// A file's lines, matched against a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    /// The headings that name no factor.
    pub other_columns: Vec<String>,
    /// The lines below the header that are not blank.
    pub lines: Vec<Line>,
    /// The cells that name no value, and so give none.
    pub unknown_values: Vec<UnknownValue>,
    /// For each factor, whether a heading names it.
    has_column: Vec<bool>,
}

impl Table {
    /// Reads the file at `path`. An error does not name the file.
    pub fn read(path: &Path, model: &Model) -> Result<Self, String> {
        let bytes = std::fs::read(path).map_err(|error| format!("cannot read it: {error}"))?;
        Self::parse(&decode(&bytes)?, model)
    }

    /// Reads `text`. The header is the line that names the most factors, and the separator is
    /// whichever of comma, semicolon and tab makes it do so.
    pub fn parse(text: &str, model: &Model) -> Result<Self, String> {
        let table = Self::parse_leniently(text, model)?;
        match table.unknown_values.first() {
            Some(unknown) => Err(unknown.error(model)),
            None => Ok(table),
        }
    }

    /// [`Table::parse`], but a cell that names no value is only listed in [`Table::unknown_values`].
    pub fn parse_leniently(text: &str, model: &Model) -> Result<Self, String> {
        let value_labels: Vec<Labels> = model.factors.iter().map(Labels::of_values).collect();
        let (header, records) = match as_pict_writes(text, model, &value_labels) {
            Some(found) => found,
            None => Header::find(text, model, Quotes::Enclose)?,
        };
        // A line of empty cells is blank, unless every factor has an empty value.
        let has_empty_row = value_labels.iter().all(|labels| labels.find("").is_ok());

        for record in [&header.record].into_iter().chain(&records) {
            check_quotations(record, &header, &value_labels)
                .map_err(|reason| format!("line {}: {reason}", record.line))?;
        }

        let mut lines = Vec::new();
        let mut unknown_values = Vec::new();
        for record in &records {
            if !has_empty_row && record.cells.iter().all(String::is_empty) {
                continue;
            }
            match read_line(record, &header, model, &value_labels) {
                Ok((line, unknown)) if unknown.is_empty() => lines.push(line),
                // Files joined end to end repeat their header.
                _ if record.cells == header.record.cells => {}
                Ok((line, unknown)) => {
                    unknown_values.extend(unknown);
                    lines.push(line);
                }
                Err(reason) => {
                    let reason = text::printable(&reason);
                    return Err(format!("line {}: {reason}", record.line));
                }
            }
        }

        Ok(Self {
            other_columns: header.other_columns,
            lines,
            unknown_values,
            has_column: header.has_column,
        })
    }

    /// The lines as rows, if each gives every factor a value.
    pub fn whole_rows(&self, model: &Model) -> Result<Vec<Row>, String> {
        if let Some(factor) = self.has_column.iter().position(|&has_column| !has_column) {
            let name = &model.factors[factor].name;
            return Err(format!("no column is named `{name}`; add one"));
        }
        self.lines
            .iter()
            .map(|line| whole_row(line, model))
            .collect()
    }
}

/// The header and the records, if the quotation marks in `text` are part of its values: it has tabs
/// or one column, and most cells that start with such a mark are labels as they stand.
fn as_pict_writes(text: &str, model: &Model, labels: &[Labels]) -> Option<(Header, Vec<Record>)> {
    if !text.contains('"') {
        return None;
    }
    let (header, records) = Header::find(text, model, Quotes::AreText).ok()?;
    let (mut quoted, mut exact) = (0, 0);
    for record in &records {
        for (cell, factor) in record.cells.iter().zip(&header.column_factors) {
            if let Some(factor) = factor.filter(|_| cell.starts_with('"')) {
                quoted += 1;
                exact += usize::from(labels[factor].has_exactly(cell));
            }
        }
    }
    (2 * exact > quoted).then_some((header, records))
}

fn whole_row(line: &Line, model: &Model) -> Result<Row, String> {
    let mut row = Row::new();
    // The values are in the order of their factors, so with no gap each is at its factor's
    // position.
    for (position, factor) in model.factors.iter().enumerate() {
        match line.values.get(position) {
            Some(choice) if choice.factor == position => row.push(choice.value),
            _ => {
                return Err(format!(
                    "line {}: `{}` has no value; fill it in",
                    line.number, factor.name
                ));
            }
        }
    }
    Ok(row)
}

/// Refuses a stray quotation mark, which would make the lines after it part of one cell.
fn check_quotations(
    record: &Record,
    header: &Header,
    value_labels: &[Labels],
) -> Result<(), &'static str> {
    if record.has_unclosed_quote {
        return Err("a quotation mark is opened and never closed; close it, or remove it");
    }
    for cells in record.quoted_lines() {
        let is_value = |(column, factor): (usize, &Option<usize>)| match (factor, cells.get(column))
        {
            (Some(factor), Some(cell)) => value_labels[*factor].find(cell).is_ok(),
            (Some(_), None) => false,
            (None, _) => true,
        };
        // With one column, a value that has a line break in it would look the same.
        if cells.len() > 1 && header.column_factors.iter().enumerate().all(is_value) {
            return Err("a quotation mark here takes in the rows below it; close it, or remove it");
        }
    }
    Ok(())
}

/// The line, and those of its cells that name no value.
fn read_line(
    record: &Record,
    header: &Header,
    model: &Model,
    value_labels: &[Labels],
) -> Result<(Line, Vec<UnknownValue>), String> {
    // Spreadsheets pad lines with empty cells, so only a surplus cell with text in it is an error.
    let column_count = header.column_factors.len();
    let mut surplus_cells = record.cells.iter().skip(column_count);
    if surplus_cells.any(|cell| !cell.is_empty()) {
        return Err(format!(
            "it has {} cells and the header {column_count}; quote a value that holds the separator",
            record.cells.len()
        ));
    }

    let mut line = Line {
        number: record.line,
        values: Vec::new(),
        other_cells: Vec::new(),
    };
    let mut unknown = Vec::new();
    for (column, &factor) in header.column_factors.iter().enumerate() {
        // A short line has left out its last, empty cells.
        let cell = record.cells.get(column).map_or("", String::as_str);
        let Some(factor) = factor else {
            line.other_cells.push(cell.to_owned());
            continue;
        };
        let Factor { name, values, .. } = &model.factors[factor];
        match value_labels[factor].find(cell) {
            Ok(value) => line.values.push(Choice {
                factor,
                value: value as Value,
            }),
            Err(_) if cell.is_empty() || cell == ANY_VALUE => {}
            Err(NoMatch::Ambiguous(first, second)) => {
                return Err(format!(
                    "`{cell}` could be `{}` or `{}` of `{name}`; write one",
                    values[first], values[second]
                ));
            }
            Err(NoMatch::Unknown) => unknown.push(UnknownValue {
                line: record.line,
                factor,
                cell: cell.to_owned(),
            }),
        }
    }
    sort_by(&mut line.values, Choice::cmp);
    Ok((line, unknown))
}
