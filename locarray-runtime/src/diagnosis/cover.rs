//! Makes new rows: valid, clear of the known causes, and holding many wanted interactions at once.

use super::evidence::Evidence;
use super::row_set::RowSet;
use crate::constraints::{Formula, Solver};
use crate::model::{Choice, Interaction, Row, Value, holds};
use crate::random::Random;

/// The most wanted interactions that one row is made for.
const MAX_WANTED: usize = 100_000;

/// The interactions of up to `size` of `values` that no row of `among` holds. Where a smaller one
/// is missing, it stands for all that contain it.
pub(super) fn missing(
    evidence: &Evidence,
    values: &[Choice],
    among: &RowSet,
    size: usize,
) -> Vec<Interaction> {
    fn extend(
        evidence: &Evidence,
        chosen: &mut Interaction,
        (values, rows): (&[Choice], &RowSet),
        size: usize,
        found: &mut Vec<Interaction>,
    ) {
        for (index, &choice) in values.iter().enumerate() {
            if chosen.last().is_some_and(|last| last.factor == choice.factor) {
                continue;
            }
            chosen.push(choice);
            if rows.shared(evidence.having(choice)) == 0 {
                found.push(chosen.clone());
            } else if chosen.len() < size && found.len() < MAX_WANTED {
                let rest = (&values[index + 1..], &rows.and(evidence.having(choice)));
                extend(evidence, chosen, rest, size, found);
            }
            chosen.pop();
        }
    }
    let mut found = Vec::new();
    extend(evidence, &mut Vec::new(), (values, among), size, &mut found);
    found
}

pub(super) struct Builder<'a> {
    evidence: &'a Evidence<'a>,
    avoided: Vec<Interaction>,
    pub(super) solver: Solver,
}

impl<'a> Builder<'a> {
    pub(super) fn new(evidence: &'a Evidence, avoided: Vec<Interaction>) -> Self {
        let mut solver = evidence.solver();
        avoided.iter().for_each(|cause| solver.require(&Formula::avoiding(cause)));
        Self { evidence, avoided, solver }
    }

    fn allows(&self, row: &[Value]) -> bool {
        self.evidence.model.broken_by(row).is_none()
            && !self.avoided.iter().any(|cause| holds(row, cause))
    }

    /// A row that holds `held` and is otherwise as like `row` as is allowed.
    pub(super) fn near(&mut self, held: &[Choice], row: &[Value], start: usize) -> Option<Row> {
        let mut row = row.to_vec();
        held.iter().for_each(|choice| row[choice.factor] = choice.value);
        if self.allows(&row) { Some(row) } else { self.solver.nearest(held, &row, start) }
    }

    /// A row that holds `held` and some of `wanted`, as many as a short search finds, and is like
    /// `base` for the rest. `None` if no allowed row holds any of them.
    pub(super) fn covering(
        &mut self,
        held: &[Choice],
        wanted: &mut [Interaction],
        base: &[Value],
        random: &mut Random,
    ) -> Option<Row> {
        let mut best: Option<(usize, Row)> = None;
        for _ in 0..(20_000 / (wanted.len() + 1)).clamp(1, 6) {
            random.shuffle(wanted);
            let mut row = self.first_fit(held, wanted, base)?;
            self.improve(&mut row, held, wanted);
            let score = wanted.iter().filter(|interaction| holds(&row, interaction)).count();
            if best.as_ref().is_none_or(|(most, _)| score > *most) {
                best = Some((score, row));
            }
        }
        best.map(|(_, row)| row)
    }

    fn first_fit(
        &mut self,
        held: &[Choice],
        wanted: &[Interaction],
        base: &[Value],
    ) -> Option<Row> {
        let mut cells: Vec<Option<Value>> = vec![None; base.len()];
        held.iter().for_each(|choice| cells[choice.factor] = Some(choice.value));
        let mut chosen = held.to_vec();
        for interaction in wanted {
            if interaction.iter().any(|c| cells[c.factor].is_some_and(|value| value != c.value)) {
                continue;
            }
            let before = chosen.len();
            chosen.extend(interaction.iter().filter(|choice| cells[choice.factor].is_none()));
            let is_free =
                chosen[before..].iter().all(|choice| !self.solver.constrains(choice.factor));
            if is_free || self.solver.possible(&chosen) {
                interaction.iter().for_each(|choice| cells[choice.factor] = Some(choice.value));
            } else {
                chosen.truncate(before);
            }
        }
        if chosen.len() == held.len() { None } else { self.near(&chosen, base, 0) }
    }

    /// Gives each free factor in turn the value that completes the most wanted interactions.
    fn improve(&self, row: &mut Row, held: &[Choice], wanted: &[Interaction]) {
        let mut of_factor: Vec<Vec<(Value, &Interaction)>> = vec![Vec::new(); row.len()];
        for interaction in wanted {
            interaction.iter().for_each(|c| of_factor[c.factor].push((c.value, interaction)));
        }
        held.iter().for_each(|choice| of_factor[choice.factor].clear());
        for factor in (0..row.len()).chain(0..row.len()) {
            let mut gains = vec![0; self.evidence.levels[factor]];
            for (value, interaction) in &of_factor[factor] {
                let completes =
                    interaction.iter().all(|c| c.factor == factor || row[c.factor] == c.value);
                gains[usize::from(*value)] += usize::from(completes);
            }
            for (value, &gain) in gains.iter().enumerate() {
                let old = row[factor];
                if gain > gains[usize::from(old)] {
                    row[factor] = value as Value;
                    if !self.allows(row) {
                        row[factor] = old;
                    }
                }
            }
        }
    }
}
