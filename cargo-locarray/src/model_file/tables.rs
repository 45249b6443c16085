//! Reads tables of rows, matched against a model.

use super::contents::UnknownValues;
use crate::files;
use crate::terminal::output;
use anyhow::Result;
use locarray_runtime::array::Solver;
use locarray_runtime::model::{Interaction, Model, Row, choices};
use locarray_runtime::table::Table;
use std::path::{Path, PathBuf};

pub(super) const SKIP_HINT: &str = "to drop what no longer fits the model, give --skip-invalid";

/// More warnings about one table would bury the rest.
const MAX_WARNINGS: usize = 10;

pub fn read_table(path: &Path, model: &Model) -> Result<Table> {
    Table::parse(&files::read_text(path)?, model).map_err(|reason| files::error_in(path, reason))
}

/// Whole or partial rows that an array must start with.
#[derive(Default)]
pub struct IncludedRows {
    pub rows: Vec<Interaction>,
    /// The file and the line of each row, where those are known.
    origins: Vec<(PathBuf, usize)>,
    pub(super) unknown_values: UnknownValues,
}

impl IncludedRows {
    /// Whole rows that come from no file.
    pub fn whole(rows: &[Row]) -> Self {
        Self {
            rows: rows.iter().map(|row| choices(row)).collect(),
            ..Self::default()
        }
    }

    /// The rows of the table at `path`; none if no table is given.
    pub(super) fn read(path: Option<&Path>, model: &Model) -> Result<Self> {
        let Some(path) = path else {
            return Ok(Self::default());
        };
        let table = Table::parse_leniently(&files::read_text(path)?, model)
            .map_err(|reason| files::error_in(path, reason))?;
        for column in table
            .other_columns
            .iter()
            .filter(|column| !column.is_empty())
        {
            let message = format!("the column `{column}` names no factor, and is ignored");
            output::warning(files::error_in(path, message));
        }

        let mut included = Self::default();
        let in_file = |reason| files::error_in(path, reason).to_string();
        for unknown in table.unknown_values {
            let fault = in_file(unknown.fault(model));
            included
                .unknown_values
                .add(fault, || in_file(unknown.error(model)));
        }
        for line in table.lines {
            included.push(line.values, path, line.number);
        }
        Ok(included)
    }

    /// Those of the rows that give every factor a value.
    pub(super) fn whole_rows(&self, model: &Model) -> Vec<Row> {
        let whole = self
            .rows
            .iter()
            .filter(|row| row.len() == model.factors.len());
        whole
            .map(|row| row.iter().map(|choice| choice.value).collect())
            .collect()
    }

    pub(super) fn push(&mut self, row: Interaction, path: &Path, line: usize) {
        self.rows.push(row);
        self.origins.push((path.to_owned(), line));
    }

    pub(super) fn append(&mut self, later: &Self) {
        self.rows.extend_from_slice(&later.rows);
        self.origins.extend_from_slice(&later.origins);
        self.unknown_values.append(&later.unknown_values);
    }

    /// Drops the rows that break a constraint, and warns of those and of the unknown values.
    pub(super) fn skip_invalid(&mut self, model: &Model) -> Result<()> {
        let all = std::mem::take(self);
        let mut warnings = Vec::new();
        for fault in all.unknown_values.faults {
            warnings.push(format!("{fault}; the search chooses another"));
        }

        let mut solver = Solver::new(&model.levels(), model.formulas());
        for (row, (path, line)) in all.rows.into_iter().zip(all.origins) {
            if solver.possible(&row) {
                self.push(row, &path, line);
            } else {
                let reason =
                    format!("line {line}: no valid row has these values, so they are dropped");
                warnings.push(files::error_in(&path, reason).to_string());
            }
        }
        solver.decided()?;

        warnings.iter().take(MAX_WARNINGS).for_each(output::warning);
        if let more @ 1.. = warnings.len().saturating_sub(MAX_WARNINGS) {
            output::warning(format!("and {more} more values or rows that no longer fit"));
        }
        Ok(())
    }

    /// The file and the line of the row at `position`.
    pub(super) fn origin(&self, position: usize) -> Option<&(PathBuf, usize)> {
        self.origins.get(position)
    }
}
