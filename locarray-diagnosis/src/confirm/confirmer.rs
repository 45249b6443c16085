//! The state of confirming, and the one place where a further row is run.

use super::hypothesis::Hypothesis;
use super::options::ConfirmOptions;
use super::row_builder::RowBuilder;
use crate::condition::Condition;
use crate::diagnosis::Stop;
use crate::evidence::Evidence;
use crate::outcomes::Kind;
use crate::row_set::RowSet;
use crate::runner::{NotRun, Purpose, Runner};
use locarray_runtime::model::{Choice, Interaction, Row, Value};
use locarray_runtime::outcome::Outcome;
use locarray_runtime::random::Random;
use std::collections::HashMap;

/// A hypothesis that passes after failing this many fresh runs was no wild guess: the bug has
/// exceptions that take looking for.
const FRESH_RUNS_TO_SURPRISE: usize = 3;

/// A model with more values than this is *large*. Its triples run to millions, and going through
/// them for each run would take seconds in all.
const MAX_VALUES_IF_SMALL: usize = 200;

/// How many surprising passes are repeated. Only a bug that strikes on most runs gets as far as a
/// surprise, and it seldom passes twice more.
const SURPRISES_REPEATED: usize = 2;

/// After this many repeats that all came out as before, the test is taken to be steady, and fewer
/// are made. A test that fails at random two runs in three gets this far once in fifty.
const STEADY_REPEATS: usize = 5;

pub(super) struct Confirmer<'a, 'b> {
    pub(super) evidence: Evidence<'a>,
    pub(super) options: &'b ConfirmOptions,
    pub(super) random: Random,
    /// Oldest first. No row has ever passed with one of these.
    pub(super) hypotheses: Vec<Hypothesis>,
    /// How many hypotheses have been formed for each failing row.
    pub(super) guesses: HashMap<usize, usize>,
    /// Whether the rows that failed together have been run alone, to look for shared state.
    pub(super) has_checked_shared_state: bool,
    /// The failing rows that need so many values that no cause is sought for them.
    pub(super) set_aside: RowSet,
    /// Whether the latest run was a step of a bisection.
    pub(super) is_bisecting: bool,
    /// How many runs have gone on hypotheses since one was last proved.
    pub(super) fruitless_runs: usize,
    /// How many hypotheses have been refuted since then.
    pub(super) refutations: usize,
    /// Why the search for causes ended while there was more to look into.
    pub(super) gave_up: Option<Stop>,
    /// For each probe: the kind of failure, the value that it was moved to, and the row.
    pub(super) probes: Vec<(Kind, Choice, usize)>,
    /// The values that no more failing rows of a kind can be moved to.
    pub(super) probed_out: Vec<(Kind, Choice)>,
    /// The exact causes, once repeats have borne them out.
    pub(super) checked_cover: Option<Vec<Condition>>,
    /// How many runs were of rows that had passed before.
    pub(super) repeated_passes: usize,
    /// How many were of rows that had failed before.
    repeated_failures: usize,
    /// The rows that passed with a hypothesis that had looked right.
    surprises: Vec<usize>,
    runner: &'b mut dyn Runner,
}

impl<'a, 'b> Confirmer<'a, 'b> {
    pub(super) fn new(
        evidence: Evidence<'a>,
        runner: &'b mut dyn Runner,
        options: &'b ConfirmOptions,
    ) -> Self {
        Self {
            evidence,
            options,
            random: Random::new(options.seed, 0),
            hypotheses: Vec::new(),
            guesses: HashMap::new(),
            has_checked_shared_state: false,
            set_aside: RowSet::default(),
            is_bisecting: false,
            fruitless_runs: 0,
            refutations: 0,
            gave_up: None,
            probes: Vec::new(),
            probed_out: Vec::new(),
            checked_cover: None,
            repeated_passes: 0,
            repeated_failures: 0,
            surprises: Vec::new(),
            runner,
        }
    }

    /// Runs a row, drops the hypotheses that it refutes, and returns its position.
    pub(super) fn run_row(&mut self, values: &[Value], purpose: Purpose) -> Result<usize, Stop> {
        if self.evidence.runs.len() >= self.options.max_runs {
            return Err(Stop::OutOfRuns);
        }
        let outcome = match self.runner.run(values, &purpose) {
            Ok(Outcome::Unknown) => {
                return Err(Stop::Blocked("a row ran and gave no outcome".into()));
            }
            Ok(outcome) => outcome,
            Err(NotRun::Interrupted) => return Err(Stop::Interrupted),
            Err(NotRun::Blocked(reason)) => return Err(Stop::Blocked(reason)),
        };
        self.count_run(values, &purpose);
        let row = self.evidence.add_run(values, &outcome);

        if self.evidence.outcomes[row].failure().is_none() {
            self.refute_by(row);
        }
        // A flaky row raises the number of runs that every proof needs.
        if matches!(self.evidence.outcomes[row], Outcome::Flaky(_)) {
            self.unsettle_all();
        }
        Ok(row)
    }

    /// Drops the hypotheses that the passing `row` meets.
    fn refute_by(&mut self, row: usize) {
        let values = self.evidence.rows[row].to_vec();
        for hypothesis in &self.hypotheses {
            if hypothesis.condition.holds(&values) {
                self.refutations += 1;
                if hypothesis.fresh_runs(&self.evidence).len() >= FRESH_RUNS_TO_SURPRISE {
                    self.surprises.push(row);
                }
            }
        }
        self.retain_hypotheses(|hypothesis| !hypothesis.condition.holds(&values));
    }

    /// A surprising pass that has not been repeated. If it was luck, that is best known at once.
    pub(super) fn surprise_to_repeat(&self) -> Option<usize> {
        let evidence = &self.evidence;
        let mut first_surprises = self.surprises.iter().take(SURPRISES_REPEATED).copied();
        first_surprises.find(|&row| evidence.histories[row].runs_alone() < 2)
    }

    /// Counts a run of `values` that the evidence does not have yet.
    fn count_run(&mut self, values: &[Value], purpose: &Purpose) {
        if matches!(
            purpose,
            Purpose::Repeat | Purpose::Narrow | Purpose::Prove(_)
        ) {
            self.fruitless_runs += 1;
        }
        self.is_bisecting = *purpose == Purpose::Narrow;
        let earlier = self.evidence.position(values);
        match earlier.map(|row| &self.evidence.outcomes[row]) {
            Some(Outcome::Passed) => self.repeated_passes += 1,
            Some(Outcome::Failed(_)) => self.repeated_failures += 1,
            _ => {}
        }
    }

    pub(super) fn is_model_large(&self) -> bool {
        self.evidence.value_count() > MAX_VALUES_IF_SMALL
    }

    /// Whether enough failing rows have failed again to say that chance has no part in this test.
    pub(super) fn is_steady(&self) -> bool {
        self.repeated_failures >= STEADY_REPEATS && !self.evidence.has_flaky_row()
    }

    /// Whether the failures look like one bug of many overlapping conditions, and not like a few
    /// simple bugs. Such conditions have exceptions more often, and there is seldom an end to them.
    pub(super) fn is_intricate(&self) -> bool {
        let conditions = self.conditions();
        let mut earlier_ones =
            (0..conditions.len()).map(|index| (&conditions[index], &conditions[..index]));
        !self.surprises.is_empty()
            || earlier_ones.any(|(a, earlier)| earlier.iter().any(|b| self.are_entangled(a, b)))
    }

    /// Whether two conditions overlap more than two small, separate bugs would by chance.
    fn are_entangled(&self, a: &Condition, b: &Condition) -> bool {
        let is_small =
            |condition: &Condition| condition.is_interaction_within(self.evidence.strength + 1);
        a.shares_a_value_with(b) && !(is_small(a) && is_small(b))
    }

    /// Runs a known row once more.
    pub(super) fn repeat(&mut self, row: usize, purpose: Purpose) -> Result<(), Stop> {
        let values = self.evidence.rows[row].to_vec();
        self.run_row(&values, purpose)?;
        Ok(())
    }

    pub(super) fn add_hypothesis(&mut self, hypothesis: Hypothesis) {
        // The earlier proofs may have counted rows that this hypothesis would have failed anyway.
        self.unsettle_all();
        self.hypotheses.push(hypothesis);
    }

    /// Drops the hypotheses that `keep` rejects.
    pub(super) fn retain_hypotheses(&mut self, keep: impl FnMut(&Hypothesis) -> bool) {
        let count_before = self.hypotheses.len();
        self.hypotheses.retain(keep);
        if self.hypotheses.len() < count_before {
            // The other proofs skipped whatever could not be run without a dropped hypothesis.
            self.unsettle_all();
        }
    }

    pub(super) fn unsettle_all(&mut self) {
        for hypothesis in &mut self.hypotheses {
            hypothesis.is_settled = false;
        }
    }

    /// The newest hypothesis is the likeliest to be refuted, so its proof goes first.
    pub(super) fn newest_unsettled(&self) -> Option<usize> {
        self.hypotheses
            .iter()
            .rposition(|hypothesis| !hypothesis.is_settled)
    }

    /// The condition of each hypothesis.
    pub(super) fn conditions(&self) -> Vec<Condition> {
        self.hypotheses
            .iter()
            .map(|hypothesis| hypothesis.condition.clone())
            .collect()
    }

    /// The condition of each hypothesis but the one at `index`.
    pub(super) fn conditions_except(&self, index: usize) -> Vec<Condition> {
        let mut conditions = self.conditions();
        conditions.remove(index);
        conditions
    }

    /// The failing rows in which no hypothesis accounts for the way they failed.
    pub(super) fn unexplained(&self) -> RowSet {
        let mut rows = self.evidence.failed();
        for hypothesis in &self.hypotheses {
            rows.subtract(&hypothesis.explained(&self.evidence, &rows));
        }
        rows
    }

    /// A row that holds some of `wanted` and no hypothesis, and is random otherwise.
    pub(super) fn row_covering(&mut self, mut wanted: Vec<Interaction>) -> Option<Row> {
        let base = self.evidence.random_values(&mut self.random);
        let mut builder = RowBuilder::new(&self.evidence, self.conditions());
        builder.covering(&mut wanted, &base, &mut self.random)
    }
}
