//! Collects measurements, and prints their summaries.

use indexmap::IndexMap;

/// Each figure's measurements, in the order in which the figures were first given.
#[derive(Default)]
pub struct Figures(IndexMap<&'static str, Vec<f64>>);

impl Figures {
    /// Adds a share, from 0 to 1.
    pub fn add_share(&mut self, name: &'static str, share: f64) {
        self.0.entry(name).or_default().push(share);
    }

    pub fn add_case(&mut self, name: &'static str, is_hit: bool) {
        self.add_share(name, is_hit.into());
    }

    pub fn add_count(&mut self, name: &'static str, count: usize) {
        self.add_share(name, count as f64);
    }

    /// `96.5% of 113`: the mean, and the number of measurements.
    pub fn mean(&self, name: &str) -> String {
        match self.0.get(name) {
            Some(shares) => {
                let mean = shares.iter().sum::<f64>() / shares.len() as f64;
                format!("{:.1}% of {}", 100.0 * mean, shares.len())
            }
            None => "none".into(),
        }
    }

    /// `52, 181`
    pub fn median_and_most(&self, name: &str) -> String {
        let Some(mut counts) = self.0.get(name).cloned() else {
            return "none".into();
        };
        counts.sort_by(f64::total_cmp);
        format!("{}, {}", counts[counts.len() / 2], counts[counts.len() - 1])
    }
}
