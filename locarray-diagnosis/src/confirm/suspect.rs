//! Guesses the cause of failing rows from the rows that have already run.

use super::hypothesis::Hypothesis;
use crate::candidates;
use crate::condition::Condition;
use crate::evidence::Evidence;
use crate::growth::Growth;
use crate::row_set::RowSet;
use locarray_runtime::model::{Choice, Interaction};
use locarray_runtime::random::Random;

/// With more candidates than this tied for best, a guess is likely to be wrong, and bisecting
/// takes fewer runs.
const MAX_TIED: usize = 3;

/// How many conditions are grown in search of a wide guess.
const TRIES: usize = 32;

/// A wide guess must hold this many unexplained rows. Fewer fit too many conditions. It must also
/// hold enough to pay for its terms, so that its score is not negative.
const MIN_SUPPORT: usize = 3;

pub(super) enum Guess {
    /// A condition that several failing rows bear out.
    Wide(Hypothesis),
    /// The best of the small interactions in one failing row.
    ForRow(Hypothesis),
}

/// What best accounts for the `unexplained` rows that failed as `row` did.
pub(super) fn best_guess(
    evidence: &Evidence,
    row: usize,
    unexplained: &RowSet,
    random: &mut Random,
) -> Option<Guess> {
    let alike = evidence.of_kind(evidence.kind(row), &evidence.failed());
    let growth = Growth {
        evidence,
        wanted: &alike.intersection(unexplained),
        alike: &alike,
        barred: &evidence.cleared(),
    };

    let max_size = evidence.strength + 1;
    let found =
        candidates::common_to(evidence, &RowSet::single(row), growth.barred, max_size).found;
    let small = best_interaction(&growth, &found);
    if let Some(interaction) = small
        && is_uniquely_located(&growth, interaction, &found)
    {
        let mut hypothesis = Hypothesis::new(Condition::of(interaction), evidence);
        hypothesis.uniquely_located = true;
        return Some(Guess::ForRow(hypothesis));
    }

    let small = small.map(|interaction| Condition::of(interaction));
    let mut rivals = vec![growth.best(TRIES, random)];
    rivals.extend(
        small
            .clone()
            .map(|condition| growth.widen(condition, random)),
    );
    rivals.extend(small.clone());
    let wide = rivals
        .into_iter()
        .max_by_key(|condition| growth.score(condition))
        .filter(|condition| growth.support(condition) >= MIN_SUPPORT)
        .filter(|condition| growth.score(condition) >= 0);

    match wide {
        Some(condition) => Some(Guess::Wide(Hypothesis::new(condition, evidence))),
        None => Some(Guess::ForRow(Hypothesis::new(small?, evidence))),
    }
}

/// The best of `candidates`, unless too many are as good.
fn best_interaction<'a>(growth: &Growth, candidates: &'a [Interaction]) -> Option<&'a Interaction> {
    let scores: Vec<isize> = candidates
        .iter()
        .map(|candidate| growth.score(&Condition::of(candidate)))
        .collect();
    let top_score = scores.iter().max()?;
    let tied: Vec<usize> = (0..scores.len())
        .filter(|&index| scores[index] == *top_score)
        .collect();
    (tied.len() <= MAX_TIED).then(|| &candidates[tied[0]])
}

fn is_uniquely_located(growth: &Growth, best: &[Choice], candidates: &[Interaction]) -> bool {
    let evidence = growth.evidence;
    let mut rivals = candidates
        .iter()
        .filter(|rival| fits(evidence, rival, growth.wanted));
    fits(evidence, best, growth.alike) && rivals.all(|rival| are_equivalent(evidence, rival, best))
}

/// Whether `condition` is an interaction within the strength, and is in every row that failed as
/// its first row did.
pub(super) fn holds_all_alike(evidence: &Evidence, condition: &Condition) -> bool {
    let failed = evidence.failed();
    let first = evidence.meeting(condition, &failed).nth(0);
    let alike = evidence.of_kind(evidence.kind(first), &failed);
    let interaction = condition.as_interaction();
    interaction.is_some_and(|interaction| fits(evidence, &interaction, &alike))
}

/// Whether `candidate` is within the strength, and in every one of `rows`.
fn fits(evidence: &Evidence, candidate: &[Choice], rows: &RowSet) -> bool {
    candidate.len() <= evidence.strength && evidence.holding(candidate, rows).len() == rows.len()
}

/// Whether `a` and `b` are in the very same valid rows.
fn are_equivalent(evidence: &Evidence, a: &[Choice], b: &[Choice]) -> bool {
    let is_constrained = !evidence.model.constraints.is_empty();
    a == b || (is_constrained && evidence.solver().equivalent(a, b))
}
