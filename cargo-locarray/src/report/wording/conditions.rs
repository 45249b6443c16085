//! How conditions and rows read.

use super::phrases;
use crate::report::block::{Block, Tone};
use crate::report::finding::{Finding, Subject};
use locarray_diagnosis::{Basis, Condition};
use locarray_runtime::model::{Choice, caveat_on_shared_terms, list_terms};

/// So many features that are off are named even where they are all the others.
const MAX_NAMED_OF_ALL: usize = 3;

/// `size = "A5" and width <= 6`, or "`serde` is on and `std` is off".
pub fn condition(finding: &Finding, condition: &Condition) -> String {
    if matches!(finding.subject, Subject::Features) {
        feature_gate(finding, condition)
    } else {
        condition.describe(&finding.model)
    }
}

/// What every failure needs, unless nothing can be said. From the array alone, the plain fact of
/// [`shared_block`] takes its place.
pub fn only_when(finding: &Finding) -> Option<&Condition> {
    let diagnosis = &finding.diagnosis;
    Some(&diagnosis.only_when)
        .filter(|needed| !needed.is_empty() && diagnosis.basis != Basis::Array)
}

/// The [`condition`] of each of `causes`, less the terms that [`only_when`] has just said. A list
/// keeps to one form, or `... and` would seem to continue the line above it.
pub fn after_only_when(finding: &Finding, causes: &[&Condition]) -> Vec<String> {
    let said = only_when(finding).map_or(&[][..], Condition::terms);
    let rests: Vec<Condition> = causes
        .iter()
        .map(|cause| cause.keeping(|term| !said.contains(term)))
        .collect();
    let can_shorten = rests.iter().zip(causes).any(|(rest, &cause)| rest != cause)
        && !rests.iter().any(Condition::is_empty)
        && !causes.iter().any(|cause| is_every_feature(finding, cause));
    if can_shorten {
        let shortened = |rest| format!("... and {}", condition(finding, rest));
        rests.iter().map(shortened).collect()
    } else {
        causes
            .iter()
            .map(|cause| condition(finding, cause))
            .collect()
    }
}

fn is_every_feature(finding: &Finding, condition: &Condition) -> bool {
    matches!(finding.subject, Subject::Features)
        && condition.terms().len() == finding.model.factors.len()
}

/// What every failing row has. From the array alone it is the only fact, and so comes before any
/// guess. From more rows it is said where they share it, but are too few to show that it is needed.
pub fn shared_block(finding: &Finding) -> Option<Block> {
    let diagnosis = &finding.diagnosis;
    let shared = &diagnosis.all_failures_have;
    let is_the_cause = matches!(&diagnosis.causes[..], [only] if only.condition == *shared);
    let is_news = diagnosis.basis == Basis::Array
        || (diagnosis.only_when.is_empty()
            && (diagnosis.causes.len() != 1 || !diagnosis.unresolved.is_empty()));
    if shared.is_empty() || is_the_cause || !is_news {
        return None;
    }

    let noun = phrases::noun(finding);
    let label = match &diagnosis.ways[..] {
        [way] if way.rows_failed == 1 => format!("the failing {noun} has"),
        _ => format!("every failing {noun} has"),
    };
    // Few rows share many values by chance, and a long list is cut.
    let mut terms = Vec::from_iter(shared.terms());
    terms.sort_by_key(|term| {
        let mut causes = diagnosis.causes.iter();
        causes.all(|cause| cause.condition.values_of(term.factor).is_none())
    });
    let terms = terms
        .iter()
        .map(|term| (&finding.model.factors[term.factor], &term.values[..]));
    let mut block = Block::new(Tone::Aside, &label, &list_terms(terms));
    let failing_rows = diagnosis.ways.iter().map(|way| way.rows_failed).sum();
    if let Some(caveat) = caveat_on_shared_terms(failing_rows) {
        block.add_detail(caveat);
    }
    Some(block)
}

/// [`condition`], where it stands by itself.
pub fn statement(finding: &Finding, stated: &Condition) -> String {
    let text = condition(finding, stated);
    if matches!(finding.subject, Subject::Features) {
        format!("fails when {text}")
    } else {
        text
    }
}

/// "`fs` is on and none of `gzip`, `br` is"
fn feature_gate(finding: &Finding, condition: &Condition) -> String {
    let mut on = Vec::new();
    let mut off = Vec::new();
    for term in condition.terms() {
        let (name, state) = finding.model.labels(Choice {
            factor: term.factor,
            value: term.values[0],
        });
        let names = if state == "on" { &mut on } else { &mut off };
        names.push(format!("`{name}`"));
    }

    let is_on = match &on[..] {
        [] => None,
        [one] => Some(format!("{one} is on")),
        [most @ .., last] => Some(format!("{} and {last} are on", most.join(", "))),
    };
    let is_every_other = is_every_feature(finding, condition) && off.len() > MAX_NAMED_OF_ALL;
    match (is_on, &off[..]) {
        (Some(is_on), []) => is_on,
        (Some(is_on), [one]) => format!("{is_on} and {one} is off"),
        (Some(is_on), _) if is_every_other => format!("{is_on} and no other feature is"),
        (Some(is_on), _) => format!("{is_on} and none of {} is", off.join(", ")),
        (None, [one]) => format!("{one} is off"),
        (None, _) if is_every_other => "no feature is on".into(),
        (None, _) => format!("none of {} is on", off.join(", ")),
    }
}

/// "only `fs`, `gzip` on", for a build that has just the features `on`.
pub fn features_on(finding: &Finding, on: &[Choice]) -> String {
    let names: Vec<String> = on
        .iter()
        .map(|&choice| format!("`{}`", finding.model.labels(choice).0))
        .collect();
    if names.is_empty() {
        "no feature on".into()
    } else {
        format!("only {} on", names.join(", "))
    }
}
