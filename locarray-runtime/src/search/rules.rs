//! Keeps rows valid as their cells change, by evaluating only the constraints that could break.

use crate::constraints::{Formula, Solver};
use crate::model::{Choice, Model, Row, Value};
use crate::random::Random;

struct Rule {
    formula: Formula,
    factors: Vec<usize>,
    /// The work of one evaluation.
    cost: u64,
}

pub(super) struct Rules {
    rules: Vec<Rule>,
    /// For each factor and value, the rules that this value does not satisfy by itself. Empty for a
    /// factor that no rule mentions.
    watchers: Box<[Vec<Vec<usize>>]>,
}

impl Rules {
    pub(super) fn new(model: &Model) -> Self {
        let mut watchers: Box<[Vec<Vec<usize>>]> = vec![Vec::new(); model.factors.len()].into();
        let mut rules = Vec::new();
        let mut pending: Vec<&Formula> = model.formulas().collect();
        while let Some(formula) = pending.pop() {
            if let Formula::All(parts) = formula {
                pending.extend(parts);
                continue;
            }
            let mut factors = Vec::new();
            formula.for_each_test(&mut |factor, _| factors.push(factor));
            let cost = 3 + 2 * factors.len() as u64;
            factors.sort_unstable();
            factors.dedup();
            for &factor in &factors {
                watchers[factor].resize(model.factors[factor].values.len(), Vec::new());
                for (value, watching) in watchers[factor].iter_mut().enumerate() {
                    if formula.given(Choice { factor, value: value as Value }) != Some(true) {
                        watching.push(rules.len());
                    }
                }
            }
            rules.push(Rule { formula: formula.clone(), factors, cost });
        }
        Self { rules, watchers }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    #[inline(always)]
    pub(super) fn mention(&self, factor: usize) -> bool {
        !self.watchers[factor].is_empty()
    }

    pub(super) fn solver(&self, levels: &[usize]) -> Solver {
        Solver::new(levels, self.rules.iter().map(|rule| &rule.formula))
    }

    /// A rule on `factor` that `row` breaks.
    fn broken(&self, row: &[Value], factor: usize, work: &mut u64) -> Option<&Rule> {
        let watching = self.watchers[factor].get(row[factor] as usize)?;
        watching.iter().map(|&rule| &self.rules[rule]).find(|rule| {
            *work += rule.cost;
            !rule.formula.holds(row)
        })
    }

    /// Changes further cells of `row` until the rules on the `unchecked` factors hold. A cell
    /// changes once at most, and never if it is `locked`, so this ends, but it can fail.
    pub(super) fn mend(
        &self,
        row: &mut [Value],
        mut unchecked: Vec<usize>,
        mut locked: Vec<usize>,
        random: &mut Random,
        work: &mut u64,
    ) -> bool {
        while let Some(&factor) = unchecked.last() {
            let Some(rule) = self.broken(row, factor, work) else {
                unchecked.pop();
                continue;
            };
            let Some(fix) = self.fix(rule, row, &locked, random, work) else {
                return false;
            };
            row[fix.factor] = fix.value;
            locked.push(fix.factor);
            unchecked.push(fix.factor);
        }
        true
    }

    /// A change of one cell that satisfies `rule` or, failing that, any change to one of its cells.
    fn fix(
        &self,
        rule: &Rule,
        row: &mut [Value],
        locked: &[usize],
        random: &mut Random,
        work: &mut u64,
    ) -> Option<Choice> {
        let mut fallback = None;
        let (count, start) = (rule.factors.len(), random.below(rule.factors.len()));
        for factor in (0..count).map(|step| rule.factors[(start + step) % count]) {
            let (old, level) = (row[factor], self.watchers[factor].len());
            if locked.contains(&factor) {
                continue;
            }
            let start = random.below(level);
            for value in (0..level).map(|step| ((start + step) % level) as Value) {
                if value == old {
                    continue;
                }
                *work += rule.cost;
                row[factor] = value;
                let satisfied = rule.formula.holds(row);
                row[factor] = old;
                if satisfied {
                    return Some(Choice { factor, value });
                }
                fallback = fallback.or(Some(Choice { factor, value }));
            }
        }
        fallback
    }

    /// A random valid row that holds `held`.
    pub(super) fn draw(
        &self,
        levels: &[usize],
        held: &[Choice],
        solver: &mut Solver,
        random: &mut Random,
    ) -> Option<Row> {
        let row = levels.iter().map(|&level| random.below(level) as Value).collect();
        self.settle(row, held, solver, random)
    }

    /// A valid row that holds `held` and is much like `row`.
    pub(super) fn settle(
        &self,
        mut row: Row,
        held: &[Choice],
        solver: &mut Solver,
        random: &mut Random,
    ) -> Option<Row> {
        held.iter().for_each(|choice| row[choice.factor] = choice.value);
        if self.is_empty() {
            return Some(row);
        }
        for _ in 0..4 {
            let mut unchecked: Vec<usize> = (0..row.len()).filter(|&f| self.mention(f)).collect();
            random.shuffle(&mut unchecked);
            let locked = held.iter().map(|choice| choice.factor).collect();
            if self.mend(&mut row, unchecked, locked, random, &mut 0) {
                return Some(row);
            }
        }
        solver.nearest(held, &row, random.below(row.len()))
    }
}
