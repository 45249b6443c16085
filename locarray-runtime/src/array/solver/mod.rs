//! Questions about valid rows, answered by a SAT solver.

mod budget;
mod clauses;
mod ordered;
mod row_builder;
mod shortcuts;

pub(crate) use row_builder::RowBuilder;

use crate::Error;
use crate::model::{Choice, Formula, Row, Value};
use batsat::{Lit, SolverInterface, lbool};
use clauses::Clauses;
use shortcuts::Shortcuts;
use std::collections::HashSet;

/// The longest question whose pairs are looked up first. A whole row has so many pairs that the SAT
/// solver is quicker.
const MAX_VALUES_FOR_LOOK_UP: usize = 8;

/// Knows which rows are valid.
///
/// Once a question has been too hard, the solver finds no more rows: check [`Solver::decided`]
/// before relying on an answer.
pub struct Solver {
    clauses: Clauses,
    shortcuts: Shortcuts,
    /// Pairs of values that no valid row has, in ascending order. A single value is paired with
    /// itself. Each rules out many longer interactions, which then need no question of their own.
    impossible_pairs: HashSet<[Lit; 2]>,
    /// Made when it is first needed.
    builder: Option<RowBuilder>,
    gave_up: bool,
}

impl Solver {
    /// A solver for the rows that satisfy all `formulas`.
    pub fn new<'a>(levels: &[usize], formulas: impl IntoIterator<Item = &'a Formula>) -> Self {
        let mut solver = Self {
            clauses: Clauses::new(levels),
            shortcuts: Shortcuts::new(levels.len()),
            impossible_pairs: HashSet::new(),
            builder: None,
            gave_up: false,
        };
        for formula in formulas {
            solver.require(formula);
        }
        solver
    }

    /// Narrows the valid rows to those that also satisfy `formula`.
    pub fn require(&mut self, formula: &Formula) {
        self.clauses.require(formula);
        self.shortcuts.require(formula);
        self.builder = None;
    }

    /// For making many valid rows, each from many wishes.
    pub(crate) fn row_builder(&self) -> RowBuilder {
        RowBuilder::new(&self.clauses)
    }

    /// Positions of `formulas` that together rule out `held`, none of them needlessly.
    pub fn conflict<'a>(
        levels: &[usize],
        formulas: impl IntoIterator<Item = &'a Formula>,
        held: &[Choice],
    ) -> Vec<usize> {
        // The formulas are not required, so that each question can assume just some of them.
        let mut solver = Self::new(levels, []);
        let literals: Vec<Lit> = formulas
            .into_iter()
            .map(|formula| solver.clauses.encode(formula))
            .collect();

        // Leave out each formula in turn, for good if the others still rule out `held`.
        let mut needed: Vec<usize> = (0..literals.len()).collect();
        for left_out in (0..literals.len()).rev() {
            let mut others = needed.clone();
            others.retain(|&position| position != left_out);

            let mut assumed = solver.assumptions(held);
            assumed.extend(others.iter().map(|&position| literals[position]));
            if !solver.solve(&assumed) && !solver.gave_up {
                needed = others;
            }
        }
        needed
    }

    /// Fails if any question so far was too hard to answer.
    pub fn decided(&self) -> Result<(), Error> {
        if self.gave_up {
            return Err(Error::TooHard);
        }
        Ok(())
    }

    /// Whether any formula mentions `factor`.
    pub fn constrains(&self, factor: usize) -> bool {
        !self.clauses.value_literals[factor].is_empty()
    }

    /// Whether some valid row holds `held`.
    pub fn possible(&mut self, held: &[Choice]) -> bool {
        if self.gave_up || self.has_impossible_pair(held) {
            return false;
        }
        // A short question is asked in so many forms that the SAT solver's reason is worth having.
        match self.shortcuts.possible(held) {
            Some(true) => return true,
            Some(false) if !(3..=MAX_VALUES_FOR_LOOK_UP).contains(&held.len()) => return false,
            _ => {}
        }

        let assumed = self.assumptions(held);
        if self.solve(&assumed) {
            self.shortcuts.known_row = Some(self.solution());
            return true;
        }
        if !self.gave_up {
            self.learn_from_failure(assumed, held.len());
        }
        false
    }

    /// The row that the SAT solver has just found, with 0 for each factor that it knows nothing of.
    fn solution(&self) -> Row {
        let is_true = |&literal: &Lit| self.clauses.sat.value_lit(literal) == lbool::TRUE;
        let value_of =
            |literals: &Vec<Lit>| literals.iter().position(is_true).unwrap_or(0) as Value;
        self.clauses.value_literals.iter().map(value_of).collect()
    }

    fn has_impossible_pair(&self, held: &[Choice]) -> bool {
        if self.impossible_pairs.is_empty() || held.len() > MAX_VALUES_FOR_LOOK_UP {
            return false;
        }
        let assumed = self.assumptions(held);
        for (position, &a) in assumed.iter().enumerate() {
            for &b in &assumed[position..] {
                if self.impossible_pairs.contains(&[a.min(b), a.max(b)]) {
                    return true;
                }
            }
        }
        false
    }

    /// Keeps the reason why `assumed`, from a question of `asked` values, has just failed.
    fn learn_from_failure(&mut self, mut assumed: Vec<Lit>, asked: usize) {
        let sat = &self.clauses.sat;
        assumed.retain(|literal| sat.unsat_core_contains_var(literal.var()));

        // A reason that is the whole question would serve no other question of that size.
        match assumed[..] {
            [only] if asked > 1 => self.impossible_pairs.insert([only, only]),
            [a, b] if asked > 2 => self.impossible_pairs.insert([a.min(b), a.max(b)]),
            _ => false,
        };
    }

    /// Whether every valid row that holds `held`, which must be possible, has `choice` too.
    pub fn implies(&mut self, held: &[Choice], choice: Choice) -> bool {
        if let Some(given) = held.iter().find(|given| given.factor == choice.factor) {
            return given.value == choice.value;
        }
        let Some(literal) = self.clauses.literal(choice) else {
            // No formula mentions the factor, so it is free to take any value that it has.
            return self.clauses.levels[choice.factor] == 1;
        };

        let mut assumed = self.assumptions(held);
        assumed.push(!literal);
        !self.solve(&assumed)
    }

    /// Whether the valid rows that hold `a` are the very ones that hold `b`. Both must be possible.
    pub fn equivalent(&mut self, a: &[Choice], b: &[Choice]) -> bool {
        b.iter().all(|&choice| self.implies(a, choice))
            && a.iter().all(|&choice| self.implies(b, choice))
    }

    /// Values that some valid row has, and that make a row hold just one of `a` and `b`. Both must
    /// be possible. `None` if they are equivalent.
    pub(crate) fn separate(&mut self, a: &[Choice], b: &[Choice]) -> Option<Vec<Choice>> {
        for (held, avoided) in [(a, b), (b, a)] {
            let avoidable = avoided.iter().find(|&&choice| !self.implies(held, choice));
            if let Some(&choice) = avoidable {
                return self.extend_to_avoid(held, choice);
            }
        }
        None
    }

    /// `held`, with a value other than `avoided` for that factor.
    fn extend_to_avoid(&mut self, held: &[Choice], avoided: Choice) -> Option<Vec<Choice>> {
        let factor = avoided.factor;
        if held.iter().any(|choice| choice.factor == factor) {
            return Some(held.to_vec());
        }
        for value in 0..self.clauses.levels[factor] as Value {
            if value == avoided.value {
                continue;
            }
            let mut extended = held.to_vec();
            extended.push(Choice { factor, value });
            if self.possible(&extended) {
                return Some(extended);
            }
        }
        None
    }

    /// The valid row that holds `held` and otherwise keeps to `preferred`, going through the
    /// factors cyclically from `start`. It depends on the formulas' meaning alone, and not on how
    /// the SAT solver searches.
    pub fn nearest(&mut self, held: &[Choice], preferred: &[Value], start: usize) -> Option<Row> {
        if !self.possible(held) {
            return None;
        }

        let mut builder = self.builder.take().unwrap_or_else(|| self.row_builder());
        builder.start();
        held.iter().for_each(|&choice| builder.wish(choice));
        let row = builder.finish(preferred, start);
        self.builder = Some(builder);
        row.or_else(|| self.nearest_by_questions(held, preferred, start))
    }

    /// The same row, with a question for each factor. That is slow, but copes with hard constraints.
    fn nearest_by_questions(
        &mut self,
        held: &[Choice],
        preferred: &[Value],
        start: usize,
    ) -> Option<Row> {
        let mut row = preferred.to_vec();
        for choice in held {
            row[choice.factor] = choice.value;
        }
        let mut settled = held.to_vec();
        for factor in (start..row.len()).chain(0..start) {
            // Settle on the first value, from the preferred one on, that leaves a valid row. A
            // factor that no formula mentions has no literals, and keeps its preferred value.
            let level = self.clauses.value_literals[factor].len();
            for step in 0..level {
                let value = ((usize::from(row[factor]) + step) % level) as Value;
                settled.push(Choice { factor, value });
                if self.possible(&settled) {
                    row[factor] = value;
                    break;
                }
                settled.pop();
            }
        }

        if self.gave_up { None } else { Some(row) }
    }

    fn assumptions(&self, held: &[Choice]) -> Vec<Lit> {
        held.iter()
            .filter_map(|&choice| self.clauses.literal(choice))
            .collect()
    }

    /// Whether a valid row is found in which all of `assumed` are true.
    fn solve(&mut self, assumed: &[Lit]) -> bool {
        if self.gave_up {
            return false;
        }
        let answer = self.clauses.sat.solve_limited(assumed);
        self.gave_up = answer == lbool::UNDEF;
        answer == lbool::TRUE
    }
}
