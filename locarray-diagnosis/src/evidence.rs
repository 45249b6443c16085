//! The rows that have run, and how each run of them ended.

use crate::condition::Condition;
use crate::outcomes::Kind;
use crate::row_set::RowSet;
use crate::rows::Rows;
use crate::value_index::ValueIndex;
use locarray_runtime::array::Solver;
use locarray_runtime::model::{Choice, Model, Row, Value, choices};
use locarray_runtime::outcome::{Failure, Outcome};

/// Failing rows are split into at most this many groups, of which the last takes the rest. Where
/// messages hold a row's data, each of a million rows can fail in a way of its own.
const MAX_GROUPS: usize = 100;

/// How a row's runs ended, which its merged outcome does not tell.
#[derive(Clone, Copy, Default)]
pub(crate) struct History {
    /// Whether it passed before confirming began: in the array, or among rows run in bulk.
    pub(crate) passed_at_first: bool,
    /// Whether it failed before then.
    failed_at_first: bool,
    /// Whether its very first run failed, wherever that was.
    pub(crate) began_by_failing: bool,
    /// Whether it failed beside other rows: in the array's process, or in a batch.
    pub(crate) failed_together: bool,
    pub(crate) passes_alone: u16,
    pub(crate) failures_alone: u16,
}

impl History {
    /// Of a row that has had `outcome` beside other rows.
    fn in_company(outcome: &Outcome) -> Self {
        let has_failed = outcome.failure().is_some();
        Self {
            passed_at_first: matches!(outcome, Outcome::Passed | Outcome::Flaky(_)),
            failed_at_first: outcome.any_failure().is_some(),
            began_by_failing: outcome.any_failure().is_some(),
            failed_together: has_failed,
            ..Self::default()
        }
    }

    pub(crate) fn runs(self) -> usize {
        self.passes() + usize::from(self.failed_at_first) + usize::from(self.failures_alone)
    }

    pub(crate) fn passes(self) -> usize {
        usize::from(self.passed_at_first) + usize::from(self.passes_alone)
    }

    pub(crate) fn runs_alone(self) -> usize {
        usize::from(self.passes_alone) + usize::from(self.failures_alone)
    }

    fn add_run_alone(&mut self, outcome: &Outcome) {
        let has_passed = matches!(outcome, Outcome::Passed | Outcome::Flaky(_));
        let has_failed = outcome.any_failure().is_some();
        self.began_by_failing |= has_failed && self.runs() == 0;
        self.passes_alone = self.passes_alone.saturating_add(has_passed.into());
        self.failures_alone = self.failures_alone.saturating_add(has_failed.into());
    }
}

/// Everything known about a test's rows.
pub struct Evidence<'a> {
    pub(crate) model: &'a Model,
    /// How many values each factor has.
    pub(crate) levels: Vec<usize>,
    pub(crate) strength: usize,
    /// The array's rows, then the further ones. A `usize` called `row` is a position in this list.
    /// Outcomes are changed only by [`Evidence::set_outcome`], which keeps the sets of rows in step.
    pub(crate) rows: Rows,
    pub(crate) index: ValueIndex,
    pub(crate) histories: Vec<History>,
    /// How many of `rows` are the array's.
    pub(crate) array_rows: usize,
    /// The array's rows that are copies of earlier ones.
    pub(crate) copies: RowSet,
    /// How many runs were made beside other rows.
    pub(crate) runs_in_company: usize,
    /// The rows that shared state made fail, each with that failure. They count as passed while
    /// causes are sought, since their values are not to blame.
    pub(crate) excused: Vec<(usize, Failure)>,
    /// How many of `rows` were there before confirming, which chooses rows by their outcomes.
    pub(crate) unbiased_rows: usize,
    /// The row of each run since the array's own, repeats included.
    pub(crate) runs: Vec<usize>,
    /// Whether the "array" is a table of results.
    pub(crate) is_table: bool,
    /// Whether a pass of the array's own rows shows that any row can pass, as it does for builds.
    pub(crate) is_array_a_control: bool,
    /// The simplest row there could be, valid or not.
    pub(crate) baseline: Row,
    passed: RowSet,
    failed: RowSet,
    flaky: RowSet,
}

impl<'a> Evidence<'a> {
    /// The outcome of each of an array's rows. Equal rows share their outcomes.
    pub fn new(model: &'a Model, strength: usize, rows: &[Row], outcomes: &[Outcome]) -> Self {
        let mut merged = Rows::new(model.factors.len());
        for (row, outcome) in rows.iter().zip(outcomes) {
            merged.add(row, outcome.clone());
        }

        let levels = model.levels();
        let mut evidence = Self {
            model,
            strength,
            rows: Rows::new(levels.len()),
            index: ValueIndex::new(&levels),
            histories: Vec::new(),
            array_rows: rows.len(),
            copies: RowSet::default(),
            runs_in_company: rows.len(),
            excused: Vec::new(),
            unbiased_rows: rows.len(),
            runs: Vec::new(),
            is_table: false,
            is_array_a_control: false,
            baseline: vec![0; levels.len()],
            levels,
            passed: RowSet::default(),
            failed: RowSet::default(),
            flaky: RowSet::default(),
        };
        for row in rows {
            if evidence.rows.contains(row) {
                evidence.copies.insert(evidence.rows.len());
            }
            let outcome = merged.outcome_of(row).cloned().unwrap_or_default();
            evidence.push(row, History::in_company(&outcome), outcome);
        }
        evidence
    }

    /// Says that the rows are a table of results, which may have far more rows than an array.
    pub fn mark_as_table(&mut self) {
        self.is_table = true;
    }

    /// Adds a row outside the array that has already run, and is not yet in the evidence. It
    /// counts as no run of confirming. If it failed, it did so in a process of its own.
    pub fn add_known(&mut self, values: &[Value], outcome: Outcome) {
        let mut history = History::default();
        if outcome == Outcome::Passed {
            // It may have shared a process, or run elsewhere, so it is no control for confirming.
            history.passed_at_first = true;
        } else {
            history.add_run_alone(&outcome);
        }
        self.add_unbiased(values, outcome, history);
    }

    /// [`Self::add_known`], for a row of `explore`. Those share a process, under any harness.
    pub fn add_explored(&mut self, values: &[Value], outcome: Outcome) {
        let history = History::in_company(&outcome);
        self.add_unbiased(values, outcome, history);
    }

    /// [`Self::add_known`], for a row that met with `failure` beside other rows and passed alone.
    pub fn add_passed_alone(&mut self, values: &[Value], failure: Failure) {
        let history = History {
            passes_alone: 1,
            ..History::in_company(&Outcome::Failed(failure.clone()))
        };
        self.add_unbiased(values, Outcome::Flaky(failure), history);
    }

    fn add_unbiased(&mut self, values: &[Value], outcome: Outcome, history: History) {
        self.push(values, history, outcome);
        self.unbiased_rows += 1;
    }

    /// Says that `runs` of the known rows outside the array were made beside other rows.
    pub fn add_company(&mut self, runs: usize) {
        self.runs_in_company += runs;
    }

    /// Adds a row, and returns its position.
    fn push(&mut self, values: &[Value], history: History, outcome: Outcome) -> usize {
        let row = self.rows.len();
        self.index.insert(row, values);
        self.rows.push(values, outcome);
        self.histories.push(history);
        self.index_outcome(row);
        row
    }

    fn index_outcome(&mut self, row: usize) {
        match self.rows.outcome(row) {
            Outcome::Passed => self.passed.insert(row),
            Outcome::Failed(_) => self.failed.insert(row),
            Outcome::Flaky(_) => self.flaky.insert(row),
            Outcome::Unknown => {}
        }
    }

    pub(crate) fn set_outcome(&mut self, row: usize, outcome: Outcome) {
        for rows in [&mut self.passed, &mut self.failed, &mut self.flaky] {
            rows.remove(row);
        }
        self.rows.set_outcome(row, outcome);
        self.index_outcome(row);
    }

    /// Takes in a run of a row by itself, as confirming makes, and returns the position of the row.
    pub fn add_run(&mut self, values: &[Value], outcome: &Outcome) -> usize {
        // A pinned array can list a row twice, and both copies must agree.
        let mut copies = Vec::from_iter(
            self.index
                .holding(&choices(values), &self.all_rows())
                .iter(),
        );
        if copies.is_empty() {
            copies.push(self.push(values, History::default(), Outcome::Unknown));
        }

        for &copy in &copies {
            self.merge_run(copy, outcome);
        }
        self.runs.push(copies[0]);
        copies[0]
    }

    fn merge_run(&mut self, row: usize, outcome: &Outcome) {
        let history = self.histories[row];
        let mut merged = self.rows.outcome(row).clone();
        let is_first_alone = history.failed_together && history.runs_alone() == 0;
        let is_as_before = |failure: &Failure| {
            merged
                .failure()
                .is_some_and(|earlier| earlier.kind == failure.kind)
        };
        if outcome
            .failure()
            .is_some_and(|failure| is_first_alone || is_as_before(failure))
        {
            // Beside other rows it may have met a poisoned lock before its own bug, and among very
            // many its own message may not have been kept.
            merged = outcome.clone();
        } else {
            merged.merge(outcome.clone());
        }
        self.set_outcome(row, merged);
        self.histories[row].add_run_alone(outcome);
    }

    /// Notes that each of the array's rows had a process to itself.
    pub(crate) fn rule_out_interference(&mut self) {
        for history in &mut self.histories[..self.array_rows] {
            history.failed_together = false;
        }
    }

    /// How many different rows `rows` are. A table, or a pinned array, can list a row twice.
    pub(crate) fn count(&self, rows: &RowSet) -> usize {
        rows.len() - rows.count_common(&self.copies)
    }

    /// Forgets the rows outside the array, and the runs of those rows.
    pub(crate) fn forget_new_rows(&mut self) {
        let new_rows = self.new_rows();
        for rows in [&mut self.passed, &mut self.failed, &mut self.flaky] {
            rows.subtract(&new_rows);
        }
        self.index.remove(&new_rows);
        self.runs.retain(|&row| !new_rows.contains(row));
        self.rows.truncate(self.array_rows);
        self.histories.truncate(self.array_rows);
        self.unbiased_rows = self.array_rows;
    }

    /// Whether the row with `values` has had a run of confirming.
    pub(crate) fn has_run_alone(&self, values: &[Value]) -> bool {
        self.rows
            .position(values)
            .is_some_and(|row| self.runs.contains(&row))
    }

    /// How many runs `rows` have had in all.
    pub(crate) fn runs_of(&self, rows: &RowSet) -> usize {
        rows.iter().map(|row| self.histories[row].runs()).sum()
    }

    /// The first of the rows of `among` that differ least from the baseline.
    pub(crate) fn simplest(&self, among: &RowSet) -> Option<usize> {
        let rows = among.iter();
        rows.min_by_key(|&row| {
            self.model
                .applied_values(&self.rows[row])
                .filter(|choice| choice.value != self.baseline[choice.factor])
                .count()
        })
    }

    pub(crate) fn all_rows(&self) -> RowSet {
        RowSet::below(self.rows.len())
    }

    /// The rows outside the array.
    pub(crate) fn new_rows(&self) -> RowSet {
        self.all_rows().difference(&RowSet::below(self.array_rows))
    }

    /// Whether a row outside the array has passed, or none needs to.
    pub(crate) fn has_new_row_passed(&self) -> bool {
        self.is_array_a_control || !self.cleared().is_disjoint(&self.new_rows())
    }

    /// Whether rows outside the array have run, and none shows that such a row can pass.
    pub(crate) fn lacks_control(&self) -> bool {
        self.rows.len() > self.array_rows && !self.has_new_row_passed()
    }

    /// The rows that did not run, or never finished.
    pub(crate) fn unknown(&self) -> RowSet {
        let known = self.cleared().union(&self.failed);
        self.all_rows().difference(&known)
    }

    /// The rows that always failed.
    pub(crate) fn failed(&self) -> RowSet {
        self.failed.clone()
    }

    /// The rows that always passed.
    pub(crate) fn passed(&self) -> RowSet {
        self.passed.clone()
    }

    /// The rows that both passed and failed.
    pub(crate) fn flaky(&self) -> RowSet {
        self.flaky.clone()
    }

    /// The rows that passed at least once, and so hold nothing that always fails.
    pub(crate) fn cleared(&self) -> RowSet {
        self.passed.union(&self.flaky)
    }

    /// The rows that failed at least once.
    pub(crate) fn ever_failed(&self) -> RowSet {
        self.failed.union(&self.flaky)
    }

    pub(crate) fn has_flaky_row(&self) -> bool {
        !self.flaky.is_empty()
    }

    /// How a row of [`Evidence::ever_failed`] failed.
    pub(crate) fn failure(&self, row: usize) -> &Failure {
        self.rows
            .outcome(row)
            .any_failure()
            .expect("the row is one that failed")
    }

    /// The way in which a row of [`Evidence::ever_failed`] failed.
    pub(crate) fn kind(&self, row: usize) -> Kind {
        self.rows.kind(row).expect("the row is one that failed")
    }

    /// The rows of `among` that failed in the way `kind`.
    pub(crate) fn of_kind(&self, kind: Kind, among: &RowSet) -> RowSet {
        let rows = among.iter();
        rows.filter(|&row| self.rows.kind(row) == Some(kind))
            .collect()
    }

    /// Failed `rows`, split by how they failed, in the order of their first rows.
    pub(crate) fn group_by_kind(&self, rows: &RowSet) -> Vec<RowSet> {
        let mut kinds: Vec<Kind> = Vec::new();
        let mut groups: Vec<RowSet> = Vec::new();
        for row in rows.iter() {
            let kind = self.kind(row);
            let known = kinds.iter().position(|&known| known == kind);
            if known.is_none() && groups.len() < MAX_GROUPS {
                kinds.push(kind);
                groups.push(RowSet::default());
            }
            let group = known.unwrap_or(groups.len() - 1);
            groups[group].insert(row);
        }
        groups
    }

    /// Those of the failed `rows` that failed in the commonest way among them.
    pub(crate) fn usual_rows(&self, rows: &RowSet) -> RowSet {
        let groups = self.group_by_kind(rows).into_iter().rev();
        groups
            .max_by_key(RowSet::len)
            .unwrap_or_else(|| rows.clone())
    }

    /// The values that `condition` allows, of each factor for which it allows several.
    pub(crate) fn varying_values(&self, condition: &Condition) -> Vec<Choice> {
        let can_vary = |factor: usize| {
            let values = condition.values_of(factor);
            values.map_or(self.levels[factor], <[Value]>::len) > 1
        };
        self.model
            .values()
            .filter(|&choice| can_vary(choice.factor) && condition.allows(choice))
            .collect()
    }

    /// A solver for the model's valid rows.
    pub(crate) fn solver(&self) -> Solver {
        Solver::new(&self.levels, self.model.formulas())
    }
}
