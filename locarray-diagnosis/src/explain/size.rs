//! How much of the full matrix a condition holds.

use crate::condition::Condition;
use crate::evidence::Evidence;
use locarray_runtime::model::{Formula, Model, Row, Value};
use locarray_runtime::random::Random;
use std::collections::BTreeSet;

/// The most combinations of factors that constraints tie together that are listed to count a
/// condition's rows. That takes some milliseconds.
const MAX_LISTED: u64 = 50_000;

/// How many random rows a share is estimated from. It is then within two points or so.
const SAMPLES: usize = 2_000;

/// Factors that constraints tie to each other and to no others, and those constraints.
struct Part<'a> {
    factors: BTreeSet<usize>,
    formulas: Vec<&'a Formula>,
}

impl Part<'_> {
    fn all_of(model: &Model) -> Vec<Part<'_>> {
        let mut parts: Vec<Part> = Vec::new();
        for formula in model.formulas() {
            let mut factors = BTreeSet::new();
            formula.for_each_test(&mut |factor, _| {
                factors.insert(factor);
            });
            let mut formulas = vec![formula];
            let mentioned = factors.clone();
            for mut tied in parts.extract_if(.., |part| !part.factors.is_disjoint(&mentioned)) {
                factors.append(&mut tied.factors);
                formulas.append(&mut tied.formulas);
            }
            parts.push(Part { factors, formulas });
        }
        parts
    }

    /// Visits the valid ways to give its factors `allowed` values, each in a whole row, and counts
    /// them. `None` if there are too many to list.
    fn visit_valid(&self, allowed: &[Vec<Value>], mut visit: impl FnMut(&[Value])) -> Option<u64> {
        let mut levels = self
            .factors
            .iter()
            .map(|&factor| allowed[factor].len() as u64);
        let combinations = levels
            .try_fold(1, u64::checked_mul)
            .filter(|&count| count <= MAX_LISTED)?;
        let mut row: Row = allowed.iter().map(|values| values[0]).collect();
        let mut count = 0;
        for mut rank in 0..combinations as usize {
            for &factor in &self.factors {
                let values = &allowed[factor];
                row[factor] = values[rank % values.len()];
                rank /= values.len();
            }
            if self.formulas.iter().all(|formula| formula.holds(&row)) {
                visit(&row);
                count += 1;
            }
        }
        Some(count)
    }
}

/// The number of valid rows that meet `condition`, unless they are too many to count.
pub fn count_rows(model: &Model, condition: &Condition) -> Option<u64> {
    let allowed = allowed_values(model, condition);
    let parts = Part::all_of(model);
    let mut count: u64 = 1;
    for (factor, values) in allowed.iter().enumerate() {
        if !parts.iter().any(|part| part.factors.contains(&factor)) {
            count = count.checked_mul(values.len() as u64)?;
        }
    }
    for part in &parts {
        count = count.checked_mul(part.visit_valid(&allowed, |_| {})?)?;
    }
    Some(count)
}

/// About what share of the valid rows that meet `whole` also meet one of `conditions`. `None` where
/// the constraints forbid nearly every row.
pub(super) fn share(
    evidence: &Evidence,
    conditions: &[&Condition],
    whole: &Condition,
) -> Option<f64> {
    let allowed = allowed_values(evidence.model, whole);
    // Few rows that are drawn at once would keep to the constraints of every part.
    let mut listed = Vec::new();
    for part in Part::all_of(evidence.model) {
        let mut ways: Vec<Vec<Value>> = Vec::new();
        part.visit_valid(&allowed, |row| {
            ways.push(part.factors.iter().map(|&factor| row[factor]).collect());
        });
        listed.extend((!ways.is_empty()).then_some((part.factors, ways)));
    }

    let mut random = Random::new(0, 0);
    let mut valid = 0;
    let mut meeting = 0;
    for _ in 0..SAMPLES {
        let mut row: Row = allowed.iter().map(|values| random.pick(values)).collect();
        for (factors, ways) in &listed {
            let drawn = &ways[random.below(ways.len())];
            for (&factor, &value) in factors.iter().zip(drawn) {
                row[factor] = value;
            }
        }
        if evidence.model.broken_by(&row).is_none() {
            valid += 1;
            meeting += usize::from(conditions.iter().any(|condition| condition.holds(&row)));
        }
    }
    (valid > 0).then(|| meeting as f64 / valid as f64)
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
