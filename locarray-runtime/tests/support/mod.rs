//! Small random models, and answers about them by brute force.

use locarray_runtime::constraints::Formula;
use locarray_runtime::model::{Choice, Constraint, Interaction, Model, Row, Value, holds};
use rand::RngExt;
use rand_pcg::Pcg64;

pub fn random_model(rng: &mut Pcg64, constraints: usize) -> Model {
    let levels: Vec<usize> = (0..rng.random_range(3..=5))
        .map(|_| [1, 2, 2, 2, 3, 3, 4][rng.random_range(0..7)])
        .collect();
    let mut model = Model::from_levels(&levels);
    let constraint =
        |_| Constraint { text: String::new(), formula: random_formula(&levels, 2, rng) };
    model.constraints.extend((0..constraints).map(constraint));
    model
}

fn random_formula(levels: &[usize], depth: usize, rng: &mut Pcg64) -> Formula {
    let choice = if depth == 0 { 0 } else { rng.random_range(usize::from(depth == 2) * 2..7) };
    let mut part = || random_formula(levels, depth.saturating_sub(1), rng);
    match choice {
        0 | 1 => {
            let (factor, bits) = (rng.random_range(0..levels.len()), rng.random_range(1..15));
            Formula::matching(factor, levels[factor], |value| bits >> value & 1 == 1)
        }
        2 => !Formula::All(vec![part(), part()]),
        3 => Formula::Any(vec![part(), part()]),
        4 => Formula::AtMostOne(vec![part(), part(), part()]),
        5 => part().implies(part(), None),
        _ => part().implies(part(), Some(part())),
    }
}

pub fn valid_rows(model: &Model) -> Vec<Row> {
    let mut rows = vec![Row::new()];
    for level in model.levels() {
        rows = rows
            .iter()
            .flat_map(|row| (0..level as Value).map(|v| [&row[..], &[v]].concat()))
            .collect();
    }
    rows.retain(|row| model.broken_by(row).is_none());
    rows
}

/// Every interaction of `size` values of factors that have several.
pub fn interactions(model: &Model, size: usize) -> Vec<Interaction> {
    let mut all = vec![Interaction::new()];
    for (factor, level) in model.levels().into_iter().enumerate().filter(|&(_, level)| level > 1) {
        let shorter: Vec<Interaction> =
            all.iter().filter(|start| start.len() < size).cloned().collect();
        for value in 0..level as Value {
            all.extend(
                shorter.iter().map(|start| [&start[..], &[Choice { factor, value }]].concat()),
            );
        }
    }
    all.retain(|interaction| interaction.len() == size);
    all
}

pub fn holders(rows: &[Row], interaction: &[Choice]) -> Vec<usize> {
    (0..rows.len()).filter(|&row| holds(&rows[row], interaction)).collect()
}
