//! Some values of one factor: a part of a condition, or a guard.

use super::formula::Formula;
use super::row::Value;

/// A factor, and the values that it may have.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    /// The position of the factor in the model.
    pub factor: usize,
    /// In ascending order, and never empty.
    pub values: Vec<Value>,
}

impl Term {
    /// Whether `row` meets every one of `terms`.
    pub fn all_hold(terms: &[Self], row: &[Value]) -> bool {
        terms
            .iter()
            .all(|term| term.values.contains(&row[term.factor]))
    }

    /// The same, as a constraint would state it.
    pub fn formula(terms: &[Self]) -> Formula {
        let test = |term: &Self| Formula::In(term.factor, term.values.clone());
        Formula::All(terms.iter().map(test).collect())
    }
}
