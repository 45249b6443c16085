//! A constraint, or one of the parts that a constraint joins with "and", ready to be evaluated.

use crate::model::{Choice, Formula, Value};
use crate::sorting::sort_and_dedup;

pub(super) struct Conjunct {
    pub(super) formula: Formula,
    /// The factors that the formula mentions, ascending.
    pub(super) factors: Vec<usize>,
    /// The work of one evaluation.
    pub(super) work: u64,
    /// If the formula says just that a row has at most one of some values, those values, ascending.
    /// Negative values give such a formula, which can mention every factor and is evaluated for
    /// nearly every move.
    pub(super) exclusive: Option<Box<[Choice]>>,
}

impl Conjunct {
    pub(super) fn new(formula: &Formula) -> Self {
        let mut factors = Vec::new();
        formula.for_each_test(&mut |factor, _| factors.push(factor));
        // A little for the call, and about two look-ups for each test of a factor.
        let work = 3 + 2 * factors.len() as u64;

        let tests = factors.len();
        factors.sort_unstable();
        factors.dedup();
        let mentions_each_once = factors.len() == tests;
        Self {
            formula: formula.clone(),
            factors,
            work,
            exclusive: exclusive_values(formula).filter(|_| mentions_each_once),
        }
    }

    #[inline(always)]
    pub(super) fn holds(&self, row: &[Value]) -> bool {
        let Some(exclusive) = &self.exclusive else {
            return self.formula.holds(row);
        };
        let mut held = 0;
        let mut index = 0;
        while index < exclusive.len() && held < 2 {
            held += (row[exclusive[index].factor] == exclusive[index].value) as usize;
            index += 1;
        }
        held < 2
    }

    /// Whether a row that satisfies this plainly still does once it is given `choice`.
    pub(super) fn survives(&self, choice: Choice) -> bool {
        let exclusive = self.exclusive.as_ref();
        exclusive.is_some_and(|values| values.binary_search(&choice).is_err())
    }

    /// The only factors whose cell alone could make `row` satisfy this, where that is plain. Of a
    /// row with two negative values, one of those must go. Trying every cell would take quadratic
    /// time.
    pub(super) fn factors_that_could_fix(&self, row: &[Value]) -> Option<Vec<usize>> {
        let exclusive = self.exclusive.as_ref()?.iter();
        let held = exclusive.filter(|choice| row[choice.factor] == choice.value);
        let mut factors: Vec<usize> = held.map(|choice| choice.factor).take(3).collect();
        if factors.len() != 2 {
            factors.clear();
        }
        Some(factors)
    }
}

fn exclusive_values(formula: &Formula) -> Option<Box<[Choice]>> {
    let Formula::AtMostOne(parts) = formula else {
        return None;
    };
    let mut choices = Vec::new();
    for part in parts {
        let &Formula::In(factor, ref values) = part else {
            return None;
        };
        choices.extend(values.iter().map(|&value| Choice { factor, value }));
    }
    sort_and_dedup(&mut choices);
    Some(choices.into())
}
