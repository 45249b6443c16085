//! Random models with constraints, checked against all of their rows.
//!
//! For a longer run, set `LOCARRAY_TEST_SEEDS` to a number of seeds.

use crate::brute_force::{holders, interactions, random_model, valid_rows};
use crate::promises::check_promises;
use crate::subject::{Subject, confirmed, failed, failing_alike, suspected};
use locarray_diagnosis::{ConfirmOptions, Verdict};
use locarray_runtime::model::{
    ArrayKind, Choice, Constraint, Formula, Interaction, Model, Row, Value, holds,
};
use locarray_runtime::outcome::Outcome;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Models with up to two random formulas and up to three constraints on pairs. Most are at
/// strength 2, and the rest at 1 or 3. A few have factors of many values.
fn random_subjects(seed: u64) -> impl Iterator<Item = Subject> {
    let mut rng = Pcg64::seed_from_u64(seed);
    (0..40).filter_map(move |trial| {
        let mut model = random_model(&mut rng, trial % 3);
        let strength = [2, 1, 2, 3, 2][trial % 5];
        if trial % 10 < 2 {
            let levels = [2..=7, 2..=6, 4..=5, 3..=4, 2..=3].map(|range| rng.random_range(range));
            model = Model::from_levels(&levels);
        }
        for pair in interactions(&model, 2).sample(&mut rng, trial % 4) {
            model.constraints.push(forbid_or_tie(pair, &mut rng));
        }
        Subject::new(model, strength)
    })
}

/// A constraint that the values of `pair` never occur together, or only together.
fn forbid_or_tie(pair: &[Choice], rng: &mut Pcg64) -> Constraint {
    let formula = if rng.random_ratio(2, 3) {
        Formula::avoiding(pair)
    } else {
        let second = || Formula::is(pair[1]);
        Formula::is(pair[0]).implies(second(), Some(!second()))
    };
    Constraint {
        text: String::new(),
        formula,
    }
}

/// Those of `all` that are in the same `valid` rows as `cause` and have no needless value,
/// simplest first.
fn simplest_forms(cause: &Interaction, all: &[Interaction], valid: &[Row]) -> Vec<Interaction> {
    let rows = holders(valid, cause);
    let mut class = all.to_vec();
    class.retain(|other| holders(valid, other) == rows);

    let mut simplest = class.clone();
    simplest.retain(|form| !class.iter().any(|other| is_proper_part(other, form)));
    simplest.sort_by_key(|form| (form.len(), form.clone()));
    simplest
}

fn is_proper_part(part: &[Choice], whole: &[Choice]) -> bool {
    part.len() < whole.len() && part.iter().all(|choice| whole.contains(choice))
}

#[test]
fn one_cause_is_named_with_all_that_the_constraints_make_equal_to_it() {
    let mut with_equivalents = 0;
    for subject in random_subjects(2) {
        let valid = valid_rows(&subject.model);
        let all = subject.interactions_within_strength();
        for cause in &all {
            let failing_rows = holders(&valid, cause).len();
            if failing_rows == 0 || failing_rows == valid.len() {
                continue;
            }

            let diagnosis = subject.diagnose(failing_alike(std::slice::from_ref(cause)));
            assert_eq!(
                diagnosis.facts().verdict(),
                Verdict::Located,
                "{diagnosis:?}"
            );
            assert_eq!(diagnosis.causes.len(), 1, "{diagnosis:?}");

            let expected = simplest_forms(cause, &all, &valid);
            assert_eq!(diagnosis.causes[0].interaction, expected[0]);
            assert_eq!(diagnosis.causes[0].equivalents, expected[1..]);
            with_equivalents += usize::from(expected.len() > 1);
        }
    }
    assert!(with_equivalents > 20, "{with_equivalents}");
}

/// A bug in the rows that hold `cause`, unless they also hold `exception`.
#[derive(Debug)]
struct Fault {
    cause: Interaction,
    exception: Option<Interaction>,
    kind: usize,
}

impl Fault {
    fn random(model: &Model, rng: &mut Pcg64) -> Option<Self> {
        let size = rng.random_range(1..=3);
        let cause = interactions(model, size).choose(rng)?.clone();

        let mut exceptions = interactions(model, rng.random_range(1..=2));
        exceptions.retain(|other| {
            other
                .iter()
                .all(|a| cause.iter().all(|b| a.factor != b.factor))
        });
        let exception = exceptions.choose(rng).filter(|_| rng.random_ratio(1, 3));
        Some(Self {
            cause,
            exception: exception.cloned(),
            kind: rng.random_range(0..2),
        })
    }

    fn strikes(&self, row: &[Value]) -> bool {
        let is_excepted = self.exception.as_ref().is_some_and(|e| holds(row, e));
        holds(row, &self.cause) && !is_excepted
    }
}

/// Confirms `faults`, checks the result, and says of each confirmed cause whether it always fails.
fn confirm_and_check(subject: &Subject, faults: &[Fault], options: &ConfirmOptions) -> Vec<bool> {
    let test = |row: &[Value]| match faults.iter().find(|fault| fault.strikes(row)) {
        Some(fault) => failed(fault.kind),
        None => Outcome::Passed,
    };
    let (diagnosis, runs) = subject.confirm_with(options, test);
    let claims = confirmed(&diagnosis);
    if let Err(broken) = check_promises(subject, &diagnosis, &runs) {
        panic!("{broken}\n{:?}\n{faults:?}\n{claims:?}", subject.model);
    }

    // Where a pass can be had, it is found, and every failure ends with a confirmed cause.
    let has_pass_in_array = subject.rows.iter().any(|row| test(row) == Outcome::Passed);
    let is_unlimited = options.max_runs == ConfirmOptions::MAX_RUNS;
    if has_pass_in_array && is_unlimited && subject.can_confirm(test) {
        assert_eq!(diagnosis.conclusions.stop, None, "{faults:?}");
        assert!(
            matches!(
                diagnosis.facts().verdict(),
                Verdict::Passed | Verdict::Located
            ),
            "{faults:?}"
        );
        assert!(suspected(&diagnosis).is_empty(), "{faults:?}");
    }

    let mut passing = valid_rows(&subject.model);
    passing.retain(|row| test(row) == Outcome::Passed);
    let always_fails = |claim: &Interaction| holders(&passing, claim).is_empty();
    claims.iter().map(always_fails).collect()
}

#[test]
fn confirmed_causes_keep_every_promise() {
    check_random_faults(ArrayKind::Locating);
}

#[test]
fn confirmed_causes_keep_every_promise_after_a_covering_array() {
    check_random_faults(ArrayKind::Covering);
}

fn check_random_faults(array: ArrayKind) {
    let seeds = std::env::var("LOCARRAY_TEST_SEEDS").map_or(1, |text| text.parse().unwrap());
    let mut claims = Vec::new();
    for seed in 0..seeds {
        let mut rng = Pcg64::seed_from_u64(seed);
        for mut subject in random_subjects(rng.random()) {
            if array == ArrayKind::Covering {
                subject = subject.with_covering_array();
            }
            for trial in 0..8 {
                let faults: Vec<Fault> = (0..=trial % 3)
                    .filter_map(|_| Fault::random(&subject.model, &mut rng))
                    .collect();
                let mut options = ConfirmOptions {
                    seed: rng.random(),
                    shared_process: rng.random(),
                    array,
                    ..ConfirmOptions::default()
                };
                if trial == 7 {
                    options.max_runs = rng.random_range(0..40);
                }
                claims.extend(confirm_and_check(&subject, &faults, &options));
            }
        }
    }

    // An exception that no promise covers can be missed, but that is rare.
    let wrong = claims.iter().filter(|&&is_true| !is_true).count();
    println!("{wrong} of {} confirmed causes can pass", claims.len());
    assert!(claims.len() > 200);
    assert!(wrong * 50 <= claims.len());
}
