//! Confirming after a covering array, which leaves several suspects for a failure.

use crate::brute_force::interactions;
use crate::subject::{Subject, confirmed, failing_alike, fails_if, interaction};
use locarray_diagnosis::{ConfirmOptions, Stop};
use locarray_runtime::model::{ArrayKind, Value, holds};

fn after_covering() -> ConfirmOptions {
    ConfirmOptions {
        array: ArrayKind::Covering,
        ..ConfirmOptions::default()
    }
}

fn subject() -> Subject {
    Subject::of(&[4, 3, 3, 3, 2, 2, 2, 2, 2, 2]).with_covering_array()
}

#[test]
fn any_pair_is_confirmed_in_about_fifteen_further_runs() {
    let subject = subject();
    let pairs = interactions(&subject.model, 2);
    let mut runs = 0;
    for pair in &pairs {
        let causes = [pair.clone()];
        let (diagnosis, _) = subject.confirm_with(&after_covering(), failing_alike(&causes));
        assert_eq!(confirmed(&diagnosis), causes);
        runs += diagnosis.extra_runs;
    }
    assert!(runs <= 15 * pairs.len(), "{runs} for {}", pairs.len());
}

#[test]
fn a_proof_that_sampled_the_pairs_says_so() {
    let causes = [interaction(&[(0, 0), (1, 1)])];
    let (diagnosis, _) = subject().confirm_with(&after_covering(), failing_alike(&causes));
    assert_eq!(confirmed(&diagnosis), causes);
    assert!(!diagnosis.causes[0].every_pair_tried);
}

#[test]
fn the_failures_of_a_snapshot_test_narrow_nothing() {
    let subject = subject();
    let pair = interaction(&[(0, 0), (1, 1)]);
    let has_snapshot = |row: &[Value]| subject.rows.iter().any(|known| known == row);
    let test = |row: &[Value]| fails_if(holds(row, &pair) || !has_snapshot(row));

    let (diagnosis, _) = subject.confirm_with(&after_covering(), test);
    let from_array = subject.diagnose(test);
    assert!(matches!(
        diagnosis.conclusions.stop,
        Some(Stop::NothingNewPasses { .. })
    ));
    assert_eq!(diagnosis.facts().verdict(), from_array.facts().verdict());
    assert_eq!(diagnosis.causes, from_array.causes);
}
