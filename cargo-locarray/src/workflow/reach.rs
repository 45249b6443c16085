//! Counts how much of the matrix all the runs have reached.

use super::all_runs::AllRuns;
use crate::matrix::Partition;
use crate::report::{ExploreReach, Reach, RowCounts, SweepReach};
use crate::results::RowRun;
use locarray_diagnosis::{covered_strength, is_exhaustive};
use locarray_runtime::outcome::Outcome;

impl AllRuns<'_> {
    pub(super) fn into_reach(self) -> Reach {
        let notes = &self.notes;
        let has_swept = notes.was_asked || (!self.swept.is_empty() && notes.is_complete);
        let mut explored = ExploreReach {
            rows: self.explored.len(),
            not_run_again: self.only_explored().count(),
            ..ExploreReach::default()
        };
        let array = self.array();
        let mut known = self.swept;
        for (row, outcome) in self.rows.iter().zip(self.first_outcomes) {
            known.add(row, outcome.clone());
        }
        for (row, outcome) in self.explored.iter() {
            if *outcome != Outcome::Passed || !known.contains(row) {
                known.add(row, outcome.clone());
            }
        }
        let rows_before_confirming = known.len();
        for RowRun { row, outcome } in notes.confirming.iter().flatten() {
            known.add(row, outcome.clone().into());
        }
        let has_failed = |row| {
            known
                .outcome_of(row)
                .is_some_and(|outcome| outcome.failure().is_some())
        };
        explored.failed = self
            .explored
            .iter()
            .filter(|(row, _)| has_failed(row))
            .count();
        let mut in_bulk = RowCounts::default();
        for (row, outcome) in known.iter().take(rows_before_confirming) {
            if !array.contains(row) {
                in_bulk.add(outcome);
            }
        }

        let has_whole_array = self.rows.iter().all(|row| known.contains(row));
        let of_sweep = if notes.partition().is_none() {
            notes.strength
        } else {
            0
        };
        let claimed = if has_whole_array {
            of_sweep.max(self.covering_strength)
        } else {
            0
        };
        let exhaustive = is_exhaustive(self.model, &known);
        let covered_strength = if exhaustive {
            self.model.factors.len()
        } else {
            covered_strength(self.model, &known, claimed)
        };

        let sweep = has_swept.then(|| SweepReach {
            is_cut_short: notes.was_asked && !notes.is_complete,
            partition: notes.partition().as_ref().map(Partition::to_string),
            missing_partitions: notes
                .missing_partitions
                .iter()
                .map(Partition::to_string)
                .collect(),
            failed_only_together: notes.failed_only_together,
            unfinished: notes.unfinished.clone(),
            left_file: notes.left_file.clone(),
        });
        Reach {
            rows: known.len(),
            failing_rows: known.failing(),
            flaky_rows: known.flaky(),
            covered_strength,
            exhaustive,
            sweep,
            in_bulk,
            is_timed_sample: notes.is_timed_sample,
            confirming_runs: notes.confirming.iter().flatten().count(),
            remembered_runs: self.remembered_runs,
            explored,
            rest: None,
        }
    }
}
