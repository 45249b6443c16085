//! Tests that fail by chance.

use crate::brute_force::valid_rows;
use crate::subject::{Subject, confirmed, fails_if, interaction};
use locarray_diagnosis::{Condition, ConfirmOptions, Purpose, Stop, Verdict};
use locarray_runtime::model::{Value, holds};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

#[test]
fn random_failures_are_called_flaky_and_blamed_on_nothing() {
    let subject = Subject::of(&[2, 2, 2, 2, 3, 3, 3, 4]);
    let mut rng = Pcg64::seed_from_u64(5);
    let mut blamed = 0;
    let mut called_flaky = 0;
    for _ in 0..200 {
        let diagnosis = subject.confirm(|_| fails_if(rng.random_ratio(1, 5)));
        blamed += usize::from(!confirmed(&diagnosis).is_empty());
        called_flaky += usize::from(diagnosis.facts().verdict() == Verdict::Flaky);
    }
    assert!(blamed < 2, "{blamed}");
    assert!(called_flaky > 190, "{called_flaky}");
}

#[test]
fn a_lucky_pass_does_not_make_a_confirmed_cause_too_narrow() {
    let subject = Subject::of(&[3, 3, 2, 2]);
    let cause = interaction(&[(0, 1), (2, 1)]);
    let mut rng = Pcg64::seed_from_u64(6);
    // The likelier the bug is to strike, the longer a narrow cause can keep failing.
    for percent in [67, 90] {
        for _ in 0..150 {
            let diagnosis = subject
                .confirm(|row| fails_if(holds(row, &cause) && rng.random_ratio(percent, 100)));
            let claims = confirmed(&diagnosis);
            assert!(claims.iter().all(|claim| *claim == cause), "{claims:?}");
        }
    }
}

#[test]
fn a_steady_cause_is_confirmed_among_rare_chance_failures() {
    let subject = Subject::of(&[2, 2, 2, 3, 3, 4]);
    let causes = [interaction(&[(0, 1), (3, 2)])];
    let mut rng = Pcg64::seed_from_u64(7);
    for _ in 0..50 {
        let diagnosis =
            subject.confirm(|row| fails_if(holds(row, &causes[0]) || rng.random_ratio(1, 20)));
        assert_eq!(confirmed(&diagnosis), causes);
    }
}

#[test]
fn confirming_gives_up_on_a_wide_bug_that_strikes_by_chance() {
    let subject = Subject::of(&[2, 2, 2, 2, 3, 3, 3, 4]);
    let mut rng = Pcg64::seed_from_u64(9);
    let mut given_up = 0;
    for _ in 0..10 {
        let diagnosis = subject.confirm(|row| fails_if(row[0] == 1 && rng.random_ratio(9, 10)));
        given_up += usize::from(diagnosis.conclusions.stop == Some(Stop::TooFlaky));
    }
    assert!(given_up >= 5, "{given_up}");
}

#[test]
fn a_failing_row_is_repeated_before_it_is_bisected() {
    let subject = Subject::of(&[2; 12]);
    for unlucky_row in &subject.rows {
        let mut has_failed = false;
        let test = |row: &[Value]| {
            fails_if(row == unlucky_row && !std::mem::replace(&mut has_failed, true))
        };

        let (diagnosis, runs) = subject.confirm_with(&ConfirmOptions::default(), test);
        assert_eq!(diagnosis.facts().verdict(), Verdict::Flaky);
        assert!(runs.iter().all(|run| run.purpose != Purpose::Narrow));
    }
}

#[test]
fn a_pair_that_strikes_by_chance_is_said_to_be_needed_within_few_runs() {
    let subject = Subject::of(&[2, 2, 2, 2, 3, 3, 3, 4]);
    let pair = interaction(&[(0, 1), (1, 1)]);
    let mut rng = Pcg64::seed_from_u64(10);
    let mut named = 0;
    for _ in 0..20 {
        let diagnosis =
            subject.confirm(|row| fails_if(holds(row, &pair) && rng.random_ratio(3, 4)));
        assert!(diagnosis.extra_runs <= 200, "{}", diagnosis.extra_runs);
        let mut ways = diagnosis.ways.iter();
        named += usize::from(ways.any(|way| way.only_when == Condition::of(&pair)));
    }
    assert!(named >= 12, "{named}");
}

#[test]
fn a_cause_does_not_vouch_for_what_chance_failures_beside_it_need() {
    let subject = Subject::of(&[4, 3, 2, 2]);
    let cause = interaction(&[(1, 1), (3, 1)]);
    let mut rng = Pcg64::seed_from_u64(11);
    let mut false_claims = 0;
    for _ in 0..200 {
        let diagnosis =
            subject.confirm(|row| fails_if(holds(row, &cause) || rng.random_ratio(1, 20)));
        let is_flaky = diagnosis.facts().verdict() == Verdict::Flaky;
        false_claims += usize::from(is_flaky && !diagnosis.only_when.is_empty());
    }
    assert!(false_claims <= 2, "{false_claims}");
}

#[test]
fn repeating_failures_does_not_lower_their_rate() {
    let subject = Subject::of(&[2, 2, 3, 3, 4, 4]);
    let mut rng = Pcg64::seed_from_u64(12);
    let mut rates = Vec::new();
    for _ in 0..100 {
        let diagnosis = subject.confirm(|row| fails_if(row[0] == 1 && rng.random_ratio(1, 2)));
        if diagnosis.only_when == Condition::of(&interaction(&[(0, 1)])) {
            rates.extend(diagnosis.rate);
        }
    }
    let mean = rates.iter().sum::<f64>() / rates.len() as f64;
    assert!((0.45..0.55).contains(&mean), "{mean} in {}", rates.len());
}

#[test]
fn values_that_a_few_chance_failures_share_are_not_said_to_be_needed() {
    let mut subject = Subject::of(&[6, 6, 4, 2, 2]);
    subject.rows = valid_rows(&subject.model);
    let mut rng = Pcg64::seed_from_u64(13);
    let mut false_claims = 0;
    for _ in 0..200 {
        let diagnosis = subject.confirm(|row| fails_if(row[3] == 1 && rng.random_ratio(1, 40)));
        let mut terms = diagnosis.only_when.terms().iter();
        false_claims += usize::from(terms.any(|term| term.factor != 3));
    }
    assert!(false_claims <= 2, "{false_claims}");
}
