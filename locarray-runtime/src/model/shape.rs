//! The notation `2^13 4^5`: thirteen factors of two values, then five of four.

use super::limits;
use crate::Error;
use crate::text::grouped;

/// Reads the number of values of each factor.
pub fn parse(text: &str) -> Result<Vec<usize>, Error> {
    let mut levels = Vec::new();
    for term in text.split_whitespace() {
        let Term { level, factors } = parse_term(term)?;
        // Checked before the list grows, so that `2^99999999999` takes no memory.
        limits::check_factors(levels.len().saturating_add(factors))?;
        limits::check_values(level)?;
        levels.resize(levels.len() + factors, level);
    }

    if levels.is_empty() {
        return Err(Error::Invalid(
            "the shape is empty: write one like `2^13 4^5`".into(),
        ));
    }
    limits::check_levels(&levels)?;
    Ok(levels)
}

/// `4^5` is five factors of level four, and `4` is one.
struct Term {
    level: usize,
    factors: usize,
}

fn parse_term(term: &str) -> Result<Term, Error> {
    let (level, factors) = term.split_once('^').unwrap_or((term, "1"));
    let level = parse_number(level, term)?;
    let factors = parse_number(factors, term)?;

    let problem = if level == 0 {
        "factors with no values"
    } else if factors == 0 {
        "no factors"
    } else {
        return Ok(Term { level, factors });
    };
    Err(Error::Invalid(format!(
        "`{term}` in the shape has {problem}: both numbers must be at least 1"
    )))
}

fn parse_number(digits: &str, term: &str) -> Result<usize, Error> {
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Error::Invalid(format!(
            "`{}` in the shape is not VALUES^FACTORS: write a shape like `2^13 4^5`",
            term.escape_debug()
        )));
    }
    // Digits alone can only fail to parse by overflowing.
    digits.parse().map_err(|_| {
        Error::TooLarge(format!(
            "`{term}` in the shape is too large: the limits are {} factors and {} values a factor",
            grouped(limits::MAX_FACTORS as u128),
            grouped(limits::MAX_VALUES as u128),
        ))
    })
}

/// Writes `levels` in the notation, fewest values first.
pub fn format(levels: &[usize]) -> String {
    let mut sorted = levels.to_vec();
    sorted.sort_unstable();
    let terms: Vec<String> = sorted
        .chunk_by(|a, b| a == b)
        .map(|run| format!("{}^{}", run[0], run.len()))
        .collect();
    terms.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_keep_the_order_written() {
        assert_eq!(parse(" 4 2^3\t3^1 "), Ok(vec![4, 2, 2, 2, 3]));
        assert_eq!(format(&[4, 2, 2, 2, 3]), "2^3 3^1 4^1");
    }

    #[test]
    fn bad_shapes_say_why() {
        for (shape, reason) in [
            ("", "empty"),
            ("0^3", "no values"),
            ("2^0", "no factors"),
            ("2^", "VALUES^FACTORS"),
            ("2^-1", "VALUES^FACTORS"),
            ("2^3^4", "VALUES^FACTORS"),
            ("2^100000", "100,000 factors"),
            ("70000", "70,000 values"),
            ("2^99999999999999999999999", "too large"),
        ] {
            let message = parse(shape).unwrap_err().to_string();
            assert!(message.contains(reason), "{shape}: {message}");
        }
    }
}
