//! Rows that fail because of what other rows did in the same process.

use crate::subject::{Subject, confirmed, failed, failing_alike, fails_if, interaction};
use locarray_diagnosis::{ConfirmOptions, Diagnosis, Evidence, Stop, Verdict};
use locarray_runtime::model::{Interaction, Value, holds};
use locarray_runtime::outcome::Outcome;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const POISONED: &str = "called `Result::unwrap()` on an `Err` value: PoisonError { .. }";

fn subject() -> Subject {
    Subject::of(&[3, 3, 2, 2])
}

fn in_one_process() -> ConfirmOptions {
    ConfirmOptions {
        shared_process: true,
        ..ConfirmOptions::default()
    }
}

/// The array's run, where every row after the first failure fails with `aftermath`.
fn spoiled_run<'a>(subject: &'a Subject, cause: &Interaction, aftermath: &str) -> Evidence<'a> {
    let mut is_spoiled = false;
    subject.evidence(|row| {
        if is_spoiled {
            return failed(aftermath);
        }
        is_spoiled = holds(row, cause);
        fails_if(is_spoiled)
    })
}

/// The array's run, where the rows at `positions` fail.
fn run_failing_at<'a>(subject: &'a Subject, positions: &[usize]) -> Evidence<'a> {
    subject.evidence(|row| fails_if(positions.iter().any(|&at| subject.rows[at] == row)))
}

fn confirm_passing_alone(evidence: Evidence, options: &ConfirmOptions) -> Diagnosis {
    evidence.confirm(&mut |_: &[Value]| Outcome::Passed, options)
}

#[test]
fn rows_that_fail_together_and_pass_alone_share_state() {
    // The second model has no row outside its array.
    for subject in [subject(), Subject::of(&[3, 3])] {
        for first_victim in [0, 1, subject.rows.len() - 3] {
            let victims: Vec<usize> = (first_victim..subject.rows.len()).collect();
            let diagnosis =
                confirm_passing_alone(run_failing_at(&subject, &victims), &in_one_process());

            assert_eq!(diagnosis.facts().verdict(), Verdict::Flaky);
            assert_eq!(diagnosis.shared_state_rows(), victims);
            assert!(diagnosis.causes.is_empty() && diagnosis.unresolved.is_empty());
            let flaky = diagnosis.array_rows_that(|outcome| matches!(outcome, Outcome::Flaky(_)));
            assert_eq!(flaky, victims);
        }
    }
}

#[test]
fn rows_that_each_had_a_process_share_no_state() {
    let subject = subject();
    let evidence = run_failing_at(&subject, &[1, 2, 3, 4, 5, 6]);
    let diagnosis = confirm_passing_alone(evidence, &ConfirmOptions::default());
    assert_eq!(diagnosis.facts().verdict(), Verdict::Flaky);
    assert_eq!(diagnosis.passed_alone, None);
}

#[test]
fn one_row_that_passes_alone_may_have_failed_by_chance() {
    let subject = subject();
    let diagnosis = confirm_passing_alone(run_failing_at(&subject, &[4]), &in_one_process());
    assert_eq!(diagnosis.facts().verdict(), Verdict::Flaky);

    let alone = diagnosis.passed_alone.unwrap();
    assert_eq!(alone.rows, [4]);
    assert!(!alone.shows_shared_state);
}

#[test]
fn chance_is_not_taken_for_shared_state() {
    let subject = subject();
    let mut rng = Pcg64::seed_from_u64(8);
    let mut mistaken = 0;
    for percent in [5, 20, 50].repeat(100) {
        let test = |_: &[Value]| fails_if(rng.random_ratio(percent, 100));
        let (diagnosis, _) = subject.confirm_with(&in_one_process(), test);
        mistaken += usize::from(!diagnosis.shared_state_rows().is_empty());
    }
    assert!(mistaken <= 3, "{mistaken} of 300");
}

#[test]
fn the_bug_that_spoiled_the_state_is_confirmed_from_rows_run_alone() {
    let subject = subject();
    for aftermath in [POISONED, "the bug", "something else"] {
        for cause in subject.interactions_within_strength() {
            let causes = [cause];
            let evidence = spoiled_run(&subject, &causes[0], aftermath);
            let diagnosis = evidence.confirm(&mut failing_alike(&causes), &in_one_process());

            assert_eq!(confirmed(&diagnosis), causes, "{aftermath}");
            assert_eq!(diagnosis.causes.len(), 1);
            assert_eq!(diagnosis.causes[0].failure.message, "the bug");
            assert_eq!(diagnosis.unresolved, []);
            if aftermath == POISONED {
                let flaky = diagnosis.array_rows_that(|o| matches!(o, Outcome::Flaky(_)));
                assert_eq!(diagnosis.shared_state_rows(), flaky);
            }
        }
    }
}

#[test]
fn a_first_verdict_names_no_suspect_beside_a_poisoned_lock() {
    let subject = subject();
    let mut poisoned_runs = 0;
    for cause in subject.interactions_within_strength() {
        let diagnosis = spoiled_run(&subject, &cause, POISONED).diagnose();
        if diagnosis
            .rows
            .outcomes()
            .any(|outcome| *outcome == failed(POISONED))
        {
            poisoned_runs += 1;
            assert_eq!(diagnosis.facts().verdict(), Verdict::Unexplained);
            assert_eq!(diagnosis.causes, []);
            assert!(diagnosis.unresolved.last().unwrap().needs_run_alone);
        }
    }
    assert!(poisoned_runs > 40, "{poisoned_runs}");
}

#[test]
fn a_row_that_poisons_its_own_lock_has_a_cause_like_any_other() {
    let causes = [interaction(&[(0, 1), (2, 1)])];
    let test = |row: &[Value]| {
        if holds(row, &causes[0]) {
            failed(POISONED)
        } else {
            Outcome::Passed
        }
    };
    let (diagnosis, _) = subject().confirm_with(&in_one_process(), test);
    assert_eq!(diagnosis.facts().verdict(), Verdict::Located);
    assert_eq!(confirmed(&diagnosis), causes);
}

#[test]
fn no_suspect_rests_on_rows_that_were_left_to_run_alone() {
    let subject = subject();
    let victims: Vec<usize> = (1..subject.rows.len()).collect();
    for max_runs in 1..victims.len() {
        let options = ConfirmOptions {
            max_runs,
            ..in_one_process()
        };
        let diagnosis = confirm_passing_alone(run_failing_at(&subject, &victims), &options);
        assert_eq!(diagnosis.conclusions.stop, Some(Stop::OutOfRuns));
        assert_eq!(diagnosis.causes, []);
        assert!(
            diagnosis
                .unresolved
                .iter()
                .all(|group| group.needs_run_alone)
        );
    }
}

#[test]
fn shared_state_is_not_claimed_of_a_test_that_is_flaky_alone() {
    let subject = subject();
    let mut runs_of_first_row = 0;
    let mut test = |row: &[Value]| {
        let is_first_row = row == subject.rows[0];
        runs_of_first_row += usize::from(is_first_row);
        fails_if(is_first_row && runs_of_first_row == 1)
    };

    let evidence = run_failing_at(&subject, &[0, 1, 2, 3, 4, 5, 6, 7]);
    let diagnosis = evidence.confirm(&mut test, &in_one_process());
    assert_eq!(diagnosis.facts().verdict(), Verdict::Flaky);
    assert_eq!(diagnosis.passed_alone, None);
}
