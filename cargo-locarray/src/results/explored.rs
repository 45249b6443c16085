//! How the test that `explore` adds went: from its record, or from the harness's report of it.

use super::harness_report::{HarnessVerdict, TestReport};
use crate::stored::{Digest, Event, Line, decode_positions};
use locarray_diagnosis::Rows;
use locarray_runtime::Error;
use locarray_runtime::array::ExploredRows;
use locarray_runtime::descriptor::Plan;
use locarray_runtime::hash::Fingerprint;
use locarray_runtime::model::{Row, limits};
use locarray_runtime::outcome::{Failure, Outcome};
use locarray_runtime::stored::exploration::{DIGEST_MARK, EVENT_ROW, hash_row};
use std::time::Duration;

/// So unlikely that no suite of ordinary bugs will see it.
const UNLIKELY: f64 = 1e-6;

/// How far that test got. Of two runs of it, the later state in this list counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ExploreState {
    NotRun,
    /// This command was told to leave it out.
    Unselected,
    /// It started, and never ended.
    CutShort,
    /// It passed, and nothing says which rows it ran.
    PassedUnlisted,
    /// It ran its rows, or stopped after failures. A test without the option has nothing to run.
    Ended,
    /// It failed, and nothing says in which rows.
    FailedUnlisted,
}

#[derive(Clone)]
pub struct Explored {
    pub state: ExploreState,
    pub outcomes: Rows,
    /// The rows that started and never finished.
    pub unfinished: Vec<Row>,
    /// The mean time of a row, where all passed. Failures take longer.
    pub time_a_row: Option<Duration>,
    /// How many rows it was to run, if it said.
    wanted: Option<usize>,
}

impl Explored {
    /// For a test of which nothing is known yet.
    pub fn unknown(plan: &Plan) -> Self {
        Self {
            state: match plan.explore {
                Some(_) => ExploreState::NotRun,
                None => ExploreState::Ended,
            },
            outcomes: Rows::new(plan.model.factors.len()),
            unfinished: Vec::new(),
            time_a_row: None,
            wanted: None,
        }
    }

    /// From the `text` of a record, which has several attempts at the test if nextest retried it.
    pub fn from_record(text: &str, plan: &Plan) -> Self {
        let mut whole = Self::unknown(plan);
        if plan.explore.is_none() {
            return whole;
        }
        let mut attempt = Self::unknown(plan);
        let mut running = None;
        for line in text.lines() {
            match serde_json::from_str(line) {
                Ok(Line::Explore(wanted)) => {
                    let limit = limits::max_explored_rows(plan.model.factors.len());
                    attempt.wanted = Some(wanted.min(limit));
                }
                Ok(Line::Extra(row)) => {
                    let row = Some(row).filter(|row| plan.model.is_row(row));
                    attempt
                        .unfinished
                        .extend(std::mem::replace(&mut running, row));
                }
                Ok(Line::Ended(outcome)) => {
                    if let Some(row) = running.take() {
                        attempt.outcomes.add(&row, outcome.into());
                    }
                }
                Err(_) => match serde_json::from_str::<Event>(line) {
                    Ok(event) if event.row == EVENT_ROW && event.outcome.is_some() => {
                        // The test has given up on any row that is left, and has said why.
                        running = None;
                        attempt.end(event)
                    }
                    Ok(event) if event.row == EVENT_ROW => {
                        attempt.unfinished.extend(running.take());
                        whole.absorb(std::mem::replace(&mut attempt, Self::unknown(plan)));
                        attempt.state = ExploreState::CutShort;
                    }
                    _ => {}
                },
            }
        }
        attempt.unfinished.extend(running);
        whole.absorb(attempt);
        whole
    }

    fn end(&mut self, event: Event) {
        self.state = ExploreState::Ended;
        if event.outcome.map(Outcome::from) != Some(Outcome::Passed) {
            self.note_failure();
        } else if let (Some(micros), rows @ 1..) = (event.micros, self.outcomes.len()) {
            self.time_a_row = Some(Duration::from_micros(micros) / rows as u32);
        }
    }

    /// From what a log or a JUnit report has of the test.
    pub fn from_report(report: &TestReport, plan: &Plan) -> Self {
        let mut explored = Self::unknown(plan);
        let digests = report.output.lines().filter_map(|line| {
            let (_, digest) = line.split_once("locarray: ")?.1.split_once(DIGEST_MARK)?;
            serde_json::from_str(digest).ok()
        });
        for listed in digests.filter_map(|digest| Self::from_digest(digest, plan)) {
            explored.absorb(listed);
        }

        match &report.verdict {
            HarnessVerdict::Passed => {
                explored.state = explored.state.max(ExploreState::PassedUnlisted)
            }
            HarnessVerdict::Failed(_) => explored.note_failure(),
            HarnessVerdict::Flaky(_) => {
                explored.note_failure();
                // The output of the attempt that passed is seldom kept.
                for row in explored.failing_rows() {
                    explored.outcomes.add(&row, Outcome::Passed);
                }
            }
            HarnessVerdict::Unfinished => {
                explored.state = explored.state.max(ExploreState::CutShort)
            }
            HarnessVerdict::Ignored => {}
        }
        explored
    }

    /// `None` if it is damaged, or its rows are not those that this release draws.
    fn from_digest(digest: Digest, plan: &Plan) -> Option<Self> {
        if digest.ran > limits::max_explored_rows(plan.model.factors.len()) {
            return None;
        }
        let rows = first_rows(plan, digest.ran).ok()?;
        let mut hash = Fingerprint::default();
        for row in &rows {
            hash_row(&mut hash, row);
        }
        if hash.short() != digest.hash {
            return None;
        }

        let mut outcomes = vec![Outcome::Passed; rows.len()];
        for (failure, positions) in digest.failed {
            for position in decode_positions(&positions)? {
                *outcomes.get_mut(position)? = Outcome::Failed(failure.clone().into());
            }
        }

        let mut explored = Self::unknown(plan);
        explored.state = ExploreState::Ended;
        for (row, outcome) in rows.iter().zip(outcomes) {
            explored.outcomes.add(row, outcome);
        }
        Some(explored)
    }

    /// Takes in that the test failed, whether or not its rows show that.
    pub fn note_failure(&mut self) {
        if !self.shows_failure() {
            self.state = ExploreState::FailedUnlisted;
        }
    }

    /// Takes in another attempt at the test, or another shard's.
    pub fn absorb(&mut self, other: Self) {
        self.state = self.state.max(other.state);
        self.wanted = self.wanted.max(other.wanted);
        self.time_a_row = self.time_a_row.or(other.time_a_row);
        for (row, outcome) in other.outcomes.iter() {
            self.outcomes.add(row, outcome.clone());
        }

        for row in std::mem::take(&mut self.unfinished)
            .into_iter()
            .chain(other.unfinished)
        {
            match self.outcomes.outcome_of(&row) {
                Some(Outcome::Passed) => {
                    let failure = Failure::unfinished_attempt();
                    self.outcomes.add(&row, Outcome::Failed(failure));
                }
                None if !self.unfinished.contains(&row) => self.unfinished.push(row),
                _ => {}
            }
        }
    }

    /// Whether the test so much as started.
    pub fn has_run(&self) -> bool {
        self.state > ExploreState::Unselected
    }

    pub fn shows_failure(&self) -> bool {
        self.outcomes.failing() > 0
            || !self.unfinished.is_empty()
            || self.state == ExploreState::FailedUnlisted
    }

    /// Whether it passed, or was not meant to run.
    pub fn has_passed(&self) -> bool {
        !self.shows_failure() && !self.is_open()
    }

    /// Whether it was meant to tell of rows that it has not.
    pub fn is_open(&self) -> bool {
        use ExploreState::*;
        matches!(self.state, NotRun | CutShort | FailedUnlisted)
    }

    /// The rows that failed, always or sometimes.
    pub fn failing_rows(&self) -> Vec<Row> {
        let rows = self.outcomes.iter();
        rows.filter(|(_, outcome)| **outcome != Outcome::Passed)
            .map(|(row, _)| row.to_vec())
            .collect()
    }

    /// How many rows passed before the first failure, if that is too many for chance. The order is
    /// random, so it is then the order that matters, and not only the values.
    pub fn late_first_failure(&self) -> Option<usize> {
        let mut outcomes = self.outcomes.iter();
        let passes = outcomes.position(|(_, outcome)| *outcome != Outcome::Passed)?;
        let later_share = 1.0 - passes as f64 / self.outcomes.len() as f64;
        (later_share.powf(self.outcomes.failing() as f64) < UNLIKELY).then_some(passes)
    }

    /// The rows that it was to run, and has no outcome for.
    pub fn missing_rows(&self, plan: &Plan) -> Result<Vec<Row>, Error> {
        let Some(explore) = plan.explore.as_ref().filter(|_| self.is_open()) else {
            return Ok(Vec::new());
        };
        let wanted_here = explore.rows_wanted(plan.model.factors.len());
        let mut rows = first_rows(
            plan,
            self.wanted.or(wanted_here.ok()).unwrap_or(explore.rows),
        )?;
        rows.retain(|row| !self.outcomes.contains(row));
        Ok(rows)
    }
}

fn first_rows(plan: &Plan, count: usize) -> Result<Vec<Row>, Error> {
    ExploredRows::of(plan).take(count).collect()
}
