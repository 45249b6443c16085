//! Numbers as people read them.

/// `1,728`. A count that saturated reads `over 10^38`.
pub fn grouped(number: u128) -> String {
    if number == u128::MAX {
        return "over 10^38".into();
    }
    let mut digits = number.to_string();
    let mut ungrouped = digits.len();
    while ungrouped > 3 {
        ungrouped -= 3;
        digits.insert(ungrouped, ',');
    }
    digits
}

/// `1 row`, `1,728 rows`.
pub fn count(number: usize, noun: &str) -> String {
    let plural = if number == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", grouped(number as u128))
}
