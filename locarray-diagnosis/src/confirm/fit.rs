//! The conditions that account for the failing rows, kept true to every outcome so far.

use super::effort::Effort;
use crate::condition::Condition;
use crate::evidence::Evidence;
use crate::growth::Growth;
use crate::row_set::RowSet;
use crate::rows::distance;
use locarray_runtime::random::Random;

/// A condition that no row has passed with.
pub(super) struct Suspect {
    pub(super) condition: Condition,
    /// How many further runs there had been when it was proposed. It was fitted to those, so they
    /// are no test of it.
    pub(super) runs_before: usize,
    /// Whether it has stood every row that could refute it.
    pub(super) has_stood: bool,
    /// Whether it must be challenged, for the first time or because the others have changed.
    is_open: bool,
}

impl Suspect {
    fn new(condition: Condition, evidence: &Evidence) -> Self {
        Self {
            condition,
            runs_before: evidence.runs.len(),
            has_stood: false,
            is_open: true,
        }
    }
}

#[derive(Default)]
pub(super) struct Fit {
    /// Oldest first.
    pub(super) suspects: Vec<Suspect>,
    /// How many runs the search for causes has taken.
    pub(super) runs: usize,
    /// How many runs have gone against the fit.
    surprises: usize,
    /// A failing row and a passing one that a refuted suspect could not tell apart.
    pub(super) gap: Option<(usize, usize)>,
}

impl Fit {
    /// The conditions that have stood, but for that of the suspect at `except`.
    pub(super) fn causes(&self, except: Option<usize>) -> Vec<Condition> {
        self.suspects
            .iter()
            .enumerate()
            .filter(|&(index, suspect)| suspect.has_stood && Some(index) != except)
            .map(|(_, suspect)| suspect.condition.clone())
            .collect()
    }

    /// The failing rows that meet no suspect.
    pub(super) fn unexplained(&self, evidence: &Evidence) -> RowSet {
        let conditions = self.suspects.iter().map(|suspect| &suspect.condition);
        evidence.index.meeting_none(conditions, &evidence.failed())
    }

    /// The failing rows that meet the suspect at `index`, and no other cause. A row that holds
    /// another would have failed anyway, and so shows nothing.
    pub(super) fn witnesses(&self, evidence: &Evidence, index: usize) -> RowSet {
        let rows = evidence
            .index
            .meeting(&self.suspects[index].condition, &evidence.failed());
        evidence
            .index
            .meeting_none(&self.causes(Some(index)), &rows)
    }

    /// How far the fit is to be doubted, in surprises. Only pairs of values, and the like up to the
    /// strength, start with none: the array vouches for nothing larger, and one value alone is the
    /// widest of claims and masks the most.
    pub(super) fn doubt(&self, evidence: &Evidence, effort: Effort) -> usize {
        let is_plain = self.suspects.iter().all(|Suspect { condition, .. }| {
            condition.terms().len() > 1 && condition.is_interaction_within(evidence.strength)
        });
        if is_plain {
            self.surprises
        } else {
            self.surprises.max(effort.repeats(0))
        }
    }

    /// The newest suspect is the likeliest to be refuted, so it goes first. But where chance has a
    /// part, that one may never be settled.
    pub(super) fn next_to_challenge(&self, evidence: &Evidence) -> Option<usize> {
        let mut open = (0..self.suspects.len()).filter(|&index| self.suspects[index].is_open);
        if evidence.has_flaky_row() {
            open.next()
        } else {
            open.next_back()
        }
    }

    /// Adds the best condition for the unexplained rows, and says whether there were any.
    pub(super) fn propose(&mut self, evidence: &Evidence, random: &mut Random) -> bool {
        let wanted = self.unexplained(evidence);
        if wanted.is_empty() {
            return false;
        }
        let growth = Growth::over(evidence, &wanted);
        let mut condition = growth.best(random);
        // Short guesses for some of the rows never run out where one long condition has them all.
        if !evidence.index.all_meet(&condition, &wanted) && !growth.is_beyond_chance(&condition) {
            condition = growth.holding_all(random).unwrap_or(condition);
        }
        self.suspects.push(Suspect::new(condition, evidence));
        true
    }

    /// Notes that no row is left that could refute the suspect at `index`.
    pub(super) fn accept(&mut self, evidence: &Evidence, index: usize) {
        if self.witnesses(evidence, index).is_empty() {
            // No valid row meets it without another cause.
            self.suspects.remove(index);
            return self.reopen_all();
        }
        if !self.suspects[index].has_stood {
            // The others may have counted rows that this one would have failed anyway.
            self.reopen_all();
            // A small interaction is likely to be a bug of its own, and so to account for much of
            // the trouble so far. Each such bug is followed up.
            if self.suspects[index]
                .condition
                .is_interaction_within(evidence.strength + 1)
            {
                self.runs = 0;
                self.surprises /= 2;
            }
        }
        self.suspects[index].has_stood = true;
        self.suspects[index].is_open = false;
    }

    /// Fits again after a run of `row`.
    pub(super) fn take_in(&mut self, evidence: &Evidence, row: usize, random: &mut Random) {
        self.runs += usize::from(self.runs > 0 || !self.suspects.is_empty());
        let has_failed = evidence.rows.outcome(row).failure().is_some();
        self.narrow_gap(evidence, row, has_failed);

        let values = &evidence.rows[row];
        let holder = self
            .suspects
            .iter()
            .position(|suspect| suspect.condition.holds(values));
        match holder {
            Some(refuted) if !has_failed => {
                let rows = evidence
                    .index
                    .meeting(&self.suspects[refuted].condition, &evidence.failed());
                let nearest = rows
                    .iter()
                    .min_by_key(|&other| distance(&evidence.rows[other], values));
                self.gap = nearest.map(|failing| (failing, row));
                // The others may have been spared rows that met it.
                if self.suspects[refuted].has_stood {
                    self.reopen_all();
                }
                self.surprises += 1;
                self.suspects
                    .retain(|suspect| !suspect.condition.holds(values));
            }
            None if has_failed && !self.suspects.is_empty() => {
                self.surprises += 1;
                self.widen(evidence, random);
            }
            _ => {}
        }
        // Once a row has come out both ways, every cause has more to show.
        if evidence.flaky().contains(row) {
            self.reopen_all();
        }
    }

    /// A row between the two of the gap takes the place of one. The guess that it was run for goes,
    /// since a better one may now be made.
    fn narrow_gap(&mut self, evidence: &Evidence, row: usize, has_failed: bool) {
        let Some((failing, passing)) = self.gap else {
            return;
        };
        let apart = |a: usize, b: usize| distance(&evidence.rows[a], &evidence.rows[b]);
        let width = apart(failing, passing);
        if apart(row, failing) < width && apart(row, passing) < width {
            self.gap = Some(if has_failed {
                (row, passing)
            } else {
                (failing, row)
            });
            self.suspects.retain(|suspect| suspect.has_stood);
        }
    }

    /// Gives a suspect the values that unexplained rows have failed with. It is then a new one.
    fn widen(&mut self, evidence: &Evidence, random: &mut Random) {
        let wanted = self.unexplained(evidence);
        let growth = Growth::over(evidence, &wanted);
        for index in (0..self.suspects.len()).rev() {
            let wider = growth.widen(self.suspects[index].condition.clone(), random);
            if wider != self.suspects[index].condition {
                self.suspects.remove(index);
                self.suspects.push(Suspect::new(wider, evidence));
                return;
            }
        }
    }

    fn reopen_all(&mut self) {
        for suspect in &mut self.suspects {
            suspect.is_open = true;
        }
    }
}
