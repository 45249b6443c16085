//! What a report says where the rows of `explore` do not tell all about that test, or may mislead.

use crate::report::block::{Block, Tone};
use crate::report::finding::Finding;
use crate::report::provenance::ExploreGap;
use locarray_runtime::descriptor::EXPLORE_NAME;
use locarray_runtime::model::Row;
use locarray_runtime::text::count;

pub fn gap_block(finding: &Finding) -> Option<Block> {
    let test = format!("{}::{EXPLORE_NAME}", finding.name);
    let block = |tone, label, news| Block::new(tone, label, &format!("{test} {news}"));
    let with_rows = |mut block: Block, rows: &[Row]| {
        for row in rows {
            block.add_detail(&format!("in {}", finding.model.describe_row(row)));
        }
        block
    };

    Some(match finding.provenance.explore_gap.as_ref()? {
        ExploreGap::NotRun => block(Tone::Unsure, "incomplete", "did not run"),
        ExploreGap::Unselected => block(Tone::Unsure, "incomplete", "did not run, as asked"),
        ExploreGap::Unfinished(rows) => {
            let news = "started and never finished: a crash, an exit or a hang";
            with_rows(block(Tone::Unsure, "incomplete", news), rows)
        }
        ExploreGap::PassedUnlisted => {
            let news = "passed too, but nothing says which rows it ran, so they are not counted";
            block(Tone::Aside, "note", news)
        }
        ExploreGap::FailedUnlisted => {
            let news = "failed, and its rows could not be read";
            let mut block = block(Tone::Unsure, "incomplete", news);
            block.add_detail("see its output: it may have crashed, or been unable to start");
            block
        }
        ExploreGap::FailureNotRepeated => {
            let news = "failed at first, and its rows have all passed since; see its output";
            block(Tone::Unsure, "flaky", news)
        }
        ExploreGap::CrashNotRepeated(row) => {
            let news = "never finished at first, in a row that then passed alone";
            with_rows(
                block(Tone::Unsure, "flaky", news),
                std::slice::from_ref(row),
            )
        }
    })
}

/// Warns of failures that came only after many passes, unless rows have run alone since.
pub fn order_block(finding: &Finding) -> Option<Block> {
    let provenance = &finding.provenance;
    let passes = provenance
        .late_first_failure
        .filter(|_| !provenance.is_confirmed)?;
    let statement = format!(
        "{} of {EXPLORE_NAME} passed before the first failed, which is too many for chance",
        count(passes, "row")
    );
    let mut block = Block::new(Tone::Aside, "caution", &statement);
    block.add_detail(
        "an earlier row may have left state behind, so doubt any suspect until it is confirmed",
    );
    Some(block)
}
