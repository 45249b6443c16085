//! Tests in which rows outside the array cannot pass, or only a few can.

use crate::brute_force::valid_rows;
use crate::subject::{Subject, confirmed, failed, failing_alike, fails_if, interaction, suspected};
use locarray_diagnosis::{
    Conclusions, Condition, ConfirmOptions, ConfirmedCause, Evidence, Purpose, Status, Stop,
    Verdict,
};
use locarray_runtime::model::{Model, Value, holds};

#[test]
fn a_snapshot_test_keeps_the_answer_of_its_array() {
    // A missing snapshot fails in its own way, or at the very place where a changed one does.
    for missing in ["no snapshot", "the bug"] {
        for levels in [&[3, 3, 2, 2][..], &[2, 2, 2], &[2; 6]] {
            let subject = Subject::of(levels);
            for cause in subject.interactions_within_strength() {
                let test = |row: &[Value]| {
                    if subject.rows.iter().any(|stored| stored == row) {
                        fails_if(holds(row, &cause))
                    } else {
                        failed(missing)
                    }
                };
                let diagnosis = subject.confirm(test);

                assert_eq!(diagnosis.facts().verdict(), Verdict::Located);
                assert_eq!(diagnosis.causes, subject.diagnose(test).causes);
                assert_eq!(suspected(&diagnosis), [cause]);
                assert!(diagnosis.rows.iter().map(|(row, _)| row).eq(&subject.rows));
                assert!(diagnosis.extra_runs <= 15, "{}", diagnosis.extra_runs);
                let Some(Stop::NothingNewPasses { failure, .. }) = diagnosis.conclusions.stop
                else {
                    panic!("{:?}", diagnosis.conclusions.stop);
                };
                assert_eq!(failure.message, missing);
            }
        }
    }
}

#[test]
fn new_failures_are_set_aside_even_if_the_runs_end_first() {
    let subject = Subject::of(&[3, 3, 2, 2]);
    let causes = [interaction(&[(0, 1), (2, 1)])];
    let options = ConfirmOptions {
        max_runs: 3,
        ..ConfirmOptions::default()
    };
    let (diagnosis, _) = subject.confirm_with(&options, |row| {
        let is_stored = subject.rows.iter().any(|stored| stored == row);
        fails_if(!is_stored || holds(row, &causes[0]))
    });
    assert_eq!(diagnosis.conclusions.stop, Some(Stop::OutOfRuns));
    assert_eq!(diagnosis.facts().verdict(), Verdict::Located);
    assert_eq!(suspected(&diagnosis), causes);
}

#[test]
fn new_failures_blame_no_factor_when_the_whole_array_failed() {
    let subject = Subject::of(&[3, 3, 2, 2]);
    let diagnosis = subject.confirm(|row| failed(subject.rows.iter().any(|stored| stored == row)));
    assert!(diagnosis.causes.is_empty());
    assert!(diagnosis.fails_throughout());
}

#[test]
fn in_a_small_model_a_cause_is_confirmed_whenever_a_new_row_can_pass() {
    for levels in [&[2, 2][..], &[3, 3], &[2, 2, 2], &[2, 2, 3], &[2; 4]] {
        let subject = Subject::of(levels);
        for cause in subject.interactions_within_strength() {
            let causes = [cause];
            let test = failing_alike(&causes);
            let diagnosis = subject.confirm(test);

            assert_eq!(diagnosis.facts().verdict(), Verdict::Located);
            if subject.can_confirm(test) {
                assert_eq!(confirmed(&diagnosis), causes);
            } else {
                assert_eq!(suspected(&diagnosis), causes);
            }
        }
    }
}

#[test]
fn wide_causes_that_leave_few_passing_rows_are_confirmed() {
    let subject = Subject::of(&[2; 7]);
    for passing_row in &subject.rows {
        // Only this row and three others of the 128 pass.
        let causes =
            [0, 1, 2, 3, 4].map(|factor| interaction(&[(factor, 1 - passing_row[factor])]));
        assert_eq!(confirmed(&subject.confirm(failing_alike(&causes))), causes);
    }
}

#[test]
fn the_one_new_row_is_found_though_it_is_far_from_every_pass() {
    let mut subject = Subject::of(&[2, 2, 2]);
    subject.rows = valid_rows(&subject.model);
    subject.rows.retain(|row| row != &[1, 1, 1]);

    let diagnosis = subject.confirm(|row| fails_if(row != [0, 0, 0]));
    assert!(confirmed(&diagnosis).is_empty());
    assert!(matches!(
        diagnosis.conclusions.stop,
        Some(Stop::NothingNewPasses { rows_tried: 1, .. })
    ));
}

#[test]
fn the_first_control_row_avoids_the_suspect() {
    let subject = Subject::of(&[3, 3, 2, 2]);
    for cause in subject.interactions_within_strength() {
        let causes = [cause];
        let (_, runs) = subject.confirm_with(&ConfirmOptions::default(), failing_alike(&causes));
        let controls = runs.iter().filter(|run| run.purpose == Purpose::Control);
        assert_eq!(controls.count(), 1, "{causes:?}");
    }
}

#[test]
fn a_cause_that_a_partition_confirmed_stands_though_no_new_row_passed() {
    let model = Model::from_levels(&[2, 2]);
    let cause = interaction(&[(0, 1)]);
    let array = [vec![0, 0], vec![0, 1], vec![1, 0]];
    let outcomes = array.each_ref().map(|row| fails_if(holds(row, &cause)));
    let mut evidence = Evidence::new(&model, 1, &array, &outcomes);
    evidence.add_known(&[1, 1], fails_if(true));

    let diagnosis = evidence.explain(Conclusions {
        causes: vec![ConfirmedCause::of(Condition::of(&cause))],
        ..Conclusions::default()
    });
    assert_eq!(diagnosis.causes[0].status, Status::Confirmed);
    assert_eq!(diagnosis.conclusions.stop, None);
}
