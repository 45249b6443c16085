//! What a report says. All text here is printable, and not yet escaped for any format.

use super::{Finding, Subject};
use crate::output::count;
use locarray_runtime::diagnosis::{Cause, Puzzle, Status, Stop, Verdict};
use locarray_runtime::model::Choice;
use locarray_runtime::outcome::{Failure, Outcome};
use locarray_runtime::text::printable;

/// How many row numbers are listed.
const LISTED: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Confirmed,
    Unsure,
    Aside,
}

/// A labelled statement, with the lines that back it up.
pub struct Block {
    pub tone: Tone,
    pub label: String,
    pub statement: String,
    pub details: Vec<String>,
    /// Labelled text to copy.
    pub actions: Vec<(&'static str, String)>,
}

impl Block {
    fn new(tone: Tone, label: &str, statement: &str, details: &[String]) -> Self {
        let details = details.iter().map(|detail| printable(detail)).collect();
        Self {
            tone,
            label: label.into(),
            statement: printable(statement),
            details,
            actions: Vec::new(),
        }
    }
}

/// `prints (tests/printer.rs:3)`
pub fn title(finding: &Finding) -> String {
    printable(&match &finding.subject {
        Subject::Test(place) => format!("{} ({}:{})", finding.name, place.file, place.line),
        _ => finding.name.clone(),
    })
}

/// `3 of 10 rows failed`
pub fn tally(finding: &Finding) -> String {
    let diagnosis = &finding.diagnosis;
    let rows = |test: fn(&Outcome) -> bool| diagnosis.array_rows_that(test).len();
    let noun = if matches!(finding.subject, Subject::Features) { "build" } else { "row" };
    let mut text = match (diagnosis.verdict, rows(|outcome| outcome.failure().is_some())) {
        (Verdict::Passed, _) => format!("{} passed", count(diagnosis.array_rows, noun)),
        (_, failed) => format!("{failed} of {} failed", count(diagnosis.array_rows, noun)),
    };
    let others = [
        (rows(|o| matches!(o, Outcome::Flaky(_))), "flaky"),
        (rows(|o| *o == Outcome::Unknown), "unknown"),
    ];
    text.extend(
        others.iter().filter(|(rows, _)| *rows > 0).map(|(rows, what)| format!(", {rows} {what}")),
    );
    if diagnosis.extra_runs > 0 {
        text += &format!("; {}", count(diagnosis.extra_runs, "extra run"));
    }
    text
}

pub fn blocks(finding: &Finding) -> Vec<Block> {
    let diagnosis = &finding.diagnosis;
    let mut blocks = Vec::new();
    if let Some(file) = &finding.changed {
        let statement =
            format!("the sources have changed since this run ({file}); run the tests again");
        blocks.push(Block::new(Tone::Unsure, "stale", &statement, &[]));
    }
    blocks.extend(diagnosis.causes.iter().map(|cause| cause_block(finding, cause)));
    blocks.extend(diagnosis.puzzles.iter().map(|puzzle| puzzle_block(finding, puzzle)));
    blocks.extend(flaky_block(finding));
    blocks.extend(incomplete_block(finding));
    let stop = diagnosis.stop.as_ref().map(|stop| match stop {
        Stop::OutOfRuns => {
            "--max-runs was reached, so more may be hidden; raise it to go on".to_owned()
        }
        Stop::NothingPasses => {
            "rows that had passed now fail, so new failures would prove nothing".into()
        }
        Stop::Blocked(reason) => reason.clone(),
    });
    blocks.extend(stop.map(|reason| Block::new(Tone::Aside, "confirming stopped", &reason, &[])));
    if let (Some(command), Some(last), false) =
        (&finding.confirm, blocks.last_mut(), diagnosis.verdict == Verdict::Passed)
    {
        last.actions.push(("confirm", printable(command)));
    }
    blocks
}

/// `size = "A5" and color = false`, or "fails when `serde` is on and `std` is off".
fn interaction(finding: &Finding, values: &[Choice]) -> String {
    let Subject::Features = finding.subject else { return finding.model.describe(values, " and ") };
    let each = values.iter().map(|&choice| {
        let (name, state) = finding.model.labels(choice);
        format!("`{name}` is {state}")
    });
    format!("fails when {}", each.collect::<Vec<_>>().join(" and "))
}

/// `04, 05, 10`
fn numbers(finding: &Finding, rows: &[usize]) -> String {
    let labels: Vec<String> = rows.iter().take(LISTED).map(|&row| finding.label(row)).collect();
    labels.join(", ")
        + &if rows.len() > LISTED {
            format!(", ... ({} in all)", rows.len())
        } else {
            String::new()
        }
}

/// `row 04`, or `rows 04, 05 and 3 extra rows`.
fn rows(finding: &Finding, rows: &[usize]) -> String {
    let (own, extra) =
        rows.split_at(rows.partition_point(|&row| row < finding.diagnosis.array_rows));
    let own = (!own.is_empty())
        .then(|| format!("row{} {}", if own.len() == 1 { "" } else { "s" }, numbers(finding, own)));
    let extra = (!extra.is_empty()).then(|| count(extra.len(), "extra row"));
    own.into_iter().chain(extra).collect::<Vec<_>>().join(" and ")
}

fn failure(failure: &Failure) -> String {
    format!("{}{}", if failure.is_panic() { "panicked at " } else { "" }, failure.message)
}

fn add_pointers(block: &mut Block, finding: &Finding, row: usize) {
    block
        .actions
        .extend(finding.commands.get(&row).map(|command| ("reproduce", printable(command))));
    block.actions.extend(finding.outputs.get(&row).map(|file| ("output", printable(file))));
}

fn cause_block(finding: &Finding, cause: &Cause) -> Block {
    let outcomes = &finding.diagnosis.outcomes;
    let is_whole = cause.rows.len() == outcomes.iter().filter(|o| o.failure().is_some()).count();
    let rivals = match finding.strength {
        1 => "value".to_owned(),
        2 => "value or pair".to_owned(),
        strength => format!("interaction of up to {strength} values"),
    };
    let mut details = vec![match cause.status {
        Status::Confirmed => {
            let rows = rows(finding, &cause.rows);
            let needed = if cause.interaction.len() > 1 { "; each value is needed" } else { "" };
            let how =
                if cause.rows.len() > 1 { "as the other factors varied" } else { "every time" };
            format!("failed in {rows}, {how}{needed}")
        }
        Status::Suspected if is_whole => format!(
            "in every failing row ({}) and in no passing row; no other {rivals} fits",
            numbers(finding, &cause.rows)
        ),
        Status::Suspected => {
            format!("in failing {} and in no passing row", rows(finding, &cause.rows))
        }
    }];
    if cause.status == Status::Suspected
        && cause.rows.len() == 1
        && finding.model.factors.len() > finding.strength
    {
        details.push("it rests on one row, so a cause of more values could look the same".into());
    }
    let equivalents = cause.equivalents.iter().map(|other| interaction(finding, other));
    details.extend(
        equivalents.map(|other| format!("the constraints make it indistinguishable from: {other}")),
    );
    details.push(failure(&cause.failure));

    let is_confirmed = cause.status == Status::Confirmed;
    let (tone, label) =
        (if is_confirmed { Tone::Confirmed } else { Tone::Unsure }, cause.status.word());
    let mut block = Block::new(
        tone,
        &format!("{label} cause"),
        &interaction(finding, &cause.interaction),
        &details,
    );
    add_pointers(&mut block, finding, cause.example);
    let entry = finding.include_entry(cause).filter(|_| is_confirmed);
    block.actions.extend(entry.map(|entry| ("keep", printable(&format!("include = [{entry}]")))));
    block
}

fn puzzle_block(finding: &Finding, puzzle: &Puzzle) -> Block {
    let explanations = puzzle.explanations.iter().map(|causes| {
        let each = causes.iter().map(|cause| interaction(finding, &cause.interaction));
        format!("- {}", each.collect::<Vec<_>>().join("; and also "))
    });
    let mut details: Vec<String> = explanations.collect();

    let failing = rows(finding, &puzzle.rows);
    let (label, statement) = if finding.diagnosis.fails_throughout() {
        (
            "unexplained",
            "every row failed in the same way, so no factor seems to be to blame".to_owned(),
        )
    } else if puzzle.is_explained_within(finding.strength) {
        ("ambiguous", format!("more than one explanation fits {failing}"))
    } else {
        let hint = if details.is_empty() { "" } else { "; a larger cause would" };
        (
            "unexplained",
            format!("nothing of up to {} fits {failing}{hint}", count(finding.strength, "value")),
        )
    };
    if puzzle.has_more && !details.is_empty() {
        details.push("- or others, of as many values or more".into());
    }
    details.push(failure(&puzzle.failure));
    let mut block = Block::new(Tone::Unsure, label, &statement, &details);
    add_pointers(&mut block, finding, puzzle.rows[0]);
    block
}

fn flaky_block(finding: &Finding) -> Option<Block> {
    let outcomes = finding.diagnosis.outcomes.iter().enumerate();
    let flaky = outcomes
        .filter_map(|(row, o)| if let Outcome::Flaky(how) = o { Some((row, how)) } else { None });
    let (positions, failures): (Vec<usize>, Vec<&Failure>) = flaky.unzip();
    let details = [
        failure(failures.first()?),
        "something besides the factors decides: chance, timing, other tests or the environment"
            .into(),
    ];
    Some(Block::new(
        Tone::Unsure,
        "flaky",
        &format!("{} both passed and failed", rows(finding, &positions)),
        &details,
    ))
}

fn incomplete_block(finding: &Finding) -> Option<Block> {
    let unknown = finding.diagnosis.array_rows_that(|outcome| *outcome == Outcome::Unknown);
    let (unfinished, absent): (Vec<usize>, Vec<usize>) =
        unknown.iter().partition(|row| finding.unfinished.contains(row));
    let parts = [
        (unfinished, "started and never finished: a crash, an exit or a hang"),
        (absent, "did not run"),
    ];
    let parts = parts.iter().filter(|(own, _)| !own.is_empty());
    let mut lines: Vec<String> =
        parts.map(|(own, what)| format!("{} {what}", rows(finding, own))).collect();
    lines.push("an unknown row is evidence neither for a cause nor against it".into());
    (!unknown.is_empty()).then(|| Block::new(Tone::Unsure, "incomplete", &lines[0], &lines[1..]))
}
