//! Reads tables of rows, matched against a model.

use crate::files;
use crate::terminal::output;
use anyhow::Result;
use locarray_runtime::model::{Interaction, Model, Row, choices};
use locarray_runtime::table::Table;
use std::path::{Path, PathBuf};

pub fn read_table(path: &Path, model: &Model) -> Result<Table> {
    Table::parse(&files::read_text(path)?, model).map_err(|reason| files::error_in(path, reason))
}

/// Whole or partial rows that an array must start with.
#[derive(Default)]
pub struct IncludedRows {
    pub rows: Vec<Interaction>,
    /// The file and the line of each row, where those are known.
    origins: Vec<(PathBuf, usize)>,
}

impl IncludedRows {
    /// Whole rows that come from no file.
    pub fn whole(rows: &[Row]) -> Self {
        Self {
            rows: rows.iter().map(|row| choices(row)).collect(),
            origins: Vec::new(),
        }
    }

    /// The rows of the table at `path`; none if no table is given.
    pub fn read(path: Option<&Path>, model: &Model) -> Result<Self> {
        let Some(path) = path else {
            return Ok(Self::default());
        };
        let table = read_table(path, model)?;
        for column in table
            .other_columns
            .iter()
            .filter(|column| !column.is_empty())
        {
            let message = format!("the column `{column}` names no factor, and is ignored");
            output::warning(files::error_in(path, message));
        }

        let mut included = Self::default();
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
    }

    /// The file and the line of the row at `position`.
    pub(super) fn origin(&self, position: usize) -> Option<&(PathBuf, usize)> {
        self.origins.get(position)
    }
}
