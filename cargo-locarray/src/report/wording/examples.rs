//! The block that shows one failing row: its values, its message, and how to run and keep it.

use super::conditions;
use crate::report::block::{Block, Tone};
use crate::report::finding::{Finding, Subject};
use locarray_diagnosis::{Basis, Status};
use locarray_runtime::model::Interaction;

/// About three lines of a terminal. A row that no cause has simplified can have hundreds.
const MAX_LISTED_VALUES: usize = 16;

/// `max_message_lines` is `None` for the whole message.
pub fn example_block(finding: &Finding, row: usize, max_message_lines: Option<usize>) -> Block {
    let diagnosis = &finding.diagnosis;
    let values = telling_values(finding, row);
    let mut block = if matches!(finding.subject, Subject::Features) {
        let mut on = values.clone();
        on.retain(|&choice| finding.model.labels(choice).1 == "on");
        Block::new(
            Tone::Aside,
            "simplest",
            &conditions::features_on(finding, &on),
        )
    } else if values.is_empty() {
        Block::new(Tone::Aside, "simplest", "every value as first listed")
    } else {
        let listed = &values[..values.len().min(MAX_LISTED_VALUES)];
        let mut block = Block::new(
            Tone::Aside,
            "simplest",
            &finding.model.describe(listed, ", "),
        );
        if listed.len() < values.len() {
            block.note = format!("and {} more", values.len() - listed.len());
        } else if values.len() < finding.model.applied_values(&diagnosis.rows[row]).count() {
            block.note = "the rest as first listed".into();
        }
        block
    };
    if diagnosis.basis == Basis::Array && row < diagnosis.array_rows {
        block.label = format!("row {}", finding.row_label(row));
    }

    let failure = finding.failure_of(row);
    let mut lines = match max_message_lines {
        Some(max_lines) => failure.lines_within(max_lines),
        None => failure.lines(),
    };
    let is_cut = lines != failure.lines();
    if let Some(excerpt) = finding.excerpts.get(&row) {
        // A compiler's error is shown whole, and its first line is the message.
        let is_said = |line: &&str| lines.last().is_some_and(|last| last.ends_with(line));
        let rest: Vec<String> = excerpt
            .lines()
            .skip_while(is_said)
            .map(String::from)
            .collect();
        lines.extend(rest);
    }
    block.set_excerpt(&lines.join("\n"));

    if let Some(command) = finding.commands.get(&row) {
        block.add_action("reproduce", command);
    }
    if let Some(file) = finding.outputs.get(&row) {
        block.add_action("output", file);
    }
    let mut confirmed = diagnosis
        .causes
        .iter()
        .filter(|cause| cause.status == Status::Confirmed);
    if confirmed.any(|cause| cause.example == row)
        && let Some(entry) = finding.include_entry(&values)
    {
        block.add_action("keep", &format!("keep = [{entry}]"));
    }
    if is_cut {
        block.add_action("whole", "add --verbose for all of the message");
    }
    block
}

/// The values of `row` that its cause needs, and any other that is not the first of its factor.
fn telling_values(finding: &Finding, row: usize) -> Interaction {
    let diagnosis = &finding.diagnosis;
    let cause = diagnosis
        .causes
        .iter()
        .filter(|cause| cause.condition.holds(&diagnosis.rows[row]))
        .min_by_key(|cause| cause.example != row);
    let reason = cause.map_or(&diagnosis.only_when, |cause| &cause.condition);
    finding
        .model
        .applied_values(&diagnosis.rows[row])
        .filter(|choice| choice.value != 0 || reason.values_of(choice.factor).is_some())
        .collect()
}
