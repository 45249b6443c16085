//! Bugs that confirming could spend all of its runs on, and bugs whose runs are builds.

use crate::figures::Figures;
use crate::simulation::{Subject, confirmed, outcome};
use anyhow::Result;
use locarray_diagnosis::{Condition, ConfirmOptions, Diagnosis, Evidence, Term};
use locarray_runtime::array::{Effort, Request, Solver, generate};
use locarray_runtime::hash::Fingerprint;
use locarray_runtime::model::{
    Choice, Constraint, Formula, Interaction, Model, Row, Value, choices,
};
use locarray_runtime::outcome::{Failure, Outcome};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

const SEEDS: u64 = 30;

/// Runs one trial. It gives the diagnosis, and whether that is right.
type Trial = fn(u64) -> Result<(Diagnosis, bool)>;

const TRIALS: [(&str, Trial); 8] = [
    ("A threshold in three of seven factors", threshold),
    ("A pair, and then half of the rows by a hash", half),
    ("Six causes, and 1.5% of other rows by a hash", |seed| {
        six_causes(seed, true)
    }),
    ("Six causes, and 1.5% of other runs at random", |seed| {
        six_causes(seed, false)
    }),
    ("Builds: one feature", |seed| builds(seed, 1, None)),
    ("Builds: two features", |seed| builds(seed, 2, None)),
    ("Builds: one feature on and five off", |seed| {
        builds(seed, 6, Some(1))
    }),
    ("Builds: seventeen features off", |seed| {
        builds(seed, 17, Some(0))
    }),
];

pub fn run() -> Result<()> {
    println!("\n| Bug | Right | Extra runs: median, most |");
    println!("|---|--:|--:|");
    for (name, trial) in TRIALS {
        let mut figures = Figures::default();
        for seed in 0..SEEDS {
            let (diagnosis, is_right) = trial(seed)?;
            figures.add_case("right", is_right);
            figures.add_count("runs", diagnosis.extra_runs);
        }
        let runs = figures.median_and_most("runs");
        println!("| {name} | {} | {runs} |", figures.mean("right"));
    }
    Ok(())
}

fn condition(terms: &[(usize, &[Value])]) -> Condition {
    let term = |&(factor, values): &(usize, &[Value])| Term {
        factor,
        values: values.to_vec(),
    };
    terms.iter().map(term).collect()
}

fn fails_if(is_failure: bool) -> Outcome {
    if is_failure {
        Outcome::Failed(Failure::plain("0"))
    } else {
        Outcome::Passed
    }
}

/// Whether `row` is among a fixed, arbitrary `share` of all rows.
fn is_picked(row: &[Value], seed: u64, share: f64) -> bool {
    let mut hash = Fingerprint::default();
    for &value in row {
        hash.number(value.into());
    }
    let row_seed = u64::from_str_radix(&hash.number(seed).short(), 16).expect("a hash is in hex");
    Pcg64::seed_from_u64(row_seed).random_bool(share)
}

/// Right if it is the one cause.
fn threshold(seed: u64) -> Result<(Diagnosis, bool)> {
    let bug = condition(&[(0, &[1, 2, 3]), (1, &[3, 4, 5, 6]), (2, &[1, 2])]);
    let subject = Subject::new(&[4, 7, 3, 4, 2, 2, 4], 2, seed)?;
    let (_, last) = subject.diagnose(|row| fails_if(bug.holds(row)), seed);
    let is_right = matches!(&last.causes[..], [only] if only.condition == bug);
    Ok((last, is_right))
}

/// Right if the pair is said to be needed, and no cause is named that can pass.
fn half(seed: u64) -> Result<(Diagnosis, bool)> {
    let pair = condition(&[(0, &[1]), (1, &[1])]);
    let subject = Subject::new(&[2; 12], 2, seed)?;
    let test = |row: &[Value]| fails_if(pair.holds(row) && is_picked(row, seed, 0.5));
    let (_, last) = subject.diagnose(test, seed);

    let mut causes = last.causes.iter();
    let is_right = causes.all(|cause| Some(cause.rows_failed as u64) == cause.rows_possible)
        && last.ways.iter().all(|way| way.only_when == pair);
    Ok((last, is_right))
}

/// Six pairs in 14 factors with four forbidden pairs. Right if they are confirmed, and are the only
/// short causes: a row that always fails may be named as it is.
fn six_causes(seed: u64, is_noise_steady: bool) -> Result<(Diagnosis, bool)> {
    let mut rng = Pcg64::seed_from_u64(seed);
    let free = Subject::new(&[2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 4, 4, 4, 5], 2, seed)?;
    let mut causes = free.plant(&[2; 10], &mut rng);
    let mut model = free.model;
    for forbidden in causes.drain(6..) {
        model.constraints.push(Constraint {
            text: String::new(),
            formula: Formula::avoiding(&forbidden),
        });
    }

    let subject = Subject::of_model(model, 2, seed)?;
    let test = |row: &[Value]| match outcome(row, &causes, true) {
        Outcome::Passed if is_noise_steady => fails_if(is_picked(row, seed, 0.015)),
        Outcome::Passed => fails_if(rng.random_bool(0.015)),
        failed => failed,
    };
    let (_, last) = subject.diagnose(test, seed);

    let mut found = confirmed(&last);
    found.retain(|cause| 2 * cause.len() <= subject.model.factors.len());
    let is_right =
        implies(&subject.model, &found, &causes) && implies(&subject.model, &causes, &found);
    Ok((last, is_right))
}

/// Whether each valid row that holds one of `these` holds one of `those`.
fn implies(model: &Model, these: &[Interaction], those: &[Interaction]) -> bool {
    let mut solver = Solver::new(&model.levels(), model.formulas());
    for interaction in those {
        solver.require(&Formula::avoiding(interaction));
    }
    !these.iter().any(|interaction| solver.possible(interaction))
}

/// Twenty features, in an array that has none, all, and each alone. The cause has `size` of them.
/// Its first `on` are on and the rest off, or else each is on or off at random.
fn builds(seed: u64, size: usize, on: Option<usize>) -> Result<(Diagnosis, bool)> {
    const FEATURES: usize = 20;
    let model = Model::from_levels(&[2; FEATURES]);
    let mut rows: Vec<Row> = vec![vec![0; FEATURES], vec![1; FEATURES]];
    for feature in 0..FEATURES {
        rows.push(
            (0..FEATURES)
                .map(|other| (other == feature).into())
                .collect(),
        );
    }
    let included: Vec<Interaction> = rows.iter().map(|row| choices(row)).collect();
    let request = Request {
        seed,
        included: &included,
        ..Request::new(&model, 2)
    };
    let rows = generate(&request, &Effort::default())?;

    let mut rng = Pcg64::seed_from_u64(seed);
    let start = rng.random_range(0..FEATURES - size);
    let cause: Interaction = (start..start + size)
        .map(|factor| Choice {
            factor,
            value: on
                .map_or_else(|| rng.random(), |on| factor < start + on)
                .into(),
        })
        .collect();
    let causes = [cause];
    let mut test = |row: &[Value]| outcome(row, &causes, true);

    let outcomes: Vec<Outcome> = rows.iter().map(|row| test(row)).collect();
    let options = ConfirmOptions {
        seed,
        baseline_row: Some(vec![0; FEATURES]),
        ..ConfirmOptions::default()
    };
    let last = Evidence::new(&model, 2, &rows, &outcomes).confirm(&mut test, &options);
    let is_right = confirmed(&last) == causes;
    Ok((last, is_right))
}
