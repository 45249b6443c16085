//! How much of the full matrix a condition holds.

use crate::condition::Condition;
use crate::evidence::Evidence;
use locarray_runtime::array::Solver;
use locarray_runtime::model::{Model, Row, Value};
use locarray_runtime::random::Random;

/// The most combinations of constrained factors that are listed to count a condition's rows. That
/// takes some milliseconds.
const MAX_LISTED: u64 = 50_000;

/// How many random rows a share is estimated from. It is then within two points or so.
const SAMPLES: usize = 2_000;

/// The number of valid rows that meet `condition`, unless they are too many to count.
/// `solver` is that of `model`.
pub fn count_rows(model: &Model, condition: &Condition, solver: &Solver) -> Option<u64> {
    let allowed = allowed_values(model, condition);
    let mut constrained = Vec::new();
    let mut free_combinations: u64 = 1;
    let mut constrained_combinations: u64 = 1;
    for (factor, values) in allowed.iter().enumerate() {
        if solver.constrains(factor) {
            constrained.push(factor);
            constrained_combinations = constrained_combinations.checked_mul(values.len() as u64)?;
        } else {
            free_combinations = free_combinations.checked_mul(values.len() as u64)?;
        }
    }
    if constrained_combinations > MAX_LISTED {
        return None;
    }

    let mut row: Row = allowed.iter().map(|values| values[0]).collect();
    let mut valid: u64 = 0;
    for mut rank in 0..constrained_combinations as usize {
        for &factor in &constrained {
            let values = &allowed[factor];
            row[factor] = values[rank % values.len()];
            rank /= values.len();
        }
        valid += u64::from(model.broken_by(&row).is_none());
    }
    valid.checked_mul(free_combinations)
}

/// About what share of the valid rows that meet `whole` also meet one of `parts`. `None` where the
/// constraints forbid nearly every row.
pub(super) fn share(evidence: &Evidence, parts: &[&Condition], whole: &Condition) -> Option<f64> {
    let allowed = allowed_values(evidence.model, whole);
    let mut random = Random::new(0, 0);
    let mut valid = 0;
    let mut in_parts = 0;
    for _ in 0..SAMPLES {
        let row: Row = allowed.iter().map(|values| random.pick(values)).collect();
        if evidence.model.broken_by(&row).is_none() {
            valid += 1;
            in_parts += usize::from(parts.iter().any(|part| part.holds(&row)));
        }
    }
    (valid > 0).then(|| in_parts as f64 / valid as f64)
}

/// For each factor, the values that `condition` allows.
fn allowed_values(model: &Model, condition: &Condition) -> Vec<Vec<Value>> {
    let mut allowed: Vec<Vec<Value>> = Vec::new();
    for level in model.levels() {
        allowed.push((0..level as Value).collect());
    }
    for term in condition.terms() {
        allowed[term.factor].clone_from(&term.values);
    }
    allowed
}
