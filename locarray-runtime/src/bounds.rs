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
    if strength >= 128 { u128::MAX } else { running_counts(levels, strength).last().unwrap_or(1) }
}

/// The number of interactions of `strength` values among the first factor, the first two, and so
/// on.
fn running_counts(levels: Vec<u128>, strength: usize) -> impl Iterator<Item = u128> {
    let mut of_size = vec![0_u128; strength + 1];
    of_size[0] = 1;
    levels.into_iter().map(move |level| {
        for size in (1..=strength).rev() {
            of_size[size] = of_size[size].saturating_add(of_size[size - 1].saturating_mul(level));
        }
        of_size[strength]
    })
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
    // An array is locating for its first few factors alone, too.
    let tuples = running_counts(vec![1; levels.len()], strength);
    for (tuples, interactions) in
        tuples.zip(running_counts(levels.clone(), strength)).skip(strength)
    {
        bound = counting_bounds(tuples, interactions).into_iter().fold(bound, u128::max);
    }
    // Within the rows of t - 1 fixed values, the s values of the other factors need distinct,
    // non-empty, proper subsets.
    let others: u128 = levels[strength - 1..].iter().sum();
    let rows_each = u128::from((others + 2).next_power_of_two().ilog2());
    bound.max(levels[..strength - 1].iter().product::<u128>() * rows_each) as usize
}

/// The two bounds of Tang, Colbourn and Yin (2012), which hold for mixed levels as well.
///
/// Each of N rows holds one interaction of each of the `tuples` sets of factors. At most N of the
/// `interactions` can be in just one row, which gives the first bound, and at most N(N - 1)/2 in
/// just two, which gives the second.
fn counting_bounds(tuples: u128, interactions: u128) -> [u128; 2] {
    let linear = 3 + 2 * tuples;
    let root = (linear * linear + 24 * interactions - 1).isqrt() + 1;
    [(2 * interactions).div_ceil(1 + tuples), (root - linear).div_ceil(2)]
}

/// The bound as Konishi et al. use it: the lesser of the two, for factors of `level` values each.
pub(crate) fn as_in_paper(factors: usize, level: usize, strength: usize) -> u128 {
    let tuples = running_counts(vec![1; factors], strength).last().unwrap_or(1);
    let [first, second] = counting_bounds(tuples, tuples * (level as u128).pow(strength as u32));
    first.min(second)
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
