//! Goes through every interaction of one scope, with the set of rows that hold it.

use crate::model::{Choice, Group, Interaction, Row, Value};

/// Is given an interaction and its set of rows, one bit a row.
type Visitor<'a> = dyn FnMut(&[Choice], &[u64]) + 'a;

/// A factor with more than one value.
struct Column {
    factor: usize,
    /// For each value, the rows that have it.
    rows_by_value: Vec<Vec<u64>>,
}

pub(super) struct RowSets {
    columns: Vec<Column>,
    all_rows: Vec<u64>,
    /// At most the number of columns.
    strength: usize,
}

impl RowSets {
    pub(super) fn new(levels: &[usize], rows: &[Row], scope: &Group) -> Self {
        let no_rows = vec![0; rows.len().div_ceil(64)];
        let mut columns = Vec::new();
        for &factor in &scope.factors {
            columns.push(Column {
                factor,
                rows_by_value: vec![no_rows.clone(); levels[factor]],
            });
        }

        let mut all_rows = no_rows;
        for (position, row) in rows.iter().enumerate() {
            let word = position / 64;
            let bit = 1 << (position % 64);
            all_rows[word] |= bit;
            for column in &mut columns {
                let value = usize::from(row[column.factor]);
                column.rows_by_value[value][word] |= bit;
            }
        }

        Self {
            strength: scope.strength,
            columns,
            all_rows,
        }
    }

    pub(super) fn for_each(&self, visit: &mut Visitor) {
        self.extend(&mut Vec::new(), &self.all_rows, 0, visit);
    }

    /// Visits each interaction that adds values from `first_column` on to `chosen`, which `rows`
    /// hold.
    fn extend(
        &self,
        chosen: &mut Interaction,
        rows: &[u64],
        first_column: usize,
        visit: &mut Visitor,
    ) {
        let missing = self.strength - chosen.len();
        if missing == 0 {
            visit(chosen, rows);
            return;
        }

        let mut common_rows = rows.to_vec().into_boxed_slice();
        let last_column = self.columns.len() - missing;
        for position in first_column..=last_column {
            let column = &self.columns[position];
            for (value, value_rows) in column.rows_by_value.iter().enumerate() {
                let value_rows = value_rows.as_slice();
                for word in 0..rows.len() {
                    common_rows[word] = rows[word] & value_rows[word];
                }

                chosen.push(Choice {
                    factor: column.factor,
                    value: value as Value,
                });
                self.extend(chosen, &common_rows, position + 1, visit);
                chosen.pop();
            }
        }
    }
}
