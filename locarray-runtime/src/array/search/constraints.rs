//! Keeps rows valid as their cells change, by evaluating only the constraints that could break.

use super::conjunct::Conjunct;
use crate::array::solver::Solver;
use crate::model::{Choice, Formula, Model, Row, Value, holds};
use crate::random::Random;

/// How often a random row is made valid cell by cell before the solver is asked. A try is far
/// cheaper than the solver, but under tight constraints most tries fail.
const TRIES_WITHOUT_SOLVER: usize = 4;

/// The work of copying a row and making the lists that keep it valid, apart from its length.
const WORK_PER_ROW_COPY: u64 = 40;

/// The work of [`Conjunct::survives`].
const WORK_PER_LOOK_UP: u64 = 3;

/// A model's constraints, indexed by the values that could break them.
pub(super) struct Constraints {
    conjuncts: Vec<Conjunct>,
    /// For each factor and value, the conjuncts on that factor which the value does not satisfy by
    /// itself. Empty for a factor that no constraint mentions.
    breakable: Box<[Vec<Vec<usize>>]>,
}

impl Constraints {
    pub(super) fn new(model: &Model) -> Self {
        let mut constraints = Self {
            conjuncts: Vec::new(),
            breakable: vec![Vec::new(); model.factors.len()].into(),
        };
        let mut pending: Vec<&Formula> = model.formulas().collect();
        while let Some(formula) = pending.pop() {
            match formula {
                Formula::All(parts) => pending.extend(parts),
                _ => constraints.add(Conjunct::new(formula), model),
            }
        }
        constraints
    }

    fn add(&mut self, conjunct: Conjunct, model: &Model) {
        for &factor in &conjunct.factors {
            let by_value = &mut self.breakable[factor];
            by_value.resize(model.factors[factor].values.len(), Vec::new());
            for (value, breakable) in by_value.iter_mut().enumerate() {
                let given = |other: usize| (other == factor).then_some(value as Value);
                if conjunct.formula.truth_with(&given) != Some(true) {
                    breakable.push(self.conjuncts.len());
                }
            }
        }
        self.conjuncts.push(conjunct);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.conjuncts.is_empty()
    }

    /// Whether any constraint mentions `factor`.
    #[inline(always)]
    pub(super) fn mention(&self, factor: usize) -> bool {
        !self.breakable[factor].is_empty()
    }

    /// The longest list of values of which a row can plainly have just one. It may be empty.
    pub(super) fn most_exclusive_values(&self) -> &[Choice] {
        let conjuncts = self.conjuncts.iter();
        conjuncts
            .filter_map(|conjunct| conjunct.exclusive.as_deref())
            .max_by_key(|values| values.len())
            .unwrap_or(&[])
    }

    pub(super) fn solver(&self, levels: &[usize]) -> Solver {
        let formulas = self.conjuncts.iter().map(|conjunct| &conjunct.formula);
        Solver::new(levels, formulas)
    }

    /// A random valid row that holds `held`. `None` if there is none, or the solver gave up.
    pub(super) fn random_row(
        &self,
        levels: &[usize],
        held: &[Choice],
        solver: &mut Solver,
        random: &mut Random,
    ) -> Option<Row> {
        let row = unconstrained_row(levels, random);
        self.valid_row_near(row, held, solver, random)
    }

    /// `row` with `held` put in, and then made valid. `None` as for [`Constraints::random_row`].
    pub(super) fn valid_row_near(
        &self,
        mut row: Row,
        held: &[Choice],
        solver: &mut Solver,
        random: &mut Random,
    ) -> Option<Row> {
        for choice in held {
            row[choice.factor] = choice.value;
        }
        if self.is_empty() {
            return Some(row);
        }

        for _ in 0..TRIES_WITHOUT_SOLVER {
            let mut unchecked: Vec<usize> = (0..row.len())
                .filter(|&factor| self.mention(factor))
                .collect();
            random.shuffle(&mut unchecked);
            let locked = factor_flags(held.iter(), row.len());
            let mut uncharged_work = 0;
            if self.make_valid(&mut row, unchecked, locked, random, &mut uncharged_work) {
                return Some(row);
            }
        }
        solver.nearest(held, &row, random.below(row.len()))
    }

    /// `cells` with `values` put in, and whatever else must change to keep the row valid. `None` if
    /// that fails, or would change one of the `fixed` values.
    pub(super) fn row_with(
        &self,
        cells: &[Value],
        values: &[Choice],
        fixed: &[Choice],
        random: &mut Random,
        work: &mut u64,
    ) -> Option<Row> {
        let mut row = cells.to_vec();
        let mut given_factors = Vec::with_capacity(values.len());
        for &Choice { factor, value } in values {
            row[factor] = value;
            given_factors.push(factor);
        }
        if !holds(&row, fixed) {
            return None;
        }
        *work += WORK_PER_ROW_COPY + row.len() as u64 / 4;

        let locked = factor_flags(values.iter().chain(fixed), row.len());
        self.make_valid(&mut row, given_factors, locked, random, work)
            .then_some(row)
    }

    /// Changes further cells of `row` until the constraints on the `unchecked` factors hold.
    ///
    /// A cell changes once at most, and never if its factor `is_locked`. So this always ends, but
    /// it can return false although a valid row exists.
    fn make_valid(
        &self,
        row: &mut [Value],
        mut unchecked: Vec<usize>,
        mut is_locked: Vec<bool>,
        random: &mut Random,
        work: &mut u64,
    ) -> bool {
        while let Some(&factor) = unchecked.last() {
            let Some(broken) = self.first_broken(row, factor, work) else {
                unchecked.pop();
                continue;
            };
            let Some(fix) = self.choose_fix(broken, row, &is_locked, random, work) else {
                return false;
            };
            row[fix.factor] = fix.value;
            is_locked[fix.factor] = true;
            unchecked.push(fix.factor);
        }
        true
    }

    /// Whether `row`, which was valid until the cell of `factor` changed, still is.
    pub(super) fn allow(&self, row: &[Value], factor: usize, work: &mut u64) -> bool {
        let value = row[factor];
        for &index in &self.breakable[factor][value as usize] {
            let conjunct = &self.conjuncts[index];
            if conjunct.survives(Choice { factor, value }) {
                *work += WORK_PER_LOOK_UP;
                continue;
            }
            *work += conjunct.work;
            if !conjunct.holds(row) {
                return false;
            }
        }
        true
    }

    /// A conjunct on `factor` that `row` breaks.
    fn first_broken(&self, row: &[Value], factor: usize, work: &mut u64) -> Option<&Conjunct> {
        let breakable = self.breakable[factor].get(row[factor] as usize)?;
        for &index in breakable {
            let conjunct = &self.conjuncts[index];
            *work += conjunct.work;
            if !conjunct.holds(row) {
                return Some(conjunct);
            }
        }
        None
    }

    /// A change of one cell that satisfies `broken`. Failing that, any change to one of its cells,
    /// since it may take two. `row` is left as it was.
    fn choose_fix(
        &self,
        broken: &Conjunct,
        row: &mut [Value],
        is_locked: &[bool],
        random: &mut Random,
        work: &mut u64,
    ) -> Option<Choice> {
        let could_fix = broken.factors_that_could_fix(row);
        let mut fallback = None;
        // Factors and values are tried from a random start, so that no fix is always preferred.
        let first_factor = random.below(broken.factors.len());
        let (earlier, later) = broken.factors.split_at(first_factor);
        for &factor in later.iter().chain(earlier) {
            if is_locked[factor] {
                continue;
            }

            let old = row[factor];
            let level = self.breakable[factor].len();
            let first_value = random.below(level);
            let is_hopeless = could_fix.as_ref().is_some_and(|few| !few.contains(&factor));
            if is_hopeless && fallback.is_some() {
                // The default arrays depend on the draw, and on the work of the tries left out.
                *work += broken.work * (level as u64 - 1);
                continue;
            }
            for value_step in 0..level {
                let value = ((first_value + value_step) % level) as Value;
                if value == old {
                    continue;
                }

                *work += broken.work;
                row[factor] = value;
                let is_satisfied = broken.holds(row);
                row[factor] = old;

                if is_satisfied {
                    return Some(Choice { factor, value });
                }
                if fallback.is_none() {
                    fallback = Some(Choice { factor, value });
                }
            }
        }
        fallback
    }
}

/// For each of so many `factors`, whether one of `choices` is of it.
fn factor_flags<'a>(choices: impl Iterator<Item = &'a Choice>, factors: usize) -> Vec<bool> {
    let mut flags = vec![false; factors];
    for choice in choices {
        flags[choice.factor] = true;
    }
    flags
}

/// A random row, which may break constraints.
pub(super) fn unconstrained_row(levels: &[usize], random: &mut Random) -> Row {
    levels
        .iter()
        .map(|&level| random.below(level) as Value)
        .collect()
}
