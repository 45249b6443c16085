//! Bugs that look simpler than they are, because a few of their rows pass.

use crate::brute_force::{holders, interactions, valid_rows};
use crate::subject::{Subject, confirmed, failing_alike, fails_if, interaction};
use locarray_diagnosis::ConfirmOptions;
use locarray_runtime::model::{Constraint, Formula, Interaction, Model, Value, holds};
use locarray_runtime::outcome::Outcome;

/// Plants "`cause`, unless a pair of other values" with each such pair in turn.
fn assert_every_exception_is_found(levels: &[usize], cause: &Interaction) {
    let subject = Subject::of(levels);
    let mut exceptions = interactions(&subject.model, 2);
    exceptions.retain(|pair| pair[0].factor >= cause.len());

    for exception in exceptions {
        let test = |row: &[Value]| fails_if(holds(row, cause) && !holds(row, &exception));
        let mut passing = valid_rows(&subject.model);
        passing.retain(|row| test(row) == Outcome::Passed);

        let claims = confirmed(&subject.confirm(test));
        assert!(!claims.is_empty(), "{exception:?}");
        for claim in claims {
            assert!(
                holders(&passing, &claim).is_empty(),
                "{claim:?} {exception:?}"
            );
        }
    }
}

#[test]
fn a_value_with_an_exception_is_not_confirmed() {
    let cause = interaction(&[(0, 0)]);
    assert_every_exception_is_found(&[3, 3, 3], &cause);
    assert_every_exception_is_found(&[3, 5, 4, 3, 2], &cause);
}

#[test]
fn a_pair_with_an_exception_is_not_confirmed_in_a_small_model() {
    assert_every_exception_is_found(&[3, 3, 4, 5], &interaction(&[(0, 0), (1, 2)]));
}

#[test]
fn a_cause_says_whether_it_was_tried_with_every_pair() {
    let causes = [interaction(&[(0, 0), (1, 1)])];
    for (other_level, expected) in [(3, true), (5, false)] {
        let subject = Subject::of(&[3, 3, other_level, other_level, 3, 3, 3]);
        let diagnosis = subject.confirm(failing_alike(&causes));
        assert_eq!(confirmed(&diagnosis), causes);
        assert_eq!(diagnosis.causes[0].every_pair_tried, expected);
    }
}

#[test]
fn a_constraint_does_not_let_two_pairs_pass_for_their_common_value() {
    let mut model = Model::from_levels(&[4, 2, 2]);
    model.constraints.push(Constraint {
        text: String::new(),
        formula: Formula::avoiding(&interaction(&[(0, 0), (1, 1), (2, 0)])),
    });
    let causes = [
        interaction(&[(0, 3), (2, 0)]),
        interaction(&[(1, 0), (2, 0)]),
    ];

    let diagnosis = Subject::new(model, 2)
        .unwrap()
        .confirm(failing_alike(&causes));
    assert_eq!(confirmed(&diagnosis), causes);
}

#[test]
fn under_constraints_a_sampled_pair_is_still_tried_without_any_two_values() {
    let pair = interaction(&[(0, 0), (1, 0)]);
    let with_pair = |values| [pair.clone(), interaction(values)].concat();
    let causes = [with_pair(&[(2, 0)]), with_pair(&[(3, 0)])];

    // The nearest values to those of the two causes are forbidden, so others must be found.
    let mut model = Model::from_levels(&[2, 2, 4, 4, 7]);
    model.constraints.push(Constraint {
        text: String::new(),
        formula: Formula::avoiding(&with_pair(&[(2, 1), (3, 1)])),
    });

    // In these rows the pair always fails. The last valid row is left out to serve as the control.
    let mut rows = valid_rows(&model);
    rows.pop();
    rows.retain(|row| !holds(row, &pair) || failing_alike(&causes)(row) != Outcome::Passed);
    let subject = Subject {
        model,
        strength: 2,
        rows,
    };

    for seed in 0..20 {
        let options = ConfirmOptions {
            seed,
            ..ConfirmOptions::default()
        };
        let (diagnosis, _) = subject.confirm_with(&options, failing_alike(&causes));
        assert_eq!(confirmed(&diagnosis), causes);
    }
}
