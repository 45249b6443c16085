//! What backs a claim up. The array, sampled rows and every row each have their own words.

use super::phrases;
use crate::report::finding::Finding;
use locarray_diagnosis::{Basis, Cause, Confidence, Status, WayOfFailing};
use locarray_runtime::text::{count, grouped};

/// An estimate in this range of percentages is called "about half".
const ABOUT_HALF: std::ops::RangeInclusive<f64> = 40.0..=60.0;

/// `failed in all 23 rows tried, of 288`
pub fn of_cause(finding: &Finding, cause: &Cause) -> String {
    let failures = failures_of(finding, cause);
    if cause.fails_alike {
        failures
    } else {
        format!("{failures}, some in another way")
    }
}

fn failures_of(finding: &Finding, cause: &Cause) -> String {
    let tried = cause.rows_failed as u64;
    let rows = count(cause.rows_failed, phrases::noun(finding));
    match cause.rows_possible {
        _ if tried == 1 && cause.rows_possible == Some(1) => {
            format!("failed in its one {}", phrases::noun(finding))
        }
        Some(possible) if possible <= tried => {
            let rows = count(possible as usize, phrases::noun(finding));
            format!("failed in all of its {rows}")
        }
        _ if tried == 1 => format!("failed in the one {} tried", phrases::noun(finding)),
        Some(possible) => format!(
            "failed in all {rows} tried, of {}",
            grouped(possible.into())
        ),
        None => format!("failed in all {rows} tried"),
    }
}

/// The lines under a cause that stands alone for its `way`.
pub fn of_sole_cause(finding: &Finding, way: &WayOfFailing, cause: &Cause) -> Vec<String> {
    if cause.status == Status::Suspected {
        return grounds_for_suspicion(finding, cause);
    }

    let mut proof = of_cause(finding, cause);
    if way.only_when == cause.condition {
        proof += match finding.diagnosis.basis {
            Basis::EveryRow => ", and only when this holds",
            Basis::Array | Basis::Sample => "; no failure was seen without it",
        };
    }
    let mut lines = vec![proof];
    let has_tried_every_row = cause.rows_possible == Some(cause.rows_failed as u64);
    if !cause.every_pair_tried && !has_tried_every_row {
        lines.push("it was tried with every other value, but not with every pair of them".into());
    }
    lines
}

fn grounds_for_suspicion(finding: &Finding, cause: &Cause) -> Vec<String> {
    let diagnosis = &finding.diagnosis;
    let outcomes = diagnosis.outcomes.iter();
    let failing_rows = outcomes.filter(|outcome| outcome.failure().is_some());

    let grounds = if diagnosis.basis != Basis::Array {
        of_cause(finding, cause)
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
pub fn of_only_when(finding: &Finding, way: &WayOfFailing) -> String {
    let percent = 100.0 * way.rate;
    let noun = phrases::noun(finding);
    if finding.diagnosis.basis == Basis::EveryRow {
        // Rounding must not turn "nearly always" into "always", nor "seldom" into "never".
        let rounded = if way.rate < 1.0 {
            percent.round().clamp(1.0, 99.0)
        } else {
            percent
        };
        return format!("and then in {rounded}% of {noun}s");
    }

    let share = if ABOUT_HALF.contains(&percent) {
        "half".to_owned()
    } else if percent < 10.0 {
        format!("{}%", percent.round().max(1.0))
    } else {
        format!("{}%", (percent / 5.0).round() * 5.0)
    };
    let often = format!("and then in about {share} of the {noun}s");
    match way.status {
        Status::Confirmed => often,
        Status::Suspected => {
            let rows = count(way.rows_failed, &format!("failing {noun}"));
            format!("in all {rows}, which is beyond chance; {often}")
        }
    }
}
