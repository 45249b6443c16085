//! What is said of failing rows that have no cause, or several rival ones.

use super::{conditions, evidence, phrases};
use crate::report::block::{Block, Tone};
use crate::report::finding::Finding;
use locarray_diagnosis::{Basis, Cause, Stop, UnresolvedGroup};
use std::collections::BTreeMap;

/// Adds what is left open, with up to `listed` explanations for each kind of doubt. An empty `block`
/// gets that as its heading.
pub fn add_to(block: &mut Block, finding: &Finding, listed: usize) {
    let diagnosis = &finding.diagnosis;
    let mut by_doubt: BTreeMap<_, Vec<&UnresolvedGroup>> = BTreeMap::new();
    for group in &diagnosis.unresolved {
        let doubt = (
            group.needs_run_alone,
            !group.is_explained_within(diagnosis.strength),
        );
        by_doubt.entry(doubt).or_default().push(group);
    }

    for groups in by_doubt.values() {
        let (label, statement) = summary(finding, groups);
        let note = if groups[0].needs_run_alone {
            "it can leave a lock poisoned, or other state changed; confirming runs each row alone"
        } else if matches!(diagnosis.stop(), Some(Stop::NoShortRule)) {
            "raise --max-runs to go further"
        } else {
            ""
        };
        if block.is_empty() {
            *block = Block::new(Tone::Unsure, label, &statement);
            block.note = note.into();
        } else {
            block.add_fact(label, &statement, note);
        }
        for group in groups.iter().take(listed) {
            add_explanations(
                block,
                finding,
                group,
                (listed / groups.len()).max(1),
                groups.len() > 1,
            );
        }
    }
}

/// Adds up to `listed` explanations of `group`, and says for which rows if it `is_one_of_several`.
fn add_explanations(
    block: &mut Block,
    finding: &Finding,
    group: &UnresolvedGroup,
    listed: usize,
    is_one_of_several: bool,
) {
    let causes: Vec<&Cause> = group.explanations.iter().flatten().collect();
    let has_others = causes.len() > listed || (group.has_more && causes.len() > 1);
    for (index, cause) in causes.iter().take(listed).enumerate() {
        let mut notes = Vec::new();
        if index == 0 && is_one_of_several {
            notes.push(format!("for {}", phrases::rows(finding, &group.rows)));
        }
        if has_others && index + 1 == listed.min(causes.len()) {
            notes.push("others fit too".into());
        }
        let label = if index == 0 { "perhaps" } else { "or else" };
        block.add_fact(
            label,
            &conditions::condition(finding, &cause.condition),
            &notes.join("; "),
        );
    }
}

/// A label, and a sentence on what is left open about `groups`, which are alike in that.
fn summary(finding: &Finding, groups: &[&UnresolvedGroup]) -> (&'static str, String) {
    let mut rows: Vec<usize> = groups.iter().flat_map(|group| group.rows.clone()).collect();
    rows.sort_unstable();
    let rows = phrases::rows(finding, &rows);
    let group = groups[0];
    let diagnosis = &finding.diagnosis;
    if group.is_explained_within(finding.diagnosis.strength) {
        let statement = if group.explanations.len() > 1 || groups.len() > 1 {
            format!("more than one explanation fits {rows}")
        } else {
            format!("this fits {rows}, but they are too few to rule out others")
        };
        return ("ambiguous", statement);
    }

    let statement = if group.needs_run_alone {
        format!("{rows} may have failed because of another row")
    } else if diagnosis.fails_throughout() {
        "every row failed in the same way, so no factor seems to be to blame".into()
    } else if matches!(diagnosis.stop(), Some(Stop::NothingNewPasses { .. }))
        && group.rows[0] >= diagnosis.array_rows
    {
        format!("{rows} failed, and the array passed")
    } else if diagnosis.basis == Basis::Array {
        let small = evidence::small_interaction(finding);
        let hint = if group.explanations.is_empty() {
            ""
        } else {
            "; a larger cause would"
        };
        format!("no one {small} explains {rows}{hint}")
    } else {
        format!("no cause was found for {rows}")
    };
    ("unexplained", statement)
}
