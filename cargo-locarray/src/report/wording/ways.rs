//! The blocks that explain failing rows: one for each way of failing.

use super::{conditions, evidence, unresolved};
use crate::report::block::{Block, Tone};
use crate::report::finding::{Finding, Subject};
use locarray_diagnosis::{
    Basis, Cause, Condition, Confidence, Status, UnresolvedGroup, WayOfFailing,
};
use locarray_runtime::outcome::Failure;
use locarray_runtime::text::count;

/// The most lines that these blocks take without `--verbose`. With the heading and a word on why
/// confirming stopped, that fits a tall terminal.
const MAX_LINES: usize = 38;

/// How many of the ways that get no block have their messages listed.
const MAX_LISTED_WAYS: usize = 5;

/// Three conditions explain nine tenths of a real bug's failures. Twice as many are typical of one
/// that strikes by a hash or a length, where any condition has exceptions.
const MANY_CONDITIONS: usize = 6;

/// How much a block says.
#[derive(Clone, Copy)]
struct Detail {
    /// The most conditions, and the most rival explanations.
    conditions: usize,
    /// Whether it has all of its actions and its simplest row, or only `reproduce`.
    is_whole: bool,
}

const VERBOSE: Detail = detail(usize::MAX, true);
/// Each of these is used only if the one before takes too many lines.
const DETAILS: [Detail; 3] = [detail(3, true), detail(2, true), detail(1, false)];

const fn detail(conditions: usize, is_whole: bool) -> Detail {
    Detail {
        conditions,
        is_whole,
    }
}

pub fn way_blocks(finding: &Finding, is_verbose: bool) -> Vec<Block> {
    let mut ways: Vec<&WayOfFailing> = finding.diagnosis.ways.iter().collect();
    ways.retain(|way| is_worth_a_block(finding, way));
    let blocks_with = |detail: Detail| -> Vec<Block> {
        let blocks = ways.iter().map(|way| way_block(finding, way, detail));
        blocks.collect()
    };
    if is_verbose {
        return blocks_with(VERBOSE);
    }

    let mut blocks = Vec::new();
    for detail in DETAILS {
        blocks = blocks_with(detail);
        if height(&blocks) <= MAX_LINES {
            return blocks;
        }
    }
    while blocks.len() > 1 && height(&blocks) + MAX_LISTED_WAYS + 2 > MAX_LINES {
        blocks.pop();
    }
    blocks.extend(rarer_ways_block(&ways[blocks.len()..]));
    blocks
}

fn height(blocks: &[Block]) -> usize {
    blocks.iter().map(Block::height).sum()
}

/// The flaky block tells of rows that only sometimes failed, unless they have values in common.
fn is_worth_a_block(finding: &Finding, way: &WayOfFailing) -> bool {
    finding.diagnosis.outcomes[way.simplest].failure().is_some() || !way.only_when.is_empty()
}

fn rarer_ways_block(ways: &[&WayOfFailing]) -> Option<Block> {
    if ways.is_empty() {
        return None;
    }
    let statement = format!("{} of failing (--verbose)", count(ways.len(), "rarer way"));
    let mut block = Block::new(Tone::Unsure, "also", &statement);
    for way in ways.iter().take(MAX_LISTED_WAYS) {
        block.add_detail(&way.failure.describe());
    }
    Some(block)
}

fn way_block(finding: &Finding, way: &WayOfFailing, detail: Detail) -> Block {
    let diagnosis = &finding.diagnosis;
    let causes: Vec<&Cause> = way.causes.iter().map(|&i| &diagnosis.causes[i]).collect();
    let groups = way.unresolved.iter().map(|&i| &diagnosis.unresolved[i]);
    let groups: Vec<&UnresolvedGroup> = groups.collect();

    // What every failure needs is surer than a weak suspect, and so goes first.
    let says_all = |cause: &Cause| {
        cause.confidence == Confidence::Strong
            || way.only_when.is_empty()
            || way.only_when == cause.condition
    };
    let mut block = match (&causes[..], &groups[..]) {
        ([cause], []) if says_all(cause) => sole_cause_block(finding, way, cause),
        ([], [group]) if way.only_when.is_empty() => unresolved_block(finding, way, group, detail),
        _ => conditions_block(finding, way, &causes, &groups, detail),
    };

    // A build's command shows its features.
    let is_searched = diagnosis.basis != Basis::Array && !diagnosis.fails_throughout();
    if detail.is_whole && is_searched && !matches!(finding.subject, Subject::Features) {
        let (row, note) = conditions::simplest_row(finding, way);
        block.add_fact("simplest", &row, note);
    }
    add_pointers(&mut block, finding, way, detail);
    block
}

fn add_pointers(block: &mut Block, finding: &Finding, way: &WayOfFailing, detail: Detail) {
    if let Some(text) = finding.excerpts.get(&way.simplest) {
        block.set_excerpt(text);
    }
    if let Some(command) = finding.commands.get(&way.simplest) {
        block.add_action("reproduce", command);
    }
    if !detail.is_whole {
        return;
    }

    if let Some(file) = finding.outputs.get(&way.simplest) {
        block.add_action("output", file);
    }
    let widest = way.causes.first().map(|&i| &finding.diagnosis.causes[i]);
    if let Some(cause) = widest.filter(|cause| cause.status == Status::Confirmed)
        && let Some(entry) = finding.include_entry(cause)
    {
        block.add_action("keep", &format!("include = [{entry}]"));
    }
}

fn tone(status: Status) -> Tone {
    match status {
        Status::Confirmed => Tone::Confirmed,
        Status::Suspected => Tone::Unsure,
    }
}

/// One condition tells all.
fn sole_cause_block(finding: &Finding, way: &WayOfFailing, cause: &Cause) -> Block {
    let label = match (cause.status, cause.confidence) {
        (Status::Confirmed, _) => "confirmed cause",
        (Status::Suspected, Confidence::Strong) => "suspected cause",
        (Status::Suspected, Confidence::Weak) => "weakly suspected cause",
    };
    let statement = conditions::statement(finding, &cause.condition);
    let mut block = Block::new(tone(cause.status), label, &statement);

    for line in evidence::of_sole_cause(finding, way, cause) {
        block.add_detail(&line);
    }
    for other in equivalents(finding, cause) {
        block.add_detail(&format!(
            "the constraints make it indistinguishable from: {other}"
        ));
    }
    block.add_detail(&way.failure.describe());

    if cause.status == Status::Confirmed && way.only_when != cause.condition {
        add_only_when(&mut block, finding, way);
    }
    block
}

fn equivalents(finding: &Finding, cause: &Cause) -> Vec<String> {
    let forms = cause.equivalents.iter();
    forms
        .map(|form| conditions::condition(finding, &Condition::of(form)))
        .collect()
}

/// Nothing is known but the rival explanations, if even those.
fn unresolved_block(
    finding: &Finding,
    way: &WayOfFailing,
    group: &UnresolvedGroup,
    detail: Detail,
) -> Block {
    let (label, statement) = unresolved::summary(finding, group);
    let mut block = Block::new(Tone::Unsure, label, &statement);
    if group.needs_run_alone {
        block.add_detail(
            "a row can leave a lock poisoned, or other state changed; confirming runs each row alone",
        );
    }

    let explanations = unresolved::explanations(finding, group);
    for explanation in explanations.iter().take(detail.conditions) {
        block.add_detail(&format!("- {explanation}"));
    }
    if explanations.len() > detail.conditions || (group.has_more && explanations.len() > 1) {
        block.add_detail("- or others, of as many values or more");
    }
    block.add_detail(&way.failure.describe());
    block
}

/// What every failure needs, what is enough, and what is left open.
fn conditions_block(
    finding: &Finding,
    way: &WayOfFailing,
    causes: &[&Cause],
    groups: &[&UnresolvedGroup],
    detail: Detail,
) -> Block {
    let mut block = Block::new(tone(way.status), "failure", &way.failure.describe());
    add_only_when(&mut block, finding, way);
    add_causes(&mut block, finding, way, causes, detail);
    if finding.diagnosis.basis == Basis::Sample && causes.len() >= MANY_CONDITIONS {
        block.add_fact(
            "caution",
            "so many conditions may be samples of a bug that spares some of their rows",
            "",
        );
    }

    for group in groups {
        let (label, statement) = unresolved::summary(finding, group);
        block.add_fact(label, &statement, "");
        let explanations = unresolved::explanations(finding, group);
        for (index, explanation) in explanations.iter().take(detail.conditions).enumerate() {
            let label = if index == 0 { "perhaps" } else { "or else" };
            block.add_fact(label, explanation, "");
        }
    }

    let is_steady = finding.diagnosis.outcomes[way.simplest].failure().is_some();
    if causes.is_empty() && groups.is_empty() && is_steady {
        block.add_fact(
            "cause",
            "it lies within a cause of another failure in this report",
            "",
        );
    }
    block
}

fn add_only_when(block: &mut Block, finding: &Finding, way: &WayOfFailing) {
    if !way.only_when.is_empty() {
        let needed = conditions::condition(finding, &way.only_when);
        block.add_fact("only when", &needed, &evidence::of_only_when(finding, way));
    }
}

fn add_causes(
    block: &mut Block,
    finding: &Finding,
    way: &WayOfFailing,
    causes: &[&Cause],
    detail: Detail,
) {
    let mut previous_status = None;
    for cause in causes.iter().take(detail.conditions) {
        let label = match cause.status {
            status if previous_status == Some(status) => "or",
            Status::Confirmed => "always when",
            Status::Suspected => "suspected",
        };
        previous_status = Some(cause.status);

        let mut note = evidence::of_cause(finding, cause);
        if cause.status == Status::Suspected {
            note = format!("{}: {note}", cause.confidence.word());
        }
        for other in equivalents(finding, cause) {
            note += &format!("; indistinguishable from {other}");
        }
        block.add_fact(
            label,
            &conditions::condition(finding, &cause.condition),
            &note,
        );
        if has_message_of_its_own(finding, way, cause) {
            block.add_fact("", &cause.failure.describe(), "");
        }
    }

    let hidden = causes.len().saturating_sub(detail.conditions);
    if hidden > 0 {
        block.add_fact("or", &count(hidden, "more condition"), "--verbose");
    }
}

/// Separate bugs can fail in what counts as one way, such as exit code 1. The heading then has the
/// message of only one of them.
fn has_message_of_its_own(finding: &Finding, way: &WayOfFailing, cause: &Cause) -> bool {
    let diagnosis = &finding.diagnosis;
    let shown_row = &diagnosis.rows[way.simplest];
    let conditions = diagnosis.causes.iter().map(|other| &other.condition);
    let is_related = conditions
        .filter(|other| other.holds(shown_row))
        .any(|other| other.shares_a_value_with(&cause.condition));
    if !is_related || cause.failure.is_panic() {
        return !is_related && cause.failure.message != way.failure.message;
    }

    // Related conditions are usually one bug, whose message varies only with the row's values.
    let words_of = |failure: &Failure| Failure::worded(&failure.message, &finding.model).kind;
    words_of(&cause.failure) != words_of(&way.failure)
}
