//! Bugs that are conditions, confirmed from a sample of rows.

use crate::brute_force::valid_rows;
use crate::subject::{Subject, condition, confirmed, failed, fails_if, interaction};
use locarray_diagnosis::{Basis, Cause, Condition, ConfirmOptions, Status, Stop, Verdict};
use locarray_runtime::model::{Row, Value, holds};
use locarray_runtime::outcome::Outcome;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Whether `row` is among a fixed, arbitrary `share` of all rows.
pub fn is_picked(row: &[Value], share: f64) -> bool {
    let digits = row.iter().map(|&value| u64::from(value));
    let rank = digits.fold(0, |rank, digit| rank * 8 + digit);
    Pcg64::seed_from_u64(rank).random_bool(share)
}

#[test]
fn a_threshold_is_one_cause() {
    let bug = condition(&[(0, &[1, 2, 3]), (1, &[3, 4, 5, 6]), (2, &[1, 2])]);
    let diagnosis = Subject::of(&[4, 7, 3, 4, 2, 2, 4]).confirm(|row| fails_if(bug.holds(row)));

    let [cause] = &diagnosis.causes[..] else {
        panic!("{:?}", diagnosis.causes);
    };
    assert_eq!(cause.condition, bug);
    assert_eq!(cause.status, Status::Confirmed);
    assert_eq!(cause.rows_possible, Some(3 * 4 * 2 * 4 * 2 * 2 * 4));
    assert!(Condition::of(&cause.interaction).implies(&bug));

    let way = &diagnosis.ways[0];
    assert_eq!(way.only_when, bug);
    assert_eq!(diagnosis.rows[way.simplest], [1, 3, 1, 0, 0, 0, 0]);
    assert_eq!(diagnosis.basis, Basis::Sample);
    assert!(diagnosis.extra_runs <= 120, "{}", diagnosis.extra_runs);
}

#[test]
fn values_that_fail_in_different_ways_stay_different_causes() {
    let test = |row: &[Value]| match row {
        [first @ (1 | 2), 1, ..] => failed(first),
        _ => Outcome::Passed,
    };
    let diagnosis = Subject::of(&[4, 3, 3, 2, 2, 2]).confirm(test);
    let conditions: Vec<&Condition> = diagnosis.causes.iter().map(|c| &c.condition).collect();
    let expected = [1, 2].map(|first| condition(&[(0, &[first]), (1, &[1])]));
    assert_eq!(conditions, Vec::from_iter(&expected));
    assert_eq!(diagnosis.ways.len(), 2);
}

#[test]
fn what_several_conditions_share_is_said_to_be_needed() {
    let needed = condition(&[(0, &[1])]);
    let test = |row: &[Value]| fails_if(needed.holds(row) && (row[1] >= 2 || row[2] + row[3] == 0));
    let diagnosis = Subject::of(&[2, 4, 2, 2, 3, 3, 2, 2]).confirm(test);

    assert_eq!(diagnosis.facts().verdict(), Verdict::Located);
    assert_eq!(diagnosis.causes.len(), 2);
    assert_eq!(diagnosis.ways[0].only_when, needed);
    let rate = diagnosis.ways[0].rate;
    assert!((rate - 0.625).abs() < 0.05, "{rate}");
}

#[test]
fn where_no_condition_is_enough_confirming_says_what_is_needed_and_stops() {
    let pair = condition(&[(0, &[1]), (1, &[1])]);
    let test = |row: &[Value]| fails_if(pair.holds(row) && is_picked(row, 0.5));
    let subject = Subject::of(&[2; 12]);
    let mut passing: Vec<Row> = valid_rows(&subject.model);
    passing.retain(|row| test(row) == Outcome::Passed);

    let mut false_causes = 0;
    for seed in 0..10 {
        let options = ConfirmOptions {
            seed,
            ..ConfirmOptions::default()
        };
        let (diagnosis, _) = subject.confirm_with(&options, test);
        assert_eq!(diagnosis.conclusions.stop, Some(Stop::NoShortRule));
        assert!(diagnosis.extra_runs <= 400, "{}", diagnosis.extra_runs);
        assert_eq!(diagnosis.ways[0].only_when, pair);
        assert!((0.3..0.7).contains(&diagnosis.ways[0].rate));
        let can_pass = |cause: &&Cause| passing.iter().any(|row| cause.condition.holds(row));
        false_causes += diagnosis.causes.iter().filter(can_pass).count();
    }
    // Hundreds of conditions are tried here, and each fails half of its runs.
    assert!(false_causes <= 1, "{false_causes}");
}

#[test]
fn noise_beside_six_causes_hides_none_of_them() {
    let subject = Subject::of(&[2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4, 5]);
    let causes = [0, 1, 2, 3, 4, 5].map(|factor| interaction(&[(factor, 1), (13 - factor, 2)]));
    let has_cause = |row: &[Value]| causes.iter().any(|cause| holds(row, cause));
    let noisy_row = subject.rows.iter().find(|row| !has_cause(row)).unwrap();

    let fails = |row: &[Value]| has_cause(row) || row == noisy_row || is_picked(row, 0.015);
    let diagnosis = subject.confirm(|row| fails_if(fails(row)));
    let (short, long): (Vec<_>, Vec<_>) = confirmed(&diagnosis)
        .into_iter()
        .partition(|cause| cause.len() == 2);
    assert_eq!(short, causes);
    // A row that always fails, where its neighbours pass, may be named as it is.
    assert!(long.iter().all(|cause| cause.len() > 10), "{long:?}");
}

#[test]
fn builds_confirm_a_feature_or_a_pair_in_few_runs() {
    let mut subject = Subject::of(&[2; 20]);
    let alone = |feature| (0..20).map(|other| (other == feature).into()).collect();
    subject.rows.extend((0..=20).map(alone));
    let options = ConfirmOptions {
        baseline_row: Some(vec![0; 20]),
        ..ConfirmOptions::default()
    };

    for values in [
        &[(3, 1)][..],
        &[(3, 0)],
        &[(3, 1), (9, 0)],
        &[(3, 1), (9, 1)],
    ] {
        let causes = [interaction(values)];
        let (diagnosis, _) = subject.confirm_with(&options, |row| fails_if(holds(row, &causes[0])));
        assert_eq!(confirmed(&diagnosis), causes);
        let most = if values.len() == 2 { 12 } else { 16 };
        assert!(diagnosis.extra_runs <= most, "{}", diagnosis.extra_runs);
    }

    // However many features it names, a cause that has them all off is short.
    let (diagnosis, _) = subject.confirm_with(&options, |row| fails_if(row == [0; 20]));
    assert_eq!(confirmed(&diagnosis)[0].len(), 20);

    // Where a few features do not matter, each failing build alone fits many shorter conditions.
    let causes = [interaction(&Vec::from_iter(
        (0..17).map(|feature| (feature, 0)),
    ))];
    let (diagnosis, _) = subject.confirm_with(&options, |row| fails_if(holds(row, &causes[0])));
    assert_eq!(confirmed(&diagnosis), causes);
    assert!(diagnosis.extra_runs <= 60, "{}", diagnosis.extra_runs);

    // A long cause may have shown only in the build with every feature.
    subject.rows.push(vec![1; 20]);
    let causes = [interaction(
        &[0, 2, 3, 5, 8, 11, 13, 17, 19].map(|feature| (feature, 1)),
    )];
    let (diagnosis, _) = subject.confirm_with(&options, |row| fails_if(holds(row, &causes[0])));
    assert_eq!(confirmed(&diagnosis), causes);
}

#[test]
fn confirming_ends_when_an_intricate_bug_turns_up_after_many_simple_ones() {
    let subject = Subject::of(&[3; 8]);
    let simple = [0, 1, 2, 3].map(|factor| interaction(&[(factor, 0), (7 - factor, 0)]));
    for seed in 0..6 {
        let options = ConfirmOptions {
            seed,
            ..ConfirmOptions::default()
        };
        let test = |row: &[Value]| {
            let is_intricate = row[0] == 2 && row[1] > 0 && is_picked(&row[2..6], 0.4);
            fails_if(simple.iter().any(|cause| holds(row, cause)) || is_intricate)
        };
        let (diagnosis, _) = subject.confirm_with(&options, test);
        assert_ne!(diagnosis.conclusions.stop, Some(Stop::OutOfRuns));
        assert!(!confirmed(&diagnosis).is_empty());
    }
}

#[test]
fn the_rate_is_that_of_the_matrix_and_not_of_the_rows_that_were_chosen() {
    let subject = Subject::of(&[2, 4, 4, 4, 2, 2, 3]);
    let test =
        |row: &[Value]| fails_if(row[0] == 1 && (row[1..3] == [1, 1] || row[2..4] == [2, 2]));
    let mut evidence = subject.evidence(test);
    // The rows that failed last time are run again before any other.
    let mut failing = valid_rows(&subject.model);
    failing.retain(|row| test(row) != Outcome::Passed && !subject.rows.contains(row));
    for row in failing.iter().step_by(6) {
        evidence.add_known(row, test(row));
    }

    let diagnosis = evidence.confirm(&mut { test }, &ConfirmOptions::default());
    assert_eq!(diagnosis.only_when, condition(&[(0, &[1]), (2, &[1, 2])]));
    let rate = diagnosis.rate.unwrap();
    assert!((rate - 0.25).abs() < 0.03, "{rate}");
}
