//! Turns formulas into a SAT solver's clauses, with a variable for each part (Tseitin's encoding).

use super::budget::ConflictBudget;
use crate::model::{Choice, Formula};
use batsat::{Lit, SolverInterface, SolverOpts};

pub(super) struct Clauses {
    pub(super) sat: batsat::Solver<ConflictBudget>,
    /// The number of values of each factor.
    pub(super) levels: Vec<usize>,
    /// One literal for each value of a factor; none for a factor that no formula mentions.
    pub(super) value_literals: Vec<Vec<Lit>>,
    /// The clauses that `sat` was given, which it does not give back.
    pub(super) added: Vec<Vec<Lit>>,
}

impl Clauses {
    pub(super) fn new(levels: &[usize]) -> Self {
        Self {
            sat: batsat::Solver::new(SolverOpts::default(), ConflictBudget::default()),
            levels: levels.to_vec(),
            value_literals: vec![Vec::new(); levels.len()],
            added: Vec::new(),
        }
    }

    /// The literal for `choice`, if a formula mentions its factor.
    pub(super) fn literal(&self, choice: Choice) -> Option<Lit> {
        let literals = &self.value_literals[choice.factor];
        literals.get(usize::from(choice.value)).copied()
    }

    /// Requires `formula` to hold. A formula that is a clause already needs no variable of its own.
    pub(super) fn require(&mut self, formula: &Formula) {
        let clause = match formula {
            Formula::All(parts) => return parts.iter().for_each(|part| self.require(part)),
            Formula::Any(parts) => self.encode_each(parts),
            other => vec![self.encode(other)],
        };
        self.add(clause);
    }

    /// Requires at least one of `literals` to be true.
    fn add(&mut self, mut literals: Vec<Lit>) {
        self.added.push(literals.clone());
        self.sat.add_clause_reuse(&mut literals);
    }

    /// A literal that is true exactly where `formula` holds.
    pub(super) fn encode(&mut self, formula: &Formula) -> Lit {
        match formula {
            Formula::In(factor, values) => {
                self.declare(*factor);
                let literals = &self.value_literals[*factor];
                let allowed = values.iter().map(|&value| literals[usize::from(value)]);
                self.any(allowed.collect())
            }
            Formula::Not(inner) => !self.encode(inner),
            Formula::All(parts) => {
                let parts = self.encode_each(parts);
                self.all(&parts)
            }
            Formula::Any(parts) => {
                let parts = self.encode_each(parts);
                self.any(parts)
            }
            Formula::AtMostOne(parts) => {
                let parts = self.encode_each(parts);
                self.at_most_one(&parts)
            }
            Formula::If(parts) => {
                let [condition, then, otherwise] = parts.each_ref().map(|part| self.encode(part));
                let where_true = self.any(vec![!condition, then]);
                let where_false = self.any(vec![condition, otherwise]);
                self.all(&[where_true, where_false])
            }
        }
    }

    fn encode_each(&mut self, parts: &[Formula]) -> Vec<Lit> {
        parts.iter().map(|part| self.encode(part)).collect()
    }

    /// Gives each value of `factor` a literal, exactly one of which is true, unless it has them.
    fn declare(&mut self, factor: usize) {
        if !self.value_literals[factor].is_empty() {
            return;
        }
        if self.levels[factor] == 2 {
            let is_second = self.new_variable();
            self.value_literals[factor] = vec![!is_second, is_second];
            return;
        }
        let literals: Vec<Lit> = (0..self.levels[factor])
            .map(|_| self.new_variable())
            .collect();

        self.add(literals.clone());
        let at_most_one = self.at_most_one(&literals);
        self.add(vec![at_most_one]);
        self.value_literals[factor] = literals;
    }

    /// A literal that is true exactly where some part is.
    fn any(&mut self, mut parts: Vec<Lit>) -> Lit {
        if let [only] = parts[..] {
            return only;
        }
        let whole = self.new_variable();

        // Each part implies the whole, and the whole implies some part.
        for &part in &parts {
            self.add(vec![!part, whole]);
        }
        parts.push(!whole);
        self.add(parts);
        whole
    }

    /// A literal that is true exactly where every part is.
    fn all(&mut self, parts: &[Lit]) -> Lit {
        let opposites = parts.iter().map(|&part| !part).collect();
        !self.any(opposites)
    }

    /// A literal that is true exactly where no two parts are.
    ///
    /// Each part is compared with "some earlier part is true". Comparing every pair would take a
    /// quadratic number of clauses.
    fn at_most_one(&mut self, parts: &[Lit]) -> Lit {
        let mut clashes = Vec::new();
        let mut any_earlier = None;
        for index in 1..parts.len() {
            let previous = parts[index - 1];
            let earlier = match any_earlier {
                Some(before_previous) => self.any(vec![before_previous, previous]),
                None => previous,
            };
            clashes.push(self.all(&[earlier, parts[index]]));
            any_earlier = Some(earlier);
        }
        !self.any(clashes)
    }

    fn new_variable(&mut self) -> Lit {
        Lit::new(self.sat.new_var_default(), true)
    }
}
