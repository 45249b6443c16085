//! Chooses a row that could refute the fit as a whole, by failing outside all of its causes.

use super::challenge::near_miss;
use super::effort::Effort;
use super::fit::Fit;
use super::row_builder::RowBuilder;
use super::{Purpose, Trial};
use crate::condition::Condition;
use crate::diagnosis::Stop;
use crate::evidence::Evidence;
use crate::explain::only_when;
use crate::row_set::RowSet;
use locarray_runtime::model::Row;
use locarray_runtime::random::Random;

/// A failing row, changed to a value that no failing row has. It tests "only when".
pub(super) fn outside_what_is_shared(
    evidence: &Evidence,
    causes: &[Condition],
    effort: Effort,
    random: &mut Random,
) -> Result<Option<Trial>, Stop> {
    let failing = evidence.ever_failed();
    // A few rows share most of their values by chance.
    if causes.is_empty() && failing.len() < effort.repeats(0) {
        return Ok(None);
    }
    let shared = only_when::shared_with(evidence, causes);
    let mut builder = RowBuilder::new(evidence, &Condition::default(), causes);
    let all_rows = evidence.all_rows();
    for term in shared.terms() {
        for choice in only_when::doubtful_values(evidence, &shared, term, &all_rows) {
            if let Some(row) = builder.like_one_of(choice, &failing, random) {
                return Ok(Some(Trial {
                    row,
                    purpose: Purpose::Beside(shared),
                }));
            }
        }
    }
    builder.check_decided()?;
    Ok(None)
}

/// A row in which a cause that has not been found could show itself.
pub(super) fn outside_all(
    evidence: &Evidence,
    fit: &Fit,
    effort: Effort,
    random: &mut Random,
) -> Result<Option<Trial>, Stop> {
    let causes = fit.causes(None);
    let doubt = fit.doubt(evidence, effort);
    if causes.is_empty() {
        return Ok(None);
    }

    // A row with a cause fails whatever else is in it, so its other interactions go untested. Those
    // are tried again, and the array's failing rows are made up for.
    let cleared = evidence.cleared();
    let mut builder = RowBuilder::new(evidence, &Condition::default(), &causes);
    let mut row = builder.covering(&cleared, evidence.strength, random);
    let masked_rows = evidence
        .failed()
        .count_common(&RowSet::below(evidence.array_rows));
    let passes_wanted = masked_rows.min(effort.0) + effort.further_rows(doubt);
    if row.is_none() && cleared.count_common(&evidence.new_rows()) < passes_wanted {
        row = builder.covering(&cleared, evidence.strength + 1, random);
    }
    builder.check_decided()?;
    if let Some(row) = row.or_else(|| odd_row_without_its_cause(evidence, &causes)) {
        return Ok(Some(Trial {
            row,
            purpose: Purpose::Outside,
        }));
    }

    // Bugs come in families.
    for cause in &causes {
        let trial = near_miss(evidence, cause, &causes, effort.near_misses(doubt), random)?;
        if trial.is_some() {
            return Ok(trial);
        }
    }
    Ok(None)
}

/// The rarest way in which a cause fails may be a second bug that has so far struck only in its
/// rows. Such a row still fails once it is changed to meet no cause.
fn odd_row_without_its_cause(evidence: &Evidence, causes: &[Condition]) -> Option<Row> {
    for cause in causes {
        let rows = evidence.index.meeting(cause, &evidence.failed());
        let odd_ways = evidence.group_by_kind(&rows.difference(&evidence.usual_rows(&rows)));
        let Some(rarest) = odd_ways.iter().min_by_key(|rows| rows.len()) else {
            continue;
        };
        // A second bug may share a value with the first, so each term is changed in turn.
        for term in cause.terms() {
            let mut builder = RowBuilder::new(evidence, &cause.without(term.factor), causes);
            let row = builder.near(&evidence.rows[rarest.nth(0)]);
            if let Some(row) = row.filter(|row| !evidence.rows.contains(row)) {
                return Some(row);
            }
        }
    }
    None
}
