//! A constraint's meaning, free of the syntax it was written in.

use crate::model::{Choice, Value};
use serde::{Deserialize, Serialize};

/// A condition on a row.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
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
    /// The factor has this value.
    pub fn is(choice: Choice) -> Self {
        Self::In(choice.factor, vec![choice.value])
    }

    /// The factor, of `level` values, has one that passes `test`.
    pub fn matching(factor: usize, level: usize, test: impl Fn(usize) -> bool) -> Self {
        Self::In(factor, (0..level).filter(|&value| test(value)).map(|v| v as Value).collect())
    }

    /// The values of two factors, each given with its number of values, pass `test`.
    pub fn relating(
        (left, left_level): (usize, usize),
        (right, right_level): (usize, usize),
        test: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let case = |a: usize| {
            let partners = Self::matching(right, right_level, |b| test(a, b));
            Self::All(vec![Self::In(left, vec![a as Value]), partners])
        };
        Self::Any((0..left_level).map(case).collect())
    }

    /// `then` holds wherever `self` does, and `otherwise`, if given, wherever it does not.
    pub fn implies(self, then: Self, otherwise: Option<Self>) -> Self {
        Self::If(Box::new([self, then, otherwise.unwrap_or(Self::All(Vec::new()))]))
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
            Self::AtMostOne(parts) => parts.iter().filter(|part| part.holds(row)).nth(1).is_none(),
            Self::If(parts) => parts[if parts[0].holds(row) { 1 } else { 2 }].holds(row),
        }
    }

    /// The formula's truth where `choice` alone plainly settles it.
    pub(crate) fn given(&self, choice: Choice) -> Option<bool> {
        let fold = |parts: &[Self], decisive: bool| {
            let mut open = false;
            for part in parts {
                match part.given(choice) {
                    Some(truth) if truth == decisive => return Some(decisive),
                    Some(_) => {}
                    None => open = true,
                }
            }
            (!open).then_some(!decisive)
        };
        match self {
            Self::In(factor, values) => {
                (*factor == choice.factor).then(|| values.contains(&choice.value))
            }
            Self::Not(inner) => inner.given(choice).map(|truth| !truth),
            Self::All(parts) => fold(parts, false),
            Self::Any(parts) => fold(parts, true),
            Self::AtMostOne(_) => None,
            Self::If(parts) => match parts[0].given(choice) {
                Some(truth) => parts[if truth { 1 } else { 2 }].given(choice),
                None => parts[1].given(choice).filter(|&t| Some(t) == parts[2].given(choice)),
            },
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
        parts.iter().for_each(|part| part.for_each_test(visit));
    }
}
