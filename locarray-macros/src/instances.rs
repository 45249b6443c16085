//! Chooses which instances of a generic test function to compile.
//!
//! No `match` can choose among types, or among the values of a generic parameter, which may differ
//! in type. So each combination of them, an *instance*, needs a call of its own.

use crate::factors::{Factor, Kind};
use crate::generics;
use locarray_runtime::array::Solver;
use locarray_runtime::descriptor::{ROW_VARIABLE, parse_extra_row};
use locarray_runtime::model::{Choice, Interaction, Model, Row, Value};
use syn::Generics;

/// Up to this many instances are all compiled. Each one adds to every build, while one that is
/// left out costs a rebuild only if a row outside the array needs it.
const MAX_INSTANCES: usize = 128;
/// Types multiply far more code than values do, since they reach into the code under test. So with
/// a type or const factor, the instances that the array lacks are compiled only if they are this
/// few, and cost less than that rebuild would.
const MAX_SPARE_INSTANCES: usize = 16;

pub(crate) struct Instances {
    /// The positions of the factors that are generic parameters, or have generic types.
    pub(crate) factors: Vec<usize>,
    /// The values of those factors in each instance that is compiled, in ascending order.
    pub(crate) compiled: Vec<Vec<Value>>,
    /// Whether every valid instance is compiled.
    pub(crate) is_complete: bool,
}

impl Instances {
    pub(crate) fn choose(
        generics: &Generics,
        factors: &[Factor],
        model: &Model,
        rows: &[Row],
        fingerprint: &str,
    ) -> Self {
        let generic_factors = (0..factors.len())
            .filter(|&position| is_generic(&factors[position], generics))
            .collect();
        let mut instances = Self {
            factors: generic_factors,
            compiled: Vec::new(),
            is_complete: false,
        };
        for row in rows {
            instances.add_row(row);
        }

        // A build for a row outside the array takes all that it can, so that no other is needed.
        let requested = std::env::var(ROW_VARIABLE).ok();
        let has_generic_parameter = factors
            .iter()
            .any(|factor| factor.kind.generic_name().is_some());
        let limit = if has_generic_parameter && requested.is_none() {
            instances.compiled.len() + MAX_SPARE_INSTANCES
        } else {
            instances.compiled.len().max(MAX_INSTANCES)
        };

        if let Some(all) = valid_combinations(&instances.factors, model, limit) {
            for combination in &all {
                instances.add(values_of(combination));
            }
            instances.is_complete = true;
        } else if let Some(row) =
            requested.and_then(|text| parse_extra_row(&text, fingerprint, model))
        {
            instances.add_row(&row);
        }
        instances
    }

    /// The values of each instance that is compiled.
    pub(crate) fn as_interactions(&self) -> Vec<Interaction> {
        let mut interactions = Vec::new();
        for instance in &self.compiled {
            let values = self.factors.iter().zip(instance);
            interactions.push(
                values
                    .map(|(&factor, &value)| Choice { factor, value })
                    .collect(),
            );
        }
        interactions
    }

    pub(crate) fn add_row(&mut self, row: &[Value]) {
        self.add(self.factors.iter().map(|&factor| row[factor]).collect());
    }

    fn add(&mut self, instance: Vec<Value>) {
        if let Err(position) = self.compiled.binary_search(&instance) {
            self.compiled.insert(position, instance);
        }
    }
}

fn is_generic(factor: &Factor, generics: &Generics) -> bool {
    match &factor.kind {
        Kind::Type(_) | Kind::Const(..) => true,
        Kind::Argument(ty) => generics::is_generic(ty, generics),
        Kind::InPlace | Kind::Derived => false,
    }
}

fn values_of(combination: &Interaction) -> Vec<Value> {
    combination.iter().map(|choice| choice.value).collect()
}

/// The valid combinations of the values of `factors`, unless there are more than `limit`.
fn valid_combinations(factors: &[usize], model: &Model, limit: usize) -> Option<Vec<Interaction>> {
    let mut combinations = vec![Interaction::new()];
    // Most tests are not generic, and need not pay for a solver.
    if factors.is_empty() {
        return Some(combinations);
    }

    let mut solver = Solver::new(&model.levels(), model.formulas());
    for &factor in factors {
        let value_count = model.factors[factor].values.len() as Value;
        for start in std::mem::take(&mut combinations) {
            for value in 0..value_count {
                let mut longer = start.clone();
                longer.push(Choice { factor, value });
                if solver.possible(&longer) {
                    combinations.push(longer);
                }
                if combinations.len() > limit {
                    return None;
                }
            }
        }
    }
    Some(combinations)
}
