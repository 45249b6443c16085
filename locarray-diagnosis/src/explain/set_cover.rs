//! Finds the smallest sets of candidates that between them are in every row of a group.

use crate::candidates;
use crate::evidence::Evidence;
use crate::row_set::RowSet;
use locarray_runtime::model::Interaction;
use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

/// The most causes looked for behind one group. Each one more multiplies the search, and with four
/// or more nearly any rows can be fitted by chance.
const MAX_CAUSES: usize = 3;

/// The search ends after finding this many explanations. Two already make a group ambiguous; the
/// rest are there so that the few that are reported are among the simplest.
const MAX_EXPLANATIONS: usize = 100;

/// The search ends after trying this many candidates, which keeps a first verdict well under a
/// second. The group is then reported as having more explanations.
const MAX_STEPS: usize = 300_000;

/// Causes that together account for every row of a group.
pub(super) type Explanation = Vec<Interaction>;

pub(super) struct Explanations {
    /// All have the same number of causes.
    pub(super) found: Vec<Explanation>,
    /// Whether the search reached a limit, so that there may be more.
    pub(super) is_partial: bool,
}

/// The explanations of `group` with the fewest causes, each within the strength and in no row of
/// `cleared`.
pub(super) fn smallest_explanations(
    evidence: &Evidence,
    group: &RowSet,
    cleared: &RowSet,
) -> Explanations {
    let mut search = Search {
        evidence,
        group,
        cleared,
        candidates_by_row: HashMap::new(),
        chosen: Vec::new(),
        steps: 0,
        found: BTreeSet::new(),
        is_partial: false,
    };

    for cause in search.candidates_common_to(group) {
        search.found.insert(vec![cause]);
    }
    for cause_count in 2..=MAX_CAUSES {
        if search.found.is_empty() {
            search.extend(group, cause_count);
        }
    }

    Explanations {
        found: search.found.into_iter().collect(),
        is_partial: search.is_partial,
    }
}

struct Candidate {
    interaction: Interaction,
    /// The rows of the group that hold it.
    rows: RowSet,
}

struct Search<'a> {
    evidence: &'a Evidence<'a>,
    group: &'a RowSet,
    cleared: &'a RowSet,
    /// Remembers the answers of [`Search::candidates_in`].
    candidates_by_row: HashMap<usize, Rc<[Candidate]>>,
    /// The causes of the explanation being built.
    chosen: Explanation,
    steps: usize,
    found: BTreeSet<Explanation>,
    is_partial: bool,
}

impl Search<'_> {
    /// Adds `causes_left` causes to `chosen`, in every way that explains the `uncovered` rows.
    fn extend(&mut self, uncovered: &RowSet, causes_left: usize) {
        let Some(row) = uncovered.first() else {
            let mut explanation = self.chosen.clone();
            explanation.sort_unstable();
            self.found.insert(explanation);
            return;
        };

        // Some cause must be in `row`, and the last cause must be in all the rows that are left.
        let rows_needed = if causes_left == 1 { uncovered.len() } else { 1 };
        for candidate in self.candidates_in(row).iter() {
            self.steps += 1;
            if self.steps > MAX_STEPS || self.found.len() >= MAX_EXPLANATIONS {
                self.is_partial = true;
                return;
            }
            if candidate.rows.len() < rows_needed {
                // The later candidates are in no more rows than this one.
                return;
            }

            if candidate.rows.count_common(uncovered) >= rows_needed {
                self.chosen.push(candidate.interaction.clone());
                self.extend(&uncovered.difference(&candidate.rows), causes_left - 1);
                self.chosen.pop();
            }
        }
    }

    /// The candidates in `row`. Those in the most rows of the group come first.
    fn candidates_in(&mut self, row: usize) -> Rc<[Candidate]> {
        if let Some(known) = self.candidates_by_row.get(&row) {
            return Rc::clone(known);
        }

        let mut candidates = Vec::new();
        for interaction in self.candidates_common_to(&RowSet::single(row)) {
            let rows = self.evidence.index.holding(&interaction, self.group);
            candidates.push(Candidate { interaction, rows });
        }
        candidates.sort_by_key(|candidate| Reverse(candidate.rows.len()));

        let candidates: Rc<[Candidate]> = candidates.into();
        self.candidates_by_row.insert(row, Rc::clone(&candidates));
        candidates
    }

    fn candidates_common_to(&mut self, rows: &RowSet) -> Vec<Interaction> {
        let strength = self.evidence.strength;
        let candidates = candidates::common_to(self.evidence, rows, self.cleared, strength);
        self.is_partial |= candidates.is_partial;
        candidates.found
    }
}
