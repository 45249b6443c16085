//! Rows of values in a CSV or TSV file, as people and spreadsheets save them.
//!
//! The attribute reads these too, which is why no CSV crate does.

mod cells;
mod labels;

pub use cells::write;

use crate::model::{Choice, Interaction, Model, Row};
use crate::text;
use cells::Record;
use labels::Labels;
use std::path::Path;

/// One line of data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// Its number in the file, from 1.
    pub number: usize,
    /// The values it gives. An empty cell gives none.
    pub values: Interaction,
    /// Its cells in the columns of [`Table::other_columns`].
    pub other_cells: Vec<String>,
}

/// A file's lines, matched against a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    /// The headings that name no factor.
    pub other_columns: Vec<String>,
    /// The lines below the header that are not blank.
    pub lines: Vec<Line>,
    has_column: Vec<bool>,
}

impl Table {
    /// Reads the file at `path`. An error does not name the file.
    pub fn read(path: &Path, model: &Model) -> Result<Self, String> {
        let bytes = std::fs::read(path).map_err(|error| format!("cannot read it: {error}"))?;
        Self::parse(&text::decode(&bytes)?, model)
    }

    /// The header is the line that names the most factors, and the separator whichever of comma,
    /// semicolon and tab makes it so.
    pub fn parse(text: &str, model: &Model) -> Result<Self, String> {
        let names = Labels::of_factors(model);
        let mut best: Option<(usize, Vec<Record>)> = None;
        for separator in [',', ';', '\t'] {
            let mut records = cells::split(text, separator);
            let scores = records
                .iter()
                .take(MAX_TITLE_LINES)
                .map(|record| record.cells.iter().filter(|cell| names.find(cell).is_ok()).count());
            if let Some((header, score)) = scores.enumerate().min_by_key(|&(_, score)| !score)
                && score > best.as_ref().map_or(0, |(score, _)| *score)
            {
                best = Some((score, records.split_off(header)));
            }
        }
        let Some((_, records)) = best else {
            let names = text::hint("", "factors", model.factors.iter().map(|f| f.name.as_str()));
            return Err(format!("no line names a factor: the file needs a header, and {names}"));
        };
        let header = &records[0];
        let columns: Vec<Option<usize>> = header.cells.iter().map(|c| names.find(c).ok()).collect();
        let mut table = Self::with_header(header, &columns, model)?;
        let values: Vec<Labels> = model.factors.iter().map(Labels::of_values).collect();
        // A line of empty cells is blank, unless every factor has an empty value.
        let can_be_empty = values.iter().all(|labels| labels.find("").is_ok());
        let is_data =
            |record: &&Record| can_be_empty || record.cells.iter().any(|cell| !cell.is_empty());
        for record in records[1..].iter().filter(is_data) {
            let line = Self::line(record, &columns, model, &values);
            // Files joined end to end repeat their header.
            if line.is_ok() || record.cells != header.cells {
                let place =
                    |reason: String| format!("line {}: {}", record.line, text::printable(&reason));
                table.lines.push(line.map_err(place)?);
            }
        }
        Ok(table)
    }

    fn with_header(
        header: &Record,
        columns: &[Option<usize>],
        model: &Model,
    ) -> Result<Self, String> {
        let mut table = Self {
            other_columns: Vec::new(),
            lines: Vec::new(),
            has_column: vec![false; model.factors.len()],
        };
        for (heading, column) in header.cells.iter().zip(columns) {
            match *column {
                None => table.other_columns.push(heading.clone()),
                Some(factor) if table.has_column[factor] => {
                    let line = header.line;
                    return Err(format!(
                        "line {line}: two columns are named `{heading}`; keep one"
                    ));
                }
                Some(factor) => table.has_column[factor] = true,
            }
        }
        let absent = model.factors.iter().zip(&table.has_column).filter(|(_, has)| !**has);
        let absent: Vec<&str> = absent.map(|(factor, _)| factor.name.as_str()).collect();
        for heading in &table.other_columns {
            if let Some(name) = text::near(heading, absent.iter().copied()) {
                return Err(format!(
                    "line {}: the column `{heading}` names no factor, and `{name}` has no column; \
                     rename or remove it",
                    header.line
                ));
            }
        }
        Ok(table)
    }

    fn line(
        record: &Record,
        columns: &[Option<usize>],
        model: &Model,
        values: &[Labels],
    ) -> Result<Line, String> {
        if record.is_unclosed {
            return Err("a quotation mark is opened and never closed".into());
        }
        if record.cells.iter().skip(columns.len()).any(|cell| !cell.is_empty()) {
            return Err(format!(
                "it has {} cells and the header {}; quote a value that holds the separator",
                record.cells.len(),
                columns.len()
            ));
        }
        let mut line = Line { number: record.line, values: Vec::new(), other_cells: Vec::new() };
        for (index, column) in columns.iter().enumerate() {
            let cell = record.cells.get(index).map_or("", String::as_str);
            let Some(factor) = *column else {
                line.other_cells.push(cell.to_owned());
                continue;
            };
            let (name, labels) = (&model.factors[factor].name, &model.factors[factor].values);
            match values[factor].find(cell) {
                Ok(value) => line.values.push(Choice { factor, value: value as _ }),
                Err(_) if cell.is_empty() => {}
                Err(Some([a, b])) => {
                    let (a, b) = (&labels[a], &labels[b]);
                    return Err(format!("`{cell}` could be `{a}` or `{b}` of `{name}`; write one"));
                }
                Err(None) => {
                    let hint = text::hint(cell, "values", labels.iter().map(String::as_str));
                    return Err(format!("`{cell}` is not a value of `{name}`; {hint}"));
                }
            }
        }
        line.values.sort_unstable();
        Ok(line)
    }

    /// The lines as rows, if each gives every factor a value.
    pub fn whole_rows(&self, model: &Model) -> Result<Vec<Row>, String> {
        if let Some(factor) = self.has_column.iter().position(|has| !has) {
            return Err(format!("no column is named `{}`; add one", model.factors[factor].name));
        }
        let row = |line: &Line| {
            let is_empty = |f: &usize| line.values.get(*f).is_none_or(|choice| choice.factor != *f);
            match (0..model.factors.len()).find(is_empty).map(|f| &model.factors[f].name) {
                Some(name) => {
                    Err(format!("line {}: `{name}` has no value; fill it in", line.number))
                }
                None => Ok(line.values.iter().map(|choice| choice.value).collect()),
            }
        };
        self.lines.iter().map(row).collect()
    }
}

/// The header is looked for among this many lines.
const MAX_TITLE_LINES: usize = 30;
