//! Planted causes are found, and nothing else is. `benchmarks` runs the long versions.

mod support;

use locarray_runtime::diagnosis::{Confirming, Diagnosis, Evidence, Status, Stop, Verdict};
use locarray_runtime::generate::{Effort, Request, generate};
use locarray_runtime::model::{Choice, Interaction, Model, Row, Value, holds};
use locarray_runtime::outcome::{Failure, Outcome};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use support::{holders, interactions, random_model, valid_rows};

struct Subject {
    model: Model,
    rows: Vec<Row>,
}

impl Subject {
    fn new(model: Model) -> Option<Self> {
        Some(Self { rows: generate(&Request::new(&model, 2), &Effort::default()).ok()?, model })
    }

    fn of(levels: &[usize]) -> Self {
        Self::new(Model::from_levels(levels)).unwrap()
    }

    fn evidence(&self, run: impl FnMut(&[Value]) -> Outcome) -> Evidence<'_> {
        Evidence::new(
            &self.model,
            2,
            &self.rows,
            &self.rows.iter().map(Vec::as_slice).map(run).collect::<Vec<_>>(),
        )
    }

    fn confirm(&self, mut run: impl FnMut(&[Value]) -> Outcome) -> Diagnosis {
        self.evidence(&mut run).confirm(&mut run, &Confirming::default())
    }
}

fn failed(kind: impl ToString) -> Outcome {
    Outcome::Failed(Failure::plain(kind.to_string()))
}

/// A row fails as the first cause that it holds does.
fn planted(causes: &[Interaction], alike: bool) -> impl Fn(&[Value]) -> Outcome {
    move |row| match causes.iter().position(|cause| holds(row, cause)) {
        Some(index) => failed(if alike { 0 } else { index }),
        None => Outcome::Passed,
    }
}

fn cause(values: &[(usize, Value)]) -> Interaction {
    values.iter().map(|&(factor, value)| Choice { factor, value }).collect()
}

fn named(diagnosis: &Diagnosis, status: Status) -> Vec<Interaction> {
    let causes = diagnosis.causes.iter().filter(|cause| cause.status == status);
    let mut named: Vec<Interaction> = causes.map(|cause| cause.interaction.clone()).collect();
    named.sort();
    named
}

#[test]
fn each_value_and_pair_of_the_printer_is_named_exactly() {
    let printer = Subject::of(&[2, 2, 2, 3]);
    let causes = [interactions(&printer.model, 1), interactions(&printer.model, 2)].concat();
    assert!(printer.rows.len() <= 10 && causes.len() == 39);
    for causes in causes.chunks(1) {
        let first = printer.evidence(planted(causes, true)).diagnose();
        assert_eq!(
            (first.verdict, named(&first, Status::Suspected)),
            (Verdict::Located, causes.to_vec())
        );
        assert_eq!(named(&printer.confirm(planted(causes, true)), Status::Confirmed), causes);
    }
}

#[test]
fn one_cause_in_a_random_model_is_named_with_its_whole_class() {
    let mut rng = Pcg64::seed_from_u64(2);
    let mut with_equivalents = 0;
    for subject in (0..60).filter_map(|trial| Subject::new(random_model(&mut rng, trial % 3))) {
        let valid = valid_rows(&subject.model);
        let small = [interactions(&subject.model, 1), interactions(&subject.model, 2)].concat();
        for causes in small
            .chunks(1)
            .filter(|causes| (1..valid.len()).contains(&holders(&valid, &causes[0]).len()))
        {
            let class: Vec<&Interaction> = small
                .iter()
                .filter(|c| holders(&valid, c) == holders(&valid, &causes[0]))
                .collect();
            let has_simpler = |c: &Interaction| {
                class.iter().any(|other| other.len() < c.len() && c.contains(&other[0]))
            };
            let mut simplest: Vec<Interaction> =
                class.iter().copied().filter(|c| !has_simpler(c)).cloned().collect();
            simplest.sort_by_key(|c| (c.len(), c.clone()));

            let diagnosis = subject.evidence(planted(causes, true)).diagnose();
            assert_eq!(
                (diagnosis.verdict, diagnosis.causes.len()),
                (Verdict::Located, 1),
                "{diagnosis:?}"
            );
            let found = &diagnosis.causes[0];
            assert_eq!(
                [std::slice::from_ref(&found.interaction), &found.equivalents].concat(),
                simplest
            );
            with_equivalents += usize::from(simplest.len() > 1);
        }
    }
    assert!(with_equivalents > 20, "{with_equivalents}");
}

#[test]
fn confirmed_causes_are_true_and_minimal_and_only_valid_rows_run() {
    let (mut rng, mut models) = (Pcg64::seed_from_u64(3), Pcg64::seed_from_u64(4));
    let (mut claims, mut wrong) = (0, 0);
    for subject in (0..60).filter_map(|trial| Subject::new(random_model(&mut models, trial % 3))) {
        let valid = valid_rows(&subject.model);
        for trial in 0..12 {
            let mut draw =
                |_| interactions(&subject.model, rng.random_range(1..=3)).choose(&mut rng).cloned();
            let causes: Vec<Interaction> = (0..=trial % 3).filter_map(&mut draw).collect();
            let run = planted(&causes, trial % 2 == 0);
            let always_fails = |c: &[Choice]| {
                valid.iter().all(|row| !holds(row, c) || run(row) != Outcome::Passed)
            };
            let diagnosis = subject.confirm(&run);
            assert!(diagnosis.rows.iter().all(|row| valid.contains(row)));
            if always_fails(&[]) || diagnosis.verdict == Verdict::Passed {
                assert!(named(&diagnosis, Status::Confirmed).is_empty());
                continue;
            }
            let found = named(&diagnosis, Status::Confirmed);
            assert_eq!(
                (diagnosis.verdict, found.len()),
                (Verdict::Located, diagnosis.causes.len()),
                "{causes:?} {diagnosis:?}"
            );
            for claim in &found {
                assert!(
                    (0..claim.len())
                        .all(|i| !always_fails(&[&claim[..i], &claim[i + 1..]].concat()))
                );
                wrong += usize::from(!always_fails(claim));
            }
            for row in
                valid.iter().filter(|row| causes.iter().any(|c| c.len() <= 2 && holds(row, c)))
            {
                assert!(found.iter().any(|claim| holds(row, claim)), "{causes:?} {found:?}");
            }
            claims += found.len();
        }
    }
    assert!(claims > 500 && wrong * 200 <= claims, "{wrong} of {claims}");
}

/// The gcc bug of fmselab/mixtgte: pairs of these triples can pass for one pair.
#[test]
fn overlapping_triples_are_not_taken_for_a_pair() {
    let subject = Subject::of(&[6, 2, 2, 2, 2, 2, 2, 2, 2, 2]);
    let causes = [(1, 3), (1, 5), (2, 3), (2, 5)]
        .map(|(level, flag)| cause(&[(0, level), (flag, 1), (9, 0)]));
    assert_eq!(named(&subject.confirm(planted(&causes, true)), Status::Confirmed), causes);
}

#[test]
fn a_cause_that_another_hid_in_the_array_is_found() {
    let subject = Subject::of(&[2, 3, 3, 3, 2]);
    let front = cause(&[(0, 1)]);
    let is_hidden = |c: &Interaction| {
        c[0].factor > 0 && subject.rows.iter().all(|row| !holds(row, c) || holds(row, &front))
    };
    let causes =
        [front.clone(), interactions(&subject.model, 2).into_iter().find(is_hidden).unwrap()];
    assert_eq!(
        named(&subject.evidence(planted(&causes, false)).diagnose(), Status::Suspected),
        [front]
    );
    assert_eq!(named(&subject.confirm(planted(&causes, false)), Status::Confirmed), causes);
}

#[test]
fn one_bug_that_surfaces_in_several_places_is_one_cause() {
    let subject = Subject::of(&[2, 3, 3, 2]);
    let run = |row: &[Value]| if row[0] == 1 { failed(row[1]) } else { Outcome::Passed };
    assert_eq!(named(&subject.evidence(run).diagnose(), Status::Suspected), [cause(&[(0, 1)])]);
    let confirmed = subject.confirm(run);
    assert_eq!(
        (confirmed.verdict, named(&confirmed, Status::Confirmed)),
        (Verdict::Located, vec![cause(&[(0, 1)])])
    );
}

#[test]
fn an_unknown_row_is_never_taken_for_a_pass() {
    let subject = Subject::of(&[2, 2, 2, 3]);
    let run =
        |row: &[Value]| if row == subject.rows[0] { Outcome::Unknown } else { Outcome::Passed };
    assert_eq!(subject.evidence(run).diagnose().verdict, Verdict::Incomplete);
}

#[test]
fn rival_explanations_are_ambiguous() {
    let (model, rows) = (Model::from_levels(&[2, 2]), [vec![0, 0], vec![1, 1]]);
    let diagnosis = Evidence::new(&model, 2, &rows, &[Outcome::Passed, failed(0)]).diagnose();
    assert_eq!((diagnosis.verdict, diagnosis.causes.len()), (Verdict::Ambiguous, 0));
    assert_eq!(diagnosis.puzzles[0].explanations.len(), 2);
}

#[test]
fn no_factor_is_blamed_when_every_row_fails_alike() {
    let diagnosis = Subject::of(&[2, 2, 3, 3]).confirm(|_| failed(0));
    assert!(diagnosis.verdict == Verdict::Unexplained && diagnosis.fails_throughout());
}

#[test]
fn random_failures_are_called_flaky_and_blamed_on_nothing() {
    let (subject, mut rng) = (Subject::of(&[2, 2, 2, 2, 3, 3, 3, 4]), Pcg64::seed_from_u64(5));
    let (mut blamed, mut flaky) = (0, 0);
    for _ in 0..200 {
        let diagnosis =
            subject.confirm(|_| if rng.random_ratio(1, 5) { failed(0) } else { Outcome::Passed });
        blamed += usize::from(!named(&diagnosis, Status::Confirmed).is_empty());
        flaky += usize::from(diagnosis.verdict == Verdict::Flaky);
    }
    assert!(blamed < 2 && flaky > 190, "{blamed} {flaky}");
}

#[test]
fn nothing_is_confirmed_without_enough_runs_or_where_nothing_can_pass() {
    let (subject, causes) = (Subject::of(&[2, 3, 3, 4]), [cause(&[(1, 0), (3, 2)])]);
    let evidence = || subject.evidence(planted(&causes, true));
    let short = evidence()
        .confirm(&mut planted(&causes, true), &Confirming { max_runs: 2, ..Confirming::default() });
    assert_eq!((short.extra_runs, &short.stop), (2, &Some(Stop::OutOfRuns)));
    assert_eq!(named(&short, Status::Suspected), causes);

    let broken = evidence().confirm(&mut |_: &[Value]| failed(0), &Confirming::default());
    assert!(
        broken.stop == Some(Stop::NothingPasses) && named(&broken, Status::Confirmed).is_empty()
    );
}
