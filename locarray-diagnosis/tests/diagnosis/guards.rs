//! No factor is blamed in rows where it does not apply, and restating a cause keeps it true.

use crate::brute_force::valid_rows;
use crate::subject::{Subject, condition, fails_if};
use locarray_diagnosis::{Condition, Diagnosis, Status, count_rows};
use locarray_runtime::model::{Model, Term, Value};
use locarray_runtime::random::Random;

/// Six factors, each of which may apply only with some values of an earlier one.
fn guarded_model(random: &mut Random) -> Model {
    let levels: Vec<usize> = (0..6).map(|_| 2 + random.below(2)).collect();
    let mut model = Model::from_levels(&levels);
    for position in 1..levels.len() {
        if random.below(2) == 0 {
            let factor = random.below(position);
            let values =
                (1 + random.below(levels[factor] - 1)..levels[factor]).map(|value| value as Value);
            model.factors[position].values.push("-".into());
            model.factors[position].guards.push(Term {
                factor,
                values: values.collect(),
            });
        }
    }
    model.constraints = model.guard_constraints();
    model
}

/// Two terms, which may well take in the absent value.
fn planted_bug(model: &Model, random: &mut Random) -> Condition {
    let first = random.below(5);
    let factors = [first, first + 1 + random.below(5 - first)];
    let [first, second] = factors.map(|factor| {
        let level = model.factors[factor].values.len();
        let start = 1 + random.below(level - 1);
        Vec::from_iter(start as Value..level as Value)
    });
    condition(&[(factors[0], &first), (factors[1], &second)])
}

#[track_caller]
fn assert_speaks_of_own_values(diagnosis: &Diagnosis, model: &Model) {
    let explanations = diagnosis
        .unresolved
        .iter()
        .flat_map(|group| &group.explanations);
    let causes = diagnosis.causes.iter().chain(explanations.flatten());
    let mut conditions = vec![
        diagnosis.all_failures_have.clone(),
        diagnosis.only_when.clone(),
    ];
    conditions.extend(diagnosis.ways.iter().map(|way| way.only_when.clone()));
    for cause in causes {
        conditions.push(cause.condition.clone());
        conditions.extend(cause.equivalents.iter().map(|form| Condition::of(form)));
    }
    for term in conditions.iter().flat_map(Condition::terms) {
        assert!(
            model.factors[term.factor].is_narrowed_by(&term.values),
            "{term:?} in {model:?}"
        );
    }
}

#[test]
fn causes_are_true_and_told_by_the_guards() {
    let mut random = Random::new(22, 0);
    let (mut bugs, mut located) = (0, 0);
    for _ in 0..80 {
        let subject = Subject::new(guarded_model(&mut random), 2).unwrap();
        let (model, bug) = (&subject.model, planted_bug(&subject.model, &mut random));
        let test = |row: &[Value]| fails_if(bug.holds(row));
        let (failing, passing): (Vec<_>, Vec<_>) = valid_rows(model)
            .into_iter()
            .partition(|row| bug.holds(row));
        assert_eq!(count_rows(model, &bug), Some(failing.len() as u64));
        if failing.is_empty() || passing.is_empty() || !subject.can_confirm(test) {
            continue;
        }

        let first = subject.diagnose(test);
        assert_speaks_of_own_values(&first, model);
        for group in &first.unresolved {
            let explanations = &group.explanations;
            let is_repeated = (1..explanations.len())
                .any(|later| explanations[..later].contains(&explanations[later]));
            assert!(!is_repeated, "{explanations:?}");
        }

        let confirmed = subject.confirm(test);
        assert_speaks_of_own_values(&confirmed, model);
        assert!(
            failing.iter().all(|row| confirmed.only_when.holds(row)),
            "{bug:?} in {model:?}"
        );
        let mut causes = confirmed.causes;
        causes.retain(|cause| cause.status == Status::Confirmed);
        let is_blamed = |row: &Vec<Value>| causes.iter().any(|cause| cause.condition.holds(row));
        assert!(!passing.iter().any(is_blamed), "{bug:?} in {model:?}");
        bugs += 1;
        located += usize::from(failing.iter().all(is_blamed));
    }
    assert!(
        bugs > 40 && located * 100 >= bugs * 95,
        "{located} of {bugs}"
    );
}
