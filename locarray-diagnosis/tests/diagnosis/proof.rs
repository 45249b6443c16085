//! What a cause must go through to be confirmed.

use crate::brute_force::interactions;
use crate::subject::{Run, Subject, confirmed, failed, failing_alike, interaction};
use locarray_diagnosis::{Condition, ConfirmOptions, Evidence, Purpose, Verdict};
use locarray_runtime::model::{Interaction, Model, Value, holds};
use locarray_runtime::outcome::{Failure, Outcome};

fn runs_proving(cause: &Interaction, runs: &[Run]) -> usize {
    let purpose = Purpose::Inside(Condition::of(cause));
    runs.iter().filter(|run| run.purpose == purpose).count()
}

/// Two factors, whose array is all of their rows. Nothing is left to vary, so every run of a proof
/// is there to rule out chance.
fn whole_matrix(second_level: usize) -> Subject {
    Subject::of(&[2, second_level])
}

#[test]
fn a_cause_fails_as_many_runs_as_the_effort_and_some_after_it_is_proposed() {
    let causes = [interaction(&[(0, 1)])];
    for (failing_rows, expected_runs) in [(5, 9), (20, 6)] {
        let subject = whole_matrix(failing_rows);
        let (diagnosis, runs) =
            subject.confirm_with(&ConfirmOptions::default(), failing_alike(&causes));
        assert_eq!(confirmed(&diagnosis), causes);
        let repeats = runs.iter().filter(|run| holds(&run.row, &causes[0]));
        assert_eq!(repeats.count(), expected_runs);
    }
}

#[test]
fn all_of_those_runs_come_after_it_is_proposed_once_any_row_is_flaky() {
    let causes = [interaction(&[(0, 1)])];
    let test = |row: &[Value]| match row {
        [0, 0] => Outcome::Flaky(Failure::plain("by chance")),
        _ => failing_alike(&causes)(row),
    };

    let (diagnosis, runs) = whole_matrix(20).confirm_with(&ConfirmOptions::default(), test);
    assert_eq!(diagnosis.facts().verdict(), Verdict::Flaky);
    assert_eq!(confirmed(&diagnosis), causes);
    assert_eq!(runs_proving(&causes[0], &runs), 14);
}

#[test]
fn a_pair_takes_at_most_25_runs() {
    for levels in [&[5, 5, 5, 5][..], &[2; 20], &[2, 2, 3, 3, 4, 4, 5, 5, 3, 2]] {
        let subject = Subject::of(levels);
        for pair in interactions(&subject.model, 2).into_iter().step_by(11) {
            let causes = [pair];
            let diagnosis = subject.confirm(failing_alike(&causes));
            assert_eq!(confirmed(&diagnosis), causes);
            assert!(diagnosis.extra_runs <= 25, "{}", diagnosis.extra_runs);
        }
    }
}

#[test]
fn a_value_is_not_called_needed_on_the_word_of_a_flaky_row() {
    // Only the flaky row shows that the first factor matters.
    let test = |row: &[Value]| match row {
        [1, 1] => failed("the bug"),
        [0, 1] => Outcome::Flaky(Failure::plain("the bug")),
        _ => Outcome::Passed,
    };
    assert!(confirmed(&whole_matrix(2).confirm(test)).is_empty());
}

#[test]
fn a_cause_fails_with_each_other_value_and_without_any_two() {
    let subject = Subject::of(&[2, 2, 2, 2, 2, 2, 2, 2, 3, 5, 6]);
    let values = interactions(&subject.model, 1).concat();
    for cause in interactions(&subject.model, 2).into_iter().step_by(7) {
        let causes = [cause];
        let diagnosis = subject.confirm(failing_alike(&causes));
        assert_eq!(confirmed(&diagnosis), causes);

        let mut rows: Vec<&[Value]> = diagnosis.rows.iter().map(|(row, _)| row).collect();
        rows.retain(|row| holds(row, &causes[0]));
        let mut others = values.clone();
        others.retain(|other| causes[0].iter().all(|own| own.factor != other.factor));
        for &a in &others {
            assert!(rows.iter().any(|row| holds(row, &[a])), "{causes:?} {a:?}");
            for &b in others.iter().filter(|b| b.factor != a.factor) {
                let lacks_both = |row: &&[Value]| !holds(row, &[a]) && !holds(row, &[b]);
                assert!(rows.iter().any(lacks_both), "{causes:?} {a:?} {b:?}");
            }
        }
    }
}

#[test]
fn a_cause_that_the_array_did_not_locate_fails_with_every_other_pair() {
    let subject = Subject::of(&[2, 2, 2, 3, 4, 5]);
    let first_row = &subject.rows[0];
    let causes = [interaction(&[0, 1, 2].map(|f| (f, first_row[f])))];
    let diagnosis = subject.confirm(failing_alike(&causes));
    assert_eq!(confirmed(&diagnosis), causes);

    let mut rows: Vec<&[Value]> = diagnosis.rows.iter().map(|(row, _)| row).collect();
    rows.retain(|row| holds(row, &causes[0]));
    for pair in interactions(&subject.model, 2) {
        let was_tried = rows.iter().any(|row| holds(row, &pair));
        assert!(was_tried || pair[0].factor < 3, "{pair:?}");
    }
}

/// The gcc bug of fmselab/mixtgte: two of these triples can pass for one pair.
#[test]
fn overlapping_triples_are_not_taken_for_a_pair() {
    let subject = Subject::of(&[6, 2, 2, 2, 2, 2, 2, 2, 2, 2]);
    let causes = [(1, 3), (1, 5), (2, 3), (2, 5)]
        .map(|(level, flag)| interaction(&[(0, level), (flag, 1), (9, 0)]));
    assert_eq!(confirmed(&subject.confirm(failing_alike(&causes))), causes);
}

#[test]
fn a_cause_far_larger_than_the_strength_is_found() {
    let subject = Subject::of(&[2; 10]);
    let first_row = &subject.rows[0];
    let causes = [interaction(&[0, 2, 3, 5, 7, 9].map(|f| (f, first_row[f])))];
    assert_eq!(confirmed(&subject.confirm(failing_alike(&causes))), causes);
}

#[test]
fn a_cause_is_shown_by_the_row_nearest_the_baseline() {
    let causes = [interaction(&[(1, 1), (4, 1)])];
    let options = ConfirmOptions {
        baseline_row: Some(vec![0; 8]),
        ..ConfirmOptions::default()
    };
    let (diagnosis, _) = Subject::of(&[2; 8]).confirm_with(&options, failing_alike(&causes));
    let example = diagnosis.causes[0].example;
    assert_eq!(diagnosis.rows[example], [0, 1, 0, 0, 1, 0, 0, 0]);
}

#[test]
fn an_unknown_row_is_run_and_its_failure_explained() {
    let model = Model::from_levels(&[2, 2]);
    let rows = [vec![0, 0], vec![0, 1], vec![1, 0], vec![1, 1]];
    let mut outcomes = vec![Outcome::Passed; 3];
    outcomes.push(Outcome::Unknown);
    let causes = [interaction(&[(0, 1), (1, 1)])];

    let evidence = Evidence::new(&model, 2, &rows, &outcomes);
    let diagnosis = evidence.confirm(&mut failing_alike(&causes), &ConfirmOptions::default());
    assert_eq!(diagnosis.facts().verdict(), Verdict::Located);
    assert_eq!(confirmed(&diagnosis), causes);
}
