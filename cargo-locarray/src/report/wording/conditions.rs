//! How conditions and rows read.

use super::phrases;
use crate::report::block::{Block, Tone};
use crate::report::finding::{Finding, Subject};
use locarray_diagnosis::{Basis, Condition, WayOfFailing};
use locarray_runtime::model::{Choice, caveat_on_shared_terms, choices, list_terms};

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

/// What every failing row has. From the array alone it is the only fact, and so comes before any
/// guess. From more rows it is what several ways of failing have in common, or all that is known.
pub fn shared_block(finding: &Finding) -> Option<Block> {
    let diagnosis = &finding.diagnosis;
    let shared = &diagnosis.all_failures_have;
    let is_the_cause = matches!(&diagnosis.causes[..], [only] if only.condition == *shared);
    let is_news = match &diagnosis.ways[..] {
        [only] if diagnosis.basis != Basis::Array => {
            only.causes.is_empty() && only.only_when.is_empty()
        }
        _ => true,
    };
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
    let is_every_other =
        condition.terms().len() == finding.model.factors.len() && off.len() > MAX_NAMED_OF_ALL;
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

/// The simplest row that fails in `way`, and a note on the factors that this leaves out. It has
/// the values that a cause needs, and any other that is not the first of its factor.
pub fn simplest_row(finding: &Finding, way: &WayOfFailing) -> (String, &'static str) {
    let diagnosis = &finding.diagnosis;
    let row = &diagnosis.rows[way.simplest];
    let mut conditions = diagnosis.causes.iter().map(|cause| &cause.condition);
    let reason = conditions.find(|condition| condition.holds(row));
    let reason = reason.unwrap_or(&way.only_when);

    let mut values = choices(row);
    values.retain(|choice| choice.value != 0 || reason.values_of(choice.factor).is_some());
    if values.is_empty() {
        return ("every value as first listed".into(), "");
    }
    let note = if values.len() < row.len() {
        "the rest as first listed"
    } else {
        ""
    };
    (finding.model.describe(&values, ", "), note)
}
