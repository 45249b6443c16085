//! One test's diagnosis, with all that a report needs to show it.

use super::provenance::{ExploreGap, Provenance};
use super::reach::{Reach, Rest};
use crate::matrix::MatrixSize;
use locarray_diagnosis::{Cause, Diagnosis, Facts, Verdict};
use locarray_runtime::model::{ArrayKind, Choice, Model, Value, row_number};
use locarray_runtime::outcome::{Failure, Outcome};
use std::collections::BTreeMap;
use std::time::Duration;

/// What was tested.
#[derive(Clone)]
pub enum Subject {
    Test(Place),
    /// A package's features, each `off` or `on`.
    Features,
    /// A command, or a table of results.
    Other,
}

/// Where a locating test is.
#[derive(Clone)]
pub struct Place {
    pub package: String,
    pub crate_name: String,
    /// As the compiler was given it: relative to the workspace, as a rule.
    pub file: String,
    pub line: u32,
    /// Relative to the repository on GitHub Actions.
    pub annotated_file: String,
}

pub struct Finding {
    pub name: String,
    pub subject: Subject,
    pub model: Model,
    pub kind: ArrayKind,
    pub diagnosis: Diagnosis,
    pub provenance: Provenance,
    pub reach: Reach,
    /// By a row's position, a command that runs it.
    pub commands: BTreeMap<usize, String>,
    /// By a row's position, the file with its output.
    pub outputs: BTreeMap<usize, String>,
    /// By a row's position, a text of several lines that tells how it failed.
    pub excerpts: BTreeMap<usize, String>,
    /// What a reader should know of how the rows were chosen.
    pub notes: Vec<String>,
    /// The command that would confirm the diagnosis, unless that has been tried.
    pub confirm_command: Option<String>,
}

impl Finding {
    pub fn new(name: String, subject: Subject, model: Model, diagnosis: Diagnosis) -> Self {
        Self {
            name,
            subject,
            model,
            kind: ArrayKind::Locating,
            diagnosis,
            provenance: Provenance::default(),
            reach: Reach::default(),
            commands: BTreeMap::new(),
            outputs: BTreeMap::new(),
            excerpts: BTreeMap::new(),
            notes: Vec::new(),
            confirm_command: None,
        }
    }

    pub fn verdict(&self) -> Verdict {
        let mut facts = self.facts();
        if let Some(gap) = &self.provenance.explore_gap {
            gap.add_to(&mut facts);
        }
        facts.verdict()
    }

    /// The rows that a command was told to leave out make a verdict incomplete, and still let that
    /// command pass.
    pub fn verdict_on_selected_rows(&self) -> Verdict {
        let unknown = self
            .diagnosis
            .array_rows_that(|outcome| *outcome == Outcome::Unknown);
        let mut facts = Facts {
            has_unknown_row: unknown
                .iter()
                .any(|row| !self.provenance.unselected.contains(row)),
            ..self.facts()
        };
        match &self.provenance.explore_gap {
            None | Some(ExploreGap::Unselected) => {}
            Some(gap) => gap.add_to(&mut facts),
        }
        facts.verdict()
    }

    /// The diagnosis sets aside the rows that can show no cause, so all that ran are counted too.
    fn facts(&self) -> Facts {
        let facts = self.diagnosis.facts();
        Facts {
            has_failure: facts.has_failure || self.reach.failing_rows > 0,
            has_flaky_row: facts.has_flaky_row || self.reach.has_flaky_row(),
            is_cut_short: self.reach.is_cut_short(),
            is_stale: self.provenance.staleness.is_some(),
            ..facts
        }
    }

    /// Notes how large the matrix is, and how long its other rows would take at `time_a_row`.
    pub fn measure_rest(&mut self, time_a_row: Option<Duration>) {
        if self.reach.exhaustive {
            return;
        }
        self.reach.rest = MatrixSize::of(&self.model).ok().map(|matrix| {
            let rows = (matrix.rows() - self.reach.rows as f64).max(1.0);
            let time = time_a_row
                .and_then(|time| Duration::try_from_secs_f64(rows * time.as_secs_f64()).ok());
            Rest { matrix, time }
        });
    }

    /// Gives a command to each row that a report may point to.
    pub fn add_commands(&mut self, command_for: impl Fn(&[Value]) -> String) {
        self.add_known_commands(|row| Some(command_for(row)));
    }

    /// Like [`Self::add_commands`], where only some rows' commands are known.
    pub fn add_known_commands(&mut self, command_for: impl Fn(&[Value]) -> Option<String>) {
        for row in self.example_rows() {
            if let Some(command) = command_for(&self.diagnosis.rows[row]) {
                self.commands.insert(row, command);
            }
        }
    }

    /// Gives each row that a report may point to the file with its output, where one was kept.
    pub fn add_outputs(&mut self, output_of: impl Fn(&[Value]) -> Option<String>) {
        for row in self.example_rows() {
            if let Some(file) = output_of(&self.diagnosis.rows[row]) {
                self.outputs.insert(row, file);
            }
        }
    }

    /// Gives each row that a report may point to a longer text, which is shown whole under its
    /// message.
    pub fn add_excerpts(&mut self, excerpt_of: impl Fn(&[Value]) -> Option<String>) {
        for row in self.example_rows() {
            if let Some(text) = excerpt_of(&self.diagnosis.rows[row]) {
                self.excerpts.insert(row, text);
            }
        }
    }

    fn example_rows(&self) -> Vec<usize> {
        let causes = self.diagnosis.causes.iter().chain(self.rival_causes());
        let of_ways = self.diagnosis.ways.iter().map(|way| way.simplest);
        causes.map(|cause| cause.example).chain(of_ways).collect()
    }

    /// The causes that are only part of one of several explanations.
    pub(super) fn rival_causes(&self) -> impl Iterator<Item = &Cause> {
        let groups = self.diagnosis.unresolved.iter();
        groups.flat_map(|group| group.explanations.iter().flatten())
    }

    /// How a row that a report points to has failed.
    pub(super) fn failure_of(&self, row: usize) -> &Failure {
        self.diagnosis
            .rows
            .outcome(row)
            .any_failure()
            .expect("the row is one that failed")
    }

    /// `04` for a row of the array, and `+2` for the second further row.
    pub(super) fn row_label(&self, row: usize) -> String {
        match row.checked_sub(self.diagnosis.array_rows) {
            None => row_number(row, self.diagnosis.array_rows),
            Some(further) => format!("+{}", further + 1),
        }
    }

    /// The entry for the attribute's `keep` or `include` that keeps `values` as a regression case.
    pub(super) fn include_entry(&self, values: &[Choice]) -> Option<String> {
        if !matches!(self.subject, Subject::Test(_)) {
            return None;
        }
        let mut entries = Vec::new();
        for &choice in values {
            let factor = &self.model.factors[choice.factor];
            entries.push(format!("{}: {}", factor.name, factor.written(choice.value)));
        }
        Some(format!("{{ {} }}", entries.join(", ")))
    }
}
