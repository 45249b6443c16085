//! How often the rows with each value failed.

use super::finding::Finding;
use locarray_runtime::outcome::Outcome;

#[derive(Clone, Copy, Default)]
pub struct ValueRate {
    pub failed: usize,
    pub ran: usize,
}

impl ValueRate {
    /// From 0 to 1. `None` if no row with the value ran.
    pub fn share(self) -> Option<f64> {
        (self.ran > 0).then(|| self.failed as f64 / self.ran as f64)
    }
}

pub struct FactorRates {
    pub factor: usize,
    /// One for each value, but for an absent one.
    pub values: Vec<ValueRate>,
}

impl FactorRates {
    /// How far the rates of its values are apart.
    fn spread(&self) -> f64 {
        let shares = self.values.iter().filter_map(|rate| rate.share());
        shares.clone().fold(0.0, f64::max) - shares.fold(1.0, f64::min)
    }
}

/// The factors whose values make most difference come first. The rows that confirming chose are
/// left out, as it chose them to fail or to pass.
pub fn by_factor(finding: &Finding) -> Vec<FactorRates> {
    let mut factors = Vec::new();
    for (factor, definition) in finding.model.factors.iter().enumerate() {
        let values = vec![ValueRate::default(); definition.own_level()];
        factors.push(FactorRates { factor, values });
    }

    let diagnosis = &finding.diagnosis;
    let rows = diagnosis.rows.iter();
    for (row, outcome) in rows.take(diagnosis.unbiased_rows) {
        if *outcome == Outcome::Unknown {
            continue;
        }
        for (rates, &value) in factors.iter_mut().zip(row) {
            let Some(rate) = rates.values.get_mut(usize::from(value)) else {
                continue;
            };
            rate.ran += 1;
            rate.failed += usize::from(*outcome != Outcome::Passed);
        }
    }
    factors.sort_by(|a, b| b.spread().total_cmp(&a.spread()));
    factors
}
