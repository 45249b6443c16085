//! What it takes to confirm a hypothesis, and the next row that would bring that nearer.

use super::cover::{self, Builder};
use super::evidence::Evidence;
use super::row_set::RowSet;
use crate::model::{Choice, Interaction, Row, Value};
use crate::random::Random;

/// Failing runs made after a hypothesis was formed, without which it could be a fit by chance: a
/// test that fails at random one time in five passes this once in 625.
const FRESH_RUNS: usize = 4;
/// The same, where the array singled it out with at least [`STRONG_FIT`] failing rows.
const FRESH_RUNS_IF_STRONG: usize = 2;
const STRONG_FIT: usize = 6;
/// The same, once any row has proved flaky.
const FRESH_RUNS_IF_FLAKY: usize = 12;

/// A minimal interaction that no row has passed with.
pub(super) struct Hypothesis {
    pub(super) interaction: Interaction,
    /// The kinds of failure that it accounts for.
    pub(super) kinds: Vec<String>,
    /// Whether the array singled it out. If not, overlapping causes may be passing for it.
    pub(super) stands_alone: bool,
    /// How many runs there had been when it was formed.
    pub(super) since: usize,
    /// Whether it needs no more rows, for as long as the other hypotheses stay as they are.
    pub(super) is_settled: bool,
}

impl Hypothesis {
    pub(super) fn new(interaction: Interaction, stands_alone: bool, evidence: &Evidence) -> Self {
        let since = evidence.runs.len();
        Self { interaction, kinds: Vec::new(), stands_alone, since, is_settled: false }
    }

    /// The failing rows that hold it and none of `others`, which would have failed them anyway.
    pub(super) fn witnesses(&self, evidence: &Evidence, others: &[Interaction]) -> RowSet {
        evidence.clear_of(others, &evidence.holding(&self.interaction, &evidence.failed()))
    }

    /// The rows of the runs since it was formed that bear it out, repeats included.
    pub(super) fn fresh_runs(&self, evidence: &Evidence) -> Vec<usize> {
        let fails_with_it = |&row: &usize| {
            evidence.outcomes[row].failure().is_some()
                && crate::model::holds(&evidence.rows[row], &self.interaction)
        };
        evidence.runs[self.since..].iter().copied().filter(fails_with_it).collect()
    }

    /// Whether, for each of its values, a row with all the others has passed every time.
    pub(super) fn is_minimal(&self, evidence: &Evidence) -> bool {
        evidence.needs_each_value(&self.interaction, &evidence.passed())
    }

    /// A row that must fail before this is confirmed, if one is left.
    pub(super) fn next_row(
        &self,
        evidence: &Evidence,
        builder: &mut Builder,
        others: &[Interaction],
        random: &mut Random,
    ) -> Option<Row> {
        let held = &self.interaction;
        let witnesses = self.witnesses(evidence, others);
        let values = evidence.other_values(held);
        let mut wanted =
            cover::missing(evidence, &values, &witnesses, if self.stands_alone { 1 } else { 2 });
        if self.stands_alone {
            wanted.extend(never_absent_together(evidence, &values, &witnesses));
        }
        // Among the values of a passing row, nothing else is likely to make it fail.
        let cleared: Vec<usize> = evidence.cleared().iter().collect();
        let base = &evidence.rows[random.pick(&cleared)];
        builder.covering(held, &mut wanted, base, random).or_else(|| {
            let in_array = witnesses.iter().filter(|&row| row < evidence.array_rows).count();
            let needed = match evidence.flaky().is_empty() {
                false => FRESH_RUNS_IF_FLAKY,
                true if self.stands_alone && in_array >= STRONG_FIT => FRESH_RUNS_IF_STRONG,
                true => FRESH_RUNS,
            };
            (self.fresh_runs(evidence).len() < needed).then(|| builder.near(held, base, 0))?
        })
    }
}

/// If every witness has one of two values, two larger causes would explain them as well. For each
/// such two, this gives a pair of values that has neither.
fn never_absent_together(
    evidence: &Evidence,
    values: &[Choice],
    witnesses: &RowSet,
) -> Vec<Interaction> {
    let other = |choice: Choice| {
        let next = (usize::from(choice.value) + 1) % evidence.levels[choice.factor];
        Choice { value: next as Value, ..choice }
    };
    let mut wanted = Vec::new();
    for (index, &first) in values.iter().enumerate() {
        let rest = witnesses.without(evidence.having(first));
        let count = rest.len();
        let seconds = values[index + 1..].iter().filter(|second| second.factor != first.factor);
        let everywhere = seconds.filter(|&&second| rest.shared(evidence.having(second)) == count);
        wanted.extend(everywhere.map(|&second| vec![other(first), other(second)]));
    }
    wanted
}
