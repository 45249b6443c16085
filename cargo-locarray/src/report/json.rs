//! The report for programs. Fields may be added, and are never removed or changed.

use super::{Finding, Subject};
use locarray_runtime::diagnosis::{Cause, Stop};
use locarray_runtime::model::{Choice, Model};
use locarray_runtime::outcome::Outcome;
use serde::{Serialize, Serializer};

#[derive(Serialize)]
struct Report<'a> {
    format: u32,
    tests: Vec<Test<'a>>,
}

#[derive(Serialize)]
struct Test<'a> {
    name: &'a str,
    #[serde(flatten)]
    place: Option<Place<'a>>,
    verdict: &'static str,
    rows: usize,
    failed: usize,
    unknown: usize,
    extra_runs: usize,
    stale: bool,
    stopped: Option<&'a str>,
    flaky_rows: Vec<usize>,
    unknown_rows: Vec<usize>,
    unexplained_rows: Vec<usize>,
    causes: Vec<Reported<'a>>,
}

#[derive(Serialize)]
struct Place<'a> {
    package: &'a str,
    #[serde(rename = "crate")]
    crate_name: &'a str,
    file: &'a str,
    line: u32,
}

#[derive(Serialize)]
struct Reported<'a> {
    interaction: Values<'a>,
    status: &'static str,
    ambiguous: bool,
    indistinguishable_from: Vec<Values<'a>>,
    failing_rows: Vec<usize>,
    failure: &'a str,
    reproduce: Option<&'a String>,
    include: Option<String>,
}

/// An object from factors' names to labels, in the model's order.
struct Values<'a>(&'a Model, &'a [Choice]);

impl Serialize for Values<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.1.iter().map(|&choice| self.0.labels(choice)))
    }
}

pub fn render(findings: &[Finding]) -> serde_json::Result<String> {
    Ok(serde_json::to_string_pretty(&Report {
        format: 1,
        tests: findings.iter().map(test).collect(),
    })? + "\n")
}

/// The numbers, from 1, of those of `rows` that are in the array.
fn numbers(finding: &Finding, rows: &[usize]) -> Vec<usize> {
    let mut numbers: Vec<usize> =
        rows.iter().filter(|&&row| row < finding.diagnosis.array_rows).map(|row| row + 1).collect();
    numbers.sort_unstable();
    numbers
}

fn test(finding: &Finding) -> Test<'_> {
    let diagnosis = &finding.diagnosis;
    let rows = |test: fn(&Outcome) -> bool| numbers(finding, &diagnosis.array_rows_that(test));
    let open: Vec<usize> =
        diagnosis.puzzles.iter().flat_map(|puzzle| puzzle.rows.clone()).collect();
    let mut causes: Vec<Reported> = Vec::new();
    for (cause, is_ambiguous) in finding.causes() {
        // A larger interaction that merely fits is a hint for people, and no suspect.
        let is_hint = is_ambiguous && cause.interaction.len() > finding.strength;
        if !is_hint && causes.iter().all(|known| known.interaction.1 != cause.interaction) {
            causes.push(reported(finding, cause, is_ambiguous));
        }
    }
    Test {
        name: &finding.name,
        place: match &finding.subject {
            Subject::Test(at) => Some(Place {
                package: &at.package,
                crate_name: &at.crate_name,
                file: &at.file,
                line: at.line,
            }),
            _ => None,
        },
        verdict: diagnosis.verdict.word(),
        rows: diagnosis.array_rows,
        failed: rows(|outcome| outcome.failure().is_some()).len(),
        unknown: rows(|outcome| *outcome == Outcome::Unknown).len(),
        extra_runs: diagnosis.extra_runs,
        stale: finding.changed.is_some(),
        stopped: diagnosis.stop.as_ref().map(|stop| match stop {
            Stop::OutOfRuns => "--max-runs was reached",
            Stop::NothingPasses => "rows that had passed now fail",
            Stop::Blocked(reason) => reason,
        }),
        flaky_rows: rows(|outcome| matches!(outcome, Outcome::Flaky(_))),
        unknown_rows: rows(|outcome| *outcome == Outcome::Unknown),
        unexplained_rows: numbers(finding, &open),
        causes,
    }
}

fn reported<'a>(finding: &'a Finding, cause: &'a Cause, ambiguous: bool) -> Reported<'a> {
    Reported {
        interaction: Values(&finding.model, &cause.interaction),
        status: cause.status.word(),
        ambiguous,
        indistinguishable_from: cause
            .equivalents
            .iter()
            .map(|other| Values(&finding.model, other))
            .collect(),
        failing_rows: numbers(finding, &cause.rows),
        failure: &cause.failure.message,
        reproduce: finding.commands.get(&cause.example),
        include: finding.include_entry(cause),
    }
}
