//! Confirming is one loop: fit conditions to all outcomes so far, run a row that could refute the
//! fit, and fit again. It ends when no such row is left, or the effort is spent.
//!
//! Nothing here runs a row. The caller asks a [`Confirmer`] which is next, and tells it the outcome.
//! `opening` chooses the rows that show whether outcomes can be trusted, `fit` holds the conditions,
//! `challenge` and `search` choose the rows that could refute them, and `conclusion` says what has
//! stood.

mod challenge;
mod conclusion;
mod effort;
mod fit;
mod opening;
mod options;
mod row_builder;
mod search;

pub use options::ConfirmOptions;

use crate::condition::Condition;
use crate::diagnosis::{Diagnosis, Stop};
use crate::evidence::Evidence;
use crate::row_set::RowSet;
use challenge::Challenge;
use fit::Fit;
use locarray_runtime::model::{Row, Value};
use locarray_runtime::outcome::Outcome;
use locarray_runtime::random::Random;

/// A row that confirming wants to have run, by itself.
#[derive(Clone, Debug)]
pub struct Trial {
    /// Its values.
    pub row: Row,
    /// Why it is wanted.
    pub purpose: Purpose,
}

/// Why a further row is run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The row is in the array, and has no outcome yet.
    Unknown,
    /// To see that a row can pass here at all.
    Control,
    /// To see that a row comes out as it did before.
    Repeat,
    /// To find the value that makes the difference between a failing row and a passing one.
    Narrow,
    /// To see whether this condition still fails as the other factors vary.
    Inside(Condition),
    /// To see whether a row passes that meets all but one term of this condition.
    Beside(Condition),
    /// To see whether a row passes that meets no condition.
    Outside,
}

impl Trial {
    fn again(evidence: &Evidence, row: usize, purpose: Purpose) -> Self {
        let row = evidence.rows[row].to_vec();
        Self { row, purpose }
    }

    /// The one of `rows` that has run least.
    fn least_run(evidence: &Evidence, rows: &RowSet, purpose: Purpose) -> Option<Self> {
        let row = rows
            .iter()
            .min_by_key(|&row| evidence.histories[row].runs())?;
        Some(Self::again(evidence, row, purpose))
    }
}

/// Chooses the rows to run, one at a time.
pub struct Confirmer<'a> {
    evidence: Evidence<'a>,
    options: ConfirmOptions,
    fit: Fit,
    random: Random,
    /// Whether the effort was spent while some failing rows had no cause.
    has_given_up: bool,
    /// Whether a row ran and gave no outcome. It would only be asked for again.
    has_lost_a_run: bool,
}

impl<'a> Confirmer<'a> {
    /// `evidence` must have had `options` applied.
    pub fn new(evidence: Evidence<'a>, options: &ConfirmOptions) -> Self {
        Self {
            evidence,
            options: options.clone(),
            fit: Fit::default(),
            random: Random::new(options.seed, 0),
            has_given_up: false,
            has_lost_a_run: false,
        }
    }

    /// The next of the rows that come before any cause is sought: they show that a failure outside
    /// the array would mean something. An error is the reason to run no more rows of any kind.
    pub fn next_opening_trial(&mut self) -> Result<Option<Trial>, Stop> {
        if self.has_lost_a_run {
            return Err(Stop::Blocked("a row ran and gave no outcome".into()));
        }
        let trial = opening::next_trial(&mut self.evidence, &self.options, &mut self.random)?;
        self.if_runs_are_left(trial)
    }

    /// Whether some rows fail every time, and others pass.
    pub fn has_failure_to_explain(&self) -> bool {
        !self.evidence.failed().is_empty() && !self.evidence.passed().is_empty()
    }

    /// The next row to run, if any is left. An error is the reason to stop early.
    pub fn next_trial(&mut self) -> Result<Option<Trial>, Stop> {
        if let Some(trial) = self.next_opening_trial()? {
            return Ok(Some(trial));
        }
        if self.evidence.passed().is_empty() || self.evidence.ever_failed().is_empty() {
            return Ok(None);
        }
        let trial = self.challenge_the_fit()?;
        self.if_runs_are_left(trial)
    }

    /// Takes in how a row came out.
    pub fn add_run(&mut self, values: &[Value], outcome: &Outcome) {
        if *outcome == Outcome::Unknown {
            self.has_lost_a_run = true;
            return;
        }
        let row = self.evidence.add_run(values, outcome);
        self.fit.take_in(&self.evidence, row, &mut self.random);
    }

    /// What has been shown. `stop` is why the rows ended early, if they did.
    pub fn finish(self, stop: Option<Stop>) -> Diagnosis {
        let conclusions = conclusion::conclude(&self, stop);
        self.evidence.explain(conclusions)
    }

    fn if_runs_are_left(&self, trial: Option<Trial>) -> Result<Option<Trial>, Stop> {
        if trial.is_some() && self.evidence.runs.len() >= self.options.max_runs {
            return Err(Stop::OutOfRuns);
        }
        Ok(trial)
    }

    fn challenge_the_fit(&mut self) -> Result<Option<Trial>, Stop> {
        let Self {
            evidence,
            fit,
            random,
            ..
        } = self;
        let effort = self.options.effort();
        let runs_to_search = self.options.runs_to_search();
        // Failures that have been seen get as many runs again as those that may not exist.
        let may_explain = |fit: &Fit| fit.runs / 2 < runs_to_search;
        // Where chance has a part, those runs are for the causes that have stood, to show that they
        // were no luck. Otherwise a suspect that is under way is always seen through.
        let is_steady = !evidence.has_flaky_row();
        if !is_steady && fit.runs >= runs_to_search {
            fit.suspects.retain(|suspect| suspect.has_stood);
        }
        while is_steady || may_explain(fit) {
            let may_propose = if is_steady {
                may_explain(fit)
            } else {
                fit.runs < runs_to_search
            };
            if let Some(suspect) = fit.next_to_challenge(evidence) {
                match Challenge::new(evidence, fit, suspect, effort).next_trial(random)? {
                    Some(trial) => return Ok(Some(trial)),
                    None => fit.accept(evidence, suspect),
                }
            } else if !may_propose || !fit.propose(evidence, random) {
                break;
            }
        }

        let causes = fit.causes(None);
        if let Some(trial) = search::outside_what_is_shared(evidence, &causes, effort, random)? {
            return Ok(Some(trial));
        }
        if fit.runs < runs_to_search {
            return search::outside_all(evidence, fit, effort, random);
        }

        // The rows that are left may have failed by chance, which a few repeats would show.
        let left = evidence.index.meeting_none(&causes, &evidence.failed());
        self.has_given_up = !left.is_empty();
        let mut first_rows = left.iter().take(effort.repeats(0));
        let row = first_rows.find(|&row| evidence.histories[row].runs() < 2);
        Ok(row.map(|row| Trial::again(evidence, row, Purpose::Repeat)))
    }
}

impl Evidence<'_> {
    /// Takes in what `options` say of the rows. This comes before any [`Self::add_run`].
    pub fn apply(&mut self, options: &ConfirmOptions) {
        if !options.shared_process {
            self.rule_out_interference();
        }
        if let Some(baseline_row) = &options.baseline_row {
            self.baseline.clone_from(baseline_row);
        }
    }

    /// The whole loop, where `run` gives the outcome of any row.
    pub fn confirm(
        mut self,
        run: &mut dyn FnMut(&[Value]) -> Outcome,
        options: &ConfirmOptions,
    ) -> Diagnosis {
        self.apply(options);
        let mut confirmer = Confirmer::new(self, options);
        loop {
            match confirmer.next_trial() {
                Ok(Some(Trial { row, .. })) => confirmer.add_run(&row, &run(&row)),
                end => return confirmer.finish(end.err()),
            }
        }
    }
}
