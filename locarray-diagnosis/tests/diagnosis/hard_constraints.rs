//! A solver that gives up finds no row, which does not show that there is none.

use crate::subject::{confirmed, failing_alike, interaction, suspected};
use locarray_diagnosis::{ConfirmOptions, Evidence, Stop};
use locarray_runtime::Error;
use locarray_runtime::model::{Constraint, Formula, Model, Value};
use locarray_runtime::outcome::Outcome;

const SWITCHES: usize = 3;
/// Seven are within the solver's limit, and eight are near it. With more, each conflict is slower.
const HOLES: usize = 9;

/// The switches, then a gate, and then a pigeon more than there are holes. With the gate at 0 every
/// pigeon is in the first hole. With it at 1 none may share a hole, which is hard to rule out.
fn pigeonholes() -> Model {
    let mut model = Model::from_levels(&[vec![2; SWITCHES + 1], vec![HOLES; HOLES + 1]].concat());
    let each_pigeon_in = |hole: usize| -> Vec<Formula> {
        let pigeons = SWITCHES + 1..model.factors.len();
        pigeons
            .map(|pigeon| Formula::In(pigeon, vec![hole as Value]))
            .collect()
    };
    let apart = (0..HOLES).map(|hole| Formula::AtMostOne(each_pigeon_in(hole)));
    let together = Formula::All(each_pigeon_in(0));
    let gate = Formula::In(SWITCHES, vec![1]);
    model.constraints.push(Constraint {
        text: "pigeonholes".into(),
        formula: gate.implies(Formula::All(apart.collect()), Some(together)),
    });
    model
}

#[test]
fn a_cause_stays_suspected_when_the_solver_gives_up_on_its_proof() {
    let model = pigeonholes();
    let row = |switches: [Value; SWITCHES]| [&switches[..], &[0; HOLES + 2]].concat();
    let causes = [interaction(&[(0, 1)])];
    let mut test = failing_alike(&causes);

    // The search would refuse this model, so the array is given.
    let rows = [[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]].map(row);
    let outcomes = rows.each_ref().map(|row| test(row));
    let mut evidence = Evidence::new(&model, 1, &rows, &outcomes);
    // This is the control, so the first hard question is one of the proof's.
    evidence.add_known(&row([0, 0, 1]), Outcome::Passed);

    // Each row after a hard question takes seconds to build, so this bounds a test that fails.
    let options = ConfirmOptions {
        max_runs: 5,
        ..ConfirmOptions::default()
    };
    let diagnosis = evidence.confirm(&mut test, &options);
    assert!(confirmed(&diagnosis).is_empty());
    assert_eq!(suspected(&diagnosis), causes);
    let too_hard = Stop::Blocked(Error::TooHard.to_string());
    assert_eq!(diagnosis.conclusions.stop, Some(too_hard));
}
