//! Questions about valid rows, answered by a SAT solver.

use super::Formula;
use crate::Error;
use crate::model::{Choice, Row, Value};
use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};

/// The solver gives up for good after this many conflicts in one question, or this many in all.
const MAX_CONFLICTS: u32 = 10_000;
const MAX_TOTAL_CONFLICTS: u32 = 1_000_000;

#[derive(Default)]
struct Patience {
    conflicts: u32,
    earlier: u32,
}

impl Callbacks for Patience {
    fn on_start(&mut self) {
        self.earlier += std::mem::take(&mut self.conflicts);
    }

    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.conflicts += u32::from(kind == ClauseKind::Learnt);
    }

    fn stop(&self) -> bool {
        self.conflicts > MAX_CONFLICTS || self.earlier > MAX_TOTAL_CONFLICTS
    }
}

/// Knows which rows are valid.
///
/// Once a question has been too hard, every answer is "no": check [`Solver::decided`] before
/// relying on one.
pub struct Solver {
    sat: batsat::Solver<Patience>,
    levels: Vec<usize>,
    /// One literal for each value of a factor; none for a factor that no formula mentions.
    literals: Vec<Vec<Lit>>,
    gave_up: bool,
}

impl Solver {
    /// A solver for the rows that satisfy all `formulas`.
    pub fn new<'a>(levels: &[usize], formulas: impl IntoIterator<Item = &'a Formula>) -> Self {
        let mut solver = Self {
            sat: batsat::Solver::new(SolverOpts::default(), Patience::default()),
            levels: levels.to_vec(),
            literals: vec![Vec::new(); levels.len()],
            gave_up: false,
        };
        formulas.into_iter().for_each(|formula| solver.require(formula));
        solver
    }

    /// Narrows the valid rows to those that also satisfy `formula`.
    pub fn require(&mut self, formula: &Formula) {
        let literal = self.encode(formula);
        self.clause(vec![literal]);
    }

    /// Positions of `formulas` that together rule out `held`, none of them needlessly.
    pub fn conflict<'a>(
        levels: &[usize],
        formulas: impl IntoIterator<Item = &'a Formula>,
        held: &[Choice],
    ) -> Vec<usize> {
        let mut solver = Self::new(levels, []);
        let switches: Vec<Lit> = formulas.into_iter().map(|f| solver.encode(f)).collect();
        let mut needed: Vec<usize> = (0..switches.len()).collect();
        for candidate in (0..switches.len()).rev() {
            let mut assumed = solver.assumptions(held);
            assumed.extend(needed.iter().filter(|&&i| i != candidate).map(|&i| switches[i]));
            if !solver.solve(&assumed) && !solver.gave_up {
                needed.retain(|&i| i != candidate);
            }
        }
        needed
    }

    /// Fails if any question so far was too hard to answer.
    pub fn decided(&self) -> Result<(), Error> {
        if self.gave_up { Err(Error::TooHard) } else { Ok(()) }
    }

    /// Whether any formula mentions `factor`.
    pub fn constrains(&self, factor: usize) -> bool {
        !self.literals[factor].is_empty()
    }

    /// Whether some valid row holds `held`.
    pub fn possible(&mut self, held: &[Choice]) -> bool {
        self.solve(&self.assumptions(held))
    }

    /// Whether every valid row that holds `held`, which must be possible, has `choice` too.
    pub fn implies(&mut self, held: &[Choice], choice: Choice) -> bool {
        if let Some(own) = held.iter().find(|own| own.factor == choice.factor) {
            return own.value == choice.value;
        }
        let Some(&literal) = self.literals[choice.factor].get(usize::from(choice.value)) else {
            return self.levels[choice.factor] == 1;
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

    /// Values that some valid row has, and with which it holds just one of `a` and `b`, both
    /// possible. `None` if they are equivalent.
    pub(crate) fn separate(&mut self, a: &[Choice], b: &[Choice]) -> Option<Vec<Choice>> {
        for (held, lacked) in [(a, b), (b, a)] {
            let Some(&open) = lacked.iter().find(|&&choice| !self.implies(held, choice)) else {
                continue;
            };
            let mut values = held.to_vec();
            if held.iter().all(|choice| choice.factor != open.factor) {
                let other = (0..self.levels[open.factor] as Value)
                    .map(|value| Choice { value, ..open })
                    .find(|&other| other != open && self.possible(&[held, &[other]].concat()))?;
                values.push(other);
            }
            return Some(values);
        }
        None
    }

    /// The valid row that holds `held` and otherwise keeps to `preferred`, going through the
    /// factors cyclically from `start`. It depends on the formulas' meaning alone, and not on how
    /// the SAT solver searches.
    pub fn nearest(&mut self, held: &[Choice], preferred: &[Value], start: usize) -> Option<Row> {
        let mut assumed = self.assumptions(held);
        if !self.solve(&assumed) {
            return None;
        }
        let mut known = self.sat.get_model().to_vec();
        let mut row = preferred.to_vec();
        held.iter().for_each(|choice| row[choice.factor] = choice.value);
        for factor in (start..row.len()).chain(0..start) {
            let level = self.literals[factor].len();
            for value in (0..level).map(|step| (usize::from(row[factor]) + step) % level) {
                let literal = self.literals[factor][value];
                assumed.push(literal);
                let mut fits = known[literal.var().idx() as usize] == lbool::TRUE;
                if !fits && self.solve(&assumed) {
                    known = self.sat.get_model().to_vec();
                    fits = true;
                }
                if fits {
                    row[factor] = value as Value;
                    break;
                }
                assumed.pop();
            }
        }
        (!self.gave_up).then_some(row)
    }

    fn assumptions(&self, held: &[Choice]) -> Vec<Lit> {
        let literal = |c: &Choice| self.literals[c.factor].get(usize::from(c.value)).copied();
        held.iter().filter_map(literal).collect()
    }

    fn solve(&mut self, assumed: &[Lit]) -> bool {
        if self.gave_up {
            return false;
        }
        let answer = self.sat.solve_limited(assumed);
        self.gave_up = answer == lbool::UNDEF;
        answer == lbool::TRUE
    }

    /// A literal that is true exactly where `formula` holds.
    fn encode(&mut self, formula: &Formula) -> Lit {
        let mut each = |parts: &[Formula]| parts.iter().map(|p| self.encode(p)).collect::<Vec<_>>();
        match formula {
            Formula::In(factor, values) => {
                self.declare(*factor);
                self.any(values.iter().map(|&v| self.literals[*factor][usize::from(v)]).collect())
            }
            Formula::Not(inner) => !self.encode(inner),
            Formula::All(parts) => {
                let opposites = each(parts).into_iter().map(|part| !part).collect();
                !self.any(opposites)
            }
            Formula::Any(parts) => {
                let parts = each(parts);
                self.any(parts)
            }
            Formula::AtMostOne(parts) => {
                let parts = each(parts);
                self.at_most_one(&parts)
            }
            Formula::If(parts) => {
                let parts = each(&parts[..]);
                let then = self.any(vec![!parts[0], parts[1]]);
                let otherwise = self.any(vec![parts[0], parts[2]]);
                !self.any(vec![!then, !otherwise])
            }
        }
    }

    fn declare(&mut self, factor: usize) {
        if self.constrains(factor) {
            return;
        }
        let values: Vec<Lit> = (0..self.levels[factor]).map(|_| self.variable()).collect();
        self.clause(values.clone());
        let single = self.at_most_one(&values);
        self.clause(vec![single]);
        self.literals[factor] = values;
    }

    fn any(&mut self, mut parts: Vec<Lit>) -> Lit {
        if let [only] = parts[..] {
            return only;
        }
        let whole = self.variable();
        parts.iter().for_each(|&part| self.clause(vec![!part, whole]));
        parts.push(!whole);
        self.clause(parts);
        whole
    }

    /// Linear in the number of parts: none holds once an earlier one has.
    fn at_most_one(&mut self, parts: &[Lit]) -> Lit {
        let mut clashes = Vec::new();
        let mut earlier = None;
        for pair in parts.windows(2) {
            let seen = self.any(earlier.into_iter().chain([pair[0]]).collect());
            clashes.push(!self.any(vec![!seen, !pair[1]]));
            earlier = Some(seen);
        }
        !self.any(clashes)
    }

    fn variable(&mut self) -> Lit {
        Lit::new(self.sat.new_var_default(), true)
    }

    fn clause(&mut self, mut literals: Vec<Lit>) {
        self.sat.add_clause_reuse(&mut literals);
    }
}
