//! What a command ran after the array, as a record keeps it for later commands.
//!
//! It belongs to the one run whose record it is in: another run may have had another environment.

use super::stored_conclusions::StoredConclusions;
use crate::matrix::Partition;
use crate::stored::StoredOutcome;
use anyhow::{Result, bail};
use locarray_diagnosis::Rows;
use locarray_diagnosis::{Conclusions, Condition, ConfirmedCause};
use locarray_runtime::model::{Model, Row, Value};
use locarray_runtime::outcome::Outcome;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeSet, HashMap};

/// This is a stored type. A field added here needs `#[serde(default)]`.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct FurtherRuns {
    /// The rows that a sweep ran, and that passed. Each pair is a row's rank in the full matrix,
    /// and how many rows from there on passed: a million of them may take one pair.
    passed_ranks: Vec<[u64; 2]>,
    /// Those that failed, in the same form, with the outcome that they share.
    #[serde(default)]
    failed_ranks: Vec<(StoredOutcome, Vec<[u64; 2]>)>,
    /// The other rows that a sweep ran, and all of them where the matrix has too many to rank.
    swept: Vec<RowRun>,
    /// The runs that confirming made, in order. `None` if it was not asked for.
    pub confirming: Option<Vec<RowRun>>,
    /// What all those rows were found to show. Commit 4ead781 stored none.
    #[serde(default)]
    pub conclusions: Option<StoredConclusions>,
    /// The causes that the record of a job named in that release.
    #[serde(skip)]
    pub released_causes: Option<Vec<Condition>>,
    /// The limit that confirming had.
    pub max_runs: usize,
    /// Which rows the sweep was to choose from: see [`crate::matrix::Extent::plan`].
    #[serde(default)]
    pub plan: Option<String>,
    /// Whether the user asked for the sweep, and whether it got as far as asked.
    pub was_asked: bool,
    pub is_complete: bool,
    /// Whether rows that nobody asked for were drawn at random until their time was up.
    #[serde(default)]
    pub is_timed_sample: bool,
    /// The strength that is covered, together with the other partitions if there are any.
    pub strength: usize,
    /// The partition's number, and the count of them.
    partition: Option<[usize; 2]>,
    /// The first few partitions that a join did not have. What is joined is never stored.
    #[serde(skip)]
    pub missing_partitions: Vec<Partition>,
    /// How many swept rows ran beside others. If any did, a swept row that is flaky failed so, and
    /// passed alone.
    #[serde(default)]
    pub runs_in_company: usize,
    /// How many such rows commit 4ead781 stored as passed.
    pub failed_only_together: usize,
    /// The rows that were still running long after the time was up.
    #[serde(default)]
    pub unfinished: Vec<Row>,
    /// A file that the rows of the sweep, or of an earlier one, left in the package.
    #[serde(default)]
    pub left_file: Option<String>,
    pub has_ended_a_process: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct RowRun {
    pub row: Row,
    pub outcome: StoredOutcome,
}

impl RowRun {
    pub fn new(row: &[Value], outcome: &Outcome) -> Self {
        Self {
            row: row.to_vec(),
            outcome: outcome.clone().into(),
        }
    }
}

impl FurtherRuns {
    /// Stands for a sweep whose outcomes cannot be read.
    pub fn lost() -> Self {
        Self {
            was_asked: true,
            ..Self::default()
        }
    }

    pub fn store_swept(&mut self, model: &Model, swept: &Rows) {
        let levels = model.levels();
        let mut passed = Vec::new();
        let mut failed: Vec<(&Outcome, Vec<u64>)> = Vec::new();
        let mut position_in_failed = HashMap::new();
        for (row, outcome) in swept.iter() {
            match (rank(&levels, row), outcome) {
                (Some(rank), Outcome::Passed) => passed.push(rank),
                (Some(rank), Outcome::Failed(failure)) => {
                    let position = *position_in_failed.entry(failure).or_insert(failed.len());
                    if position == failed.len() {
                        failed.push((outcome, Vec::new()));
                    }
                    failed[position].1.push(rank);
                }
                _ => self.swept.push(RowRun::new(row, outcome)),
            }
        }

        self.passed_ranks = stretches(passed);
        for (outcome, ranks) in failed {
            self.failed_ranks
                .push((outcome.clone().into(), stretches(ranks)));
        }
    }

    /// A copy for whoever holds the swept rows in another form.
    pub fn without_rows(&self) -> Self {
        Self {
            passed_ranks: Vec::new(),
            failed_ranks: Vec::new(),
            swept: Vec::new(),
            confirming: self.confirming.clone(),
            conclusions: self.conclusions.clone(),
            released_causes: self.released_causes.clone(),
            plan: self.plan.clone(),
            missing_partitions: self.missing_partitions.clone(),
            unfinished: self.unfinished.clone(),
            left_file: self.left_file.clone(),
            ..*self
        }
    }

    pub fn has_failure(&self) -> bool {
        let mut outcomes = self.swept.iter().map(|run| &run.outcome);
        !self.failed_ranks.is_empty() || outcomes.any(|outcome| *outcome != StoredOutcome::Passed)
    }

    /// The swept rows that failed, always or sometimes.
    pub fn failing_rows(&self, model: &Model) -> Vec<Row> {
        let levels = model.levels();
        let stretches = self.failed_ranks.iter().flat_map(|(_, ranks)| ranks);
        let ranks = stretches.flat_map(|&[first, count]| first..first + count);
        let others = self
            .swept
            .iter()
            .filter(|run| run.outcome != StoredOutcome::Passed);
        ranks
            .map(|rank| row_of_rank(&levels, rank))
            .chain(others.map(|run| run.row.clone()))
            .collect()
    }

    /// Adds the swept rows to `known`.
    pub fn load_swept(&self, model: &Model, known: &mut Rows) {
        let levels = model.levels();
        let mut add_ranks = |stretches: &[[u64; 2]], outcome: Outcome| {
            for rank in stretches
                .iter()
                .flat_map(|&[first, count]| first..first + count)
            {
                known.add(&row_of_rank(&levels, rank), outcome.clone());
            }
        };
        add_ranks(&self.passed_ranks, Outcome::Passed);
        for (outcome, stretches) in &self.failed_ranks {
            add_ranks(stretches, outcome.clone().into());
        }
        for RowRun { row, outcome } in &self.swept {
            known.add(row, outcome.clone().into());
        }
    }

    /// Whether every row in it is one of `model`, as in a record that is not damaged.
    pub fn fits(&self, model: &Model) -> bool {
        let size = locarray_runtime::model::bounds::full_product(&model.levels());
        let mut total: u128 = 0;
        let failed_ranks = self.failed_ranks.iter().flat_map(|(_, ranks)| ranks);
        let has_ranks = self
            .passed_ranks
            .iter()
            .chain(failed_ranks)
            .all(|&[first, count]| {
                total += u128::from(count);
                first
                    .checked_add(count)
                    .is_some_and(|end| u128::from(end) <= size)
            });
        let runs = self.swept.iter().chain(self.confirming.iter().flatten());
        let mut rows = runs.map(|run| &run.row).chain(&self.unfinished);
        has_ranks
            && total <= MAX_STORED_ROWS
            && rows.all(|row| model.is_row(row))
            && self.conclusions.iter().all(|stored| stored.fits(model))
    }

    pub fn partition(&self) -> Option<Partition> {
        self.partition
            .map(|[number, count]| Partition { number, count })
    }

    pub fn set_partition(&mut self, partition: Option<Partition>) {
        self.partition = partition.map(|partition| [partition.number, partition.count]);
    }

    /// What the shards of one run have run together. Confirming went its own way in each, so its
    /// runs are kept as rows that are known.
    pub fn join(model: &Model, mut shards: Vec<Self>) -> Result<Option<Self>> {
        // One partition by itself is a run with its other partitions missing.
        if shards.len() <= 1 && shards.iter().all(|shard| shard.partition.is_none()) {
            return Ok(shards.pop());
        }
        let plans: BTreeSet<&str> = shards
            .iter()
            .filter(|shard| shard.partition.is_some())
            .filter_map(|shard| shard.plan.as_deref())
            .collect();
        if plans.len() > 1 {
            bail!(
                "these partitions ran with {}, so they share no list of rows; join only partitions that had the same flag",
                Vec::from_iter(plans).join(" and with ")
            );
        }

        let counts: BTreeSet<usize> = shards
            .iter()
            .filter_map(|shard| Some(shard.partition()?.count))
            .collect();
        if let [first, second, ..] = Vec::from_iter(counts)[..] {
            bail!("these are partitions of {first} and of {second}; join only those of one run");
        }

        let mut known = Rows::new(model.factors.len());
        for shard in &shards {
            shard.load_swept(model, &mut known);
            for RowRun { row, outcome } in shard.confirming.iter().flatten() {
                known.add(row, outcome.clone().into());
            }
        }

        let count = shards[0].partition.map_or(1, |[_, count]| count);
        let has_part = |number| {
            shards
                .iter()
                .any(|shard| shard.partition.is_none_or(|part| part == [number, count]))
        };
        let missing = (1..=count).filter(|&number| !has_part(number));
        let missing_partitions: Vec<Partition> = missing
            .take(MAX_MISSING_NAMED)
            .map(|number| Partition { number, count })
            .collect();
        let has_every_part = missing_partitions.is_empty();
        let mut joined = Self {
            was_asked: shards.iter().any(|shard| shard.was_asked),
            is_complete: has_every_part && shards.iter().all(|shard| shard.is_complete),
            strength: if has_every_part {
                joined_strength(&shards)
            } else {
                0
            },
            conclusions: Some(Conclusions::join(shards.iter().map(Self::named_causes)).into()),
            unfinished: shards
                .iter()
                .flat_map(|shard| shard.unfinished.clone())
                .collect(),
            left_file: shards.iter().find_map(|shard| shard.left_file.clone()),
            failed_only_together: shards.iter().map(|shard| shard.failed_only_together).sum(),
            has_ended_a_process: shards.iter().any(|shard| shard.has_ended_a_process),
            missing_partitions,
            ..Self::default()
        };
        joined.store_swept(model, &known);
        Ok(Some(joined))
    }

    fn named_causes(&self) -> Conclusions {
        if let Some(stored) = &self.conclusions {
            return stored.clone().into();
        }
        let causes = self.released_causes.iter().flatten().cloned();
        Conclusions {
            causes: causes.map(ConfirmedCause::of).collect(),
            ..Conclusions::default()
        }
    }
}

/// The strength that all the partitions of a run have covered together. Commit 4ead781 did not store
/// their plans, so if its partitions disagree, their rows have to be counted afresh.
fn joined_strength(shards: &[FurtherRuns]) -> usize {
    let strengths: BTreeSet<usize> = shards.iter().map(|shard| shard.strength).collect();
    let has_plans = shards.iter().all(|shard| shard.plan.is_some());
    match strengths.first() {
        Some(&lowest) if has_plans || strengths.len() == 1 => lowest,
        _ => 0,
    }
}

/// As many as fit on a line of a report.
const MAX_MISSING_NAMED: usize = 8;

/// Far more than any sweep runs. A record that claims more is damaged.
const MAX_STORED_ROWS: u128 = 100_000_000;

/// Each run of consecutive `ranks`, as its first and its length.
fn stretches(mut ranks: Vec<u64>) -> Vec<[u64; 2]> {
    ranks.sort_unstable();
    let runs = ranks.chunk_by(|first, second| first + 1 == *second);
    runs.map(|run| [run[0], run.len() as u64]).collect()
}

/// The position of `row` in the full matrix, with the last factor changing fastest.
fn rank(levels: &[usize], row: &[Value]) -> Option<u64> {
    let mut rank: u64 = 0;
    for (&level, &value) in levels.iter().zip(row) {
        rank = rank.checked_mul(level as u64)?.checked_add(value.into())?;
    }
    // One is left spare, so that the end of a stretch can be ranked too.
    Some(rank).filter(|&rank| rank < u64::MAX)
}

fn row_of_rank(levels: &[usize], mut rank: u64) -> Row {
    let mut row = vec![0; levels.len()];
    for (value, &level) in row.iter_mut().zip(levels).rev() {
        *value = (rank % level as u64) as Value;
        rank /= level as u64;
    }
    row
}
