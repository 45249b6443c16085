//! Finds a cause of any size, by closing the gap between a failing row and a passing one.

use super::row_builder::RowBuilder;
use crate::evidence::{Evidence, without_value};
use crate::row_set::RowSet;
use crate::rows::distance;
use locarray_runtime::model::{Choice, Interaction, Row, Value};
use locarray_runtime::random::Random;

/// How many random halves are tried before lopsided splits. The first nearly always does, unless
/// constraints tie the factors together.
const EVEN_SPLITS: usize = 8;

/// How many lopsided splits are then tried, for each factor that differs. Each moves one random
/// factor, so with four apiece few factors are missed.
const LOPSIDED_SPLITS_PER_FACTOR: usize = 4;

/// A row that needs more values than this is given no cause. It failed for a reason of its own,
/// such as a hash or noise, and so long a list would tell no more than the row does.
const MAX_VALUES: usize = 8;

/// About the most pairs of rows that are compared in one step. Only a sweep brings more.
const MAX_PAIRS: usize = 100_000;

pub(super) enum Step {
    /// The outcome of this row is needed.
    Run(Row),
    /// This is in a failing row and in no cleared one, and has no needless value.
    Found(Interaction),
    /// The failing rows that hold this need all of it, and more.
    TooNarrow(Interaction),
}

/// One step of a bisection between the `failing` rows and the cleared ones.
///
/// Where a failing and a passing row differ in one value, the cause has that value. Values are
/// collected in this way until no passing row holds them all. Nothing is kept between steps: the
/// rows that have run lead back to the same values.
///
/// The values of `baseline` do not count towards [`MAX_VALUES`]: "no feature is on" is short.
pub(super) fn next_step(
    evidence: &Evidence,
    builder: &mut RowBuilder,
    failing: &RowSet,
    baseline: Option<&[Value]>,
    random: &mut Random,
) -> Step {
    let cleared = evidence.cleared();
    let mut held = Interaction::new();
    let mut length = 0;
    while let Some((bad, good)) = closest_pair(evidence, &held, failing, &cleared) {
        if length == MAX_VALUES {
            return Step::TooNarrow(held);
        }
        if let Some(values) = row_between(builder, &held, bad, good, random) {
            return Step::Run(values);
        }

        let is_baseline = |factor: usize| baseline.is_some_and(|row| row[factor] == bad[factor]);
        length += usize::from(!differing_factors(bad, good).all(is_baseline));
        for factor in differing_factors(bad, good) {
            let value = bad[factor];
            held.push(Choice { factor, value });
        }
    }

    // Constraints can force several values to be taken at once, of which only some are needed.
    for index in (0..held.len()).rev() {
        let rest = without_value(&held, index);
        if evidence.holding(&rest, &cleared).is_empty() {
            held = rest;
        }
    }
    held.sort_unstable();
    Step::Found(held)
}

/// The failing row and the cleared row that both hold `held`, and differ least.
fn closest_pair<'a>(
    evidence: &'a Evidence,
    held: &[Choice],
    failing: &RowSet,
    cleared: &RowSet,
) -> Option<(&'a [Value], &'a [Value])> {
    let cleared = evidence.holding(held, cleared);
    let mut failing = evidence.holding(held, failing);
    let affordable = (MAX_PAIRS / (cleared.len() + 1)).max(1);
    if failing.len() > affordable {
        // The latest runs are those of this bisection.
        let latest = evidence.runs.iter().rev().copied();
        let latest = latest.filter(|&row| failing.contains(row));
        failing = latest.chain(failing.iter()).take(affordable).collect();
    }

    let mut closest = None;
    let mut least_distance = usize::MAX;
    for bad in failing.iter() {
        for good in cleared.iter() {
            let pair = (&evidence.rows[bad], &evidence.rows[good]);
            let distance = distance(pair.0, pair.1);
            if distance < least_distance {
                least_distance = distance;
                closest = Some(pair);
            }
        }
    }
    closest
}

/// An allowed row that holds `held`, and is nearer to each of two rows than they are to each other.
fn row_between(
    builder: &mut RowBuilder,
    held: &[Choice],
    bad: &[Value],
    good: &[Value],
    random: &mut Random,
) -> Option<Row> {
    let mut factors: Vec<usize> = differing_factors(bad, good).collect();
    let gap = factors.len();
    if gap < 2 {
        return None;
    }

    for attempt in 0..EVEN_SPLITS + LOPSIDED_SPLITS_PER_FACTOR * gap {
        let taken_from_good = if attempt < EVEN_SPLITS {
            gap / 2
        } else if attempt % 2 == 0 {
            1
        } else {
            gap - 1
        };
        random.shuffle(&mut factors);
        let mut mixed = bad.to_vec();
        for &factor in &factors[..taken_from_good] {
            mixed[factor] = good[factor];
        }

        // Making the row allowed can move it back to either end, or away from both.
        if let Some(row) = builder.near_from(held, &mixed, random.pick(&factors))
            && distance(&row, bad) < gap
            && distance(&row, good) < gap
        {
            return Some(row);
        }
    }
    None
}

fn differing_factors(a: &[Value], b: &[Value]) -> impl Iterator<Item = usize> {
    (0..a.len()).filter(|&factor| a[factor] != b[factor])
}
