//! The blocks that explain failing rows: what they all need, what is enough, and an example.

use super::examples::example_block;
use super::{bugs, conditions, evidence, phrases, unresolved};
use crate::report::block::{Block, Tone};
use crate::report::finding::Finding;
use locarray_diagnosis::{Cause, Condition, Confidence, Status, WayOfFailing};
use locarray_runtime::outcome::Failure;
use locarray_runtime::text::count;

/// How much the blocks say.
#[derive(Clone, Copy)]
struct Detail {
    /// The most conditions. One fewer rival explanations are listed, and further ways of failing.
    listed: usize,
    /// The most rows that get a block each.
    examples: usize,
    /// `None` for whole messages, and an example of every way of failing.
    message_lines: Option<usize>,
}

const VERBOSE: Detail = Detail {
    listed: usize::MAX,
    examples: usize::MAX,
    message_lines: None,
};
/// Each of these is used only if the one before takes too many lines.
const DETAILS: [Detail; 4] = [
    detail(4, 3, 8),
    detail(4, 1, 8),
    detail(3, 1, 5),
    detail(2, 1, 4),
];

const fn detail(listed: usize, examples: usize, message_lines: usize) -> Detail {
    Detail {
        listed,
        examples,
        message_lines: Some(message_lines),
    }
}

/// `max_lines` is `None` for all that there is to say.
pub fn cause_blocks(finding: &Finding, max_lines: Option<usize>) -> Vec<Block> {
    let Some(max_lines) = max_lines else {
        return blocks_with(finding, VERBOSE);
    };
    let mut blocks = Vec::new();
    for detail in DETAILS {
        blocks = blocks_with(finding, detail);
        if blocks.iter().map(Block::height).sum::<usize>() <= max_lines {
            break;
        }
    }
    blocks
}

fn blocks_with(finding: &Finding, detail: Detail) -> Vec<Block> {
    let diagnosis = &finding.diagnosis;
    // The flaky block tells of rows that only sometimes failed, unless they have values in common.
    let mut ways: Vec<&WayOfFailing> = diagnosis.ways.iter().collect();
    ways.retain(|way| {
        diagnosis.rows.outcome(way.simplest).failure().is_some() || !way.only_when.is_empty()
    });
    if ways.is_empty() {
        return Vec::new();
    }

    let bugs = bugs::group(&diagnosis.causes);
    let examples = example_rows(finding, &bugs, &ways, detail);
    let mut told = examples.clone();
    let mut summary = match &diagnosis.causes[..] {
        [only] if tells_all(finding, only) => sole_cause_block(finding, only),
        _ => conditions_block(finding, &bugs, &mut told, detail),
    };
    unresolved::add_to(&mut summary, finding, detail.listed - 1);

    let mut blocks = Vec::from_iter(Some(summary).filter(|block| !block.is_empty()));
    blocks.extend(
        examples
            .iter()
            .map(|&row| example_block(finding, row, detail.message_lines)),
    );
    ways.retain(|way| {
        !told
            .iter()
            .any(|&row| finding.failure_of(row).kind == way.failure.kind)
    });
    let last = blocks.last_mut().expect("there is an example");
    add_other_ways(last, finding, &ways, detail.listed - 1);
    blocks
}

/// A row of the first cause, and of each other bug that fails in a way of its own.
fn example_rows(
    finding: &Finding,
    bugs: &[Vec<&Cause>],
    ways: &[&WayOfFailing],
    detail: Detail,
) -> Vec<usize> {
    let is_verbose = detail.message_lines.is_none();
    let mut rows: Vec<usize> = Vec::new();
    let is_new_way = |rows: &[usize], row: usize| {
        rows.iter()
            .all(|&shown| finding.failure_of(shown).kind != finding.failure_of(row).kind)
    };
    for bug in bugs {
        if is_verbose || is_new_way(&rows, bug[0].example) {
            // A suspect's own example is only the first of its rows.
            let causes = &finding.diagnosis.causes;
            let way = ways.iter().find(|way| {
                way.causes
                    .first()
                    .is_some_and(|&index| causes[index] == *bug[0])
            });
            rows.push(way.map_or(bug[0].example, |way| way.simplest));
        }
    }
    for way in ways {
        if (is_verbose || rows.is_empty()) && is_new_way(&rows, way.simplest) {
            rows.push(way.simplest);
        }
    }
    rows.truncate(detail.examples);
    rows
}

/// What every failure needs is surer than a suspect, and so goes first unless it is the same.
fn tells_all(finding: &Finding, cause: &Cause) -> bool {
    let needed = conditions::only_when(finding);
    needed.is_none_or(|needed| *needed == cause.condition)
}

fn sole_cause_block(finding: &Finding, cause: &Cause) -> Block {
    let (tone, label) = match (cause.status, cause.confidence) {
        (Status::Confirmed, _) => (Tone::Confirmed, "confirmed cause"),
        (Status::Suspected, Confidence::Strong) => (Tone::Unsure, "suspected cause"),
        (Status::Suspected, Confidence::Weak) => (Tone::Unsure, "weakly suspected cause"),
    };
    let mut block = Block::new(
        tone,
        label,
        &conditions::statement(finding, &cause.condition),
    );
    for line in evidence::of_sole_cause(finding, cause) {
        block.add_detail(&line);
    }
    for other in equivalents(finding, cause) {
        block.add_detail(&format!(
            "the constraints make it indistinguishable from: {other}"
        ));
    }
    block
}

fn equivalents(finding: &Finding, cause: &Cause) -> Vec<String> {
    cause
        .equivalents
        .iter()
        .map(|form| conditions::condition(finding, &Condition::of(form)))
        .collect()
}

/// What every failure needs, and what is enough. `told` has the rows whose messages are shown.
fn conditions_block(
    finding: &Finding,
    bugs: &[Vec<&Cause>],
    told: &mut Vec<usize>,
    detail: Detail,
) -> Block {
    let is_confirmed = |cause: &Cause| cause.status == Status::Confirmed;
    let has_confirmed = finding.diagnosis.causes.iter().any(is_confirmed);
    let mut block = Block::table(if has_confirmed {
        Tone::Confirmed
    } else {
        Tone::Unsure
    });
    if let Some(needed) = conditions::only_when(finding) {
        block.add_fact(
            "only when",
            &conditions::condition(finding, needed),
            &evidence::of_only_when(finding),
        );
    }

    let mut causes = bugs::in_turns(bugs);
    let hidden = causes.len().saturating_sub(detail.listed);
    causes.truncate(detail.listed);
    causes.sort_by_key(|cause| !is_confirmed(cause));
    let listed = Vec::from_iter(causes.iter().map(|cause| &cause.condition));
    let statements = conditions::after_only_when(finding, &listed);
    let mut previous_status = None;
    for (cause, statement) in causes.into_iter().zip(statements) {
        let label = match cause.status {
            status if previous_status == Some(status) => "or",
            Status::Confirmed => "fails when",
            Status::Suspected => "suspected",
        };
        previous_status = Some(cause.status);

        let mut note = evidence::of_listed_cause(finding, cause);
        for other in equivalents(finding, cause) {
            note += &format!("; indistinguishable from {other}");
        }
        block.add_fact(label, &statement, &note);

        // Separate bugs can fail at one assertion, or with one exit code. The variants of one bug
        // have the same words, around the values of their rows.
        let is_first_of_its_bug = bugs.iter().skip(1).any(|bug| *bug[0] == *cause);
        let words = |failure: &Failure| Failure::worded(failure.whole_text(), &finding.model).kind;
        let is_told = told.iter().any(|&row| {
            let failure = finding.failure_of(row);
            if is_first_of_its_bug {
                *failure == cause.failure || cause.condition.holds(&finding.diagnosis.rows[row])
            } else {
                words(failure) == words(&cause.failure)
            }
        });
        if !is_told {
            block.add_fact("", &cause.failure.describe(), "");
            told.push(cause.example);
        }
    }
    if hidden > 0 {
        block.add_fact("or", &count(hidden, "more condition"), "--verbose");
    }
    block
}

/// Names up to `listed` of the `ways` of failing that have had no mention.
fn add_other_ways(block: &mut Block, finding: &Finding, ways: &[&WayOfFailing], listed: usize) {
    for (index, way) in ways.iter().enumerate().take(listed) {
        let mut note = count(way.rows_failed, phrases::noun(finding));
        if index + 1 == listed && ways.len() > listed {
            note += &format!("; --verbose has {}", count(ways.len() - listed, "more way"));
        }
        block.add_fact("other rows", &way.failure.describe(), &note);
    }
}
