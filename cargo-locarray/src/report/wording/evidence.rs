//! What backs a claim up. The array, sampled rows and every row each have their own words.

use super::phrases;
use crate::matrix::MatrixSize;
use crate::report::finding::Finding;
use locarray_diagnosis::{Basis, Cause, Confidence, Status};
use locarray_runtime::text::count;

/// Shares that have a name, which an estimate takes if it is near.
const FRACTIONS: [(f64, &str); 5] = [
    (0.25, "a quarter"),
    (1.0 / 3.0, "a third"),
    (0.5, "half"),
    (2.0 / 3.0, "two thirds"),
    (0.75, "three quarters"),
];
const NEAR_A_FRACTION: f64 = 0.04;

/// `in all 23 rows tried, of 288`
fn rows_of(finding: &Finding, cause: &Cause) -> String {
    let noun = phrases::noun(finding);
    let rows = count(cause.rows_failed, noun);
    match (cause.rows_failed, cause.rows_possible) {
        (1, Some(1)) => format!("in its one {noun}"),
        _ if has_every_row_run(cause) => format!("in all of its {rows}"),
        (1, _) => format!("in the one {noun} tried"),
        (_, Some(possible)) => format!("in all {rows} tried, of {}", MatrixSize::Counted(possible)),
        (_, None) => format!("in all {rows} tried"),
    }
}

fn has_every_row_run(cause: &Cause) -> bool {
    cause
        .rows_possible
        .is_some_and(|possible| possible <= cause.rows_failed as u64)
}

/// The note beside one of several causes.
pub fn of_listed_cause(finding: &Finding, cause: &Cause) -> String {
    let rows = rows_of(finding, cause);
    match cause.status {
        Status::Confirmed if has_every_row_run(cause) => format!("always: {rows}"),
        Status::Confirmed => rows,
        Status::Suspected => format!("{}: failed {rows}", cause.confidence.word()),
    }
}

/// The lines under a cause that stands alone.
pub fn of_sole_cause(finding: &Finding, cause: &Cause) -> Vec<String> {
    if cause.status == Status::Suspected {
        return grounds_for_suspicion(finding, cause);
    }
    let mut proof = format!("failed {}", rows_of(finding, cause));
    if finding.diagnosis.only_when == cause.condition {
        proof += match finding.diagnosis.basis {
            Basis::EveryRow => ", and only when this holds",
            Basis::Array | Basis::Sample => "; no failure was seen without it",
        };
    }
    vec![proof]
}

fn grounds_for_suspicion(finding: &Finding, cause: &Cause) -> Vec<String> {
    let diagnosis = &finding.diagnosis;
    let outcomes = diagnosis.rows.outcomes();
    let failing_rows = outcomes.filter(|outcome| outcome.failure().is_some());

    let grounds = if diagnosis.basis != Basis::Array {
        format!("failed {}", rows_of(finding, cause))
    } else if cause.rows_failed < failing_rows.count() {
        let rows = phrases::rows(finding, &cause.rows);
        format!("in failing {rows} and in no passing row")
    } else {
        let numbers = phrases::row_numbers(finding, &cause.rows);
        let rivals = small_interaction(finding);
        format!("in every failing row ({numbers}) and in no passing row; no other {rivals} fits")
    };

    let mut lines = vec![format!("{}: {grounds}", cause.confidence.word())];
    if cause.confidence == Confidence::Weak {
        lines.push(if diagnosis.basis == Basis::EveryRow {
            "no row has been repeated, so chance could look the same".into()
        } else {
            "a rarer condition could fail just the same rows, and often does".into()
        });
    }
    lines
}

/// What the array can locate: `value or pair`.
pub fn small_interaction(finding: &Finding) -> String {
    match finding.diagnosis.strength {
        1 => "value".to_owned(),
        2 => "value or pair".to_owned(),
        strength => format!("interaction of up to {strength} values"),
    }
}

/// How sure "only when" is, and how often the test then fails.
pub fn of_only_when(finding: &Finding) -> String {
    let diagnosis = &finding.diagnosis;
    let noun = phrases::noun(finding);
    let mut parts = Vec::new();
    if diagnosis.basis != Basis::EveryRow
        && diagnosis
            .ways
            .iter()
            .all(|way| way.status == Status::Suspected)
    {
        let rows = count(diagnosis.rows.failing(), &format!("failing {noun}"));
        parts.push(format!("in all {rows}, which is beyond chance"));
    }
    if let Some(rate) = diagnosis.rate {
        parts.push(format!(
            "and then in {} of the {noun}s",
            share(rate, diagnosis.basis)
        ));
    }
    parts.join("; ")
}

fn share(rate: f64, basis: Basis) -> String {
    // Rounding must not turn "nearly always" into "always", nor "seldom" into "never".
    let percent = (100.0 * rate).round().clamp(1.0, 99.0);
    if basis == Basis::EveryRow {
        return if rate < 1.0 {
            format!("{percent}%")
        } else {
            "all".into()
        };
    }
    match FRACTIONS
        .iter()
        .find(|(fraction, _)| (rate - fraction).abs() <= NEAR_A_FRACTION)
    {
        Some((_, name)) => format!("about {name}"),
        None if percent < 20.0 => format!("about {percent}%"),
        None if percent > 97.0 => "nearly all".into(),
        None => format!("about {}%", (percent / 5.0).round() * 5.0),
    }
}
