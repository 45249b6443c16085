//! Planted faults, and what is true of them.

use locarray_diagnosis::{Condition, ConfirmOptions, Diagnosis, Evidence, Status, Term};
use locarray_runtime::array::{Effort, Request, Solver, generate};
use locarray_runtime::model::{ArrayKind, Choice, Formula, Interaction, Model, Row, Value, holds};
use locarray_runtime::outcome::{Failure, Outcome};
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

/// A model with its default array.
pub struct Subject {
    pub model: Model,
    pub kind: ArrayKind,
    pub strength: usize,
    pub rows: Vec<Row>,
}

impl Subject {
    pub fn new(levels: &[usize], strength: usize, seed: u64) -> anyhow::Result<Self> {
        Self::of_model(Model::from_levels(levels), strength, seed)
    }

    pub fn of_model(model: Model, strength: usize, seed: u64) -> anyhow::Result<Self> {
        Self::of_kind(ArrayKind::Locating, model, strength, seed)
    }

    pub fn of_kind(
        kind: ArrayKind,
        model: Model,
        strength: usize,
        seed: u64,
    ) -> anyhow::Result<Self> {
        let request = Request {
            kind,
            seed,
            ..Request::new(&model, strength)
        };
        let rows = generate(&request, &Effort::default())?;
        Ok(Self {
            model,
            kind,
            strength,
            rows,
        })
    }

    /// 4 to 30 factors. Half have two values, and the rest three, four or five in the ratio 3:2:1.
    pub fn random(rng: &mut Pcg64) -> anyhow::Result<Self> {
        const LEVELS: [usize; 12] = [2, 2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5];
        let count = rng.random_range(4..=30);
        let levels: Vec<usize> = (0..count)
            .map(|_| LEVELS[rng.random_range(0..LEVELS.len())])
            .collect();
        Self::new(&levels, 2, rng.random())
    }

    /// Causes of these sizes, each minimal and none implied by the others, so that the planted set
    /// is a right answer.
    pub fn plant(&self, sizes: &[usize], rng: &mut Pcg64) -> Vec<Interaction> {
        loop {
            let causes: Vec<Interaction> = sizes
                .iter()
                .map(|&size| self.random_interaction(size, rng))
                .collect();
            let is_needed = |index| {
                self.passing_rows(&without(&causes, index))
                    .possible(&causes[index])
            };
            if (0..causes.len()).all(|i| is_needed(i) && self.is_true(&causes[i], &causes)) {
                return causes;
            }
        }
    }

    fn random_interaction(&self, size: usize, rng: &mut Pcg64) -> Interaction {
        let levels = self.model.levels();
        let mut factors: Vec<usize> = (0..levels.len()).collect();
        factors.shuffle(rng);
        factors.truncate(size);
        factors.sort_unstable();

        let mut interaction = Interaction::new();
        for factor in factors {
            let value = rng.random_range(0..levels[factor] as Value);
            interaction.push(Choice { factor, value });
        }
        interaction
    }

    /// A solver for the rows that hold none of `causes`.
    fn passing_rows(&self, causes: &[Interaction]) -> Solver {
        let formulas: Vec<Formula> = causes
            .iter()
            .map(|cause| Formula::avoiding(cause))
            .collect();
        Solver::new(&self.model.levels(), &formulas)
    }

    /// Whether every row with `claimed` fails, and not every row with just a part of it.
    pub fn is_true(&self, claimed: &[Choice], causes: &[Interaction]) -> bool {
        let mut passing = self.passing_rows(causes);
        let always_fails = !passing.possible(claimed);
        always_fails && (0..claimed.len()).all(|index| passing.possible(&without(claimed, index)))
    }

    /// The diagnosis from the array alone, and the one after confirming.
    pub fn diagnose(
        &self,
        mut run: impl FnMut(&[Value]) -> Outcome,
        seed: u64,
    ) -> (Diagnosis, Diagnosis) {
        let outcomes: Vec<Outcome> = self.rows.iter().map(|row| run(row)).collect();
        let evidence = || Evidence::new(&self.model, self.strength, &self.rows, &outcomes);
        let options = ConfirmOptions {
            seed,
            array: self.kind,
            ..ConfirmOptions::default()
        };
        (
            evidence().diagnose(),
            evidence().confirm(&mut run, &options),
        )
    }
}

/// A condition on `size` of the factors, each with some but not all of its values.
pub fn random_condition(levels: &[usize], size: usize, rng: &mut Pcg64) -> Condition {
    let mut factors: Vec<usize> = (0..levels.len()).collect();
    factors.shuffle(rng);

    let mut terms = Vec::new();
    for &factor in &factors[..size] {
        let mut values: Vec<Value> = (0..levels[factor] as Value).collect();
        values.shuffle(rng);
        values.truncate(rng.random_range(1..levels[factor]));
        values.sort_unstable();
        terms.push(Term { factor, values });
    }
    terms.into_iter().collect()
}

/// The interactions that the confirmed conditions are made of, less those that hold another.
pub fn confirmed(diagnosis: &Diagnosis) -> Vec<Interaction> {
    let causes = diagnosis.causes.iter();
    let conditions = causes.filter(|cause| cause.status == Status::Confirmed);
    Condition::minimal_members(conditions.map(|cause| &cause.condition))
}

fn without<T: Clone>(items: &[T], index: usize) -> Vec<T> {
    let mut rest = items.to_vec();
    rest.remove(index);
    rest
}

/// A row fails as the first cause that it holds does, which masks any later one.
pub fn outcome(row: &[Value], causes: &[Interaction], alike: bool) -> Outcome {
    match causes.iter().position(|cause| holds(row, cause)) {
        Some(index) => Outcome::Failed(Failure::plain(if alike { 0 } else { index }.to_string())),
        None => Outcome::Passed,
    }
}
