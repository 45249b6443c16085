//! The exact answer, where the outcome of every valid row is known.

use crate::brute_force::{random_model, valid_rows};
use crate::conditions::is_picked;
use crate::subject::{Subject, condition, confirmed, failed, fails_if, interaction, suspected};
use locarray_diagnosis::{Basis, Condition, ConfirmOptions, Diagnosis, Evidence, Stop, Verdict};
use locarray_runtime::model::{Choice, Row, Value, holds};
use locarray_runtime::outcome::Outcome;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// The evidence after `--full`.
fn swept<'a>(subject: &'a Subject, mut test: impl FnMut(&[Value]) -> Outcome) -> Evidence<'a> {
    let mut evidence = subject.evidence(&mut test);
    for row in valid_rows(&subject.model) {
        if !subject.rows.contains(&row) {
            evidence.add_known(&row, test(&row));
        }
    }
    evidence
}

fn assert_exact(diagnosis: &Diagnosis, failing: &[Row], passing: &[Row]) {
    assert_eq!(diagnosis.basis, Basis::EveryRow);
    assert_eq!(diagnosis.facts().verdict(), Verdict::Located);
    let holders = |row: &Row| {
        let causes = diagnosis.causes.iter();
        causes.filter(|cause| cause.condition.holds(row)).count()
    };
    assert!(failing.iter().all(|row| holders(row) > 0));
    assert!(passing.iter().all(|row| holders(row) == 0));

    for cause in &diagnosis.causes {
        let mut rows = failing.to_vec();
        rows.retain(|row| cause.condition.holds(row));
        assert_eq!(cause.rows_possible, Some(rows.len() as u64));
        assert!(rows.iter().any(|row| holders(row) == 1), "it is needless");

        for term in cause.condition.terms() {
            let others = cause
                .condition
                .terms()
                .iter()
                .filter(|&other| other != term);
            let rest: Condition = others.cloned().collect();
            assert!(
                passing.iter().any(|row| rest.holds(row)),
                "a term is needless"
            );
        }
    }

    // "Only when" holds every failing row, and no row with a value that none of those has.
    let only_when = &diagnosis.ways[0].only_when;
    assert!(failing.iter().all(|row| only_when.holds(row)));
    for row in passing.iter().filter(|row| only_when.holds(row)) {
        for (factor, &value) in row.iter().enumerate() {
            let has_value = |other: &Row| holds(other, &[Choice { factor, value }]);
            assert!(failing.iter().any(has_value));
        }
    }
}

#[test]
fn any_table_of_all_valid_rows_is_explained_exactly() {
    let mut rng = Pcg64::seed_from_u64(3);
    let mut explained = 0;
    for trial in 0..200 {
        let model = random_model(&mut rng, trial % 3);
        let rows = valid_rows(&model);
        let share = [0.1, 0.5, 0.9][trial / 3 % 3];
        let (failing, passing): (Vec<Row>, Vec<Row>) =
            rows.iter().cloned().partition(|_| rng.random_bool(share));
        if failing.is_empty() || passing.is_empty() {
            continue;
        }

        let outcomes: Vec<Outcome> = rows.iter().map(|r| fails_if(failing.contains(r))).collect();
        let diagnose = |count| Evidence::new(&model, 1, &rows[..count], &outcomes).diagnose();
        assert_exact(&diagnose(rows.len()), &failing, &passing);
        assert_ne!(diagnose(rows.len() - 1).basis, Basis::EveryRow);
        explained += 1;
    }
    assert!(explained > 100, "{explained}");
}

#[test]
fn a_sweep_gives_the_same_answer_with_confirming_and_without() {
    let subject = Subject::of(&[4, 5, 3, 2, 2]);
    let wide = condition(&[(0, &[1, 2, 3]), (1, &[3, 4])]);
    let narrow = condition(&[(0, &[0]), (1, &[0]), (2, &[2]), (3, &[1]), (4, &[1])]);
    let mut test = |row: &[Value]| fails_if(wide.holds(row) || narrow.holds(row));

    let unconfirmed = swept(&subject, test).diagnose();
    let conditions: Vec<&Condition> = unconfirmed.causes.iter().map(|c| &c.condition).collect();
    assert_eq!(conditions, [&wide, &narrow]);
    assert!(suspected(&unconfirmed).is_empty());

    let repeated = swept(&subject, test).confirm(&mut test, &ConfirmOptions::default());
    assert_eq!(repeated.causes, unconfirmed.causes);
    assert!((3..30).contains(&repeated.extra_runs));
}

#[test]
fn one_run_of_an_array_that_is_every_row_confirms_nothing() {
    let causes = [interaction(&[(0, 1), (1, 2)])];
    let diagnosis = Subject::of(&[3, 3]).diagnose(|row| fails_if(holds(row, &causes[0])));
    assert_eq!(suspected(&diagnosis), causes);
}

#[test]
fn a_sweep_does_not_confirm_chance_failures() {
    let subject = Subject::of(&[3, 3, 3, 3, 2, 2]);
    let mut rng = Pcg64::seed_from_u64(4);
    for percent in [1, 5, 20, 50].repeat(3) {
        let mut test = |_: &[Value]| fails_if(rng.random_ratio(percent, 100));
        let diagnosis = swept(&subject, &mut test).confirm(&mut test, &ConfirmOptions::default());
        assert!(confirmed(&diagnosis).is_empty(), "{percent}");
        assert!(diagnosis.causes.len() <= 1, "{percent}");
    }

    // With nothing repeated, scattered failures are listed, and only as suspects.
    let scattered = swept(&subject, |row| fails_if(is_picked(row, 0.2))).diagnose();
    assert!(scattered.causes.len() > 10);
    assert!(confirmed(&scattered).is_empty());
}

#[test]
fn a_steady_cause_is_confirmed_in_a_sweep_with_chance_failures() {
    let subject = Subject::of(&[3, 3, 3, 3, 2, 2]);
    let causes = [interaction(&[(0, 1), (3, 2)])];
    let mut rng = Pcg64::seed_from_u64(5);
    for _ in 0..5 {
        let mut test = |row: &[Value]| fails_if(holds(row, &causes[0]) || rng.random_ratio(1, 30));
        let diagnosis = swept(&subject, &mut test).confirm(&mut test, &ConfirmOptions::default());
        assert_eq!(diagnosis.facts().verdict(), Verdict::Flaky);
        assert_eq!(confirmed(&diagnosis), causes);
    }
}

#[test]
fn a_sweep_of_a_snapshot_test_gives_no_false_cause() {
    let subject = Subject::of(&[3, 3, 2, 2]);
    for causes in [vec![interaction(&[(0, 1), (2, 1)])], Vec::new()] {
        let mut test = |row: &[Value]| {
            if subject.rows.iter().any(|stored| stored == row) {
                fails_if(causes.iter().any(|cause| holds(row, cause)))
            } else {
                failed("the bug")
            }
        };
        let repeated = swept(&subject, test).confirm(&mut test, &ConfirmOptions::default());
        for diagnosis in [swept(&subject, test).diagnose(), repeated] {
            assert_eq!(suspected(&diagnosis), causes);
            assert!(confirmed(&diagnosis).is_empty());
            assert_ne!(diagnosis.facts().verdict(), Verdict::Passed);
            assert!(matches!(
                diagnosis.conclusions.stop,
                Some(Stop::NothingNewPasses { .. })
            ));
        }
    }
}

#[test]
fn a_value_that_another_bug_fails_is_not_merged_into_a_condition() {
    let subject = Subject::of(&[2, 2, 2, 4]);
    let causes = [&[(0, 1), (3, 2)][..], &[(1, 1), (3, 3)], &[(3, 1)]].map(interaction);
    let test = |row: &[Value]| fails_if(causes.iter().any(|cause| holds(row, cause)));

    for diagnosis in [swept(&subject, test).diagnose(), subject.confirm(test)] {
        let mut conditions: Vec<Condition> =
            diagnosis.causes.into_iter().map(|c| c.condition).collect();
        conditions.sort();
        assert_eq!(
            conditions,
            causes.each_ref().map(|cause| Condition::of(cause))
        );
    }
}

#[test]
fn one_bug_in_several_places_is_one_condition() {
    let subject = Subject::of(&[5, 6, 2, 2, 2]);
    let bug = condition(&[(0, &[1, 2, 3, 4]), (1, &[1, 2, 3, 4, 5]), (2, &[1])]);
    let test = |row: &[Value]| {
        if bug.holds(row) {
            failed((row[0] + 2 * row[1]) % 4)
        } else {
            Outcome::Passed
        }
    };

    for diagnosis in [swept(&subject, test).diagnose(), subject.confirm(test)] {
        assert_eq!((diagnosis.causes.len(), diagnosis.ways.len()), (1, 4));
        assert_eq!(
            (&diagnosis.causes[0].condition, &diagnosis.only_when),
            (&bug, &bug)
        );
    }
}
