//! Small random models, and answers about them by brute force.

use locarray_runtime::model::{Choice, Constraint, Formula, Interaction, Model, Row, Value, holds};
use rand::RngExt;
use rand_pcg::Pcg64;

/// The levels to draw from: mostly small, so that all rows can be listed, and now and then a
/// constant.
const LEVELS: [usize; 7] = [1, 2, 2, 2, 3, 3, 4];
/// How deeply a constraint nests.
const DEPTH: usize = 2;

/// A model of three to five factors and so many `constraints`, which may contradict each other.
pub fn random_model(rng: &mut Pcg64, constraints: usize) -> Model {
    let mut levels = Vec::new();
    for _ in 0..rng.random_range(3..=5) {
        levels.push(LEVELS[rng.random_range(0..LEVELS.len())]);
    }

    let mut model = Model::from_levels(&levels);
    for _ in 0..constraints {
        model.constraints.push(Constraint {
            text: String::new(),
            formula: random_formula(&levels, DEPTH, rng),
        });
    }
    model
}

fn random_formula(levels: &[usize], depth: usize, rng: &mut Pcg64) -> Formula {
    // A whole constraint is never a bare test, which would only remove values.
    let kind: usize = match depth {
        0 => 0,
        DEPTH => rng.random_range(2..7),
        _ => rng.random_range(0..7),
    };
    let mut part = || random_formula(levels, depth - 1, rng);
    match kind {
        0 | 1 => random_test(levels, rng),
        2 => !Formula::All(vec![part(), part()]),
        3 => Formula::Any(vec![part(), part()]),
        4 => Formula::AtMostOne(vec![part(), part(), part()]),
        5 => part().implies(part(), None),
        _ => part().implies(part(), Some(part())),
    }
}

/// A random factor has one of a random set of values.
fn random_test(levels: &[usize], rng: &mut Pcg64) -> Formula {
    let factor = rng.random_range(0..levels.len());
    let bit_set = rng.random_range(0b0001..0b1111);
    Formula::matching(factor, levels[factor], |value| (bit_set >> value) & 1 == 1)
}

/// Every valid row, in ascending order.
pub fn valid_rows(model: &Model) -> Vec<Row> {
    let mut rows = vec![Row::new()];
    for level in model.levels() {
        let mut longer_rows = Vec::new();
        for row in &rows {
            for value in 0..level as Value {
                longer_rows.push([&row[..], &[value]].concat());
            }
        }
        rows = longer_rows;
    }
    rows.retain(|row| model.broken_by(row).is_none());
    rows
}

/// Every interaction of `size` values, of factors that are not constants.
pub fn interactions(model: &Model, size: usize) -> Vec<Interaction> {
    let mut all = vec![Interaction::new()];
    for (factor, level) in model.levels().into_iter().enumerate() {
        if level == 1 {
            continue;
        }
        let mut incomplete = all.clone();
        incomplete.retain(|start| start.len() < size);
        for value in 0..level as Value {
            for start in &incomplete {
                all.push([&start[..], &[Choice { factor, value }]].concat());
            }
        }
    }
    all.retain(|interaction| interaction.len() == size);
    all
}

/// The positions of the rows that hold `interaction`.
pub fn holders(rows: &[Row], interaction: &[Choice]) -> Vec<usize> {
    (0..rows.len())
        .filter(|&row| holds(&rows[row], interaction))
        .collect()
}
