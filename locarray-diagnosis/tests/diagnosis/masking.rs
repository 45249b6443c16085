//! Causes that hide behind other causes.

use crate::brute_force::{holders, interactions};
use crate::subject::{
    Subject, confirmed, failed, failing_alike, failing_differently, interaction, suspected,
};
use locarray_diagnosis::Verdict;
use locarray_runtime::model::{Interaction, Value, choices, holds};
use locarray_runtime::outcome::Outcome;

/// Whether the array has `hidden` only in rows with `front`, though they share no factor.
fn is_masked(subject: &Subject, hidden: &Interaction, front: &Interaction) -> bool {
    let shares_factor = hidden
        .iter()
        .any(|a| front.iter().any(|b| a.factor == b.factor));
    let rows = holders(&subject.rows, hidden);
    !shares_factor && rows.iter().all(|&row| holds(&subject.rows[row], front))
}

#[test]
fn a_cause_that_another_masked_in_the_array_is_found() {
    let subject = Subject::of(&[2, 3, 3, 3, 2]);
    let front = interaction(&[(0, 1)]);
    let mut masked = interactions(&subject.model, 2);
    masked.retain(|pair| is_masked(&subject, pair, &front));
    assert!(!masked.is_empty());

    for hidden in masked {
        let causes = [front.clone(), hidden];
        let test = failing_differently(&causes);
        assert_eq!(suspected(&subject.diagnose(test)), causes[..1]);
        assert_eq!(confirmed(&subject.confirm(test)), causes);
    }
}

#[test]
fn a_second_way_of_failing_in_the_rows_of_a_cause_leads_to_a_second_cause() {
    let subject = Subject::of(&[2; 10]);
    let wide = interaction(&[(0, 1)]);
    for row in subject.rows.iter().filter(|row| holds(row, &wide)) {
        // So large a cause is in no other row, and unmasking is unlikely to hit it.
        let narrow = choices(row)[2..].to_vec();
        let diagnosis = subject.confirm(failing_differently(&[narrow.clone(), wide.clone()]));
        assert_eq!(confirmed(&diagnosis), [wide.clone(), narrow]);
    }
}

#[test]
fn one_bug_that_surfaces_in_several_places_is_one_cause() {
    let test = |row: &[Value]| match row[0] {
        1 => failed(row[1]),
        _ => Outcome::Passed,
    };
    let diagnosis = Subject::of(&[2, 3, 3, 2]).confirm(test);
    assert_eq!(diagnosis.facts().verdict(), Verdict::Located);
    assert_eq!(confirmed(&diagnosis), [interaction(&[(0, 1)])]);
}

#[test]
fn a_cause_one_value_away_from_a_large_cause_is_found() {
    let subject = Subject::of(&[3; 6]);
    let known = choices(&subject.rows[0])[..4].to_vec();
    for index in 0..known.len() {
        let mut sibling = known.clone();
        sibling[index].value = (sibling[index].value + 1) % 3;
        let mut causes = [known.clone(), sibling];
        causes.sort();
        assert_eq!(confirmed(&subject.confirm(failing_alike(&causes))), causes);
    }
}

#[test]
fn triples_that_a_cause_of_one_value_masked_are_looked_for() {
    let subject = Subject::of(&[2, 2, 2, 2, 2, 2, 2, 3, 3]);
    let wide = interaction(&[(0, 1)]);
    let mut masked = interactions(&subject.model, 3);
    masked.retain(|triple| is_masked(&subject, triple, &wide));

    let mut tried = 0;
    let mut found = 0;
    for hidden in masked.into_iter().step_by(5) {
        let causes = [wide.clone(), hidden];
        tried += 1;
        found += usize::from(confirmed(&subject.confirm(failing_alike(&causes))) == causes);
    }
    assert!(tried > 20, "{tried}");
    assert!(found * 10 >= tried * 9, "{found} of {tried}");
}
