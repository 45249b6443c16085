//! Reads the records that rows write.

use super::attempts::{self, Attempt};
use super::explored::Explored;
use super::postscript;
use super::test_filter::TestFilter;
use super::test_results::TestResults;
use crate::cargo::Harness;
use crate::files::modified;
use crate::stored::{Header, Run};
use crate::terminal::output;
use anyhow::{Result, bail};
use locarray_runtime::descriptor::TestDescriptor;
use locarray_runtime::outcome::{Failure, Outcome};
use locarray_runtime::paths::is_named_by_hash;
use locarray_runtime::stored::exploration::EVENT_ROW;
use locarray_runtime::stored::record::FORMAT;
use serde::Deserialize;
use serde::de::IgnoredAny;
use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::time::Duration;
use walkdir::WalkDir;

/// Records are looked for this many folders down: four of their own, and room for those that a CI
/// service puts around what it downloads.
const MAX_DEPTH: usize = 10;

/// One run of one test.
pub struct Record {
    pub run: Run,
    pub results: TestResults,
    /// When its last event was noted, in microseconds since 1970. A row that runs its own binary
    /// again starts a later run, but its own run ends later still.
    pub ended: u64,
    file: PathBuf,
}

#[cfg(test)]
impl Record {
    pub fn in_no_file(run: Run, results: TestResults) -> Self {
        Self {
            ended: run.started,
            run,
            results,
            file: PathBuf::new(),
        }
    }
}

/// What some folders hold.
#[derive(Default)]
pub struct Records {
    /// The latest first.
    pub whole: Vec<Record>,
    pub damaged: Vec<PathBuf>,
}

enum Parsed {
    Whole(Box<Record>),
    Damaged,
    /// Somebody else's file of JSON lines.
    NoRecord,
}

/// Reads every record under `folders`, and warns of those that are damaged.
pub fn read(folders: &[PathBuf]) -> Result<Records> {
    let mut records = Records::default();
    let entries = folders
        .iter()
        .flat_map(|folder| WalkDir::new(folder).max_depth(MAX_DEPTH));
    for entry in entries.flatten() {
        let file = entry.into_path();
        if file
            .extension()
            .is_none_or(|extension| extension != "jsonl")
        {
            continue;
        }
        // A run that is going on may prune a file after it was listed.
        let Ok(bytes) = std::fs::read(&file) else {
            continue;
        };
        match parse(&String::from_utf8_lossy(&bytes), &file)? {
            Parsed::Whole(record) => records.whole.push(*record),
            Parsed::Damaged => records.damaged.push(file),
            Parsed::NoRecord => {}
        }
    }

    for file in &records.damaged {
        output::warning(format!(
            "{}: this record is damaged, and is skipped; delete it, and run the tests again",
            file.display()
        ));
        // An earlier run of the same test must not stand in for it.
        records
            .whole
            .retain(|record| !is_earlier_run(&record.file, file));
    }
    records.whole.sort_by_key(|record| Reverse(record.ended));
    Ok(records)
}

/// Whether there is a record of a test under `folders`.
pub fn has_test_records(folders: &[PathBuf]) -> bool {
    let mut entries = folders
        .iter()
        .flat_map(|folder| WalkDir::new(folder).max_depth(MAX_DEPTH))
        .flatten();
    entries.any(|entry| {
        is_named_by_hash(entry.path())
            && entry
                .path()
                .extension()
                .is_some_and(|extension| extension == "jsonl")
    })
}

fn is_earlier_run(file: &Path, other: &Path) -> bool {
    let is_folder_of_one_test = other.parent().is_some_and(is_named_by_hash);
    is_folder_of_one_test && file.parent() == other.parent() && modified(file) <= modified(other)
}

fn parse(text: &str, file: &Path) -> Result<Parsed> {
    /// What the header of every version has.
    #[derive(Deserialize)]
    struct AnyHeader {
        format: u32,
        #[serde(rename = "test")]
        _test: IgnoredAny,
    }

    // Another process may have appended an event before the header was written.
    let mut lines = text.trim_start_matches('\u{feff}').lines();
    let header = lines.find_map(|line| Some((line, serde_json::from_str::<AnyHeader>(line).ok()?)));
    let Some((line, AnyHeader { format, .. })) = header else {
        let is_ours = is_named_by_hash(file) || text.contains(",\"run\":{");
        return Ok(if is_ours {
            Parsed::Damaged
        } else {
            Parsed::NoRecord
        });
    };
    if format > FORMAT {
        bail!(
            "{}: this record is of format {format}, from a newer locarray; update cargo-locarray",
            file.display()
        );
    }
    let Ok(header) = serde_json::from_str::<Header>(line) else {
        return Ok(Parsed::Damaged);
    };
    let Some(test) = header.test() else {
        return Ok(Parsed::Damaged);
    };
    let run = header.run;

    let events = attempts::events(text);
    let ended = events
        .iter()
        .filter_map(|event| event.at)
        .fold(run.started, u64::max);
    let mut results = results_of(test, &run, attempts::attempts(events));
    results.explored = Explored::from_record(text, &results.test.plan);
    results.record_file = Some(file.to_owned());
    postscript::apply(text, &mut results);
    Ok(Parsed::Whole(Box::new(Record {
        run,
        results,
        ended,
        file: file.to_owned(),
    })))
}

fn results_of(test: TestDescriptor, run: &Run, attempts: Vec<Attempt>) -> TestResults {
    let mut results = TestResults::unknown(test);
    let mut times: Vec<Duration> = attempts
        .iter()
        .filter(|attempt| attempt.outcome.is_some() && attempt.row != EVENT_ROW)
        .map(|attempt| attempt.duration)
        .collect();
    times.sort_unstable();
    results.typical_time = times
        .get(times.len() / 2)
        .copied()
        .unwrap_or(Duration::ZERO);
    results.slowest = times.last().copied().unwrap_or(Duration::ZERO);

    let mut unfinished = Vec::new();
    for attempt in attempts {
        if !(1..=results.outcomes.len()).contains(&attempt.row) {
            continue;
        }
        match attempt.outcome {
            Some(outcome) => results.outcomes[attempt.row - 1].merge(outcome),
            None => unfinished.push(attempt.row - 1),
        }
    }

    unfinished.dedup();
    for position in unfinished {
        match results.outcomes[position] {
            Outcome::Passed => {
                results.outcomes[position] = Outcome::Flaky(Failure::unfinished_attempt())
            }
            Outcome::Unknown => results.unfinished.push(position),
            Outcome::Failed(_) | Outcome::Flaky(_) => {}
        }
    }

    if let Some(arguments) = &run.arguments {
        let filter = TestFilter::parse(arguments);
        let test = &results.test;
        results.has_skipped_rows =
            (0..test.plan.rows.len()).any(|row| filter.skips(&test.row_path(row)));
    }
    results.harness = if run.isolated {
        Harness::Nextest
    } else {
        Harness::Cargo
    };
    results.run = Some(run.clone());
    results
}
