//! What one comparison means, by PICT's rules for case and for numbers.

use super::parameters::Parameter;
use std::cmp::Ordering;

/// PICT compares all text in upper case, one character for one.
pub fn fold(text: &str) -> String {
    let upper = |c: char| {
        if c.to_uppercase().len() == 1 { c.to_uppercase().next().unwrap_or(c) } else { c }
    };
    text.chars().map(upper).collect()
}

/// What C's `strtod` would read as all of `text`.
pub fn number(text: &str) -> Option<f64> {
    let hex = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    hex.map_or_else(
        || text.parse().ok(),
        |digits| u64::from_str_radix(digits, 16).ok().map(|n| n as f64),
    )
}

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum Operand {
    Number(f64),
    /// Folded.
    Text(String),
}

impl Operand {
    /// A parameter is numeric if every one of its values is a number.
    pub fn values_of(parameter: &Parameter) -> Vec<Self> {
        let names = || parameter.values.iter().map(|value| value.name);
        let numbers: Option<Vec<Self>> =
            names().map(|name| number(name).map(Self::Number)).collect();
        numbers.unwrap_or_else(|| names().map(|name| Self::Text(fold(name))).collect())
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Self::Number(_))
    }
}

#[derive(Clone, Copy)]
pub enum Relation {
    Order(fn(Ordering) -> bool),
    Like,
}

impl Relation {
    pub fn holds(self, left: &Operand, right: &Operand) -> bool {
        match (self, left, right) {
            (Self::Like, Operand::Text(text), Operand::Text(pattern)) => is_like(text, pattern),
            (Self::Like, ..) => false,
            (Self::Order(passes), ..) => {
                passes(left.partial_cmp(right).unwrap_or(Ordering::Greater))
            }
        }
    }
}

/// `*` stands for any characters, and `?` for one.
pub fn is_like(text: &str, pattern: &str) -> bool {
    let (text, pattern): (Vec<char>, Vec<char>) =
        (text.chars().collect(), pattern.chars().collect());
    // Only the latest `*` ever needs to take more.
    let (mut at, mut next, mut retry) = (0, 0, None);
    while at < text.len() {
        match (pattern.get(next), retry) {
            (Some('*'), _) => (next, retry) = (next + 1, Some((at + 1, next + 1))),
            (Some(&wanted), _) if wanted == '?' || wanted == text[at] => {
                (at, next) = (at + 1, next + 1)
            }
            (_, Some((from, after))) => (at, next, retry) = (from, after, Some((from + 1, after))),
            (_, None) => return false,
        }
    }
    pattern[next..].iter().all(|&wanted| wanted == '*')
}
