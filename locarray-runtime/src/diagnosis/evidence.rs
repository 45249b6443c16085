//! The rows that have run and their outcomes, indexed by value.

use super::row_set::RowSet;
use crate::constraints::Solver;
use crate::model::{Choice, Interaction, Model, Row, Value};
use crate::outcome::{Failure, Outcome};
use std::collections::HashMap;

/// Everything known about a test's rows.
pub struct Evidence<'a> {
    pub(super) model: &'a Model,
    pub(super) levels: Vec<usize>,
    pub(super) strength: usize,
    pub(super) rows: Vec<Row>,
    pub(super) outcomes: Vec<Outcome>,
    pub(super) array_rows: usize,
    /// The row of each run since the array's own.
    pub(super) runs: Vec<usize>,
    /// For each factor and value, the rows that have it.
    having: Vec<Vec<RowSet>>,
}

impl<'a> Evidence<'a> {
    /// The outcome of each of an array's rows. Equal rows share their outcomes.
    pub fn new(model: &'a Model, strength: usize, rows: &[Row], outcomes: &[Outcome]) -> Self {
        let mut merged: HashMap<&Row, Outcome> = HashMap::new();
        for (row, outcome) in rows.iter().zip(outcomes) {
            merged.entry(row).or_default().merge(outcome.clone());
        }
        let levels = model.levels();
        let mut evidence = Self {
            having: levels.iter().map(|&level| vec![RowSet::default(); level]).collect(),
            rows: Vec::new(),
            outcomes: Vec::new(),
            array_rows: rows.len(),
            runs: Vec::new(),
            model,
            levels,
            strength,
        };
        for row in rows {
            evidence.push(row, merged.get(row).cloned().unwrap_or_default());
        }
        evidence
    }

    fn push(&mut self, row: &[Value], outcome: Outcome) {
        for (having, &value) in self.having.iter_mut().zip(row) {
            having[usize::from(value)].insert(self.rows.len());
        }
        self.rows.push(row.to_vec());
        self.outcomes.push(outcome);
    }

    pub(super) fn position(&self, row: &[Value]) -> Option<usize> {
        self.rows.iter().position(|known| known == row)
    }

    /// Takes in a further run, and returns the position of its row.
    pub(super) fn add_run(&mut self, row: &[Value], outcome: &Outcome) -> usize {
        let position = self.position(row).unwrap_or_else(|| {
            self.push(row, Outcome::Unknown);
            self.rows.len() - 1
        });
        for (_, known) in
            self.rows.iter().zip(&mut self.outcomes).filter(|(known, _)| *known == row)
        {
            known.merge(outcome.clone());
        }
        self.runs.push(position);
        position
    }

    pub(super) fn having(&self, choice: Choice) -> &RowSet {
        &self.having[choice.factor][usize::from(choice.value)]
    }

    /// The rows of `among` that hold `interaction`.
    pub(super) fn holding(&self, interaction: &[Choice], among: &RowSet) -> RowSet {
        interaction.iter().fold(among.clone(), |rows, &choice| rows.and(self.having(choice)))
    }

    /// The rows of `among` that hold none of `interactions`.
    pub(super) fn clear_of<'i>(
        &self,
        interactions: impl IntoIterator<Item = &'i Interaction>,
        among: &RowSet,
    ) -> RowSet {
        interactions
            .into_iter()
            .fold(among.clone(), |rows, one| rows.without(&self.holding(one, &rows)))
    }

    /// Whether, for each value of `interaction`, some row of `among` holds all the others.
    pub(super) fn needs_each_value(&self, interaction: &[Choice], among: &RowSet) -> bool {
        (0..interaction.len())
            .all(|index| !self.holding(&without(interaction, index), among).is_empty())
    }

    pub(super) fn rows_that(&self, test: impl Fn(&Outcome) -> bool) -> RowSet {
        (0..self.rows.len()).filter(|&row| test(&self.outcomes[row])).collect()
    }

    /// The rows that always failed.
    pub(super) fn failed(&self) -> RowSet {
        self.rows_that(|outcome| outcome.failure().is_some())
    }

    /// The rows that always passed.
    pub(super) fn passed(&self) -> RowSet {
        self.rows_that(|outcome| *outcome == Outcome::Passed)
    }

    pub(super) fn flaky(&self) -> RowSet {
        self.rows_that(|outcome| matches!(outcome, Outcome::Flaky(_)))
    }

    /// The rows that passed at least once, and so hold nothing that always fails.
    pub(super) fn cleared(&self) -> RowSet {
        self.rows_that(|outcome| matches!(outcome, Outcome::Passed | Outcome::Flaky(_)))
    }

    /// How a row of [`Evidence::failed`] failed.
    pub(super) fn failure(&self, row: usize) -> &Failure {
        static NONE: Failure = Failure { kind: String::new(), message: String::new() };
        self.outcomes[row].failure().unwrap_or(&NONE)
    }

    /// Failed `rows`, split by how they failed, in the order of their first rows.
    pub(super) fn groups(&self, rows: &RowSet) -> Vec<RowSet> {
        let (mut groups, mut index) = (Vec::new(), HashMap::new());
        for row in rows.iter() {
            let group = *index.entry(&self.failure(row).kind).or_insert(groups.len());
            groups.resize(groups.len().max(group + 1), RowSet::default());
            groups[group].insert(row);
        }
        groups
    }

    /// Every value of every factor that has several and is not in `held`.
    pub(super) fn other_values(&self, held: &[Choice]) -> Vec<Choice> {
        let is_free = |f: usize| self.levels[f] > 1 && held.iter().all(|choice| choice.factor != f);
        self.model.values().filter(|choice| is_free(choice.factor)).collect()
    }

    pub(super) fn solver(&self) -> Solver {
        Solver::new(&self.levels, self.model.formulas())
    }
}

/// `interaction` without its `index`th value.
pub(super) fn without(interaction: &[Choice], index: usize) -> Vec<Choice> {
    [&interaction[..index], &interaction[index + 1..]].concat()
}
