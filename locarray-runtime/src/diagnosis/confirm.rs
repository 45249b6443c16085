//! Runs further rows until every failure has a proved cause, and nothing is left hidden behind one.

use super::cover::{self, Builder};
use super::evidence::{Evidence, without};
use super::proof::Hypothesis;
use super::row_set::RowSet;
use super::shrink::{self, Step};
use super::{Cause, Diagnosis, Status};
use crate::model::{Choice, Interaction, Row, Value};
use crate::outcome::Outcome;
use crate::random::Random;
use std::collections::HashMap;

/// Suspects tried in one row before it is bisected instead.
const GUESSES: usize = 3;
/// New rows tried in search of one that passes, when all of the array's fail.
const SEARCH_FOR_PASS: usize = 20;
/// How often a failing row must fail again to be trusted, once any row has proved flaky.
const REPEATS_IF_FLAKY: usize = 5;

/// Anything that can run a row: a test binary, a command, a build with some features.
pub trait Runner {
    /// Runs `row` by itself. The error says why it could not be run.
    fn run(&mut self, row: &[Value]) -> Result<Outcome, String>;
}

impl<F: FnMut(&[Value]) -> Outcome> Runner for F {
    fn run(&mut self, row: &[Value]) -> Result<Outcome, String> {
        Ok(self(row))
    }
}

/// How to confirm.
#[derive(Clone, Debug)]
pub struct Confirming {
    /// The most runs to make.
    pub max_runs: usize,
    /// Chooses among equally good rows.
    pub seed: u64,
    /// If given, each cause is also run in, and shown by, the row most like this one.
    pub plainest: Option<Row>,
}

impl Confirming {
    /// The default of [`Confirming::max_runs`].
    pub const MAX_RUNS: usize = 500;
}

impl Default for Confirming {
    fn default() -> Self {
        Self { max_runs: Self::MAX_RUNS, seed: 0, plainest: None }
    }
}

/// Why confirming ended early.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// [`Confirming::max_runs`] was reached.
    OutOfRuns,
    /// Rows that had passed now fail, so that new failures prove nothing.
    NothingPasses,
    /// A row could not be run, for this reason.
    Blocked(String),
}

impl Evidence<'_> {
    /// Explains the failures, running whatever rows that takes.
    pub fn confirm(self, runner: &mut dyn Runner, options: &Confirming) -> Diagnosis {
        let random = Random::new(options.seed, 0);
        let (hypotheses, guesses) = (Vec::new(), HashMap::new());
        let mut inquiry = Inquiry { evidence: self, runner, options, random, hypotheses, guesses };
        let stop = inquiry.pursue().err();
        inquiry.conclude(stop)
    }
}

struct Inquiry<'a, 'b> {
    evidence: Evidence<'a>,
    runner: &'b mut dyn Runner,
    options: &'b Confirming,
    random: Random,
    /// No row has ever passed with one of these.
    hypotheses: Vec<Hypothesis>,
    /// How many suspects have been tried in each row.
    guesses: HashMap<usize, usize>,
}

impl Inquiry<'_, '_> {
    fn pursue(&mut self) -> Result<(), Stop> {
        for row in self.evidence.rows_that(|outcome| *outcome == Outcome::Unknown).iter() {
            self.repeat(row)?;
        }
        if self.evidence.failed().is_empty() || !self.see_a_pass()? {
            return Ok(());
        }
        loop {
            if let Some(index) = self.hypotheses.iter().rposition(|h| !h.is_settled) {
                if let Some(row) = self.next_proof(index)? {
                    self.run(&row)?;
                }
                continue;
            }
            let unexplained = self.unexplained();
            let clear = self.evidence.clear_of(&self.others(None), &unexplained);
            if let Some(row) = clear.first() {
                self.investigate(row, &clear)?;
            } else if let Some(row) = unexplained.first() {
                self.look_behind(row)?;
            } else if !self.run_covering(self.hidden())? {
                return Ok(());
            }
        }
    }

    /// Runs `row`, and says whether it has always failed.
    fn run(&mut self, row: &[Value]) -> Result<bool, Stop> {
        if self.evidence.runs.len() >= self.options.max_runs {
            return Err(Stop::OutOfRuns);
        }
        let outcome = self.runner.run(row).map_err(Stop::Blocked)?;
        if outcome == Outcome::Unknown {
            return Err(Stop::Blocked("a row ran and gave no outcome".into()));
        }
        let position = self.evidence.add_run(row, &outcome);
        let has_failed = self.evidence.outcomes[position].failure().is_some();
        let (count, is_flaky) =
            (self.hypotheses.len(), matches!(self.evidence.outcomes[position], Outcome::Flaky(_)));
        self.hypotheses.retain(|h| has_failed || !crate::model::holds(row, &h.interaction));
        if is_flaky || self.hypotheses.len() < count {
            self.unsettle();
        }
        Ok(has_failed)
    }

    fn repeat(&mut self, row: usize) -> Result<bool, Stop> {
        self.run(&self.evidence.rows[row].clone())
    }

    fn unsettle(&mut self) {
        self.hypotheses.iter_mut().for_each(|hypothesis| hypothesis.is_settled = false);
    }

    /// The hypotheses, but for the one at `except`.
    fn others(&self, except: Option<usize>) -> Vec<Interaction> {
        let others = self.hypotheses.iter().enumerate().filter(|&(index, _)| Some(index) != except);
        others.map(|(_, hypothesis)| hypothesis.interaction.clone()).collect()
    }

    /// The control: a failure here means something only if a row can pass here.
    fn see_a_pass(&mut self) -> Result<bool, Stop> {
        let has_passed = |evidence: &Evidence| {
            evidence.runs.iter().any(|&row| evidence.outcomes[row] == Outcome::Passed)
        };
        let passed = self.evidence.passed();
        for row in passed.iter().take(4) {
            if !has_passed(&self.evidence) {
                self.repeat(row)?;
            }
        }
        if !passed.is_empty() {
            return if has_passed(&self.evidence) { Ok(true) } else { Err(Stop::NothingPasses) };
        }
        for _ in 0..SEARCH_FOR_PASS {
            if has_passed(&self.evidence) {
                break;
            }
            let (evidence, size) = (&self.evidence, self.evidence.strength + 1);
            let unseen =
                cover::missing(evidence, &evidence.other_values(&[]), &evidence.failed(), size);
            if !self.run_covering(unseen)? {
                break;
            }
        }
        Ok(has_passed(&self.evidence))
    }

    /// What no passing row has cleared: the interactions up to the strength, and those one value
    /// away from a larger cause. The array makes no promise about these, and bugs come in families.
    fn hidden(&self) -> Vec<Interaction> {
        let (evidence, cleared) = (&self.evidence, self.evidence.cleared());
        let mut hidden =
            cover::missing(evidence, &evidence.other_values(&[]), &cleared, evidence.strength);
        for cause in self.others(None).iter().filter(|cause| cause.len() > evidence.strength) {
            for rest in (0..cause.len()).map(|index| without(cause, index)) {
                let rows = evidence.holding(&rest, &cleared);
                let lacking = cover::missing(evidence, &evidence.other_values(&rest), &rows, 1);
                hidden.extend(lacking.into_iter().map(|value| [&rest[..], &value].concat()));
            }
        }
        hidden
    }

    /// Runs a row with some of `wanted`, if one can be made clear of the hypotheses.
    fn run_covering(&mut self, mut wanted: Vec<Interaction>) -> Result<bool, Stop> {
        let base: Row =
            self.evidence.levels.iter().map(|&v| self.random.below(v) as Value).collect();
        let mut builder = Builder::new(&self.evidence, self.others(None));
        let row = builder.covering(&[], &mut wanted, &base, &mut self.random);
        row.map_or(Ok(false), |row| self.run(&row).map(|_| true))
    }

    /// The next row for the hypothesis at `index`. Settles it if there is none.
    fn next_proof(&mut self, index: usize) -> Result<Option<Row>, Stop> {
        let (evidence, others) = (&self.evidence, self.others(Some(index)));
        let mut builder = Builder::new(evidence, others.clone());
        let plainest =
            self.plainest(index, &mut builder).filter(|row| evidence.position(row).is_none());
        let hypothesis = &mut self.hypotheses[index];
        let row = plainest
            .or_else(|| hypothesis.next_row(evidence, &mut builder, &others, &mut self.random));
        builder.solver.decided().map_err(|error| Stop::Blocked(error.to_string()))?;
        hypothesis.is_settled = row.is_none();
        if hypothesis.is_settled && hypothesis.kinds.is_empty() {
            let groups = evidence.groups(&hypothesis.fresh_runs(evidence).into_iter().collect());
            let commonest = groups.iter().max_by_key(|group| group.len()).and_then(RowSet::first);
            hypothesis.kinds.extend(commonest.map(|row| evidence.failure(row).kind.clone()));
        }
        Ok(row)
    }

    fn plainest(&self, index: usize, builder: &mut Builder) -> Option<Row> {
        builder.near(&self.hypotheses[index].interaction, self.options.plainest.as_ref()?, 0)
    }

    /// The failing rows in which no hypothesis accounts for the way they failed.
    fn unexplained(&self) -> RowSet {
        let is_explained = |row: usize| {
            self.hypotheses.iter().any(|hypothesis| {
                hypothesis.kinds.contains(&self.evidence.failure(row).kind)
                    && crate::model::holds(&self.evidence.rows[row], &hypothesis.interaction)
            })
        };
        self.evidence.failed().iter().filter(|&row| !is_explained(row)).collect()
    }

    /// Takes one step towards a hypothesis for `row`, one of the `clear` rows that hold none.
    fn investigate(&mut self, row: usize, clear: &RowSet) -> Result<(), Stop> {
        let guesses = self.guesses.get(&row).copied().unwrap_or_default();
        let suspect =
            (guesses < GUESSES).then(|| shrink::suspect(&self.evidence, row, clear)).flatten();
        // The more explanations come to nothing, the surer we must be that the row does fail.
        let repeats = match self.evidence.flaky().is_empty() {
            true => guesses.clamp(usize::from(suspect.is_none()), REPEATS_IF_FLAKY),
            false => REPEATS_IF_FLAKY,
        };
        let runs = self.evidence.runs.iter().filter(|&&run| run == row).count();
        if runs < repeats {
            return self.repeat(row).map(drop);
        }
        let step = suspect.map(Step::Found).unwrap_or_else(|| {
            let mut builder = Builder::new(&self.evidence, self.others(None));
            shrink::bisect(&self.evidence, &mut builder, clear, &mut self.random)
        });
        match step {
            Step::Run(row) => self.run(&row).map(drop),
            Step::Found(hypothesis) => {
                self.guesses.insert(row, guesses + 1);
                self.unsettle();
                self.hypotheses.push(hypothesis);
                Ok(())
            }
        }
    }

    /// `row` holds a hypothesis, and failed in another way than it does. Either another cause is in
    /// the row too, and fails without it, or the same cause surfaces in several places.
    fn look_behind(&mut self, row: usize) -> Result<(), Stop> {
        let (values, kind) =
            (self.evidence.rows[row].clone(), self.evidence.failure(row).kind.clone());
        let is_held =
            |hypothesis: &Hypothesis| crate::model::holds(&values, &hypothesis.interaction);
        let held: Interaction = self
            .hypotheses
            .iter()
            .filter(|h| is_held(h))
            .flat_map(|h| h.interaction.clone())
            .collect();
        for Choice { factor, value } in held {
            let mut builder = Builder::new(&self.evidence, self.others(None));
            let others = (0..self.evidence.levels[factor] as Value).filter(|&other| other != value);
            let mut rows =
                others.filter_map(|value| builder.near(&[Choice { factor, value }], &values, 0));
            if let Some(near) = rows.next().filter(|near| self.evidence.position(near).is_none())
                && self.run(&near)?
            {
                return Ok(());
            }
        }
        self.hypotheses.iter_mut().filter(|h| is_held(h)).for_each(|h| h.kinds.push(kind.clone()));
        Ok(())
    }

    fn conclude(mut self, stop: Option<Stop>) -> Diagnosis {
        self.drop_unproved();
        let (evidence, mut solver) = (&self.evidence, self.evidence.solver());
        let confirmed = (0..self.hypotheses.len()).map(|index| {
            let (hypothesis, others) = (&self.hypotheses[index], self.others(Some(index)));
            let plainest = self.plainest(index, &mut Builder::new(evidence, others.clone()));
            let witnesses = hypothesis.witnesses(evidence, &others);
            let typical = witnesses
                .iter()
                .filter(|&row| hypothesis.kinds.first() == Some(&evidence.failure(row).kind));
            let examples =
                plainest.and_then(|row| evidence.position(&row)).into_iter().chain(typical).take(1);
            evidence.cause(
                &hypothesis.interaction,
                Status::Confirmed,
                &examples.collect(),
                &mut solver,
            )
        });
        let mut causes: Vec<Cause> = confirmed.collect();
        causes.sort_by(|a, b| a.rows.cmp(&b.rows));
        let open = self.unexplained();
        self.evidence.conclude(causes, &open, stop)
    }

    /// Drops the hypotheses still unsettled, and those that say nothing the others do not.
    fn drop_unproved(&mut self) {
        for index in 0..self.hypotheses.len() {
            if !self.hypotheses[index].is_settled {
                // This runs nothing: it settles a hypothesis that needs no more rows.
                let _ = self.next_proof(index);
            }
        }
        let evidence = &self.evidence;
        let count = self.hypotheses.len();
        self.hypotheses
            .retain(|hypothesis| hypothesis.is_settled && hypothesis.is_minimal(evidence));
        if self.hypotheses.len() < count {
            // What was skipped to avoid a dropped hypothesis is still to be seen.
            self.unsettle();

            return self.drop_unproved();
        }
        self.hypotheses.sort_by_key(|hypothesis| hypothesis.interaction.len());
        for index in (0..count).rev() {
            let mut builder = Builder::new(&self.evidence, self.others(Some(index)));
            if builder.solver.possible(&self.hypotheses[index].interaction) {
                continue;
            }
            let Hypothesis { interaction, kinds, .. } = self.hypotheses.remove(index);
            let rows = self.evidence.holding(&interaction, &self.evidence.failed());
            let sharing =
                |h: &&mut Hypothesis| !self.evidence.holding(&h.interaction, &rows).is_empty();
            self.hypotheses.iter_mut().filter(sharing).for_each(|h| h.kinds.extend(kinds.clone()));
        }
    }
}
