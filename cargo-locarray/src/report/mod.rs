//! Diagnoses for people and for programs.
//!
//! `wording` decides what is said and `grid` which rows are shown; each format only lays that out.

pub mod array;
mod github;
mod grid;
mod html;
mod human;
mod json;
mod markdown;
mod wording;

use crate::exit::Exit;
use crate::output;
use anyhow::Result;
use clap::ValueEnum;
use locarray_runtime::diagnosis::{Cause, Diagnosis};
use locarray_runtime::model::{Model, row_number};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For a terminal
    #[default]
    Human,
    /// For programs
    Json,
    /// For a CI job's summary
    Markdown,
    /// One self-contained page
    Html,
}

/// What was tested.
pub enum Subject {
    Test(Place),
    /// A package's features, each `off` or `on`.
    Features,
    /// A command, or a table of results.
    Other,
}

/// Where a locating test is.
pub struct Place {
    pub package: String,
    pub crate_name: String,
    /// As the compiler was given it: relative to the workspace, as a rule.
    pub file: String,
    pub line: u32,
    /// Relative to the repository on GitHub Actions.
    pub annotated_file: String,
}

/// One test's diagnosis, with all that a report needs to show it.
pub struct Finding {
    pub name: String,
    pub subject: Subject,
    pub model: Model,
    pub strength: usize,
    pub diagnosis: Diagnosis,
    /// The positions of the rows that started and never finished.
    pub unfinished: Vec<usize>,
    /// A source file that has changed since the run.
    pub changed: Option<String>,
    /// By a row's position, a command that runs it, and the file with its output.
    pub commands: BTreeMap<usize, String>,
    pub outputs: BTreeMap<usize, String>,
    /// The command that would confirm this, unless that has been tried.
    pub confirm: Option<String>,
}

impl Finding {
    pub fn new(
        name: String,
        subject: Subject,
        model: Model,
        strength: usize,
        diagnosis: Diagnosis,
    ) -> Self {
        let (commands, outputs) = (BTreeMap::new(), BTreeMap::new());
        let (unfinished, changed, confirm) = (Vec::new(), None, None);
        Self {
            name,
            subject,
            model,
            strength,
            diagnosis,
            unfinished,
            changed,
            commands,
            outputs,
            confirm,
        }
    }

    /// Gives a command to each row that a report may point to.
    pub fn add_commands(&mut self, command: impl Fn(&[u16]) -> String) {
        let puzzles = self.diagnosis.puzzles.iter().flat_map(|puzzle| puzzle.rows.first().copied());
        let examples: Vec<usize> =
            self.causes().map(|(cause, _)| cause.example).chain(puzzles).collect();
        self.commands
            .extend(examples.into_iter().map(|row| (row, command(&self.diagnosis.rows[row]))));
    }

    /// Every cause, and whether it is only one of several that fit.
    fn causes(&self) -> impl Iterator<Item = (&Cause, bool)> {
        let rivals =
            self.diagnosis.puzzles.iter().flat_map(|puzzle| puzzle.explanations.iter().flatten());
        self.diagnosis
            .causes
            .iter()
            .map(|cause| (cause, false))
            .chain(rivals.map(|cause| (cause, true)))
    }

    /// `04` for a row of the array, and `+2` for the second further row.
    fn label(&self, row: usize) -> String {
        match row.checked_sub(self.diagnosis.array_rows) {
            None => row_number(row, self.diagnosis.array_rows),
            Some(extra) => format!("+{}", extra + 1),
        }
    }

    /// The entry for `include` that keeps `cause` as a regression case.
    fn include_entry(&self, cause: &Cause) -> Option<String> {
        let entries = cause.interaction.iter().map(|&choice| {
            let (name, label) = self.model.labels(choice);
            format!("{name}: {label}")
        });
        matches!(self.subject, Subject::Test(_))
            .then(|| format!("{{ {} }}", entries.collect::<Vec<_>>().join(", ")))
    }
}

/// Prints the report, and returns the exit code that it amounts to.
pub fn print(findings: &[Finding], format: Format) -> Result<Exit> {
    match format {
        Format::Human => output::styled_result(&human::render(findings, terminal_width())),
        Format::Json => output::result(&json::render(findings)?),
        Format::Markdown => output::result(&markdown::render(findings)),
        Format::Html => output::result(&html::render(findings)),
    }?;
    if std::env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true") {
        github::annotations(findings).into_iter().for_each(output::status);
    }
    Ok(findings.iter().map(|f| Exit::of_verdict(f.diagnosis.verdict)).max().unwrap_or(Exit::Passed))
}

fn terminal_width() -> usize {
    let measured =
        || terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| width.0.into());
    std::env::var("COLUMNS").ok().and_then(|text| text.parse().ok()).or_else(measured).unwrap_or(80)
}
