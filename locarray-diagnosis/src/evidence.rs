//! The rows that have run and their outcomes, indexed by value.

use crate::condition::{Condition, Term};
use crate::diagnosis::PassedAlone;
use crate::interference;
use crate::outcomes::{Kind, Outcomes, any_failure};
use crate::row_set::RowSet;
use crate::rows::{Rows, distance};
use locarray_runtime::array::Solver;
use locarray_runtime::model::{Choice, Interaction, Model, Row, Value, choices};
use locarray_runtime::outcome::{Failure, Outcome};
use locarray_runtime::random::Random;
use std::collections::hash_map::{Entry, HashMap};

/// Failing rows are split into at most this many groups, of which the last takes the rest. Where
/// messages hold a row's data, each of a million rows can fail in a way of its own.
const MAX_GROUPS: usize = 100;

/// How a row's runs ended, which its merged outcome does not tell.
#[derive(Clone, Copy, Default)]
pub(crate) struct History {
    /// Whether it passed before confirming began: in the array, or among rows run in bulk.
    pub(crate) passed_at_first: bool,
    /// Whether it failed beside other rows: in the array's process, or in a batch.
    pub(crate) failed_together: bool,
    pub(crate) passes_alone: u16,
    pub(crate) failures_alone: u16,
}

impl History {
    pub(crate) fn passes(self) -> usize {
        usize::from(self.passed_at_first) + usize::from(self.passes_alone)
    }

    pub(crate) fn runs_alone(self) -> usize {
        usize::from(self.passes_alone) + usize::from(self.failures_alone)
    }

    fn add_run_alone(&mut self, outcome: &Outcome) {
        let has_passed = matches!(outcome, Outcome::Passed | Outcome::Flaky(_));
        let has_failed = any_failure(outcome).is_some();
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
    pub(crate) rows: Rows,
    /// Changed only by [`Evidence::set_outcome`], which keeps the sets of rows in step.
    pub(crate) outcomes: Outcomes,
    pub(crate) histories: Vec<History>,
    /// How many of `rows` are the array's.
    pub(crate) array_rows: usize,
    /// The array's rows that are copies of earlier ones.
    pub(crate) copies: RowSet,
    /// How many runs were made beside other rows.
    pub(crate) runs_in_company: usize,
    /// The rows that shared state made fail, each with that failure. They count as passed while
    /// causes are sought, since their values are not to blame.
    excused: Vec<(usize, Failure)>,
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
    /// For each factor and value, the rows that have it.
    rows_by_value: Vec<Vec<RowSet>>,
    passed: RowSet,
    failed: RowSet,
    flaky: RowSet,
}

impl<'a> Evidence<'a> {
    /// The outcome of each of an array's rows. Equal rows share their outcomes.
    pub fn new(model: &'a Model, strength: usize, rows: &[Row], outcomes: &[Outcome]) -> Self {
        let mut merged: HashMap<&Row, Outcome> = HashMap::new();
        let mut copies = RowSet::default();
        let outcomes = outcomes.iter().chain(std::iter::repeat(&Outcome::Unknown));
        for (position, (row, outcome)) in rows.iter().zip(outcomes).enumerate() {
            let entry = merged.entry(row);
            if matches!(entry, Entry::Occupied(_)) {
                copies.insert(position);
            }
            entry.or_default().merge(outcome.clone());
        }

        let levels = model.levels();
        let rows_by_value = levels
            .iter()
            .map(|&level| vec![RowSet::default(); level])
            .collect();
        let mut evidence = Self {
            model,
            strength,
            rows: Rows::new(levels.len()),
            outcomes: Outcomes::default(),
            histories: Vec::new(),
            array_rows: rows.len(),
            copies,
            runs_in_company: rows.len(),
            excused: Vec::new(),
            unbiased_rows: rows.len(),
            runs: Vec::new(),
            is_table: false,
            is_array_a_control: false,
            baseline: vec![0; levels.len()],
            levels,
            rows_by_value,
            passed: RowSet::default(),
            failed: RowSet::default(),
            flaky: RowSet::default(),
        };
        for row in rows {
            let outcome = merged[row].clone();
            let history = History {
                passed_at_first: outcome == Outcome::Passed,
                failed_together: outcome.failure().is_some(),
                ..History::default()
            };
            evidence.outcomes.push(outcome);
            evidence.index_new_row(row, history);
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
        let history = History {
            passed_at_first: outcome == Outcome::Passed,
            failed_together: outcome.failure().is_some(),
            ..History::default()
        };
        self.add_unbiased(values, outcome, history);
    }

    /// [`Self::add_known`], for a row that met with `failure` beside other rows and passed alone.
    pub fn add_passed_alone(&mut self, values: &[Value], failure: Failure) {
        let history = History {
            failed_together: true,
            passes_alone: 1,
            ..History::default()
        };
        self.add_unbiased(values, Outcome::Flaky(failure), history);
    }

    fn add_unbiased(&mut self, values: &[Value], outcome: Outcome, history: History) {
        self.outcomes.push(outcome);
        self.index_new_row(values, history);
        self.unbiased_rows += 1;
    }

    /// Says that `runs` of the known rows outside the array were made beside other rows.
    pub fn add_company(&mut self, runs: usize) {
        self.runs_in_company += runs;
    }

    /// Judges the rows that fail together and pass alone, and excuses them if they share state.
    pub(crate) fn excuse_shared_state(&mut self) -> Option<PassedAlone> {
        self.end_excuses();
        let alone = interference::judge(self)?;
        if alone.shows_shared_state {
            for &row in &alone.rows {
                self.excused.push((row, self.failure(row).clone()));
                self.set_outcome(row, Outcome::Passed);
            }
        }
        Some(alone)
    }

    /// Gives the excused rows their failures back.
    pub(crate) fn end_excuses(&mut self) {
        for (row, failure) in std::mem::take(&mut self.excused) {
            self.set_outcome(row, Outcome::Flaky(failure));
        }
    }

    pub(crate) fn has_excused_row(&self) -> bool {
        !self.excused.is_empty()
    }

    /// Adds the row whose outcome has just been added, and returns its position.
    fn index_new_row(&mut self, values: &[Value], history: History) -> usize {
        let row = self.rows.len();
        for (factor, &value) in values.iter().enumerate() {
            self.rows_by_value[factor][usize::from(value)].insert(row);
        }
        self.rows.push(values);
        self.histories.push(history);
        self.index_outcome(row);
        row
    }

    fn index_outcome(&mut self, row: usize) {
        match self.outcomes[row] {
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
        self.outcomes.set(row, outcome);
        self.index_outcome(row);
    }

    /// Takes in a run of a row by itself, as confirming makes, and returns the position of the row.
    pub fn add_run(&mut self, values: &[Value], outcome: &Outcome) -> usize {
        // A pinned array can list a row twice, and both copies must agree.
        let mut copies: Vec<usize> = self.copies_of(values).iter().collect();
        if copies.is_empty() {
            self.outcomes.push(Outcome::Unknown);
            copies.push(self.index_new_row(values, History::default()));
        }

        for &copy in &copies {
            self.merge_run(copy, outcome);
        }
        self.runs.push(copies[0]);
        copies[0]
    }

    fn merge_run(&mut self, row: usize, outcome: &Outcome) {
        let history = self.histories[row];
        let mut merged = self.outcomes[row].clone();
        if history.failed_together && history.runs_alone() == 0 && outcome.failure().is_some() {
            // Beside other rows it may have met a poisoned lock before its own bug.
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
        let by_outcome = [&mut self.passed, &mut self.failed, &mut self.flaky];
        for rows in self.rows_by_value.iter_mut().flatten().chain(by_outcome) {
            rows.subtract(&new_rows);
        }
        self.runs.retain(|&row| !new_rows.contains(row));
        self.rows.truncate(self.array_rows);
        self.outcomes.truncate(self.array_rows);
        self.histories.truncate(self.array_rows);
        self.unbiased_rows = self.array_rows;
    }

    fn copies_of(&self, values: &[Value]) -> RowSet {
        self.holding(&choices(values), &self.all_rows())
    }

    pub(crate) fn position(&self, values: &[Value]) -> Option<usize> {
        self.copies_of(values).first()
    }

    pub(crate) fn rows_with(&self, choice: Choice) -> &RowSet {
        &self.rows_by_value[choice.factor][usize::from(choice.value)]
    }

    /// The rows of `among` that hold `interaction`.
    pub(crate) fn holding(&self, interaction: &[Choice], among: &RowSet) -> RowSet {
        let mut rows = among.clone();
        for &choice in interaction {
            rows.intersect(self.rows_with(choice));
        }
        rows
    }

    /// The rows of `among` that meet `condition`.
    pub(crate) fn meeting(&self, condition: &Condition, among: &RowSet) -> RowSet {
        let mut rows = among.clone();
        for term in condition.terms() {
            let rows_by_value = &self.rows_by_value[term.factor];
            if let [value] = term.values[..] {
                rows.intersect(&rows_by_value[usize::from(value)]);
                continue;
            }
            let mut allowed = RowSet::default();
            for &value in &term.values {
                allowed.unite(&rows_by_value[usize::from(value)]);
            }
            rows.intersect(&allowed);
        }
        rows
    }

    /// The rows of `among` that meet none of `conditions`.
    pub(crate) fn meeting_none<'c>(
        &self,
        conditions: impl IntoIterator<Item = &'c Condition>,
        among: &RowSet,
    ) -> RowSet {
        let mut rows = among.clone();
        for condition in conditions {
            rows.subtract(&self.meeting(condition, &rows));
        }
        rows
    }

    /// The narrowest condition that all of `rows` meet. There must be some.
    pub(crate) fn hull(&self, rows: &RowSet) -> Condition {
        let mut terms = Vec::new();
        for (factor, rows_by_value) in self.rows_by_value.iter().enumerate() {
            let values: Vec<Value> = (0..rows_by_value.len() as Value)
                .filter(|&value| !rows.is_disjoint(&rows_by_value[usize::from(value)]))
                .collect();
            if values.len() < rows_by_value.len() {
                terms.push(Term { factor, values });
            }
        }
        terms.into_iter().collect()
    }

    /// Whether, for each value of `interaction`, some row of `among` holds all the other values.
    pub(crate) fn needs_each_value(&self, interaction: &[Choice], among: &RowSet) -> bool {
        (0..interaction.len()).all(|index| {
            let rest = without_value(interaction, index);
            !self.holding(&rest, among).is_empty()
        })
    }

    /// The first of the rows of `among` that differ least from the baseline.
    pub(crate) fn simplest(&self, among: &RowSet) -> Option<usize> {
        let rows = among.iter();
        rows.min_by_key(|&row| distance(&self.rows[row], &self.baseline))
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
        any_failure(&self.outcomes[row]).expect("the row is one that failed")
    }

    /// The way in which a row of [`Evidence::ever_failed`] failed.
    pub(crate) fn kind(&self, row: usize) -> Kind {
        self.outcomes.kind(row).expect("the row is one that failed")
    }

    /// The rows of `among` that failed in the way `kind`.
    pub(crate) fn of_kind(&self, kind: Kind, among: &RowSet) -> RowSet {
        let rows = among.iter();
        rows.filter(|&row| self.outcomes.kind(row) == Some(kind))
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

    /// A random value for each factor, whatever the constraints say.
    pub(crate) fn random_values(&self, random: &mut Random) -> Row {
        let levels = self.levels.iter();
        levels.map(|&level| random.below(level) as Value).collect()
    }

    /// How many values all the factors have.
    pub(crate) fn value_count(&self) -> usize {
        self.levels.iter().sum()
    }

    /// A solver for the model's valid rows.
    pub(crate) fn solver(&self) -> Solver {
        Solver::new(&self.levels, self.model.formulas())
    }
}

/// `interaction` without its `index`th value.
pub(crate) fn without_value(interaction: &[Choice], index: usize) -> Interaction {
    let mut rest = interaction.to_vec();
    rest.remove(index);
    rest
}
