//! Lists the interactions that a set of rows does not cover.

use crate::evidence::Evidence;
use crate::row_set::RowSet;
use locarray_runtime::model::{Choice, Interaction};

/// The list is cut short at about this length, to bound the time taken to build one row. What is
/// left out is listed once the earlier ones are covered.
const MAX_LISTED: usize = 100_000;

/// The interactions of up to `max_size` of `values` that are in none of `rows`.
/// An uncovered interaction is not extended: it stands for the longer ones.
pub(super) fn uncovered(
    evidence: &Evidence,
    values: &[Choice],
    rows: &RowSet,
    max_size: usize,
) -> Vec<Interaction> {
    let mut search = Search {
        evidence,
        max_size,
        chosen: Vec::new(),
        found: Vec::new(),
    };
    search.extend(values, rows);
    search.found
}

struct Search<'a> {
    evidence: &'a Evidence<'a>,
    max_size: usize,
    /// The values of the interaction being built.
    chosen: Interaction,
    found: Vec<Interaction>,
}

impl Search<'_> {
    /// Adds each of `values` to `chosen` in turn. `holders` are the rows that hold `chosen`.
    fn extend(&mut self, values: &[Choice], holders: &RowSet) {
        let last_factor = self.chosen.last().map(|choice| choice.factor);
        for (index, &choice) in values.iter().enumerate() {
            if Some(choice.factor) == last_factor {
                continue;
            }

            let rows_with_choice = self.evidence.rows_with(choice);
            self.chosen.push(choice);
            if holders.is_disjoint(rows_with_choice) {
                self.found.push(self.chosen.clone());
            } else if self.chosen.len() < self.max_size && self.found.len() < MAX_LISTED {
                let holders = holders.intersection(rows_with_choice);
                self.extend(&values[index + 1..], &holders);
            }
            self.chosen.pop();
        }
    }
}
