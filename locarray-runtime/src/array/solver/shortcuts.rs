//! Answers easy questions by evaluating the formulas, which is far quicker than the SAT solver.
//!
//! Most values are possible because a valid row that is already known stays valid with them. And
//! most that are impossible break one formula by themselves.

use crate::model::{Choice, Formula, Row, Value, holds};

/// Where a question concerns more formulas than this, the SAT solver is quicker.
const MAX_FORMULAS: usize = 200;

pub(super) struct Shortcuts {
    /// The required formulas, split at each outermost "and".
    formulas: Vec<Formula>,
    /// For each factor, the positions of the formulas that mention it.
    formulas_on: Vec<Vec<usize>>,
    /// A valid row, once one is known.
    pub(super) known_row: Option<Row>,
    /// The values that the current question takes as given. Between questions there are none.
    given: Vec<Option<Value>>,
}

impl Shortcuts {
    pub(super) fn new(factors: usize) -> Self {
        Self {
            formulas: Vec::new(),
            formulas_on: vec![Vec::new(); factors],
            known_row: None,
            given: vec![None; factors],
        }
    }

    pub(super) fn require(&mut self, formula: &Formula) {
        if let Formula::All(parts) = formula {
            parts.iter().for_each(|part| self.require(part));
            return;
        }
        self.known_row.take_if(|row| !formula.holds(row));

        let position = self.formulas.len();
        formula.for_each_test(&mut |factor, _| {
            if self.formulas_on[factor].last() != Some(&position) {
                self.formulas_on[factor].push(position);
            }
        });
        self.formulas.push(formula.clone());
    }

    /// Whether some valid row holds `held`, where that is plain to see. If so, the known row does.
    pub(super) fn possible(&mut self, held: &[Choice]) -> Option<bool> {
        let is_everywhere = |choice: &Choice| self.formulas_on[choice.factor].len() > MAX_FORMULAS;
        let lacks = |choice: &&Choice| {
            let row = self.known_row.as_ref();
            row.is_none_or(|row| row[choice.factor] != choice.value)
        };
        if held.iter().filter(lacks).any(is_everywhere) {
            return None;
        }

        let Some(row) = &mut self.known_row else {
            let mentioning = formulas_on_any(&self.formulas_on, held);
            return self.breaks_any(held, &mentioning).then_some(false);
        };

        // Only a formula on a value that the known row lacks can break.
        let mut replaced = Vec::new();
        for &Choice { factor, value } in held {
            if row[factor] != value {
                replaced.push(Choice {
                    factor,
                    value: row[factor],
                });
                row[factor] = value;
            }
        }

        let mut affected = formulas_on_any(&self.formulas_on, &replaced);
        affected.retain(|&position| !self.formulas[position].holds(row));
        if affected.is_empty() && holds(row, held) {
            return Some(true);
        }

        for choice in replaced.iter().rev() {
            row[choice.factor] = choice.value;
        }
        self.breaks_any(held, &affected).then_some(false)
    }

    /// Whether `held` alone makes one of the formulas at `positions` false.
    fn breaks_any(&mut self, held: &[Choice], positions: &[usize]) -> bool {
        for choice in held {
            self.given[choice.factor] = Some(choice.value);
        }
        let given = |factor: usize| self.given[factor];
        let is_broken =
            |&position: &usize| self.formulas[position].truth_with(&given) == Some(false);
        let breaks_any = positions.iter().any(is_broken);

        for choice in held {
            self.given[choice.factor] = None;
        }
        breaks_any
    }
}

/// The positions of the formulas that mention a factor of `choices`.
fn formulas_on_any(formulas_on: &[Vec<usize>], choices: &[Choice]) -> Vec<usize> {
    let mut positions = Vec::new();
    for choice in choices {
        positions.extend(&formulas_on[choice.factor]);
    }
    positions.sort_unstable();
    positions.dedup();
    positions
}
