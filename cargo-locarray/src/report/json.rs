//! The report for programs. Fields may be added, and are never removed or changed.

use super::finding::{Finding, Subject};
use super::provenance::{OtherFailure, Staleness};
use super::whole::Report;
use super::wording;
use locarray_diagnosis::{Basis, Cause, Condition, WayOfFailing};
use locarray_runtime::model::{Interaction, Model};
use locarray_runtime::outcome::Outcome;
use serde::{Serialize, Serializer};

const FORMAT: u32 = 1;

/// A rate is rounded to four decimal places.
const RATE_STEPS: f64 = 10_000.0;

#[derive(Serialize)]
struct JsonReport<'a> {
    format: u32,
    tests: Vec<JsonTest<'a>>,
    other_failures: &'a [OtherFailure],
    damaged_records: &'a [String],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    unbuilt_targets: &'a [String],
}

#[derive(Serialize)]
struct JsonTest<'a> {
    name: &'a str,
    #[serde(flatten)]
    place: Option<JsonPlace<'a>>,
    verdict: &'static str,
    rows: usize,
    failed: usize,
    unknown: usize,
    extra_runs: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    explore: Option<JsonExplore>,
    rows_run: usize,
    covered_strength: usize,
    exhaustive: bool,
    evidence: &'static str,
    cut_short: bool,
    stale: bool,
    stale_reason: Option<String>,
    no_result: bool,
    stopped: Option<&'a str>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    notes: &'a [String],
    flaky_rows: Vec<usize>,
    shared_state_rows: Vec<usize>,
    unknown_rows: Vec<usize>,
    unexplained_rows: Vec<usize>,
    unfinished_rows: Vec<usize>,
    overruled_rows: Vec<usize>,
    unselected_rows: Vec<usize>,
    all_failures_have: JsonCondition<'a>,
    failures: Vec<JsonFailure<'a>>,
    causes: Vec<JsonCause<'a>>,
}

#[derive(Serialize)]
struct JsonExplore {
    rows: usize,
    failed: usize,
    complete: bool,
}

#[derive(Serialize)]
struct JsonFailure<'a> {
    failure: &'a str,
    message: &'a str,
    status: &'static str,
    rows_failed: usize,
    only_when: JsonCondition<'a>,
    rate: f64,
    simplest: JsonInteraction<'a>,
    reproduce: Option<&'a String>,
    causes: &'a [usize],
}

#[derive(Serialize)]
struct JsonPlace<'a> {
    package: &'a str,
    #[serde(rename = "crate")]
    crate_name: &'a str,
    file: &'a str,
    line: u32,
}

#[derive(Serialize)]
struct JsonCause<'a> {
    condition: JsonCondition<'a>,
    text: String,
    interaction: JsonInteraction<'a>,
    status: &'static str,
    confidence: &'static str,
    rows_failed: usize,
    rows_possible: Option<u64>,
    every_pair_tried: bool,
    ambiguous: bool,
    indistinguishable_from: Vec<JsonInteraction<'a>>,
    failing_rows: Vec<usize>,
    failure: &'a str,
    reproduce: Option<&'a String>,
    include: Option<String>,
}

/// An object from factors' names to labels, in the model's order.
struct JsonInteraction<'a> {
    model: &'a Model,
    values: Interaction,
}

impl Serialize for JsonInteraction<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.values.iter().map(|&choice| self.model.labels(choice)))
    }
}

/// An object from factors' names to lists of labels, in the model's order.
struct JsonCondition<'a> {
    model: &'a Model,
    condition: &'a Condition,
}

impl Serialize for JsonCondition<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut entries = Vec::new();
        for term in self.condition.terms() {
            let factor = &self.model.factors[term.factor];
            let label = |&value| &factor.values[usize::from(value)];
            entries.push((&factor.name, Vec::from_iter(term.values.iter().map(label))));
        }
        serializer.collect_map(entries)
    }
}

pub fn render(report: &Report) -> serde_json::Result<String> {
    let report = JsonReport {
        format: FORMAT,
        tests: report.findings.iter().map(test).collect(),
        other_failures: &report.other_failures,
        damaged_records: &report.damaged_records,
        unbuilt_targets: &report.unbuilt_targets,
    };
    Ok(serde_json::to_string_pretty(&report)? + "\n")
}

fn test(finding: &Finding) -> JsonTest<'_> {
    let diagnosis = &finding.diagnosis;
    let provenance = &finding.provenance;
    let failed = diagnosis.array_rows_that(|outcome| outcome.failure().is_some());
    let flaky = diagnosis.array_rows_that(|outcome| matches!(outcome, Outcome::Flaky(_)));
    let unknown = diagnosis.array_rows_that(|outcome| *outcome == Outcome::Unknown);
    let unexplained: Vec<usize> = diagnosis
        .unresolved
        .iter()
        .flat_map(|group| group.rows.clone())
        .collect();

    JsonTest {
        name: &finding.name,
        place: place(&finding.subject),
        verdict: finding.verdict().word(),
        rows: diagnosis.array_rows,
        failed: failed.len(),
        unknown: unknown.len(),
        extra_runs: diagnosis.extra_runs,
        explore: provenance.explores.then(|| JsonExplore {
            rows: finding.reach.explored.rows,
            failed: finding.reach.explored.failed,
            complete: provenance.explore_gap.is_none() && !provenance.has_no_result,
        }),
        rows_run: finding.reach.rows,
        covered_strength: finding.reach.covered_strength,
        exhaustive: finding.reach.exhaustive,
        evidence: match diagnosis.basis {
            Basis::Array => "array",
            Basis::Sample => "sample",
            Basis::EveryRow => "every_row",
        },
        cut_short: finding.reach.is_cut_short(),
        stale: provenance.staleness.is_some(),
        stale_reason: provenance.staleness.as_ref().map(Staleness::reason),
        no_result: provenance.has_no_result,
        stopped: diagnosis.stop().map(wording::stop_reason),
        notes: &finding.notes,
        flaky_rows: row_numbers(finding, &flaky),
        shared_state_rows: row_numbers(finding, diagnosis.shared_state_rows()),
        unknown_rows: row_numbers(finding, &unknown),
        unexplained_rows: row_numbers(finding, &unexplained),
        unfinished_rows: row_numbers(finding, &provenance.unfinished),
        overruled_rows: row_numbers(finding, &provenance.overruled),
        unselected_rows: row_numbers(finding, &provenance.unselected),
        all_failures_have: JsonCondition {
            model: &finding.model,
            condition: &diagnosis.all_failures_have,
        },
        failures: diagnosis
            .ways
            .iter()
            .map(|way| failure(finding, way))
            .collect(),
        causes: causes(finding),
    }
}

fn place(subject: &Subject) -> Option<JsonPlace<'_>> {
    let Subject::Test(place) = subject else {
        return None;
    };
    Some(JsonPlace {
        package: &place.package,
        crate_name: &place.crate_name,
        file: &place.file,
        line: place.line,
    })
}

/// The numbers, from 1, of those of `rows` that are in the array.
fn row_numbers(finding: &Finding, rows: &[usize]) -> Vec<usize> {
    let in_array = rows
        .iter()
        .filter(|&&row| row < finding.diagnosis.array_rows);
    let mut numbers: Vec<usize> = in_array.map(|row| row + 1).collect();
    numbers.sort_unstable();
    numbers
}

fn failure<'a>(finding: &'a Finding, way: &'a WayOfFailing) -> JsonFailure<'a> {
    let model = &finding.model;
    JsonFailure {
        failure: &way.failure.message,
        message: way.failure.whole_text(),
        status: way.status.word(),
        rows_failed: way.rows_failed,
        only_when: JsonCondition {
            model,
            condition: &way.only_when,
        },
        rate: (way.rate * RATE_STEPS).round() / RATE_STEPS,
        simplest: JsonInteraction {
            model,
            values: model
                .applied_values(&finding.diagnosis.rows[way.simplest])
                .collect(),
        },
        reproduce: finding.commands.get(&way.simplest),
        causes: &way.causes,
    }
}

fn causes(finding: &Finding) -> Vec<JsonCause<'_>> {
    let mut causes: Vec<JsonCause> = finding
        .diagnosis
        .causes
        .iter()
        .map(|known| cause(finding, known))
        .collect();
    for rival in finding.rival_causes() {
        // A larger interaction that merely fits is a hint for people, and no suspect.
        let is_hint = rival.interaction.len() > finding.diagnosis.strength;
        let is_listed = causes
            .iter()
            .any(|listed| *listed.condition.condition == rival.condition);
        if !is_hint && !is_listed {
            causes.push(JsonCause {
                ambiguous: true,
                ..cause(finding, rival)
            });
        }
    }
    causes
}

fn cause<'a>(finding: &'a Finding, cause: &'a Cause) -> JsonCause<'a> {
    let model = &finding.model;
    JsonCause {
        condition: JsonCondition {
            model,
            condition: &cause.condition,
        },
        text: cause.condition.describe(model),
        interaction: JsonInteraction {
            model,
            values: cause.interaction.clone(),
        },
        status: cause.status.word(),
        confidence: cause.confidence.word(),
        rows_failed: cause.rows_failed,
        rows_possible: cause.rows_possible,
        every_pair_tried: cause.every_pair_tried,
        ambiguous: false,
        indistinguishable_from: cause
            .equivalents
            .iter()
            .cloned()
            .map(|values| JsonInteraction { model, values })
            .collect(),
        failing_rows: row_numbers(finding, &cause.rows),
        failure: &cause.failure.message,
        reproduce: finding.commands.get(&cause.example),
        include: finding.include_entry(&cause.interaction),
    }
}
