//! Reads the records that rows write, and chooses the runs to explain.

use super::{Key, TestResults, key};
use anyhow::{Context, Result, bail};
use locarray_runtime::outcome::Outcome;
use locarray_runtime::record::{Event, FORMAT, Header, Run};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Records are looked for this many folders down.
const MAX_DEPTH: usize = 10;

/// One run of one test.
pub struct Record {
    pub run: Run,
    pub results: TestResults,
}

/// Every record under `folder`, the newest first.
pub fn read(folder: &Path) -> Result<Vec<Record>> {
    let mut files = Vec::new();
    find(folder, MAX_DEPTH, &mut files);
    let mut records = Vec::new();
    for file in files {
        // A run that is going on may prune a file after it was listed.
        let text = String::from_utf8_lossy(&std::fs::read(&file).unwrap_or_default()).into_owned();
        records.extend(parse(&text).with_context(|| file.display().to_string())?);
    }
    records.sort_by_key(|record| Reverse(record.run.started));
    Ok(records)
}

/// Every record under any of `folders`.
pub fn read_all(folders: &[PathBuf]) -> Result<Vec<Record>> {
    let mut records = Vec::new();
    for folder in folders {
        records.extend(read(folder)?);
    }
    Ok(records)
}

fn find(path: &Path, depth: usize, files: &mut Vec<PathBuf>) {
    if path.extension().is_some_and(|extension| extension == "jsonl") {
        files.push(path.to_owned());
    } else if depth > 0 {
        let entries = path.read_dir().into_iter().flatten().flatten();
        let entries =
            entries.filter(|entry| entry.file_type().is_ok_and(|kind| !kind.is_symlink()));
        entries.for_each(|entry| find(&entry.path(), depth - 1, files));
    }
}

/// `None` for a file that is no record. A damaged line leaves its row unknown.
fn parse(text: &str) -> Result<Option<Record>> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        format: u32,
        #[serde(rename = "test")]
        _test: serde::de::IgnoredAny,
    }
    // Another process may have appended an event before the header was written.
    let mut lines = text.trim_start_matches('\u{feff}').lines();
    let Some((line, Versioned { format, .. })) =
        lines.find_map(|l| Some((l, serde_json::from_str(l).ok()?)))
    else {
        return Ok(None);
    };
    if format > FORMAT {
        bail!("this record is of format {format}, from a newer locarray; update cargo-locarray");
    }
    let header = serde_json::from_str::<Header>(line).ok().filter(|header| header.test.is_sound());
    let Header { run, test, .. } =
        header.context("this record is damaged; delete it, and run the tests again")?;

    let mut results = TestResults::unknown(test, Some(run.clone()));
    let mut open = vec![0; results.outcomes.len()];
    for event in text.lines().filter_map(|line| serde_json::from_str::<Event>(line).ok()) {
        let Some(position) = event.row.checked_sub(1).filter(|&position| position < open.len())
        else {
            continue;
        };
        open[position] += if event.outcome.is_some() { -1 } else { 1 };
        results.outcomes[position].merge(event.outcome.unwrap_or_default());
        results.slowest =
            results.slowest.max(Duration::from_micros(event.micros.unwrap_or_default()));
    }
    for position in (0..open.len()).filter(|&position| open[position] > 0) {
        // A pass on a retry does not vouch for an attempt that crashed.
        if results.outcomes[position] == Outcome::Passed {
            let crash = locarray_runtime::outcome::Failure::plain("an attempt never finished");
            results.outcomes[position] = Outcome::Flaky(crash);
        } else if results.outcomes[position] == Outcome::Unknown {
            results.unfinished.push(position);
        }
    }
    Ok(Some(Record { run, results }))
}

/// The latest run of each test, among the records of the latest build of its target to have run.
/// Separate runs are never merged: their environments may have differed.
pub fn latest(mut records: Vec<Record>) -> Vec<TestResults> {
    records.sort_by_key(|record| Reverse(record.run.started));
    let (mut builds, mut results) = (BTreeMap::new(), BTreeMap::new());
    for Record { run, results: own } in records {
        let target =
            (own.test.plan.package.clone(), own.test.plan.target, own.test.crate_name().to_owned());
        if *builds.entry(target).or_insert(run.build.clone()) == run.build {
            results.entry(key(&own.test)).or_insert(own);
        }
    }
    results.into_values().collect()
}

/// Joins the shards of a run made elsewhere, from the records in each of several folders.
pub fn join_shards(folders: Vec<(&Path, Vec<Record>)>) -> Result<Vec<TestResults>> {
    let mut joined: BTreeMap<Key, (&Path, Record)> = BTreeMap::new();
    for (folder, records) in folders {
        for (key, record) in shards_in_one_folder(records) {
            let Some((first, whole)) = joined.get_mut(&key) else {
                joined.insert(key, (folder, record));
                continue;
            };
            let (ours, theirs) =
                (&whole.results.test.plan.fingerprint, &record.results.test.plan.fingerprint);
            let difference = if ours != theirs {
                format!("belong to different arrays (fingerprints {ours} and {theirs})")
            } else if whole.run.build.id != record.run.build.id {
                "come from different builds".into()
            } else {
                absorb(&mut whole.results, record.results);
                continue;
            };
            bail!(
                "the records of `{}` in {} and in {} {difference}; join only shards of one build, \
                 such as those run from one nextest archive",
                record.results.test.name(),
                first.display(),
                folder.display()
            );
        }
    }
    Ok(joined.into_values().map(|(_, record)| record.results).collect())
}

/// A folder may hold older runs too. One counts as a shard of the newest if nextest ran both, from
/// the same build, and they have no row in common.
fn shards_in_one_folder(newest_first: Vec<Record>) -> BTreeMap<Key, Record> {
    let mut shards: BTreeMap<Key, Record> = BTreeMap::new();
    let has_run = |results: &TestResults, row: usize| {
        results.outcomes[row] != Outcome::Unknown || results.unfinished.contains(&row)
    };
    for record in newest_first {
        let Some(newest) = shards.get_mut(&key(&record.results.test)) else {
            shards.insert(key(&record.results.test), record);
            continue;
        };
        if newest.run.isolated
            && record.run.isolated
            && newest.run.build.id == record.run.build.id
            && newest.results.test == record.results.test
            && !(0..record.results.outcomes.len())
                .any(|r| has_run(&newest.results, r) && has_run(&record.results, r))
        {
            absorb(&mut newest.results, record.results);
        }
    }
    shards
}

fn absorb(whole: &mut TestResults, shard: TestResults) {
    whole.outcomes.iter_mut().zip(shard.outcomes).for_each(|(known, outcome)| known.merge(outcome));
    whole.unfinished.extend(shard.unfinished);
    whole.unfinished.retain(|&row| whole.outcomes[row] == Outcome::Unknown);
    whole.unfinished.sort_unstable();
    whole.unfinished.dedup();
    whole.slowest = whole.slowest.max(shard.slowest);
}
