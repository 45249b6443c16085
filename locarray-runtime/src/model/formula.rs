//! A constraint's meaning, free of the syntax it was written in.

use super::row::{Choice, Value};

/// A condition on a row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Formula {
    /// The factor has one of these values.
    In(usize, Vec<Value>),
    /// The opposite.
    Not(Box<Formula>),
    /// Every part holds; true when there are none.
    All(Vec<Formula>),
    /// Some part holds; false when there are none.
    Any(Vec<Formula>),
    /// No two parts hold.
    AtMostOne(Vec<Formula>),
    /// Condition, consequence and alternative.
    If(Box<[Formula; 3]>),
}

impl std::ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }
}

impl Formula {
    /// True of every row, or of none.
    pub fn constant(truth: bool) -> Self {
        if truth {
            Self::All(Vec::new())
        } else {
            Self::Any(Vec::new())
        }
    }

    /// The factor has this value.
    pub fn is(choice: Choice) -> Self {
        Self::In(choice.factor, vec![choice.value])
    }

    /// The factor, of `level` values, has one that passes `test`.
    pub fn matching(factor: usize, level: usize, test: impl Fn(usize) -> bool) -> Self {
        let passing = (0..level).filter(|&value| test(value));
        Self::In(factor, passing.map(|value| value as Value).collect())
    }

    /// The values of two factors, each given with its number of values, pass `test`.
    pub fn relating(
        (left, left_level): (usize, usize),
        (right, right_level): (usize, usize),
        test: impl Fn(usize, usize) -> bool,
    ) -> Self {
        // One case for each value on the left, with the values on the right that go with it.
        let mut cases = Vec::with_capacity(left_level);
        for left_value in 0..left_level {
            let has_value = Self::In(left, vec![left_value as Value]);
            let has_partner = Self::matching(right, right_level, |value| test(left_value, value));
            cases.push(Self::All(vec![has_value, has_partner]));
        }
        Self::Any(cases)
    }

    /// `then` holds wherever `self` does, and `otherwise`, if given, wherever it does not.
    pub fn implies(self, then: Self, otherwise: Option<Self>) -> Self {
        let always = Self::constant(true);
        Self::If(Box::new([self, then, otherwise.unwrap_or(always)]))
    }

    /// The row lacks at least one value of `interaction`.
    pub fn avoiding(interaction: &[Choice]) -> Self {
        !Self::All(interaction.iter().copied().map(Self::is).collect())
    }

    /// Whether `row` satisfies the formula.
    pub fn holds(&self, row: &[Value]) -> bool {
        match self {
            Self::In(factor, values) => values.contains(&row[*factor]),
            Self::Not(inner) => !inner.holds(row),
            Self::All(parts) => parts.iter().all(|part| part.holds(row)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(row)),
            Self::AtMostOne(parts) => {
                let second_that_holds = parts.iter().filter(|part| part.holds(row)).nth(1);
                second_that_holds.is_none()
            }
            Self::If(parts) => {
                let [condition, then, otherwise] = &**parts;
                if condition.holds(row) {
                    then.holds(row)
                } else {
                    otherwise.holds(row)
                }
            }
        }
    }

    /// The formula's truth in every row that has the values which `given` has for some factors,
    /// where that is plain to see. `None` says only that it may depend on other factors.
    pub(crate) fn truth_with(&self, given: &impl Fn(usize) -> Option<Value>) -> Option<bool> {
        match self {
            Self::In(factor, values) => given(*factor).map(|value| values.contains(&value)),
            Self::Not(inner) => inner.truth_with(given).map(|truth| !truth),
            Self::All(parts) => joint_truth(parts, given, false),
            Self::Any(parts) => joint_truth(parts, given, true),
            Self::AtMostOne(parts) => {
                let mut true_parts = parts
                    .iter()
                    .filter(|part| part.truth_with(given) == Some(true));
                true_parts.nth(1).map(|_| false)
            }
            Self::If(parts) => {
                let [condition, then, otherwise] = &**parts;
                match condition.truth_with(given) {
                    Some(true) => then.truth_with(given),
                    Some(false) => otherwise.truth_with(given),
                    None => {
                        // The condition does not matter if both branches agree.
                        let truth = then.truth_with(given)?;
                        (otherwise.truth_with(given)? == truth).then_some(truth)
                    }
                }
            }
        }
    }

    /// Has `change` rewrite the factor and the values of every [`Formula::In`].
    pub fn change_tests(&mut self, change: &dyn Fn(&mut usize, &mut [Value])) {
        let parts = match self {
            Self::In(factor, values) => return change(factor, values),
            Self::Not(inner) => std::slice::from_mut(&mut **inner),
            Self::All(parts) | Self::Any(parts) | Self::AtMostOne(parts) => parts,
            Self::If(parts) => &mut parts[..],
        };
        for part in parts {
            part.change_tests(change);
        }
    }

    /// Calls `visit` with the factor and the values of every [`Formula::In`].
    pub fn for_each_test(&self, visit: &mut dyn FnMut(usize, &[Value])) {
        let parts = match self {
            Self::In(factor, values) => return visit(*factor, values),
            Self::Not(inner) => std::slice::from_ref(&**inner),
            Self::All(parts) | Self::Any(parts) | Self::AtMostOne(parts) => parts,
            Self::If(parts) => &parts[..],
        };
        for part in parts {
            part.for_each_test(visit);
        }
    }
}

/// [`Formula::truth_with`] for `parts` of which one settles the whole by being `decisive`: false
/// for "all", and true for "any".
fn joint_truth(
    parts: &[Formula],
    given: &impl Fn(usize) -> Option<Value>,
    decisive: bool,
) -> Option<bool> {
    let mut is_known = true;
    for part in parts {
        match part.truth_with(given) {
            Some(truth) if truth == decisive => return Some(decisive),
            Some(_) => {}
            None => is_known = false,
        }
    }
    is_known.then_some(!decisive)
}
