//! Chooses a row that could refute one suspect: inside it, or just outside one of its terms.

use super::effort::Effort;
use super::fit::Fit;
use super::row_builder::RowBuilder;
use super::{Purpose, Trial};
use crate::chance::Coincidence;
use crate::condition::Condition;
use crate::diagnosis::Stop;
use crate::evidence::Evidence;
use crate::growth::Growth;
use crate::row_set::RowSet;
use locarray_runtime::random::Random;

/// A condition of up to so many terms is tried with triples of other values, and a longer one with
/// pairs. Real bugs, with their exceptions, seldom take more than six factors.
const MAX_TERMS_FOR_TRIPLES: usize = 3;

/// The fewest passes that show a term to be needed, however often rows have failed with it. A bug
/// that strikes nine runs in ten fails many runs on end, but seldom spares so many.
const MIN_PASSES: usize = 3;

pub(super) struct Challenge<'a> {
    evidence: &'a Evidence<'a>,
    fit: &'a Fit,
    effort: Effort,
    condition: &'a Condition,
    has_stood: bool,
    /// The causes that have stood. Rows keep clear of them.
    others: Vec<Condition>,
    witnesses: RowSet,
    fresh_runs: usize,
}

impl<'a> Challenge<'a> {
    /// For the suspect at `index`.
    pub(super) fn new(evidence: &'a Evidence, fit: &'a Fit, index: usize, effort: Effort) -> Self {
        let suspect = &fit.suspects[index];
        let witnesses = fit.witnesses(evidence, index);
        let fresh_runs = &evidence.runs[suspect.runs_before..];
        Self {
            evidence,
            fit,
            effort,
            condition: &suspect.condition,
            has_stood: suspect.has_stood,
            others: fit.causes(Some(index)),
            fresh_runs: fresh_runs
                .iter()
                .filter(|&&row| witnesses.contains(row))
                .count(),
            witnesses,
        }
    }

    /// With no row left, the suspect has stood.
    pub(super) fn next_trial(&self, random: &mut Random) -> Result<Option<Trial>, Stop> {
        let mut trial = None;
        if self.is_a_guess() {
            trial = self
                .repeat_of_surprise()
                .or_else(|| self.across_gap(random));
        }
        // Most suspects that are wrong pass in their first row. The rest get their terms widened
        // before many rows are spent inside them.
        if trial.is_none() && self.fresh_runs > 0 {
            trial = near_miss(self.evidence, self.condition, &self.others, 1, random)?;
        }
        if trial.is_none() {
            trial = self.inside(random)?;
        }
        Ok(trial.or_else(|| self.for_doubtful_term(random)))
    }

    /// Whether the suspect holds so few failing rows that many other conditions would do as well.
    fn is_a_guess(&self) -> bool {
        let evidence = self.evidence;
        let unexplained = evidence
            .index
            .meeting_none(&self.others, &evidence.failed());
        !self.has_stood && !Growth::over(evidence, &unexplained).is_beyond_chance(self.condition)
    }

    /// The last refutation may have been a lucky pass, or the guess may rest on a failure by chance.
    /// Such rows are repeated until enough repeats have agreed to say that the test is steady.
    fn repeat_of_surprise(&self) -> Option<Trial> {
        let evidence = self.evidence;
        let passed_again = evidence.histories.iter().filter(|row| row.passes() > 1);
        if passed_again.count() >= self.effort.repeats(0) && !evidence.has_flaky_row() {
            return None;
        }
        let row = self
            .fit
            .gap
            .map(|(_, passing)| passing)
            .into_iter()
            .chain(self.witnesses.first())
            .find(|&row| evidence.histories[row].runs() < 2)?;
        Some(Trial::again(evidence, row, Purpose::Repeat))
    }

    /// A row halfway between the two that the last refuted suspect could not tell apart. Once they
    /// differ in one value, the cause has that value, however many others it needs.
    fn across_gap(&self, random: &mut Random) -> Option<Trial> {
        let (failing, passing) = self.fit.gap?;
        let rows = &self.evidence.rows;
        let mut builder = RowBuilder::new(self.evidence, &Condition::default(), &self.others);
        let row = builder.between(&rows[failing], &rows[passing], random)?;
        Some(Trial {
            row,
            purpose: Purpose::Narrow,
        })
    }

    /// A row that meets the suspect: the simplest, which a report shows, and then ones with values
    /// that it has not failed with. Where it has too few rows, they are repeated.
    fn inside(&self, random: &mut Random) -> Result<Option<Trial>, Stop> {
        let (evidence, witnesses) = (self.evidence, &self.witnesses);
        let doubt = self.fit.doubt(evidence, self.effort);
        let needs_repeat = if evidence.has_flaky_row() {
            self.fresh_runs < self.effort.0
        } else {
            evidence.runs_of(witnesses) < self.effort.0
                || (!self.has_stood && self.fresh_runs < self.effort.repeats(doubt))
        };
        let rows_failed = evidence.count(witnesses);
        let needs_any_row = needs_repeat || rows_failed < self.effort.0;
        let mut builder = RowBuilder::new(evidence, self.condition, &self.others);
        let size =
            if !needs_any_row && rows_failed >= self.effort.0 + self.effort.further_rows(doubt) {
                // The last few pairs are worth their rows, since no exception of two values is then left.
                if builder.uncovered(witnesses, 2).len() <= self.effort.0 / 2 {
                    2
                } else {
                    1
                }
            } else if self.condition.terms().len() <= MAX_TERMS_FOR_TRIPLES {
                3
            } else {
                2
            };

        let mut row = builder
            .near(&evidence.baseline)
            .filter(|row| !self.has_stood && !evidence.has_run_alone(row))
            .or_else(|| (1..=size).find_map(|size| builder.covering(witnesses, size, random)));
        if row.is_none() && needs_any_row {
            row = builder.any_new_row(&[], random);
        }
        builder.check_decided()?;

        let purpose = Purpose::Inside(self.condition.clone());
        Ok(match row {
            Some(row) => Some(Trial { row, purpose }),
            None if needs_repeat => Trial::least_run(evidence, witnesses, purpose),
            None => None,
        })
    }

    /// A row that meets the suspect but for a term that luck could have made to look needed.
    fn for_doubtful_term(&self, random: &mut Random) -> Option<Trial> {
        let evidence = self.evidence;
        let rest = without_doubtful_term(evidence, self.condition, &self.others)
            .filter(|_| !self.witnesses.is_empty())?;
        let purpose = Purpose::Beside(self.condition.clone());
        let avoided = [&self.others[..], std::slice::from_ref(self.condition)].concat();
        // A new row may also show another cause, but only a repeat shows that a pass was no luck.
        let near = evidence.index.meeting_none(
            &avoided,
            &evidence.index.meeting(&rest, &evidence.all_rows()),
        );
        let passing = near.intersection(&evidence.passed());
        let may_be_luck = evidence.has_flaky_row() || passing.len() < near.len();
        if (passing.is_empty() || !may_be_luck)
            && let Some(row) = RowBuilder::new(evidence, &rest, &avoided).any_new_row(&[], random)
        {
            return Some(Trial { row, purpose });
        }
        Trial::least_run(evidence, &passing, purpose)
    }
}

/// `condition` without a term that is not yet shown to be needed. It is, once so many runs have
/// passed without it that chance would have put one of those passes in a row with it. Rows that
/// meet one of the `others` do not count.
pub(super) fn without_doubtful_term(
    evidence: &Evidence,
    condition: &Condition,
    others: &[Condition],
) -> Option<Condition> {
    let index = &evidence.index;
    let rows = index.meeting_none(others, &evidence.all_rows());
    let runs_inside = evidence.runs_of(&index.meeting(condition, &rows));
    condition
        .terms()
        .iter()
        .map(|term| condition.without(term.factor))
        .find(|rest| {
            let near = index.meeting(rest, &rows);
            let passes = |rows: &RowSet| {
                rows.iter()
                    .map(|row| evidence.histories[row].passes())
                    .sum::<usize>()
            };
            // The condition was fitted around each row's first pass, which chance may have given it.
            let left_out = if evidence.has_flaky_row() {
                near.count_common(&evidence.cleared())
            } else {
                0
            };
            let runs = evidence.runs_of(&near) - left_out;
            let passes_outside = Coincidence {
                drawn: passes(&near) - left_out,
                part: runs - runs_inside,
                whole: runs,
            };
            passes(&near.intersection(&evidence.passed())) < MIN_PASSES
                || !passes_outside.is_beyond_chance()
        })
}

/// A row that meets none of `causes`, and `condition` but for one value: a value with which fewer
/// than `wanted` such rows have run.
pub(super) fn near_miss(
    evidence: &Evidence,
    condition: &Condition,
    causes: &[Condition],
    wanted: usize,
    random: &mut Random,
) -> Result<Option<Trial>, Stop> {
    let outside = evidence.index.meeting_none(causes, &evidence.all_rows());
    for choice in condition.excluded_values(&evidence.levels) {
        let moved = condition.with_only(choice);
        if evidence.index.meeting(&moved, &outside).len() >= wanted {
            continue;
        }
        let mut builder = RowBuilder::new(evidence, &moved, causes);
        if let Some(row) = builder.any_new_row(&[], random) {
            let purpose = Purpose::Beside(condition.clone());
            return Ok(Some(Trial { row, purpose }));
        }
        builder.check_decided()?;
    }
    Ok(None)
}
