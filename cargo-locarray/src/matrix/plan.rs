//! Which further rows `--full`, `--cover` and `--explore` run, and in what order.

use super::cover::Cover;
use super::size::MatrixSize;
use anyhow::{Result, bail};
use locarray_diagnosis::Rows;
use locarray_runtime::array::{RandomRows, ValidRows};
use locarray_runtime::model::{Model, Row, bounds};
use locarray_runtime::outcome::Outcome;
use locarray_runtime::text::grouped;
use std::fmt;
use std::str::FromStr;
use std::time::Duration;

/// The most rows that one test runs. Ten million trivial ones take minutes, and under a gigabyte.
const MAX_ROWS: usize = 10_000_000;
/// The most values in all those rows, so that the same memory holds for many factors.
const MAX_CELLS: usize = 300_000_000;
/// The most interactions that are covered at one strength. Making a row takes a pass over a
/// fraction of them: at this size, some tenths of a second.
const MAX_INTERACTIONS: u128 = 100_000_000;

/// How far to go beyond the array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Full,
    Cover(usize),
    Explore(Duration),
}

impl Extent {
    /// The flag without its time, which decides how many rows run and not which come first.
    pub fn plan(self) -> String {
        match self {
            Self::Explore(_) => "--explore".into(),
            _ => self.to_string(),
        }
    }

    /// Refuses what would never end.
    pub fn check(self, model: &Model) -> Result<()> {
        let levels = model.levels();
        match self {
            Self::Explore(_) => Ok(()),
            Self::Cover(strength) if strength < varying_factors(model) => {
                let interactions = bounds::interactions(&levels, strength);
                if interactions > MAX_INTERACTIONS {
                    bail!(
                        "--cover {strength} is too much: the model has {} interactions of {strength} values, \
                         and the limit is {}; use a lower strength, or --explore SECONDS",
                        grouped(interactions),
                        grouped(MAX_INTERACTIONS)
                    );
                }
                Ok(())
            }
            Self::Full | Self::Cover(_) => {
                let size = MatrixSize::of(model)?;
                if size.rows() > max_rows(model) as f64 {
                    bail!(
                        "the full matrix is too large to run: it has {size} rows, and the limit is {}; use \
                         --explore SECONDS to run as much of it as there is time for",
                        grouped(max_rows(model) as u128)
                    );
                }
                Ok(())
            }
        }
    }
}

/// The flag that asks for it.
impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Full => write!(f, "--full"),
            Self::Cover(strength) => write!(f, "--cover {strength}"),
            Self::Explore(time) => write!(f, "--explore {}", time.as_secs_f64()),
        }
    }
}

fn max_rows(model: &Model) -> usize {
    MAX_ROWS.min(MAX_CELLS / model.factors.len().max(1))
}

fn varying_factors(model: &Model) -> usize {
    model
        .levels()
        .into_iter()
        .filter(|&level| level > 1)
        .count()
}

/// One of several jobs that share the rows: `2/4` is the second of four.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Partition {
    pub number: usize,
    pub count: usize,
}

impl Partition {
    /// Whether the row at `index` of a list that every job has is this one's.
    pub fn has(self, index: usize) -> bool {
        index % self.count == self.number - 1
    }
}

impl FromStr for Partition {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(number, count)| Some((number.parse().ok()?, count.parse().ok()?)));
        match numbers {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("expected M/N with M from 1 to N, as in 2/4"),
        }
    }
}

impl fmt::Display for Partition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

/// What a plan has done in one short step.
#[derive(Debug, PartialEq, Eq)]
pub enum Step {
    Run(Row),
    /// Once the rows so far have run, in every partition, this strength is covered.
    Covered(usize),
    /// Nothing to show for this step, but there is more.
    Working,
    Done,
}

enum Stage {
    /// The rows planned so far are being marked as covered, from this position on.
    Marking(Box<Cover>, usize),
    Covering(Box<Cover>),
    Listing(Box<ValidRows>),
    /// The next strength is past the limit, so rows are drawn at random.
    Drawing(Box<RandomRows>),
    Done,
}

/// The further rows of one test. Each is valid, and comes once.
pub struct RowPlan<'a> {
    model: &'a Model,
    extent: Extent,
    partition: Option<Partition>,
    /// The rows that the plan started from, and those that it has given any partition since. Rows
    /// of a listing are never repeated, and so are not added.
    planned: Rows,
    /// How many rows have been planned, for any partition.
    index: usize,
    strength: usize,
    stage: Stage,
}

impl<'a> RowPlan<'a> {
    /// `start` are rows that need not run, and cover `strength`. They must be the same in every
    /// partition.
    pub fn new(
        model: &'a Model,
        extent: Extent,
        partition: Option<Partition>,
        start: Rows,
        strength: usize,
    ) -> Self {
        let mut plan = Self {
            model,
            extent,
            partition,
            planned: start,
            index: 0,
            strength,
            stage: Stage::Done,
        };
        plan.stage = plan.next_stage();
        plan
    }

    /// The strength that is being covered, unless all rows are being listed or drawn.
    pub fn strength_in_work(&self) -> Option<usize> {
        matches!(self.stage, Stage::Marking(..) | Stage::Covering(_)).then_some(self.strength)
    }

    /// Goes straight to all the rows that are left. Listing rows is far quicker than choosing them.
    pub fn take_all_rows(&mut self) {
        // Partitions would not all do so at the same row, and would no longer agree.
        if self.partition.is_none()
            && self.strength_in_work().is_some()
            && Extent::Full.check(self.model).is_ok()
        {
            self.stage = Stage::Listing(Box::new(ValidRows::new(self.model)));
        }
    }

    fn next_stage(&mut self) -> Stage {
        self.strength = match self.extent {
            Extent::Cover(wanted) if wanted <= self.strength => return Stage::Done,
            Extent::Cover(wanted) => wanted,
            Extent::Explore(_) => self.strength + 1,
            Extent::Full => self.model.factors.len(),
        };
        if self.strength >= varying_factors(self.model) {
            return Stage::Listing(Box::new(ValidRows::new(self.model)));
        }
        match bounds::interactions(&self.model.levels(), self.strength) {
            interactions @ ..=MAX_INTERACTIONS => Stage::Marking(
                Box::new(Cover::new(self.model, self.strength, interactions as usize)),
                0,
            ),
            _ if Extent::Full.check(self.model).is_ok() => {
                Stage::Listing(Box::new(ValidRows::new(self.model)))
            }
            _ => Stage::Drawing(Box::new(RandomRows::new(self.model, 0))),
        }
    }

    pub fn step(&mut self) -> Result<Step> {
        if self.index >= max_rows(self.model) {
            if matches!(self.extent, Extent::Explore(_)) {
                return Ok(Step::Done);
            }
            bail!(
                "the limit of {} rows was reached; use --explore SECONDS",
                grouped(self.index as u128)
            );
        }

        let row = match std::mem::replace(&mut self.stage, Stage::Done) {
            Stage::Done => return Ok(Step::Done),
            Stage::Marking(mut cover, position) => {
                self.stage = if position < self.planned.len() {
                    cover.add(&self.planned[position]);
                    Stage::Marking(cover, position + 1)
                } else {
                    Stage::Covering(cover)
                };
                return Ok(Step::Working);
            }
            Stage::Covering(mut cover) => {
                let Some(row) = cover.next_row()? else {
                    let covered = self.strength;
                    self.stage = self.next_stage();
                    return Ok(Step::Covered(covered));
                };
                self.stage = Stage::Covering(cover);
                self.plan_once(row)
            }
            Stage::Listing(mut rows) => {
                let Some(row) = rows.next_row()?.map(<[_]>::to_vec) else {
                    return Ok(Step::Covered(self.model.factors.len()));
                };
                self.stage = Stage::Listing(rows);
                Some(row).filter(|row| !self.planned.contains(row))
            }
            Stage::Drawing(mut rows) => {
                let row = rows.next_row()?;
                self.stage = Stage::Drawing(rows);
                self.plan_once(row)
            }
        };

        let Some(row) = row else {
            return Ok(Step::Working);
        };
        self.index += 1;
        let is_ours = self
            .partition
            .is_none_or(|partition| partition.has(self.index - 1));
        Ok(if is_ours {
            Step::Run(row)
        } else {
            Step::Working
        })
    }

    fn plan_once(&mut self, row: Row) -> Option<Row> {
        if self.planned.contains(&row) {
            return None;
        }
        // Only the row matters here.
        self.planned.add(&row, Outcome::Passed);
        Some(row)
    }
}
