//! What one comparison means, by PICT's rules for case and for numbers.

use locarray_runtime::text::is_like;
use std::cmp::Ordering;
use std::collections::HashSet;

/// `text` as PICT compares it: in upper case, one character for one. So `ß` stays, and is not `SS`.
pub fn fold_case(text: &str) -> String {
    text.chars().map(fold_character).collect()
}

fn fold_character(character: char) -> char {
    let mut uppercase = character.to_uppercase();
    match (uppercase.next(), uppercase.next()) {
        (Some(only), None) => only,
        _ => character,
    }
}

/// What C's `strtod`, which PICT uses, would read as all of `text`.
pub fn parse_number(text: &str) -> Option<f64> {
    match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        Some(digits) => Some(u64::from_str_radix(digits, 16).ok()? as f64),
        None => text.parse().ok(),
    }
}

/// One side of a comparison.
#[derive(Clone, Debug)]
pub enum Operand {
    Number(f64),
    Text {
        written: String,
        /// After [`fold_case`].
        folded: String,
    },
}

impl Operand {
    pub fn text(text: &str) -> Self {
        Self::Text {
            written: text.into(),
            folded: fold_case(text),
        }
    }

    /// The values of one parameter. They are numbers only if every one of them is a number.
    pub fn from_values(names: &[&str]) -> Vec<Self> {
        let numbers: Option<Vec<f64>> = names.iter().copied().map(parse_number).collect();
        match numbers {
            Some(numbers) => numbers.into_iter().map(Self::Number).collect(),
            None => names.iter().copied().map(Self::text).collect(),
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Number(_))
    }
}

#[derive(Clone, Copy)]
pub enum Operator {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Like,
}

impl Operator {
    /// For each of one parameter's `values`, whether it stands so to `right`.
    ///
    /// Case is ignored, except among values that differ in nothing else. Where one of those matches
    /// as it is written, the others do not.
    pub fn test_each(self, values: &[Operand], right: &Operand) -> Vec<bool> {
        if let Self::NotEqual = self {
            return Self::Equal
                .test_each(values, right)
                .into_iter()
                .map(|equal| !equal)
                .collect();
        }
        let mut passes: Vec<bool> = values
            .iter()
            .map(|value| self.holds(value, right))
            .collect();
        let Operand::Text {
            written: wanted, ..
        } = right
        else {
            return passes;
        };

        let mut matched_exactly = HashSet::new();
        let mut matched_loosely = Vec::new();
        for (position, value) in values
            .iter()
            .enumerate()
            .filter(|&(position, _)| passes[position])
        {
            let Operand::Text { written, folded } = value else {
                continue;
            };
            match self {
                Self::Equal if written != wanted => matched_loosely.push((position, folded)),
                Self::Like if !is_like(written, wanted) => matched_loosely.push((position, folded)),
                _ => drop(matched_exactly.insert(folded)),
            }
        }
        for (position, folded) in matched_loosely {
            passes[position] = !matched_exactly.contains(folded);
        }
        passes
    }

    /// The same for each of `left` and each of `right`, by the position in `right` first.
    pub fn test_each_pair(self, left: &[Operand], right: &[Operand]) -> Vec<Vec<bool>> {
        let mut passes: Vec<Vec<bool>> = right
            .iter()
            .map(|value| self.test_each(left, value))
            .collect();
        if let Self::Equal | Self::NotEqual = self {
            // The values on the right may differ in case alone, too.
            let if_unequal = matches!(self, Self::NotEqual);
            for (a, value) in left.iter().enumerate() {
                for (b, is_equal) in Self::Equal.test_each(right, value).into_iter().enumerate() {
                    if !is_equal {
                        passes[b][a] = if_unequal;
                    }
                }
            }
        }
        passes
    }

    fn holds(self, left: &Operand, right: &Operand) -> bool {
        let order = match (left, right) {
            // Only `nan` has no order. It counts as greater, whichever side it is on.
            (Operand::Number(left), Operand::Number(right)) => {
                left.partial_cmp(right).unwrap_or(Ordering::Greater)
            }
            (Operand::Text { folded: text, .. }, Operand::Text { folded: other, .. }) => match self
            {
                Self::Like => return is_like(text, other),
                _ => text.cmp(other),
            },
            _ => unreachable!("the parser refuses to compare a number with text"),
        };
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
            Self::Like => unreachable!("the parser refuses `LIKE` for numbers"),
        }
    }
}
