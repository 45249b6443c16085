//! What it takes to confirm a hypothesis, and the next row that would bring that nearer.

use super::confirmer::Confirmer;
use super::hypothesis::Hypothesis;
use super::row_builder::RowBuilder;
use super::{coverage, effort, variation, widen};
use crate::diagnosis::Stop;
use crate::evidence::Evidence;
use crate::row_set::RowSet;
use crate::runner::Purpose;
use locarray_runtime::model::{ArrayKind, Choice, Row, Value};
use locarray_runtime::random::Random;

/// How many runs must fail after a hypothesis is formed, to show that it is no fit by chance. A
/// test that fails at random one time in five gets through four once in 625.
const FRESH_RUNS: usize = 4;

/// The same, for a uniquely located hypothesis with [`STRONG_FIT`] witnesses in the array.
const FRESH_RUNS_IF_STRONG: usize = 2;

/// Random failures hardly ever fall on exactly the rows of one interaction, if it has this many.
const STRONG_FIT: usize = 6;

/// The same, once any row has proved flaky. A test that fails half of its runs gets through twelve
/// once in 4,096.
const FRESH_RUNS_IF_FLAKY: usize = 12;

/// A hypothesis is widened once it has failed this many fresh runs. Most wrong ones pass before
/// that.
const FRESH_RUNS_BEFORE_WIDENING: usize = 2;

/// Where runs are builds, a proof stops varying the other factors after this many fresh runs. Its
/// first two have the fewest features and the most, and a feature gate seldom has an exception
/// that neither shows.
const MAX_FRESH_BUILDS: usize = 6;

/// The exceptions to one of an intricate bug's conditions can be in any corner of it. So its rows
/// go on to cover triples of other values, until this many have failed, and so many fresh runs.
const WITNESSES_IF_INTRICATE: usize = 16;
const FRESH_RUNS_IF_INTRICATE: usize = 6;

/// How many random rows are tried in search of one that has not run.
const ATTEMPTS_AT_NEW_ROW: usize = 32;

/// Runs the next row of the proof of the hypothesis at `index`, or settles the hypothesis.
pub(super) fn advance(confirmer: &mut Confirmer, index: usize) -> Result<(), Stop> {
    let fresh_runs = confirmer.hypotheses[index].fresh_runs(&confirmer.evidence);
    if fresh_runs.len() >= FRESH_RUNS_BEFORE_WIDENING
        && let Some(values) = widen::next_row(confirmer, index)
    {
        confirmer.run_row(&values, Purpose::Widen)?;
    } else if let Some(values) = next_row_or_settle(confirmer, index)? {
        let suspect = confirmer.hypotheses[index].condition.clone();
        confirmer.run_row(&values, Purpose::Prove(suspect))?;
    }
    Ok(())
}

/// The next row that must fail for the hypothesis at `index`. Settles it if there is none.
pub(super) fn next_row_or_settle(
    confirmer: &mut Confirmer,
    index: usize,
) -> Result<Option<Row>, Stop> {
    let others = confirmer.conditions_except(index);
    let evidence = &confirmer.evidence;
    let hypothesis = &confirmer.hypotheses[index];
    let mut proof = Proof {
        evidence,
        hypothesis,
        witnesses: hypothesis.witnesses(evidence, &others),
        fresh_runs: hypothesis.fresh_runs(evidence).len(),
        array: confirmer.options.array,
        are_runs_builds: confirmer.options.are_runs_builds(),
        is_intricate: confirmer.is_intricate() || hypothesis.is_long(),
        is_model_large: confirmer.is_model_large(),
        refutations: confirmer.refutations,
        builder: RowBuilder::within(evidence, &hypothesis.condition, others),
    };
    let next = proof.next_row(&mut confirmer.random);
    proof.builder.check_decided()?;

    if next.is_none() {
        settle(confirmer, index);
    }
    Ok(next)
}

fn settle(confirmer: &mut Confirmer, index: usize) {
    let hypothesis = &mut confirmer.hypotheses[index];
    hypothesis.is_settled = true;
    if hypothesis.kinds.is_empty() {
        hypothesis.kinds = Vec::from_iter(hypothesis.usual_kind(&confirmer.evidence));
    }
    effort::note_progress(confirmer);
}

/// Drops the hypotheses whose proofs are unfinished.
///
/// A hypothesis takes witnesses from the others, whose proofs may be whole again without it. So
/// they are dropped one at a time, the newest first.
pub(super) fn drop_unfinished(confirmer: &mut Confirmer) {
    loop {
        for index in 0..confirmer.hypotheses.len() {
            if !confirmer.hypotheses[index].is_settled {
                // This runs nothing. If a row is left, or the solver gives up, the hypothesis
                // stays unsettled.
                let _ = next_row_or_settle(confirmer, index);
            }
        }
        if confirmer.newest_unsettled().is_none() {
            return;
        }
        confirmer.hypotheses.pop();
        confirmer.unsettle_all();
    }
}

struct Proof<'a> {
    evidence: &'a Evidence<'a>,
    hypothesis: &'a Hypothesis,
    witnesses: RowSet,
    fresh_runs: usize,
    array: ArrayKind,
    are_runs_builds: bool,
    is_intricate: bool,
    is_model_large: bool,
    refutations: usize,
    /// Builds rows that meet the hypothesis, and no other.
    builder: RowBuilder<'a>,
}

impl Proof<'_> {
    fn next_row(&mut self, random: &mut Random) -> Option<Row> {
        if let Some(values) = self.untried_extreme() {
            return Some(values);
        }

        // Among the values of a passing row, nothing but the hypothesis is likely to cause a
        // failure.
        let evidence = self.evidence;
        let cleared = evidence.cleared();
        let base = &evidence.rows[cleared.nth(random.below(cleared.len()))];
        if let Some(values) = self.varied_row(base, random) {
            return Some(values);
        }
        if self.fresh_runs < self.fresh_runs_needed() {
            return self.builder.near(&[], base);
        }
        self.row_for_thin_value(base)
    }

    /// The simplest row, which the report shows; and for builds, the one least like it.
    fn untried_extreme(&mut self) -> Option<Row> {
        let evidence = self.evidence;
        let mut extremes = vec![evidence.baseline.clone()];
        if self.are_runs_builds {
            let values = evidence.baseline.iter().zip(&evidence.levels);
            let opposite = values.map(|(&value, &level)| (value + 1) % level as Value);
            extremes.push(opposite.collect());
        }

        // Once another hypothesis has that row, the one nearest to it is not worth a run.
        let is_first_proof = self.hypothesis.kinds.is_empty();
        extremes
            .iter()
            .filter(|_| is_first_proof || self.are_runs_builds)
            .filter_map(|extreme| self.builder.near(&[], extreme))
            .find(|values| evidence.position(values).is_none())
    }

    /// A row with values that no witness has had together.
    fn varied_row(&mut self, base: &[Value], random: &mut Random) -> Option<Row> {
        let evidence = self.evidence;
        let values = evidence.varying_values(&self.hypothesis.condition);
        let mut wanted = if self.are_runs_builds && self.fresh_runs >= MAX_FRESH_BUILDS {
            coverage::uncovered(evidence, &values, &self.witnesses, 1)
        } else {
            variation::untried(
                evidence,
                self.hypothesis,
                &self.witnesses,
                self.is_intricate,
                self.array,
                &mut self.builder,
            )
        };
        let row = self.builder.covering(&mut wanted, base, random);

        let needs_triples = self.is_intricate
            && !self.are_runs_builds
            && (self.witnesses.len() < WITNESSES_IF_INTRICATE
                || self.fresh_runs < FRESH_RUNS_IF_INTRICATE);
        if row.is_some() || !needs_triples {
            return row;
        }
        if self.is_model_large {
            return self.any_new_row(random);
        }
        let mut triples = coverage::uncovered(evidence, &values, &self.witnesses, 3);
        let row = self.builder.covering(&mut triples, base, random);
        row.or_else(|| self.any_new_row(random))
    }

    /// A narrow condition can have every triple covered, and still have rows that have not run.
    fn any_new_row(&mut self, random: &mut Random) -> Option<Row> {
        for _ in 0..ATTEMPTS_AT_NEW_ROW {
            let values = self
                .builder
                .near(&[], &self.evidence.random_values(random))?;
            if self.evidence.position(&values).is_none() {
                return Some(values);
            }
        }
        None
    }

    /// A row with a value that a term has gained on the word of one run, which chance may have
    /// failed.
    fn row_for_thin_value(&mut self, base: &[Value]) -> Option<Row> {
        let evidence = self.evidence;
        let terms = self.hypothesis.condition.terms().iter();
        for term in terms.filter(|term| term.values.len() > 1) {
            for &value in &term.values {
                let choice = Choice {
                    factor: term.factor,
                    value,
                };
                let rows = self.witnesses.intersection(evidence.rows_with(choice));
                let is_thin = rows.len() == 1 && evidence.histories[rows.nth(0)].runs_alone() < 2;
                if is_thin && let Some(values) = self.builder.near(&[choice], base) {
                    return Some(values);
                }
            }
        }
        None
    }

    fn fresh_runs_needed(&self) -> usize {
        let array = RowSet::below(self.evidence.array_rows);
        let is_strong_fit = self.witnesses.count_common(&array) >= STRONG_FIT;
        if self.evidence.has_flaky_row() {
            FRESH_RUNS_IF_FLAKY
        } else if self.hypothesis.uniquely_located && is_strong_fit {
            FRESH_RUNS_IF_STRONG
        } else if self.are_runs_builds {
            FRESH_RUNS
        } else {
            // The more hypotheses are tried, the likelier it is that one gets through by luck.
            (FRESH_RUNS + self.refutations).min(FRESH_RUNS_IF_FLAKY)
        }
    }
}
