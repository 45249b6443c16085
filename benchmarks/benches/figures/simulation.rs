//! Planted faults, and what is true of them.

use locarray_runtime::constraints::{Formula, Solver};
use locarray_runtime::diagnosis::{Confirming, Diagnosis, Evidence};
use locarray_runtime::generate::{Effort, Request, generate};
use locarray_runtime::model::{Choice, Interaction, Model, Row, Value, holds};
use locarray_runtime::outcome::{Failure, Outcome};
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

/// A model with its default array.
pub struct Subject {
    pub model: Model,
    pub strength: usize,
    pub rows: Vec<Row>,
}

impl Subject {
    pub fn new(levels: &[usize], strength: usize, seed: u64) -> anyhow::Result<Self> {
        let model = Model::from_levels(levels);
        let rows =
            generate(&Request { seed, ..Request::new(&model, strength) }, &Effort::default())?;
        Ok(Self { model, strength, rows })
    }

    /// 4 to 30 factors. Half have two values, and the rest three, four or five in the ratio 3:2:1.
    pub fn random(rng: &mut Pcg64) -> anyhow::Result<Self> {
        const LEVELS: [usize; 12] = [2, 2, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5];
        let count = rng.random_range(4..=30);
        let levels: Vec<usize> = (0..count).map(|_| LEVELS[rng.random_range(0..12)]).collect();
        Self::new(&levels, 2, rng.random())
    }

    /// Causes of these sizes, each minimal and none implied by the others, so that the planted set
    /// is a right answer.
    pub fn plant(&self, sizes: &[usize], rng: &mut Pcg64) -> Vec<Interaction> {
        let levels = self.model.levels();
        loop {
            let mut draw = |&size: &usize| {
                let mut factors: Vec<usize> = (0..levels.len()).collect();
                factors.shuffle(rng);
                factors.truncate(size);
                factors.sort_unstable();
                let choose = |factor: usize| Choice {
                    factor,
                    value: rng.random_range(0..levels[factor] as Value),
                };
                factors.into_iter().map(choose).collect()
            };
            let causes: Vec<Interaction> = sizes.iter().map(&mut draw).collect();
            let is_needed = |index: usize| {
                let others = [&causes[..index], &causes[index + 1..]].concat();
                self.passing(&others).possible(&causes[index])
            };
            if (0..causes.len()).all(|i| is_needed(i) && self.is_true(&causes[i], &causes)) {
                return causes;
            }
        }
    }

    fn passing(&self, causes: &[Interaction]) -> Solver {
        let formulas: Vec<Formula> = causes.iter().map(|cause| Formula::avoiding(cause)).collect();
        Solver::new(&self.model.levels(), &formulas)
    }

    /// Whether every row with `claimed` fails, and not every row with just a part of it.
    pub fn is_true(&self, claimed: &[Choice], causes: &[Interaction]) -> bool {
        let mut passing = self.passing(causes);
        let part = |index: usize| [&claimed[..index], &claimed[index + 1..]].concat();
        !passing.possible(claimed) && (0..claimed.len()).all(|i| passing.possible(&part(i)))
    }

    /// The diagnosis from the array alone, and the one after confirming.
    pub fn diagnose(
        &self,
        mut run: impl FnMut(&[Value]) -> Outcome,
        seed: u64,
    ) -> (Diagnosis, Diagnosis) {
        let outcomes: Vec<Outcome> = self.rows.iter().map(|row| run(row)).collect();
        let evidence = || Evidence::new(&self.model, self.strength, &self.rows, &outcomes);
        (
            evidence().diagnose(),
            evidence().confirm(&mut run, &Confirming { seed, ..Confirming::default() }),
        )
    }
}

/// A row fails as the first cause that it holds does, which hides any later one.
pub fn outcome(row: &[Value], causes: &[Interaction], alike: bool) -> Outcome {
    match causes.iter().position(|cause| holds(row, cause)) {
        Some(index) => Outcome::Failed(Failure::plain(if alike { 0 } else { index }.to_string())),
        None => Outcome::Passed,
    }
}
