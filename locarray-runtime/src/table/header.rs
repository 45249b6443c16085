//! Finds a table's header and separator, and the factor that each column is for.

use super::labels::Labels;
use super::records::{self, Quotes, Record, SEPARATORS};
use crate::model::Model;
use crate::text;

/// The header is looked for among this many records. That leaves room for any title above it, and
/// spares a long table from being matched against the factors' names.
const MAX_HEADER_POSITION: usize = 30;

pub(super) struct Header {
    pub(super) record: Record,
    /// For each column, the factor that its heading names.
    pub(super) column_factors: Vec<Option<usize>>,
    /// The headings that name no factor.
    pub(super) other_columns: Vec<String>,
    /// For each factor, whether a heading names it.
    pub(super) has_column: Vec<bool>,
}

impl Header {
    /// The header of `text`, and the records below it.
    pub(super) fn find(
        text: &str,
        model: &Model,
        quotes: Quotes,
    ) -> Result<(Self, Vec<Record>), String> {
        let names = Labels::of_factors(model);
        let Some(mut records) = records_from_header(text, &names, quotes) else {
            let factor_names = model.factors.iter().map(|factor| factor.name.as_str());
            let hint = text::hint("", "factors", factor_names);
            return Err(format!(
                "no line names a factor: the file needs a header, and {hint}"
            ));
        };

        let header = Self::new(records.remove(0), &names, model)?;
        header.check_for_misspellings(model)?;
        Ok((header, records))
    }

    fn new(record: Record, names: &Labels, model: &Model) -> Result<Self, String> {
        let mut column_factors = Vec::new();
        let mut other_columns = Vec::new();
        let mut has_column = vec![false; model.factors.len()];
        for heading in &record.cells {
            let factor = names.find(heading).ok();
            column_factors.push(factor);
            match factor {
                None => other_columns.push(heading.clone()),
                Some(factor) if has_column[factor] => {
                    return Err(format!(
                        "line {}: two columns are named `{heading}`; keep one",
                        record.line
                    ));
                }
                Some(factor) => has_column[factor] = true,
            }
        }

        Ok(Self {
            record,
            column_factors,
            other_columns,
            has_column,
        })
    }

    /// Refuses a heading that is nearly the name of a factor without a column. Skipping it as an
    /// extra column would lose its values in silence.
    fn check_for_misspellings(&self, model: &Model) -> Result<(), String> {
        let mut missing_names = Vec::new();
        for (factor, &has_column) in model.factors.iter().zip(&self.has_column) {
            if !has_column {
                missing_names.push(factor.name.as_str());
            }
        }

        for heading in &self.other_columns {
            if let Some(name) = text::near(heading, missing_names.iter().copied()) {
                return Err(format!(
                    "line {}: the column `{heading}` names no factor, and `{name}` has no column; \
                     rename or remove it",
                    self.record.line
                ));
            }
        }
        Ok(())
    }
}

/// The records from the header on. The header is the first record that names the most factors, with
/// whichever separator makes it do so.
fn records_from_header(text: &str, names: &Labels, quotes: Quotes) -> Option<Vec<Record>> {
    let mut best_records = None;
    let mut most_names = 0;
    let separators: &[char] = match quotes {
        Quotes::Enclose => &SEPARATORS,
        Quotes::AreText => &['\t'],
    };
    for &separator in separators {
        let mut records = records::split(text, separator, quotes);

        let mut better_header = None;
        for (position, record) in records.iter().take(MAX_HEADER_POSITION).enumerate() {
            let cells = record.cells.iter();
            let name_count = cells.filter(|cell| names.find(cell).is_ok()).count();
            if name_count > most_names {
                most_names = name_count;
                better_header = Some(position);
            }
        }
        if let Some(position) = better_header {
            best_records = Some(records.split_off(position));
        }
    }
    best_records
}
