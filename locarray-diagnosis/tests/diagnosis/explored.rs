//! What the array and the rows of `explore` show, with nothing run again.

use crate::subject::{Subject, condition, failed, fails_if};
use locarray_diagnosis::{Basis, Confidence, Diagnosis, Status};
use locarray_runtime::array::ExploredRows;
use locarray_runtime::model::Value;
use locarray_runtime::outcome::Outcome;
use locarray_runtime::random::Random;

const LEVELS: [usize; 9] = [5, 4, 3, 3, 2, 2, 2, 2, 2];

fn explore(subject: &Subject, mut test: impl FnMut(&[Value]) -> Outcome) -> Diagnosis {
    let mut evidence = subject.evidence(&mut test);
    for row in ExploredRows::new(subject.model.clone(), &subject.rows, 0).take(1000) {
        let row = row.unwrap();
        evidence.add_explored(&row, test(&row));
    }
    evidence.diagnose()
}

#[test]
fn a_bug_of_four_factors_is_a_strong_suspect() {
    let bug = condition(&[(0, &[2, 3, 4]), (2, &[1]), (4, &[1]), (7, &[0])]);
    let diagnosis = explore(&Subject::of(&LEVELS), |row| fails_if(bug.holds(row)));
    let [cause] = &diagnosis.causes[..] else {
        panic!("{:?}", diagnosis.causes);
    };
    assert_eq!(cause.condition, bug);
    assert_eq!(
        (cause.status, cause.confidence),
        (Status::Suspected, Confidence::Strong)
    );
    assert_eq!(
        (&diagnosis.all_failures_have, diagnosis.extra_runs),
        (&bug, 0)
    );
}

#[test]
fn a_rare_way_of_failing_needs_what_all_failures_need() {
    let mut failures = 0;
    let diagnosis = explore(&Subject::of(&LEVELS), |row| {
        if row[2] != 1 || row[4] != 1 {
            return Outcome::Passed;
        }
        failures += 1;
        failed(if failures % 60 == 0 { "rare" } else { "common" })
    });
    assert_eq!(diagnosis.ways[1].rows_failed, 2);
    assert_eq!(
        diagnosis.ways[1].only_when,
        condition(&[(2, &[1]), (4, &[1])])
    );
}

#[test]
fn chance_gets_no_cause_and_seldom_a_needed_value() {
    let subject = Subject::of(&LEVELS);
    let mut claims = 0;
    for seed in 0..200 {
        let mut random = Random::new(seed, 1);
        let diagnosis = explore(&subject, |_| fails_if(random.below(200) == 0));
        assert!(diagnosis.causes.is_empty(), "seed {seed}");
        claims += usize::from(diagnosis.ways.iter().any(|way| !way.only_when.is_empty()));
    }
    assert!(claims <= 2, "{claims}");
}

#[test]
fn every_row_in_one_process_confirms_nothing() {
    let bug = condition(&[(2, &[1]), (3, &[1]), (4, &[1])]);
    let diagnosis = explore(&Subject::of(&[3, 3, 2, 2, 2, 2]), |row| {
        fails_if(bug.holds(row))
    });
    assert_eq!(diagnosis.basis, Basis::EveryRow);
    let cause = &diagnosis.causes[0];
    assert_eq!((&cause.condition, cause.status), (&bug, Status::Suspected));
}
