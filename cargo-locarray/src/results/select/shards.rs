//! A run made elsewhere, from the folders of records that its shards left.

use super::built::BuiltTests;
use super::scope::Scope;
use crate::cargo::{BuildSettings, Inspector, Workspace};
use crate::results::further::FurtherRuns;
use crate::results::platform::Platform;
use crate::results::records::{self, Record};
use crate::results::test_results::{Origin, SuiteResults, TestKey, TestResults, key};
use crate::terminal::exit::NoResults;
use crate::terminal::output;
use anyhow::{Context, Result, bail};
use locarray_runtime::outcome::Outcome;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Joins the records in `folders`. They describe themselves, so no workspace is needed.
pub fn from_shards(
    folders: &[PathBuf],
    workspace: Option<&Workspace>,
    scope: Scope,
) -> Result<SuiteResults> {
    let mut suite = SuiteResults::default();
    let mut joined: BTreeMap<TestKey, (&Path, Record)> = BTreeMap::new();
    let mut further: BTreeMap<TestKey, Vec<FurtherRuns>> = BTreeMap::new();
    let mut has_records = false;
    for folder in folders {
        if !folder.exists() {
            bail!(
                "there is no folder {}; a filter goes before --records",
                folder.display()
            );
        }
        let mut found = records::read(std::slice::from_ref(folder))?;
        if found.whole.is_empty() {
            output::warning(format!("there are no records in {}", folder.display()));
        }
        has_records |= !found.whole.is_empty();
        suite
            .damaged_records
            .extend(found.damaged.iter().map(|file| file.display().to_string()));

        found
            .whole
            .retain(|record| scope.admits_record(workspace, record));
        for (test, (record, own_further)) in shards_in_one_folder(found.whole) {
            further.entry(test.clone()).or_default().extend(own_further);
            match joined.get_mut(&test) {
                Some((first_folder, whole)) => join(whole, first_folder, record, folder)?,
                None => drop(joined.insert(test, (folder, record))),
            }
        }
    }
    if !has_records {
        return Err(NoResults::because(
            "there are no records of a locating test in these folders",
        ));
    }

    for (test, (_, record)) in joined {
        let Record {
            run, mut results, ..
        } = record;
        let shards = further.remove(&test).expect("each test was given an entry");
        results.further = FurtherRuns::join(&results.test.plan.model, shards)
            .with_context(|| results.test.name().to_owned())?;
        results.origin = Origin::Elsewhere(Platform::of_record(&results.test, &run));
        results.record_file = None;
        results.selection = BuildSettings::of(&results.test, &run).complete(scope.selection);
        suite.tests.push(results);
    }
    if let Some(workspace) = workspace {
        let unrecorded = unrecorded_tests(&suite.tests, workspace, scope)?;
        suite.tests.extend(unrecorded);
    }
    scope.finish(suite)
}

/// The tests that are built here as the shards' were, and that no shard has a record of.
fn unrecorded_tests(
    recorded: &[TestResults],
    workspace: &Workspace,
    scope: Scope,
) -> Result<Vec<TestResults>> {
    let any_of_ours = recorded
        .iter()
        .find(|results| workspace.target_of(&results.test).is_some());
    let Some(any_of_ours) = any_of_ours else {
        return Ok(Vec::new());
    };

    let mut inspector = Inspector::new(workspace);
    let mut unrecorded = Vec::new();
    for target in workspace.targets() {
        if !target.target.test || !scope.admits(&target) {
            continue;
        }
        let of_package = recorded
            .iter()
            .find(|results| results.test.plan.package == *target.package.name);
        let leader = of_package.unwrap_or(any_of_ours);
        let run = leader.run.as_ref().expect("a record has a run");
        let settings = BuildSettings::of(&leader.test, run).moved_to(workspace);
        let features = of_package.and(settings.features.as_ref());

        let built = BuiltTests::find(&mut inspector, workspace, &target, &settings, features)?;
        let BuiltTests::In(_, tests) = built else {
            continue;
        };
        for test in tests {
            let is_recorded = recorded
                .iter()
                .any(|results| key(&results.test) == key(&test));
            if !is_recorded && !test.plan.ignored {
                unrecorded.push(TestResults::without_result(test));
            }
        }
    }
    Ok(unrecorded)
}

fn join(whole: &mut Record, first_folder: &Path, shard: Record, folder: &Path) -> Result<()> {
    let ours = &whole.results.test.plan.fingerprint;
    let theirs = &shard.results.test.plan.fingerprint;
    let difference = if ours != theirs {
        format!("belong to different arrays (fingerprints {ours} and {theirs})")
    } else if whole.run.build.id != shard.run.build.id {
        "come from different builds".into()
    } else {
        absorb(&mut whole.results, shard.results);
        return Ok(());
    };
    bail!(
        "the records of `{}` in {} and in {} {difference}; join only shards of one build, such as those \
         run from one nextest archive",
        shard.results.test.name(),
        first_folder.display(),
        folder.display()
    )
}

/// A folder may hold older runs too. Only those that are shards of the latest are kept, and of each
/// what was run after the array.
fn shards_in_one_folder(
    latest_first: Vec<Record>,
) -> BTreeMap<TestKey, (Record, Vec<FurtherRuns>)> {
    let mut shards: BTreeMap<TestKey, (Record, Vec<FurtherRuns>)> = BTreeMap::new();
    for mut record in latest_first {
        let test = key(&record.results.test);
        let further = record.results.further.take();
        let Some((latest, known_further)) = shards.get_mut(&test) else {
            shards.insert(test, (record, Vec::from_iter(further)));
            continue;
        };
        let is_same_build = latest.run.build.id == record.run.build.id
            && latest.results.test == record.results.test;
        let is_further_partition = further
            .as_ref()
            .is_some_and(|further| is_new_partition(further, known_further));
        if is_same_build && (is_further_partition || have_separate_rows(latest, &record)) {
            absorb(&mut latest.results, record.results);
            known_further.extend(further);
        }
    }
    shards
}

fn is_new_partition(further: &FurtherRuns, known: &[FurtherRuns]) -> bool {
    let Some(partition) = further.partition() else {
        return false;
    };
    let is_sibling = |other: &FurtherRuns| {
        other
            .partition()
            .is_some_and(|other| other != partition && other.count == partition.count)
            && other.plan == further.plan
    };
    !known.is_empty() && known.iter().all(is_sibling)
}

/// Whether nextest ran both, with no row in common.
fn have_separate_rows(first: &Record, second: &Record) -> bool {
    let mut rows = 0..first.results.outcomes.len();
    first.run.isolated
        && second.run.isolated
        && !(first.results.has_explored() && second.results.has_explored())
        && !rows.any(|row| first.results.has_run(row) && second.results.has_run(row))
}

fn absorb(whole: &mut TestResults, shard: TestResults) {
    for (known, outcome) in whole.outcomes.iter_mut().zip(shard.outcomes) {
        known.merge(outcome);
    }
    whole.explored.absorb(shard.explored);
    whole.unfinished.extend(shard.unfinished);
    whole.unfinished.sort_unstable();
    whole.unfinished.dedup();
    // A row that crashed in one shard and passed in another stays among these, and is called flaky.
    whole
        .unfinished
        .retain(|&row| matches!(whole.outcomes[row], Outcome::Unknown | Outcome::Passed));
    whole.slowest = whole.slowest.max(shard.slowest);
    whole.has_skipped_rows &= shard.has_skipped_rows;
}

#[cfg(test)]
mod tests {
    use super::super::samples::{letters, record};
    use super::*;
    use crate::matrix::Partition;

    fn of_nextest(rows: &str) -> Record {
        let mut record = record(rows);
        record.run.isolated = true;
        record
    }

    fn partition(number: usize, count: usize, plan: &str) -> Record {
        let mut further = FurtherRuns::default();
        further.set_partition(Some(Partition { number, count }));
        further.plan = Some(plan.into());
        let mut record = record("PPP");
        record.results.further = Some(further);
        record
    }

    /// The rows that count, and how many records' further rows.
    fn join_folder(latest_first: [Record; 2]) -> (String, usize) {
        let (record, further) = shards_in_one_folder(latest_first.into())
            .into_values()
            .next()
            .unwrap();
        (letters(&record.results), further.len())
    }

    #[test]
    fn runs_in_one_folder_are_shards_only_if_nextest_ran_separate_rows_of_one_build() {
        let mut other_build = of_nextest(".F.");
        other_build.run.build.id = "other".into();
        let mut other_array = of_nextest(".F.");
        other_array.results.test.plan.seed = 1;
        let table = [
            (of_nextest("P.."), of_nextest(".FU"), "PFU"),
            (of_nextest("P.."), of_nextest("FF."), "P.."),
            (of_nextest("P.."), record(".F."), "P.."),
            (record("P.."), of_nextest(".F."), "P.."),
            (of_nextest("P.."), other_build, "P.."),
            (of_nextest("P.."), other_array, "P.."),
        ];
        for (index, (latest, earlier, counted)) in table.into_iter().enumerate() {
            assert_eq!(join_folder([latest, earlier]).0, counted, "case {index}");
        }
    }

    #[test]
    fn partitions_in_one_folder_are_joined_only_if_they_are_different_parts_of_one_plan() {
        let table = [
            (partition(2, 2, "--full"), 2),
            (partition(1, 2, "--full"), 1),
            (partition(2, 3, "--full"), 1),
            (partition(2, 2, "--cover 3"), 1),
        ];
        for (index, (earlier, joined)) in table.into_iter().enumerate() {
            let found = join_folder([partition(1, 2, "--full"), earlier]).1;
            assert_eq!(found, joined, "case {index}");
        }
        assert_eq!(join_folder([record("PPP"), partition(1, 2, "--full")]).1, 0);

        let mut whole = partition(1, 2, "--full");
        whole.results.further.as_mut().unwrap().set_partition(None);
        assert_eq!(join_folder([partition(1, 2, "--full"), whole]).1, 1);
    }

    #[test]
    fn rows_were_left_out_only_if_every_shard_left_some_out() {
        let mut whole = record("P..").results;
        whole.has_skipped_rows = true;
        absorb(&mut whole, record("PPP").results);
        assert!(!whole.has_skipped_rows);
    }
}
