//! For each value of each factor, the rows that have it.

use crate::condition::{Condition, Term};
use crate::row_set::RowSet;
use locarray_runtime::model::{Choice, Value};

pub(crate) struct ValueIndex(Vec<Vec<RowSet>>);

impl ValueIndex {
    pub(crate) fn new(levels: &[usize]) -> Self {
        Self(
            levels
                .iter()
                .map(|&level| vec![RowSet::default(); level])
                .collect(),
        )
    }

    pub(crate) fn insert(&mut self, row: usize, values: &[Value]) {
        for (factor, &value) in values.iter().enumerate() {
            self.0[factor][usize::from(value)].insert(row);
        }
    }

    pub(crate) fn remove(&mut self, rows: &RowSet) {
        for rows_with_value in self.0.iter_mut().flatten() {
            rows_with_value.subtract(rows);
        }
    }

    pub(crate) fn rows_with(&self, choice: Choice) -> &RowSet {
        &self.0[choice.factor][usize::from(choice.value)]
    }

    /// The rows of `among` that hold `interaction`.
    pub(crate) fn holding(&self, interaction: &[Choice], among: &RowSet) -> RowSet {
        let mut rows = among.clone();
        for &choice in interaction {
            rows.intersect(self.rows_with(choice));
        }
        rows
    }

    /// The rows of `among` that meet `condition`.
    pub(crate) fn meeting(&self, condition: &Condition, among: &RowSet) -> RowSet {
        let mut rows = among.clone();
        for term in condition.terms() {
            let mut allowed = RowSet::default();
            for &value in &term.values {
                allowed.unite(&self.0[term.factor][usize::from(value)]);
            }
            rows.intersect(&allowed);
        }
        rows
    }

    /// Whether each of `rows` meets `condition`.
    pub(crate) fn all_meet(&self, condition: &Condition, rows: &RowSet) -> bool {
        rows.is_subset(&self.meeting(condition, rows))
    }

    /// The rows of `among` that meet none of `conditions`.
    pub(crate) fn meeting_none<'c>(
        &self,
        conditions: impl IntoIterator<Item = &'c Condition>,
        among: &RowSet,
    ) -> RowSet {
        let mut rows = among.clone();
        for condition in conditions {
            rows.subtract(&self.meeting(condition, &rows));
        }
        rows
    }

    /// The narrowest condition that all of `rows` meet. There must be some.
    pub(crate) fn hull(&self, rows: &RowSet) -> Condition {
        let mut terms = Vec::new();
        for (factor, rows_by_value) in self.0.iter().enumerate() {
            let values: Vec<Value> = (0..rows_by_value.len() as Value)
                .filter(|&value| !rows.is_disjoint(&rows_by_value[usize::from(value)]))
                .collect();
            if values.len() < rows_by_value.len() {
                terms.push(Term { factor, values });
            }
        }
        terms.into_iter().collect()
    }
}
