//! Tests what every failure of one kind needs.
//!
//! If every failing row has `crlf = true`, failing rows are run again with `crlf = false`. One that
//! still fails refutes the claim, and leads to another cause.

use super::confirmer::Confirmer;
use super::row_builder::RowBuilder;
use crate::condition::Condition;
use crate::diagnosis::Stop;
use crate::evidence::Evidence;
use crate::outcomes::Kind;
use crate::row_set::RowSet;
use crate::runner::Purpose;
use locarray_runtime::model::{Choice, Row};
use locarray_runtime::outcome::FailureKind;

/// How many rows must pass that would meet a cause but for one value, before an intricate bug is
/// said never to strike with that value.
const NEAR_MISSES: usize = 4;

/// The same, where several causes between them have several values of a factor. The next cause
/// often has yet another.
const NEAR_MISSES_FOR_A_SET: usize = 10;

/// A bug with a long condition, or a set of values, often has others like it. While fewer than
/// [`RUNS_TO_SPARE`] runs have been made, probing goes on to this many near misses.
const NEAR_MISSES_IF_CHEAP: usize = 10;
const RUNS_TO_SPARE: usize = 72;

/// Without a cause, rows pass often even with the values that are needed. So many must pass without
/// one that chance would do it less often than this.
const SIGNIFICANCE: f64 = 0.005;

/// A claim that would take more passes than this for each value is not made.
const MAX_NEAR_MISSES: usize = 12;

/// With no cause and fewer failing rows than this, they share too many values to test.
const MIN_ROWS_WITHOUT_CAUSE: usize = 6;

/// The most probes in all, once runs are no longer to spare. A value that has had too few by then
/// is not claimed to be ruled out.
const MAX_PROBES: usize = 28;

/// How many failing rows are tried in search of a probe that has not run.
const ATTEMPTS: usize = 24;

/// What the failures of one kind seem to need.
struct Claim {
    kind: Kind,
    /// The rows that failed in this way.
    rows: RowSet,
    /// What all of them have, and all the hypotheses that account for them.
    needed: Condition,
    /// Those hypotheses, or else `needed` itself.
    regions: Vec<Condition>,
    /// How many near misses rule a value out.
    passes_needed: usize,
}

/// Runs a probe, and says whether there was one to run.
pub(super) fn advance(confirmer: &mut Confirmer) -> Result<bool, Stop> {
    for claim in claims(confirmer) {
        for choice in claim.values_to_probe(confirmer) {
            if let Some(values) = claim.probe(confirmer, choice) {
                let row = confirmer.run_row(&values, Purpose::Probe)?;
                confirmer.probes.push((claim.kind, choice, row));
                return Ok(true);
            }
            confirmer.probed_out.push((claim.kind, choice));
        }
    }
    Ok(false)
}

/// What each kind of failure has been shown to need.
pub(super) fn shown_needs(confirmer: &Confirmer) -> Vec<(FailureKind, Condition)> {
    let mut needs = Vec::new();
    for claim in claims(confirmer) {
        let mut needed = claim.needed.clone();
        for choice in claim.doubtful_values(confirmer) {
            needed = needed.without(choice.factor);
        }
        needs.push((
            confirmer.evidence.outcomes.named(claim.kind).clone(),
            needed,
        ));
    }
    needs
}

/// The claims that are worth testing, that of the commonest kind first.
fn claims(confirmer: &Confirmer) -> Vec<Claim> {
    let evidence = &confirmer.evidence;
    let mut groups = evidence.group_by_kind(&evidence.ever_failed());
    groups.sort_by_key(|rows| std::cmp::Reverse(rows.len()));
    let groups = groups.into_iter();
    groups
        .filter_map(|rows| Claim::of(confirmer, rows))
        .collect()
}

impl Claim {
    fn of(confirmer: &Confirmer, rows: RowSet) -> Option<Self> {
        let evidence = &confirmer.evidence;
        let kind = evidence.kind(rows.first()?);
        let mut needed = evidence.hull(&rows);
        let mut regions = Vec::new();
        for hypothesis in &confirmer.hypotheses {
            if hypothesis.kinds.contains(&kind) {
                needed.take_in(&hypothesis.condition, &evidence.levels);
                regions.push(hypothesis.condition.clone());
            }
        }

        let is_explained = evidence.meeting_none(&regions, &rows).is_empty();
        let is_small = |region: &Condition| region.is_interaction_within(evidence.strength);
        let is_simple = confirmer.options.are_runs_builds()
            || (!confirmer.is_intricate() && regions.iter().all(is_small));
        let passes_needed = if regions.is_empty() {
            regions.push(needed.clone());
            passes_beyond_chance(evidence, &rows, &needed)?
        } else if is_explained && is_simple && confirmer.gave_up.is_none() {
            // Unmasking has put every interaction outside the causes in a passing row.
            0
        } else {
            NEAR_MISSES
        };
        Some(Self {
            kind,
            rows,
            needed,
            regions,
            passes_needed,
        })
    }

    /// The values that the claim rules out, and that a failing row can still be moved to.
    fn open_values(&self, confirmer: &Confirmer) -> Vec<Choice> {
        let mut values = self.needed.excluded_values(&confirmer.evidence.levels);
        values.retain(|&choice| !confirmer.probed_out.contains(&(self.kind, choice)));
        values
    }

    /// The values that the claim rules out on too few near misses.
    fn doubtful_values(&self, confirmer: &Confirmer) -> Vec<Choice> {
        let mut values = self.open_values(confirmer);
        values.retain(|&choice| {
            self.near_misses(confirmer, choice) < self.passes_needed_for(choice.factor)
        });
        values
    }

    fn passes_needed_for(&self, factor: usize) -> usize {
        let is_set = self.needed.values_of(factor).is_some_and(|v| v.len() > 1);
        if is_set && self.regions.len() > 1 && self.passes_needed > 0 {
            NEAR_MISSES_FOR_A_SET
        } else {
            self.passes_needed
        }
    }

    /// The values that there are runs left to probe, the most pressing first.
    fn values_to_probe(&self, confirmer: &Confirmer) -> Vec<Choice> {
        let evidence = &confirmer.evidence;
        let has_runs_to_spare = evidence.runs.len() < RUNS_TO_SPARE;
        if !has_runs_to_spare && confirmer.probes.len() >= MAX_PROBES {
            return Vec::new();
        }

        // The terms that say most go first, in case the probes run out.
        let mut values = self.doubtful_values(confirmer);
        values.sort_by_key(|choice| self.needed.values_of(choice.factor).map(<[_]>::len));

        let is_plain = |region: &Condition| region.is_interaction_within(evidence.strength + 1);
        let may_have_siblings = self.passes_needed > 0 && !self.regions.iter().all(is_plain);
        if values.is_empty() && has_runs_to_spare && may_have_siblings {
            values = self.open_values(confirmer);
            values.retain(|&choice| self.near_misses(confirmer, choice) < NEAR_MISSES_IF_CHEAP);
            values.sort_by_cached_key(|&choice| self.near_misses(confirmer, choice));
        }
        values
    }

    /// How many rows with `choice` passed that might have failed with another value in its place.
    fn near_misses(&self, confirmer: &Confirmer, choice: Choice) -> usize {
        let evidence = &confirmer.evidence;
        let passed = evidence.passed();
        let mut rows = RowSet::default();
        for region in &self.regions {
            rows.unite(&evidence.meeting(&region.with_only(choice), &passed));
        }
        for &(kind, probed, row) in &confirmer.probes {
            if kind == self.kind && probed == choice {
                rows.insert(row);
            }
        }
        rows.len()
    }

    /// A row that has not run, and is like a failing one but for `choice`.
    fn probe(&self, confirmer: &mut Confirmer, choice: Choice) -> Option<Row> {
        let evidence = &confirmer.evidence;
        let mut builder = RowBuilder::new(evidence, confirmer.conditions());
        for _ in 0..ATTEMPTS {
            let row = self.rows.nth(confirmer.random.below(self.rows.len()));
            let values = builder.near(&[choice], &evidence.rows[row])?;
            if evidence.position(&values).is_none() {
                return Some(values);
            }
        }
        None
    }
}

/// How many passes in a row would be a surprise among the rows that meet `needed`, of which `rows`
/// failed. `None` if that is more than it is worth.
fn passes_beyond_chance(evidence: &Evidence, rows: &RowSet, needed: &Condition) -> Option<usize> {
    let passed = evidence.meeting(needed, &evidence.passed()).len();
    let flaky = rows.count_common(&evidence.flaky());
    // One pass is added, so that a few rows that all failed do not make a pass seem impossible.
    let pass_rate = (passed + flaky + 1) as f64 / (passed + flaky + 1 + rows.len()) as f64;
    let passes = (SIGNIFICANCE.ln() / pass_rate.ln()).ceil() as usize;
    (rows.len() >= MIN_ROWS_WITHOUT_CAUSE && passes <= MAX_NEAR_MISSES)
        .then_some(passes.max(NEAR_MISSES))
}
