//! What one comparison means, by PICT's rules for case and for numbers.

use locarray_runtime::text::is_like;
use std::cmp::Ordering;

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
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum Operand {
    Number(f64),
    /// After [`fold_case`].
    Text(String),
}

impl Operand {
    pub fn text(text: &str) -> Self {
        Self::Text(fold_case(text))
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
    pub fn holds(self, left: &Operand, right: &Operand) -> bool {
        // Only `nan` has no order. It counts as greater, whichever side it is on.
        let order = || left.partial_cmp(right).unwrap_or(Ordering::Greater);
        match self {
            Self::Equal => order().is_eq(),
            Self::NotEqual => order().is_ne(),
            Self::Less => order().is_lt(),
            Self::LessOrEqual => order().is_le(),
            Self::Greater => order().is_gt(),
            Self::GreaterOrEqual => order().is_ge(),
            Self::Like => match (left, right) {
                (Operand::Text(text), Operand::Text(pattern)) => is_like(text, pattern),
                _ => unreachable!("the parser refuses `LIKE` for numbers"),
            },
        }
    }
}
