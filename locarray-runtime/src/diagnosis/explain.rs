//! What the outcomes so far show, with nothing run again.

use super::candidates::{self, Candidates};
use super::equivalents::simplest_forms;
use super::evidence::Evidence;
use super::row_set::RowSet;
use super::{Cause, Diagnosis, Puzzle, Status, Stop, Verdict};
use crate::constraints::Solver;
use crate::model::{Choice, Interaction};
use crate::outcome::Outcome;
use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

/// The most causes looked for behind one group of rows.
const MAX_CAUSES: usize = 3;
/// How many explanations of one group are reported, and how many are looked for.
const SHOWN: usize = 5;
const MAX_EXPLANATIONS: usize = 100;
/// The search for explanations of one group ends after trying this many candidates.
const MAX_STEPS: usize = 300_000;

type Explanation = Vec<Interaction>;

impl Evidence<'_> {
    /// Explains the failures from the outcomes in hand.
    pub fn diagnose(self) -> Diagnosis {
        let failed = self.failed();
        self.conclude(Vec::new(), &failed, None)
    }

    /// Adds suspects for the `open` rows to the `causes` already confirmed.
    pub(super) fn conclude(
        self,
        mut causes: Vec<Cause>,
        open: &RowSet,
        stop: Option<Stop>,
    ) -> Diagnosis {
        let mut solver = self.solver();
        let mut groups = self.groups(open);
        // One bug can surface in several places, and one cause is simpler than several.
        if groups.len() > 1
            && !candidates::common_to(&self, open, &self.passed(), self.strength).found.is_empty()
        {
            groups = vec![open.clone()];
        }
        let mut puzzles = Vec::new();
        for group in &groups {
            let mut puzzle = self.explain(group, &mut solver);
            let has_rivals = puzzle.has_more || puzzle.explanations.len() > 1;
            if has_rivals || !puzzle.is_explained_within(self.strength) {
                puzzles.push(puzzle);
                continue;
            }
            for cause in puzzle.explanations.remove(0) {
                if causes.iter().all(|known| known.interaction != cause.interaction) {
                    causes.push(cause);
                }
            }
        }

        let verdicts = [
            (!causes.is_empty(), Verdict::Located),
            (!puzzles.is_empty(), Verdict::Ambiguous),
            (puzzles.iter().any(|p| !p.is_explained_within(self.strength)), Verdict::Unexplained),
            (self.outcomes.contains(&Outcome::Unknown), Verdict::Incomplete),
            (!self.flaky().is_empty(), Verdict::Flaky),
        ];
        let applying =
            verdicts.into_iter().filter_map(|(applies, verdict)| applies.then_some(verdict));
        Diagnosis {
            verdict: applying.max().unwrap_or(Verdict::Passed),
            rows: self.rows,
            outcomes: self.outcomes,
            array_rows: self.array_rows,
            extra_runs: self.runs.len(),
            causes,
            puzzles,
            stop,
        }
    }

    /// The explanations of `group` with the fewest causes. A row that failed in another way is no
    /// evidence, unless no row passed: then it is all the contrast there is.
    fn explain(&self, group: &RowSet, solver: &mut Solver) -> Puzzle {
        let mut cleared = self.passed();
        if cleared.is_empty() {
            cleared = self.failed().without(group);
        }
        let mut search = Covers::new(self, group, &cleared);
        let count = (1..=MAX_CAUSES).find(|&count| search.run(count));
        let mut has_more = search.is_partial;
        let mut found: Vec<Explanation> = search.found.into_iter().collect();
        has_more |=
            found.iter().any(|causes| causes.len() > 1 && self.has_thin_cause(causes, group));
        // The array's promise holds for one cause behind all failures. Otherwise a cause of one
        // value more explains as well as several smaller ones, or as one that rests on a single
        // row.
        if count != Some(1) || (group.len() == 1 && self.failed().len() > 1) {
            let larger = candidates::common_to(self, group, &cleared, self.strength + 1);
            has_more |= larger.is_partial;
            found.extend(larger.found.into_iter().map(|interaction| vec![interaction]));
        }
        found.sort_by_key(|causes| {
            causes.iter().map(|cause| cause.len().min(self.strength)).sum::<usize>()
        });

        let mut explanations: Vec<Vec<Cause>> = Vec::new();
        let is_small =
            |causes: &&Explanation| causes.iter().all(|cause| cause.len() <= self.strength);
        for causes in found.iter().find(is_small).into_iter().chain(&found) {
            let suspect = |cause: &Interaction| self.cause(cause, Status::Suspected, group, solver);
            let mut causes: Vec<Cause> = causes.iter().map(suspect).collect();
            causes.sort_by(|a, b| a.interaction.cmp(&b.interaction));
            if explanations.contains(&causes) {
                continue;
            } else if explanations.len() == SHOWN {
                has_more = true;
                break;
            }
            explanations.push(causes);
        }
        let failure = self.failure(group.first().unwrap_or_default()).clone();
        Puzzle { rows: group.iter().collect(), failure, explanations, has_more }
    }

    /// Whether one of `causes` is the only one in just a single row, where any larger cause fits
    /// too.
    fn has_thin_cause(&self, causes: &[Interaction], group: &RowSet) -> bool {
        causes.iter().any(|cause| {
            let others = causes.iter().filter(|&other| other != cause);
            self.holding(cause, &self.clear_of(others, group)).len() == 1
        })
    }

    /// `interaction` in its simplest form, shown by the first row of `examples` that holds it.
    pub(super) fn cause(
        &self,
        interaction: &[Choice],
        status: Status,
        examples: &RowSet,
        solver: &mut Solver,
    ) -> Cause {
        let mut equivalents = simplest_forms(self, solver, interaction);
        let rows = self.holding(interaction, &self.failed());
        let example = rows.and(examples).first().or(rows.first()).unwrap_or_default();
        Cause {
            interaction: equivalents.remove(0),
            equivalents,
            status,
            rows: rows.iter().collect(),
            example,
            failure: self.failure(example).clone(),
        }
    }
}

/// The search for sets of candidates that together are in every row of a group.
struct Covers<'a> {
    evidence: &'a Evidence<'a>,
    group: &'a RowSet,
    cleared: &'a RowSet,
    /// The candidates in each row with their rows in the group, widest first.
    of_row: HashMap<usize, Rc<[(Interaction, RowSet)]>>,
    steps: usize,
    found: BTreeSet<Explanation>,
    is_partial: bool,
}

impl<'a> Covers<'a> {
    fn new(evidence: &'a Evidence, group: &'a RowSet, cleared: &'a RowSet) -> Self {
        let (of_row, found) = (HashMap::new(), BTreeSet::new());
        Self { evidence, group, cleared, of_row, steps: 0, found, is_partial: false }
    }

    /// Whether `count` causes can explain the group.
    fn run(&mut self, count: usize) -> bool {
        if count == 1 {
            let found = self.candidates(self.group);
            self.found.extend(found.into_iter().map(|interaction| vec![interaction]));
        } else {
            self.extend(&mut Vec::new(), self.group, count);
        }
        !self.found.is_empty()
    }

    fn candidates(&mut self, rows: &RowSet) -> Vec<Interaction> {
        let Candidates { found, is_partial } =
            candidates::common_to(self.evidence, rows, self.cleared, self.evidence.strength);
        self.is_partial |= is_partial;
        found
    }

    fn extend(&mut self, chosen: &mut Explanation, left: &RowSet, missing: usize) {
        let Some(row) = left.first() else {
            let mut causes = chosen.clone();
            causes.sort_unstable();
            self.found.insert(causes);
            return;
        };
        if !self.of_row.contains_key(&row) {
            let found = self.candidates(&RowSet::from_iter([row])).into_iter();
            let mut found: Vec<_> =
                found.map(|c| (c.clone(), self.evidence.holding(&c, self.group))).collect();
            found.sort_by_key(|(_, rows)| Reverse(rows.len()));
            self.of_row.insert(row, found.into());
        }
        let needed = if missing == 1 { left.len() } else { 1 };
        for (interaction, rows) in self.of_row[&row].clone().iter() {
            self.steps += 1;
            if self.steps > MAX_STEPS || self.found.len() >= MAX_EXPLANATIONS {
                self.is_partial = true;
                return;
            } else if rows.len() < needed {
                return;
            } else if rows.shared(left) >= needed {
                chosen.push(interaction.clone());
                self.extend(chosen, &left.without(rows), missing - 1);
                chosen.pop();
            }
        }
    }
}
