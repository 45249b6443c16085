//! What a report says of the rows that were run in bulk.

use crate::report::block::{Block, Tone};
use crate::report::finding::Finding;
use crate::report::reach::{Reach, Rest, SweepReach};
use locarray_runtime::text::count;
use std::time::Duration;

/// How many unfinished rows are named. They are as many as ran at once, and often alike.
const MAX_UNFINISHED_NAMED: usize = 4;

/// `--full` is suggested where it would take less than this. Reports promise under a minute, which
/// leaves room for a poor estimate.
const QUICK: Duration = Duration::from_secs(30);

fn time_if_quick(rest: &Rest) -> Option<Duration> {
    rest.time.filter(|&time| time < QUICK)
}

/// `21 rows passed, of 6,912; all would take about 11 s (--full)`, where there was no sweep.
pub fn tally_of_a_pass(reach: &Reach, noun: &str) -> String {
    let passed = format!("{} passed", count(reach.rows, noun));
    let Some(rest) = &reach.rest else {
        return if reach.exhaustive && reach.rows > 1 {
            format!("all {passed}")
        } else {
            passed
        };
    };
    let hint = match time_if_quick(rest) {
        None => String::new(),
        Some(time) if time.as_secs() == 0 => "; all would take under a second (--full)".into(),
        Some(time) => format!(
            "; all would take about {:.0} s (--full)",
            time.as_secs_f64()
        ),
    };
    format!("{passed}, of {}{hint}", rest.matrix)
}

/// `all 4,320 rows passed`, for a sweep in which nothing failed. `noun` is what a row is called.
pub fn passing_tally(reach: &Reach, noun: &str) -> Option<String> {
    let sweep = reach
        .sweep
        .as_ref()
        .filter(|_| reach.failing_rows == 0 && !reach.has_flaky_row())?;
    let rows = count(reach.rows, noun);
    let tally = match &sweep.partition {
        _ if reach.exhaustive => format!("all {rows} passed"),
        Some(partition) => format!("{rows} passed, in partition {partition}"),
        None if reach.covered_strength == 0 => format!("{rows} passed"),
        None => format!(
            "every {}-way interaction passed, in {rows}",
            reach.covered_strength
        ),
    };
    Some(match reach.explored.not_run_again {
        0 => tally,
        rows => format!("{tally}; {} ran only in explore", count(rows, noun)),
    })
}

/// How far a sweep got, unless it ran every row: `every 4-way interaction ran`.
pub fn extent_of_sweep(reach: &Reach) -> Option<String> {
    match &reach.sweep {
        _ if reach.exhaustive => None,
        _ if reach.is_timed_sample => Some("there was no time for the rest (--full)".into()),
        Some(SweepReach {
            partition: Some(partition),
            ..
        }) => Some(format!("in partition {partition}")),
        Some(_) if reach.covered_strength > 0 => Some(format!(
            "every {}-way interaction ran",
            reach.covered_strength
        )),
        _ => None,
    }
}

pub fn sweep_blocks(finding: &Finding) -> Vec<Block> {
    let mut blocks = Vec::new();
    let Some(sweep) = &finding.reach.sweep else {
        return blocks;
    };
    if !sweep.unfinished.is_empty() {
        let statement = format!(
            "the time was up, and long after it {} was still running",
            if sweep.unfinished.len() == 1 {
                "this row"
            } else {
                "each of these rows"
            }
        );
        let mut block = Block::new(Tone::Unsure, "unfinished", &statement);
        for row in sweep.unfinished.iter().take(MAX_UNFINISHED_NAMED) {
            block.add_detail(&finding.model.describe_row(row));
        }
        block.add_detail("give --timeout to count such a row as hung, and to find the cause");
        blocks.push(block);
    } else if sweep.is_cut_short {
        let statement = "not all the rows that were due have run, so more may fail";
        let mut block = Block::new(Tone::Unsure, "incomplete", statement);
        match &sweep.missing_partitions[..] {
            [] => {}
            [one] => block.add_detail(&format!("partition {one} is missing")),
            several => block.add_detail(&format!("partitions {} are missing", several.join(", "))),
        }
        blocks.push(block);
    }
    if sweep.failed_only_together > 0 {
        let rows = count(sweep.failed_only_together, "further row");
        let statement = format!("{rows} failed when run with others, and passed alone");
        blocks.push(Block::new(Tone::Unsure, "flaky", &statement));
    }
    if let Some(file) = &sweep.left_file {
        let statement = format!("further rows wrote files in the package, such as {file}");
        let mut block = Block::new(Tone::Aside, "caution", &statement);
        block.add_detail("if a row stores what it finds missing, its pass shows nothing");
        blocks.push(block);
    }
    blocks
}

/// What to add to the command for an exact answer, where that would come soon.
pub fn hint_of_full_run(reach: &Reach) -> Option<String> {
    let rest = reach.rest.as_ref().filter(|_| reach.failing_rows > 0)?;
    time_if_quick(rest)?;
    let rows = (rest.matrix.rows() as usize).saturating_sub(reach.rows);
    let rest = count(rows.max(1), "other row");
    Some(format!(
        "add --full, which would run the {rest} in under a minute"
    ))
}
