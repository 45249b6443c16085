//! The interactions that could be a cause: those in failing rows and in no row that passed.

use crate::evidence::Evidence;
use crate::limits::{MAX_KEPT, MAX_STEPS};
use crate::row_set::RowSet;
use locarray_runtime::model::{Choice, Interaction, choices};

pub(crate) struct Candidates {
    /// Smallest first. Each is minimal: without any one of its values, a cleared row holds it.
    pub(crate) found: Vec<Interaction>,
    /// Whether the search reached a limit, so that there may be more.
    pub(crate) is_partial: bool,
}

/// The candidates of at most `max_size` values that are in all of `rows` and in none of `cleared`.
pub(crate) fn common_to(
    evidence: &Evidence,
    rows: &RowSet,
    cleared: &RowSet,
    max_size: usize,
) -> Candidates {
    let first = rows.first().expect("candidates are sought in some row");
    let mut common_values = choices(&evidence.rows[first]);
    common_values.retain(|&choice| rows.is_subset(evidence.index.rows_with(choice)));

    let mut search = Search {
        evidence,
        cleared,
        chosen: Vec::new(),
        steps: 0,
        found: Vec::new(),
    };
    for size in 1..=max_size {
        search.extend(cleared, &common_values, size);
    }
    Candidates {
        is_partial: search.is_at_limit(),
        found: search.found,
    }
}

struct Search<'a> {
    evidence: &'a Evidence<'a>,
    cleared: &'a RowSet,
    /// The values of the candidate being built.
    chosen: Interaction,
    steps: usize,
    found: Vec<Interaction>,
}

impl Search<'_> {
    fn is_at_limit(&self) -> bool {
        self.steps > MAX_STEPS || self.found.len() >= MAX_KEPT
    }

    /// Adds `values_left` of the `available` values to `chosen`, in every way that gives a
    /// candidate. `holders` are the cleared rows that hold `chosen`.
    fn extend(&mut self, holders: &RowSet, available: &[Choice], values_left: usize) {
        // If no cleared row holds `chosen`, nothing longer is minimal.
        let Some(holder) = holders.first() else {
            return;
        };

        // A candidate must have a value that this cleared row lacks, so only those are tried.
        let holder = &self.evidence.rows[holder];
        let (mut available, lacked): (Vec<Choice>, Vec<Choice>) = available
            .iter()
            .partition(|choice| holder[choice.factor] == choice.value);

        for choice in lacked {
            self.steps += 1;
            if self.is_at_limit() {
                return;
            }

            let rows_with_choice = self.evidence.index.rows_with(choice);
            self.chosen.push(choice);
            if values_left > 1 {
                let holders = holders.intersection(rows_with_choice);
                self.extend(&holders, &available, values_left - 1);
            } else if holders.is_disjoint(rows_with_choice) {
                self.keep_if_minimal();
            }
            self.chosen.pop();

            // A lacked value may join only the later ones, so that each set is reached once.
            available.push(choice);
        }
    }

    fn keep_if_minimal(&mut self) {
        let needs_each_value = (0..self.chosen.len()).all(|index| {
            let rest = [&self.chosen[..index], &self.chosen[index + 1..]].concat();
            !self.evidence.index.holding(&rest, self.cleared).is_empty()
        });
        if needs_each_value {
            let mut candidate = self.chosen.clone();
            candidate.sort_unstable();
            self.found.push(candidate);
        }
    }
}
