//! The interactions that could be a cause: those in a failing row and in no row that passed.

use super::evidence::Evidence;
use super::row_set::RowSet;
use crate::model::{Choice, Interaction};

/// A search ends after looking at this many interactions, or finding this many candidates.
const MAX_STEPS: usize = 2_000_000;
const MAX_FOUND: usize = 5_000;

pub(super) struct Candidates {
    /// Minimal ones only, smallest first: each loses its standing with any of its values.
    pub(super) found: Vec<Interaction>,
    /// Whether the search ended early.
    pub(super) is_partial: bool,
}

/// The candidates of at most `size` values that all of `rows` hold and none of `cleared`.
pub(super) fn common_to(
    evidence: &Evidence,
    rows: &RowSet,
    cleared: &RowSet,
    size: usize,
) -> Candidates {
    let first = rows.first().map_or(&[][..], |row| &evidence.rows[row]);
    let mut open = crate::model::choices(first);
    open.retain(|&choice| evidence.having(choice).shared(rows) == rows.len());
    let mut search = Search { evidence, cleared, steps: 0, found: Vec::new() };
    for size in 1..=size {
        search.extend(&mut Vec::new(), cleared, &open, size);
    }
    Candidates { is_partial: search.is_spent(), found: search.found }
}

struct Search<'a> {
    evidence: &'a Evidence<'a>,
    cleared: &'a RowSet,
    steps: usize,
    found: Vec<Interaction>,
}

impl Search<'_> {
    fn is_spent(&self) -> bool {
        self.steps > MAX_STEPS || self.found.len() >= MAX_FOUND
    }

    /// `left` are the cleared rows that hold `chosen`. A candidate must have a value that the first
    /// of them lacks, so only those are tried, and each at most once.
    fn extend(&mut self, chosen: &mut Interaction, left: &RowSet, open: &[Choice], missing: usize) {
        let Some(row) = left.first().map(|row| &self.evidence.rows[row]) else { return };
        let (mut open, lacked): (Vec<Choice>, Vec<Choice>) =
            open.iter().partition(|choice| row[choice.factor] == choice.value);
        for choice in lacked {
            self.steps += 1;
            if self.is_spent() {
                return;
            }
            let having = self.evidence.having(choice);
            chosen.push(choice);
            if missing > 1 {
                self.extend(chosen, &left.and(having), &open, missing - 1);
            } else if left.shared(having) == 0
                && self.evidence.needs_each_value(chosen, self.cleared)
            {
                let mut candidate = chosen.clone();
                candidate.sort_unstable();
                self.found.push(candidate);
            }
            chosen.pop();
            open.push(choice);
        }
    }
}
