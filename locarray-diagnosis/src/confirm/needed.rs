//! Shows that each value of a hypothesis is needed: without it, rows pass, and not by luck.
//!
//! Say that `a and b` fails two runs in three. One lucky pass refutes it, and makes `c` look needed
//! in `a and b and c`. So the passing rows with `a and b` are repeated, and given a *score*: their
//! passes, less a penalty for each time that they fail.

use super::confirmer::Confirmer;
use super::hypothesis::Hypothesis;
use crate::evidence::Evidence;
use crate::row_set::RowSet;

/// The score that shows a value of a uniquely located hypothesis to be needed. All but the
/// smallest arrays have this many passes already.
const SCORE: isize = 3;

/// The same, for any other hypothesis, since a lucky pass is one reason for an array to locate
/// nothing. A bug that fails two runs in three passes five running once in 243.
const SCORE_IF_NOT_LOCATED: isize = 5;

/// Once this many passing rows have passed again, lucky passes are unlikely, and [`SCORE`] is
/// enough for any hypothesis.
const STEADY_PASSES: usize = 4;

/// Whether a build passes is seldom luck. Once [`STEADY_BUILDS`] have passed again, one is enough.
const SCORE_FOR_BUILDS: isize = 1;
const STEADY_BUILDS: usize = 2;

/// The score once any row has proved flaky. A bug that fails half of its runs gets this far less
/// than once in a hundred.
const SCORE_IF_FLAKY: isize = 8;

/// A failure cancels this many passes. So the score climbs if rows fail less than one run in four,
/// as from unrelated noise, and falls if the other values fail often by themselves.
const FAILURE_PENALTY: isize = 3;

/// At this score the value is given up on. One early failure from noise does not reach it.
const HOPELESS_SCORE: isize = -4;

/// Whether each value of a hypothesis is needed.
#[derive(PartialEq, Eq)]
pub(super) enum Need {
    Shown,
    /// Not yet shown. This passing row should run again.
    Repeat(usize),
    /// The hypothesis fails often without one of its values too, so it cannot be confirmed.
    Hopeless,
}

/// A passing row that some hypothesis needs to have run again.
pub(super) fn pass_to_repeat(confirmer: &Confirmer) -> Option<usize> {
    for hypothesis in &confirmer.hypotheses {
        if let Need::Repeat(row) = assess(confirmer, hypothesis) {
            return Some(row);
        }
    }
    None
}

/// Whether passes should be repeated before anything else is looked into. Waiting saves runs, as
/// the other steps bring passes of their own. But with a flaky row every hypothesis is in doubt,
/// and once half of the runs are gone, the rest may end before the passes get their turn.
pub(super) fn is_urgent(confirmer: &Confirmer) -> bool {
    let evidence = &confirmer.evidence;
    evidence.has_flaky_row() || evidence.runs.len() >= confirmer.options.max_runs / 2
}

pub(super) fn count_hopeless(confirmer: &Confirmer) -> usize {
    let hypotheses = confirmer.hypotheses.iter();
    hypotheses
        .filter(|hypothesis| assess(confirmer, hypothesis) == Need::Hopeless)
        .count()
}

pub(super) fn assess(confirmer: &Confirmer, hypothesis: &Hypothesis) -> Need {
    let evidence = &confirmer.evidence;
    let cleared = evidence.cleared();
    let score_needed = score_needed(confirmer, hypothesis);
    let mut need = Need::Shown;
    for term in hypothesis.condition.terms() {
        let rest = hypothesis.condition.without(term.factor);
        let rows = evidence.meeting(&rest, &cleared);
        if !evidence.has_flaky_row() && rows.len() as isize >= score_needed {
            continue;
        }

        // Among many failures, even many passes may be the lucky ones, until they are repeated.
        let failing = evidence.meeting(&rest, &evidence.failed());
        let may_be_lucky = evidence.has_flaky_row()
            && evidence
                .meeting_none(&confirmer.conditions(), &failing)
                .len()
                > rows.len();
        let score = score_of(evidence, &rows, may_be_lucky);
        if score <= HOPELESS_SCORE {
            return Need::Hopeless;
        }

        if score < score_needed {
            let least_run = rows
                .iter()
                .min_by_key(|&row| evidence.histories[row].runs_alone())
                .expect("a hypothesis has no needless term, so some row has passed without each");
            need = Need::Repeat(least_run);
        }
    }
    need
}

fn score_of(evidence: &Evidence, rows: &RowSet, skips_first_passes: bool) -> isize {
    let mut score = 0;
    for row in rows.iter() {
        let history = evidence.histories[row];
        let passes = history.passes().saturating_sub(skips_first_passes.into());
        score += passes as isize - FAILURE_PENALTY * history.failures_alone as isize;
    }
    score
}

fn score_needed(confirmer: &Confirmer, hypothesis: &Hypothesis) -> isize {
    let repeats = confirmer.repeated_passes;
    if confirmer.evidence.has_flaky_row() {
        SCORE_IF_FLAKY
    } else if confirmer.options.are_runs_builds() && repeats >= STEADY_BUILDS {
        SCORE_FOR_BUILDS
    } else if hypothesis.uniquely_located || repeats >= STEADY_PASSES {
        SCORE
    } else {
        SCORE_IF_NOT_LOCATED
    }
}
