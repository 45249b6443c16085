//! What is reported when confirming cannot finish.

use crate::subject::{Subject, confirmed, failed, failing_alike, interaction, suspected};
use locarray_diagnosis::{ConfirmOptions, Confirmer, Diagnosis, Evidence, Stop, Verdict};
use locarray_runtime::model::{Interaction, Model, Value};
use locarray_runtime::outcome::Outcome;

fn planted_pair() -> [Interaction; 1] {
    [interaction(&[(1, 0), (3, 2)])]
}

/// Confirms [`planted_pair`], with further rows run by `run`.
fn confirm_pair(run: &mut dyn FnMut(&[Value]) -> Outcome, max_runs: usize) -> Diagnosis {
    let options = ConfirmOptions {
        max_runs,
        ..ConfirmOptions::default()
    };
    Subject::of(&[2, 3, 3, 4])
        .evidence(failing_alike(&planted_pair()))
        .confirm(run, &options)
}

#[test]
fn a_cause_stays_suspected_when_the_runs_are_used_up() {
    let diagnosis = confirm_pair(&mut failing_alike(&planted_pair()), 2);
    assert_eq!(diagnosis.extra_runs, 2);
    assert_eq!(diagnosis.conclusions.stop, Some(Stop::OutOfRuns));
    assert_eq!(suspected(&diagnosis), planted_pair());
}

#[test]
fn nothing_is_confirmed_where_no_row_can_pass() {
    let mut broken = |_: &[Value]| failed("the bug");
    let diagnosis = confirm_pair(&mut broken, ConfirmOptions::MAX_RUNS);
    assert_eq!(diagnosis.conclusions.stop, Some(Stop::NothingPasses));
    assert!(confirmed(&diagnosis).is_empty());
}

#[test]
fn a_row_that_cannot_be_run_stops_confirming_with_its_reason() {
    let subject = Subject::of(&[2, 3, 3, 4]);
    for stop in [Stop::Interrupted, Stop::Blocked("no binary".into())] {
        let evidence = subject.evidence(failing_alike(&planted_pair()));
        let mut confirmer = Confirmer::new(evidence, &ConfirmOptions::default());
        assert!(confirmer.next_trial().unwrap().is_some());
        let diagnosis = confirmer.finish(Some(stop.clone()));
        assert_eq!(diagnosis.conclusions.stop, Some(stop));
        assert_eq!(suspected(&diagnosis), planted_pair());
    }
}

#[test]
fn a_further_row_with_no_outcome_stops_confirming() {
    let mut silent = |_: &[Value]| Outcome::Unknown;
    let diagnosis = confirm_pair(&mut silent, ConfirmOptions::MAX_RUNS);
    assert!(matches!(diagnosis.conclusions.stop, Some(Stop::Blocked(_))));
    assert_eq!(suspected(&diagnosis), planted_pair());
}

#[test]
fn no_factor_is_blamed_when_every_row_fails_alike() {
    let diagnosis = Subject::of(&[2, 2, 3, 3]).confirm(|_| failed("the bug"));
    assert_eq!(diagnosis.facts().verdict(), Verdict::Unexplained);
    assert!(diagnosis.fails_throughout());
}

#[test]
fn a_pass_is_looked_for_when_the_whole_array_fails() {
    let model = Model::from_levels(&[2, 2]);
    let rows = [vec![1, 0], vec![1, 1]];
    let outcomes = [failed("the bug"), failed("the bug")];
    let causes = [interaction(&[(0, 1)])];

    let evidence = Evidence::new(&model, 1, &rows, &outcomes);
    let diagnosis = evidence.confirm(&mut failing_alike(&causes), &ConfirmOptions::default());
    assert_eq!(diagnosis.facts().verdict(), Verdict::Located);
    assert_eq!(confirmed(&diagnosis), causes);
}
