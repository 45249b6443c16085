//! Makes new rows: valid, free of the known causes, and holding many wanted interactions at once.

use crate::condition::Condition;
use crate::diagnosis::Stop;
use crate::evidence::Evidence;
use locarray_runtime::array::Solver;
use locarray_runtime::model::{Choice, Interaction, Row, Value, holds};
use locarray_runtime::random::Random;

/// The most rows built in search of the one that covers most. A better row saves runs, which cost
/// far more than building does, but the gain from each further attempt soon fades.
const MAX_ATTEMPTS: usize = 6;

/// How many wanted interactions all the attempts at one row may visit. With a long list any row
/// covers plenty, and one attempt is enough.
const VISITS_PER_ROW: usize = 20_000;

/// How often each factor is revisited. The second pass takes the gains that the first opened up.
const IMPROVING_PASSES: usize = 2;

/// Builds *allowed* rows: valid ones that meet one condition, and none of some others.
pub(super) struct RowBuilder<'a> {
    evidence: &'a Evidence<'a>,
    required: Condition,
    /// The values that `required` fixes. They are assumed in each question to the solver.
    fixed: Interaction,
    avoided: Vec<Condition>,
    /// Knows which rows are allowed, but for `fixed`.
    solver: Solver,
}

impl<'a> RowBuilder<'a> {
    pub(super) fn new(evidence: &'a Evidence, avoided: Vec<Condition>) -> Self {
        Self::within(evidence, &Condition::default(), avoided)
    }

    pub(super) fn within(
        evidence: &'a Evidence,
        required: &Condition,
        avoided: Vec<Condition>,
    ) -> Self {
        let mut solver = evidence.solver();
        for condition in &avoided {
            solver.require(&!condition.formula());
        }
        // The fewer factors the solver knows, the less often it has to be asked.
        let sets = required.terms().iter().filter(|term| term.values.len() > 1);
        solver.require(&sets.cloned().collect::<Condition>().formula());

        Self {
            evidence,
            required: required.clone(),
            fixed: required.fixed_values(),
            avoided,
            solver,
        }
    }

    pub(super) fn has_any_row(&mut self) -> bool {
        self.solver.possible(&self.fixed)
    }

    /// A solver that gave up finds no row, and that must not pass for there being none.
    pub(super) fn check_decided(&self) -> Result<(), Stop> {
        self.solver
            .decided()
            .map_err(|error| Stop::Blocked(error.to_string()))
    }

    fn allows(&self, row: &[Value]) -> bool {
        let is_valid = self.evidence.model.broken_by(row).is_none();
        is_valid && self.required.holds(row) && !self.avoided.iter().any(|cause| cause.holds(row))
    }

    /// Whether an allowed row holds both `held`, which must be possible, and `added`.
    pub(super) fn can_add(&mut self, held: &[Choice], added: &[Choice]) -> bool {
        // The solver is slow beside the rest, so it is asked only about factors that it knows.
        let is_constrained = added.iter().any(|c| self.solver.constrains(c.factor));
        !is_constrained || self.solver.possible(&[&self.fixed, held, added].concat())
    }

    /// An allowed row that holds `held`, and is otherwise as like `base` as it can be.
    pub(super) fn near(&mut self, held: &[Choice], base: &[Value]) -> Option<Row> {
        self.near_from(held, base, 0)
    }

    /// As [`RowBuilder::near`]. Where values of `base` conflict, those from `first_factor` on win.
    pub(super) fn near_from(
        &mut self,
        held: &[Choice],
        base: &[Value],
        first_factor: usize,
    ) -> Option<Row> {
        let mut row = base.to_vec();
        for term in self.required.terms() {
            let value = &mut row[term.factor];
            if !term.values.contains(value) {
                // Different bases lead to different values, and the baseline to the first.
                *value = term.values[usize::from(*value) % term.values.len()];
            }
        }
        for choice in held {
            row[choice.factor] = choice.value;
        }

        if self.allows(&row) {
            return Some(row);
        }
        let held = [&self.fixed, held].concat();
        self.solver.nearest(&held, &row, first_factor)
    }

    /// An allowed row that holds as many of `wanted` as a short search finds, and is like `base`
    /// for the rest. `None` if no allowed row holds any of `wanted`.
    pub(super) fn covering(
        &mut self,
        wanted: &mut [Interaction],
        base: &[Value],
        random: &mut Random,
    ) -> Option<Row> {
        let attempts = (VISITS_PER_ROW / (wanted.len() + 1)).clamp(1, MAX_ATTEMPTS);
        let mut best = None;
        let mut most_covered = 0;
        for _ in 0..attempts {
            random.shuffle(wanted);
            let mut row = self.first_fit(wanted, base)?;
            self.improve(&mut row, wanted);

            let covered = wanted.iter().filter(|one| holds(&row, one)).count();
            if covered > most_covered {
                most_covered = covered;
                best = Some(row);
            }
        }
        best
    }

    /// A row made by taking, in order, each of `wanted` that fits with those taken before.
    fn first_fit(&mut self, wanted: &[Interaction], base: &[Value]) -> Option<Row> {
        let mut chosen = Interaction::new();
        let mut cells: Vec<Option<Value>> = vec![None; base.len()];

        for interaction in wanted {
            let clashes = |c: &Choice| cells[c.factor].is_some_and(|value| value != c.value);
            if interaction.iter().any(clashes) {
                continue;
            }

            let count_before = chosen.len();
            chosen.extend(interaction.iter().filter(|c| cells[c.factor].is_none()));
            let (earlier, added) = chosen.split_at(count_before);
            if self.can_add(earlier, added) {
                fill(&mut cells, interaction);
            } else {
                chosen.truncate(count_before);
            }
        }

        if chosen.is_empty() {
            return None;
        }
        self.near(&chosen, base)
    }

    /// Gives each factor in turn the value that completes most of `wanted`.
    fn improve(&self, row: &mut Row, wanted: &[Interaction]) {
        let mut wanted_by_factor: Vec<Vec<(Value, &Interaction)>> = vec![Vec::new(); row.len()];
        for interaction in wanted {
            for choice in interaction {
                wanted_by_factor[choice.factor].push((choice.value, interaction));
            }
        }

        for _ in 0..IMPROVING_PASSES {
            for (factor, wanted) in wanted_by_factor.iter().enumerate() {
                self.improve_factor(row, factor, wanted);
            }
        }
    }

    /// `wanted` are the interactions that involve `factor`, each with the value it needs there.
    fn improve_factor(&self, row: &mut Row, factor: usize, wanted: &[(Value, &Interaction)]) {
        let mut gains = vec![0_usize; self.evidence.levels[factor]];
        for &(value, interaction) in wanted {
            let mut rest = interaction.iter().filter(|choice| choice.factor != factor);
            if rest.all(|choice| row[choice.factor] == choice.value) {
                gains[usize::from(value)] += 1;
            }
        }

        for (value, &gain) in gains.iter().enumerate() {
            let current = row[factor];
            if gain > gains[usize::from(current)] {
                row[factor] = value as Value;
                if !self.allows(row) {
                    row[factor] = current;
                }
            }
        }
    }
}

fn fill(cells: &mut [Option<Value>], choices: &[Choice]) {
    for choice in choices {
        cells[choice.factor] = Some(choice.value);
    }
}
