//! The rows that an array of features starts with: those likeliest to fail, and those asked for.

use super::model::{FeatureModel, OFF, ON};
use super::settings::FeatureSettings;
use anyhow::{Context, Result};
use locarray_runtime::array::Solver;
use locarray_runtime::model::{Choice, Row};

/// In order, and each once.
#[derive(Default)]
pub struct LeadingRows {
    pub rows: Vec<Row>,
    /// How many of them are the landmarks: no features, the defaults, and all features.
    pub landmarks: usize,
}

impl LeadingRows {
    /// Only the sets of `must-build`.
    pub fn required(features: &FeatureModel, settings: &FeatureSettings) -> Result<Self> {
        let mut leading = Self::default();
        leading.add_required(features, settings)?;
        Ok(leading)
    }

    /// Also what cargo-hack's `--each-feature` builds. Where the constraints forbid such a row, the
    /// nearest valid one takes its place.
    pub fn each_feature(features: &FeatureModel, settings: &FeatureSettings) -> Result<Self> {
        let model = &features.model;
        let mut solver = Solver::new(&model.levels(), model.formulas());
        let all_off = vec![OFF; model.factors.len()];
        let all_on = vec![ON; model.factors.len()];
        let alone: Vec<Option<Row>> = (0..model.factors.len())
            .map(|factor| solver.nearest(&[Choice { factor, value: ON }], &all_off, 0))
            .collect();
        let defaults = features
            .default_factor()
            .and_then(|factor| alone[factor].clone());

        let mut leading = Self::default();
        leading.add(solver.nearest(&[], &all_off, 0));
        leading.add(defaults);
        leading.add(solver.nearest(&[], &all_on, 0));
        solver.decided()?;
        leading.landmarks = leading.rows.len();
        leading.add_required(features, settings)?;

        // The less a feature enables, the likelier it is to lack something that it uses.
        let mut alone: Vec<Row> = alone.into_iter().flatten().collect();
        alone.sort_by_key(|row| row.iter().filter(|&&value| value == ON).count());
        leading.add(alone);
        Ok(leading)
    }

    fn add_required(&mut self, features: &FeatureModel, settings: &FeatureSettings) -> Result<()> {
        for names in settings.required_sets() {
            let row = features
                .row_of(&names)
                .with_context(|| format!("must-build: cannot build `{}`", names.join(",")))?;
            self.add([row]);
        }
        Ok(())
    }

    fn add(&mut self, rows: impl IntoIterator<Item = Row>) {
        for row in rows {
            if !self.rows.contains(&row) {
                self.rows.push(row);
            }
        }
    }
}
