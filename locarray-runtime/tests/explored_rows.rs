//! The rows of `explore`, against brute force.

#[expect(dead_code, reason = "the tests of arrays use the rest")]
mod support;

use locarray_runtime::array::ExploredRows;
use locarray_runtime::model::{Constraint, Formula, Model, Row};
use rand::SeedableRng;
use rand_pcg::Pcg64;
use std::collections::BTreeSet;
use support::{random_model, valid_rows};

fn first_rows(model: &Model, array: &[Row], seed: u64, count: usize) -> Vec<Row> {
    let rows = ExploredRows::new(model.clone(), array, seed);
    rows.take(count).map(Result::unwrap).collect()
}

#[test]
fn every_valid_row_outside_the_array_comes_once() {
    let mut rng = Pcg64::seed_from_u64(20);
    for seed in 0..200 {
        let model = random_model(&mut rng, seed as usize % 4);
        let valid = valid_rows(&model);
        if valid.is_empty() {
            continue;
        }
        let array: Vec<Row> = valid.iter().step_by(3).cloned().collect();
        let mut rows = first_rows(&model, &array, seed, usize::MAX);
        rows.extend(array);
        rows.sort_unstable();
        assert_eq!(rows, valid, "{model:?}");
    }
}

/// Thirty factors of four values, which must be equal in threes. One row in 10^12 is valid.
fn tight_model() -> Model {
    let mut model = Model::from_levels(&[4; 30]);
    for factor in (0..30).filter(|factor| factor % 3 > 0) {
        model.constraints.push(Constraint {
            text: String::new(),
            formula: Formula::relating((factor - 1, 4), (factor, 4), |left, right| left == right),
        });
    }
    model
}

#[test]
fn rows_vary_however_few_are_valid() {
    let model = tight_model();
    let rows = first_rows(&model, &[], 0, 100);
    assert!(rows.iter().all(|row| model.broken_by(row).is_none()));
    let corners: BTreeSet<_> = rows.iter().map(|row| (row[0], row[29])).collect();
    assert_eq!(corners.len(), 16);
}

/// A log names rows only by their positions, and may be read on another platform.
#[test]
fn golden_rows_depend_on_the_seed_alone() {
    let fingerprint = |model: &Model, seed| model.fingerprint(&first_rows(model, &[], seed, 50));
    let plain = Model::from_levels(&[5, 4, 3, 2, 2]);
    assert_eq!(
        [
            fingerprint(&plain, 0),
            fingerprint(&plain, 1),
            fingerprint(&tight_model(), 0)
        ],
        ["77d0e571", "9e188cdf", "08b7c3e1"]
    );
}
