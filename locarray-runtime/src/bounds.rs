//! Counting: how many interactions a model has, and how few rows could locate them.

/// The level counts that matter, largest first, and the strength that applies to them.
///
/// A constant is in every row, so it adds nothing to an interaction and is left out of them all.
fn varying(levels: &[usize], strength: usize) -> (Vec<u128>, usize) {
    let mut levels: Vec<u128> = levels.iter().filter(|&&v| v > 1).map(|&v| v as u128).collect();
    levels.sort_unstable_by(|a, b| b.cmp(a));
    let strength = strength.min(levels.len());
    (levels, strength)
}

/// The number of t-way interactions, saturating.
pub fn interactions(levels: &[usize], strength: usize) -> u128 {
    let (levels, strength) = varying(levels, strength);
    if strength >= 128 {
        return u128::MAX;
    }
    let mut of_size = vec![0_u128; strength + 1];
    of_size[0] = 1;
    for level in levels {
        for size in (1..=strength).rev() {
            of_size[size] = of_size[size].saturating_add(of_size[size - 1].saturating_mul(level));
        }
    }
    of_size[strength]
}

/// The number of rows in the full matrix, saturating.
pub fn full_product(levels: &[usize]) -> u128 {
    levels.iter().fold(1, |product, &level| product.saturating_mul(level as u128))
}

/// No locating array for a model of these levels without constraints has fewer rows.
///
/// The model must be within [`crate::limits::COMMAND`]'s number of interactions.
pub fn lower_bound(levels: &[usize], strength: usize) -> usize {
    let (levels, strength) = varying(levels, strength);
    let mut bound: u128 = levels[..strength].iter().product();
    if levels.len() == strength {
        return bound as usize;
    }
    // The first n factors hold an array of n factors with the values of the n-th, once the surplus
    // values are ignored.
    for (index, &level) in levels.iter().enumerate().skip(strength) {
        if levels.get(index + 1) != Some(&level) {
            bound = bound.max(tang_colbourn_yin(index + 1, level as usize, strength) as u128);
        }
    }
    // Within the rows of t - 1 fixed values, the s values of the other factors need distinct,
    // non-empty, proper subsets.
    let others: u128 = levels[strength - 1..].iter().sum();
    let rows_each = u128::from((others + 2).next_power_of_two().ilog2());
    bound.max(levels[..strength - 1].iter().product::<u128>() * rows_each) as usize
}

/// The bound of Tang, Colbourn and Yin (2012) for `factors` factors of `level` values each.
pub fn tang_colbourn_yin(factors: usize, level: usize, strength: usize) -> usize {
    let chosen = strength.min(factors - strength) as u128;
    let tuples = (0..chosen).fold(1, |count, i| count * (factors as u128 - i) / (i + 1));
    let cells = (level as u128).pow(strength as u32);
    let first = (2 * tuples * cells).div_ceil(1 + tuples);
    // ⌈-3/2 - C + √(C² + (3 + 6vᵗ)C + 9/4)⌉, doubled inside to stay in integers.
    let square = 4 * tuples * tuples + 4 * (3 + 6 * cells) * tuples + 9;
    let root = (square - 1).isqrt() + 1;
    let second = (root - 3 - 2 * tuples).div_ceil(2);
    first.min(second) as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shape::parse;

    #[test]
    fn bounds_meet_known_optima() {
        for (shape, rows) in [("2^3", 6), ("2^4", 7), ("3^4", 16), ("3^6", 17), ("2^25 3 6", 36)] {
            assert_eq!(lower_bound(&parse(shape).unwrap(), 2), rows, "{shape}");
        }
    }

    #[test]
    fn constants_do_not_count() {
        assert_eq!(interactions(&[2, 1, 2, 2, 3], 2), 30);
        assert_eq!(lower_bound(&[1, 3, 1], 2), 3);
        assert_eq!(lower_bound(&[1], 1), 1);
    }
}
