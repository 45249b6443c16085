//! Counting: how many interactions a model has, and how few rows could cover or locate them.

use crate::sorting::sort_by;

/// The number of t-way interactions, saturating.
pub fn interactions(levels: &[usize], strength: usize) -> u128 {
    let levels = varying_levels(levels);
    let strength = strength.min(levels.len());
    // So many factors of two values or more overflow at once, and counting would take a while.
    if strength >= u128::BITS as usize {
        return u128::MAX;
    }
    running_counts(&levels, strength)[levels.len()]
}

/// The number of rows in the full matrix, saturating.
pub fn full_product(levels: &[usize]) -> u128 {
    levels
        .iter()
        .fold(1, |product, &level| product.saturating_mul(level as u128))
}

/// No locating array for a model of these levels without constraints has fewer rows.
///
/// The model must be within [`crate::model::limits::COMMAND`]'s number of interactions.
pub fn lower_bound(levels: &[usize], strength: usize) -> usize {
    let varying = varying_levels(levels);
    let bound = settled_lower_bound(levels, strength);
    if varying.len() <= strength {
        return bound;
    }

    // The other factors must split the rows that hold given values of the t - 1 largest.
    let (largest, others) = varying.split_at(strength - 1);
    let combinations: u128 = largest.iter().product();
    let splits = splits_needed(others.iter().map(|&level| level as usize));
    bound.max(combinations as usize * rows_for_splits(splits))
}

/// A lower bound that can be below [`lower_bound`]. The default search sizes its steps by this one,
/// and the limits count rows by it. So it decides the default arrays, and which models have one.
pub(crate) fn settled_lower_bound(levels: &[usize], strength: usize) -> usize {
    let levels = varying_levels(levels);
    let strength = strength.min(levels.len());

    // Each interaction of the t largest factors needs a row.
    let mut bound: u128 = levels[..strength].iter().product();
    if levels.len() == strength {
        return bound as usize;
    }

    // An array is locating for its n largest factors alone too, and they may give a higher bound.
    let tuples = running_counts(&vec![1; levels.len()], strength);
    let interactions = running_counts(&levels, strength);
    for n in strength + 1..=levels.len() {
        let [first, second] = counting_bounds(tuples[n], interactions[n]);
        bound = bound.max(first).max(second);
    }

    bound.max(subset_bound(&levels, strength)) as usize
}

/// No covering array for a model of these levels without constraints has fewer rows.
///
/// The model must be within [`crate::model::limits::COMMAND`]'s number of interactions.
pub fn covering_lower_bound(levels: &[usize], strength: usize) -> usize {
    let levels = varying_levels(levels);
    let strength = strength.min(levels.len());

    // Each interaction of the t largest factors needs a row.
    let largest_tuple: u128 = levels[..strength].iter().product();
    if strength < 2 {
        return largest_tuple as usize;
    }

    // The rows with given values of the t - 2 largest factors cover all pairs of the other factors,
    // and still do if each of those is merged down to two values.
    let (largest, others) = levels.split_at(strength - 2);
    let combinations: u128 = largest.iter().product();
    largest_tuple.max(combinations * binary_pairwise_rows(others.len())) as usize
}

/// The fewest rows that cover all pairs of so many factors of two values. N rows have room for
/// C(N - 1, ⌈N/2⌉) factors (Katona 1973; Kleitman and Spencer 1973).
fn binary_pairwise_rows(factors: usize) -> u128 {
    let mut rows: u128 = 4;
    while binomial(rows - 1, rows.div_ceil(2)) < factors as u128 {
        rows += 1;
    }
    rows
}

fn binomial(n: u128, k: u128) -> u128 {
    (0..k).fold(1, |count, taken| count * (n - taken) / (taken + 1))
}

/// The bound as Konishi et al. use it: the lesser of the two, for factors of `level` values each.
#[cfg(feature = "command")]
pub(crate) fn as_in_paper(factors: usize, level: usize, strength: usize) -> u128 {
    let tuples = running_counts(&vec![1; factors], strength)[factors];
    let interactions = tuples * (level as u128).pow(strength as u32);
    let [first, second] = counting_bounds(tuples, interactions);
    first.min(second)
}

/// The levels above 1, largest first.
///
/// A constant is in every row, so it adds nothing to an interaction and is left out of them all.
fn varying_levels(levels: &[usize]) -> Vec<u128> {
    let mut varying: Vec<u128> = levels
        .iter()
        .filter(|&&level| level > 1)
        .map(|&level| level as u128)
        .collect();
    sort_by(&mut varying, |a, b| b.cmp(a));
    varying
}

/// At each position n, the number of interactions of `strength` values among the first n factors,
/// saturating. With every level 1, that is the number of sets of `strength` factors.
fn running_counts(levels: &[u128], strength: usize) -> Vec<u128> {
    // `of_size[s]` counts the interactions of s values among the factors so far.
    let mut of_size = vec![0_u128; strength + 1];
    of_size[0] = 1;

    let mut counts = vec![of_size[strength]];
    for &level in levels {
        // Going down from the largest size keeps a factor from joining an interaction twice.
        for size in (1..=strength).rev() {
            let with_this_factor = of_size[size - 1].saturating_mul(level);
            of_size[size] = of_size[size].saturating_add(with_this_factor);
        }
        counts.push(of_size[strength]);
    }
    counts
}

/// The two bounds of Tang, Colbourn and Yin (2012), which hold for mixed levels as well.
///
/// Each of N rows holds one interaction of each of the `tuples` sets of factors. At most N of the
/// `interactions` can be in just one row, which gives the first bound, and at most N(N - 1)/2 in
/// just two, which gives the second.
fn counting_bounds(tuples: u128, interactions: u128) -> [u128; 2] {
    // N * tuples >= 2 * interactions - N
    let first = (2 * interactions).div_ceil(1 + tuples);

    // N * tuples >= 3 * interactions - 2N - N(N - 1)/2, solved as a quadratic and rounded up.
    let linear = 3 + 2 * tuples;
    let discriminant = linear * linear + 24 * interactions;
    let root = (discriminant - 1).isqrt() + 1;
    let second = (root - linear).div_ceil(2);

    [first, second]
}

/// Take the rows that hold given values of the t - 1 largest factors. Each value of the other
/// factors needs its own subset of them, which is neither empty nor all. And r rows have 2^r - 2 of
/// those.
fn subset_bound(levels: &[u128], strength: usize) -> u128 {
    let (largest, others) = levels.split_at(strength - 1);
    let combinations: u128 = largest.iter().product();
    let other_values: u128 = others.iter().sum();
    let rows_each = (other_values + 2).next_power_of_two().ilog2();
    combinations * u128::from(rows_each)
}

/// In how many ways factors of these levels must split the rows that hold some other values.
///
/// Each value needs its own subset of those rows. A factor of two values takes a subset and its
/// complement. A larger one has a subset of under half the rows for all its values but one.
pub(crate) fn splits_needed(levels: impl Iterator<Item = usize>) -> usize {
    levels.map(|level| level - 1).sum()
}

/// The fewest rows that can be split in two in so many ways: n rows have 2^(n-1) - 1.
pub(crate) fn rows_for_splits(splits: usize) -> usize {
    1 + (splits + 1).next_power_of_two().ilog2() as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::shape::parse;

    #[test]
    fn bounds_meet_known_optima() {
        for (shape, rows) in [
            ("2^3", 6),
            ("2^4", 7),
            ("3^4", 16),
            ("3^6", 17),
            ("2^25 3 6", 36),
            ("2^57 3 4 5 6", 48),
        ] {
            assert_eq!(lower_bound(&parse(shape).unwrap(), 2), rows, "{shape}");
        }
    }

    #[test]
    fn covering_bounds_meet_known_optima() {
        for (shape, strength, rows) in [
            ("2^3", 2, 4),
            ("2^4", 2, 5),
            ("2^10", 2, 6),
            ("2^11", 2, 7),
            ("2^126", 2, 10),
            ("2^9 5 6", 2, 30),
            ("3^4", 3, 27),
            ("2^5", 3, 10),
            ("2 7", 1, 7),
        ] {
            let levels = parse(shape).unwrap();
            assert_eq!(covering_lower_bound(&levels, strength), rows, "{shape}");
        }
    }

    #[test]
    fn constants_do_not_count() {
        assert_eq!(interactions(&[2, 1, 2, 2, 3], 2), 30);
        assert_eq!(lower_bound(&[1, 3, 1], 2), 3);
        assert_eq!(lower_bound(&[1], 1), 1);
    }
}
