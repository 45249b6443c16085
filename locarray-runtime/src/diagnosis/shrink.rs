//! Forms hypotheses: from the best suspect in a failing row, or by closing in on passing rows.

use super::candidates;
use super::cover::Builder;
use super::evidence::{Evidence, without};
use super::proof::Hypothesis;
use super::row_set::RowSet;
use crate::model::{Choice, Interaction, Row, Value};
use crate::random::Random;
use std::cmp::Reverse;

/// The candidate in `row` that accounts for most of the `open` rows that failed as it did.
pub(super) fn suspect(evidence: &Evidence, row: usize, open: &RowSet) -> Option<Hypothesis> {
    let group: RowSet =
        open.iter().filter(|&r| evidence.failure(r).kind == evidence.failure(row).kind).collect();
    let (own, strength) = (RowSet::from_iter([row]), evidence.strength);
    let found = candidates::common_to(evidence, &own, &evidence.cleared(), strength + 1).found;
    // There are many more large candidates than small, so more of them fit by chance.
    let score = |cause: &Interaction| {
        2 * evidence.holding(cause, &group).len() as isize - 3 * cause.len() as isize
    };
    let mut scored: Vec<(isize, &Interaction)> =
        found.iter().map(|cause| (score(cause), cause)).collect();
    scored.sort_by_key(|&(score, _)| Reverse(score));
    let &(top, best) = scored.first()?;
    if scored.iter().take_while(|&&(score, _)| score == top).count() > 3 {
        return None;
    }
    let explains_all = |cause: &&Interaction| {
        cause.len() <= strength && evidence.holding(cause, &group).len() == group.len()
    };
    let stands_alone = evidence.failed().iter().all(|r| {
        evidence.failure(r).kind != evidence.failure(row).kind
            || crate::model::holds(&evidence.rows[r], best)
    }) && explains_all(&best)
        && found.iter().filter(explains_all).all(|rival| same_rows(evidence, rival, best));
    Some(Hypothesis::new(best.clone(), stands_alone, evidence))
}

fn same_rows(evidence: &Evidence, a: &[Choice], b: &[Choice]) -> bool {
    a == b || (!evidence.model.constraints.is_empty() && evidence.solver().equivalent(a, b))
}

pub(super) enum Step {
    /// The outcome of this row is needed.
    Run(Row),
    Found(Hypothesis),
}

/// One step of a bisection between the `open` failing rows and the cleared ones.
///
/// Where a failing and a passing row differ in one value, the cause has that value. Values are
/// added to `held` in this way until no passing row holds them all.
pub(super) fn bisect(
    evidence: &Evidence,
    builder: &mut Builder,
    open: &RowSet,
    random: &mut Random,
) -> Step {
    let cleared = evidence.cleared();
    let mut held = Interaction::new();
    loop {
        let (failing, passing) = (evidence.holding(&held, open), evidence.holding(&held, &cleared));
        let pairs = failing.iter().flat_map(|bad| passing.iter().map(move |good| (bad, good)));
        let pairs = pairs.map(|(bad, good)| (&evidence.rows[bad], &evidence.rows[good]));
        let Some((bad, good)) = pairs.min_by_key(|(bad, good)| differences(bad, good).count())
        else {
            break;
        };
        if let Some(row) = between(builder, &held, bad, good, random) {
            return Step::Run(row);
        }
        held.extend(differences(bad, good).map(|factor| Choice { factor, value: bad[factor] }));
    }
    for index in (0..held.len()).rev() {
        if evidence.holding(&without(&held, index), &cleared).is_empty() {
            held.remove(index);
        }
    }
    held.sort_unstable();
    Step::Found(Hypothesis::new(held, false, evidence))
}

fn differences(a: &[Value], b: &[Value]) -> impl Iterator<Item = usize> {
    (0..a.len()).filter(|&factor| a[factor] != b[factor])
}

/// An allowed row that holds `held`, and is nearer to each of two rows than they are to each other.
fn between(
    builder: &mut Builder,
    held: &[Choice],
    bad: &[Value],
    good: &[Value],
    random: &mut Random,
) -> Option<Row> {
    let mut factors: Vec<usize> = differences(bad, good).collect();
    let apart = factors.len();
    if apart < 2 {
        return None;
    }
    // Halves first. Constraints may rule those out, and leave only lopsided splits.
    (0..8 + 4 * apart).find_map(|attempt| {
        let count = if attempt < 8 { apart / 2 } else { [1, apart - 1][attempt % 2] };
        random.shuffle(&mut factors);
        let mut row = bad.to_vec();
        factors[..count].iter().for_each(|&factor| row[factor] = good[factor]);
        let is_between =
            |row: &Row| [bad, good].iter().all(|end| differences(row, end).count() < apart);
        builder.near(held, &row, random.pick(&factors)).filter(is_between)
    })
}
