//! The one test of chance, which is Fisher's exact test.
//!
//! Each claim that a diagnosis makes has one form: some rows, such as the failing ones, all lie in
//! one part of a whole, such as the rows with a value. Had they been drawn at random, would they?

use crate::condition::Condition;

/// A claim is made if chance would bear out it, or any claim like it, less often than this.
const SIGNIFICANCE: f64 = 0.01;

/// `drawn` of `whole` rows or runs, all of which lie among `part` of them.
#[derive(Clone, Copy)]
pub(crate) struct Coincidence {
    pub(crate) drawn: usize,
    pub(crate) part: usize,
    pub(crate) whole: usize,
}

impl Coincidence {
    /// For a claim that was made before the rows were seen.
    pub(crate) fn is_beyond_chance(self) -> bool {
        self.log_probability() < SIGNIFICANCE.ln()
    }

    /// For `conditions` that were fitted to the rows of a model with these `levels`. Any others as
    /// long could have been fitted instead, so the longer they are, the more it takes.
    pub(crate) fn bears_out<'c>(
        self,
        conditions: impl IntoIterator<Item = &'c Condition>,
        levels: &[usize],
    ) -> bool {
        let value_count = levels.iter().sum::<usize>() as f64;
        let mut log_rivals = 0.0;
        for condition in conditions {
            for (earlier, term) in condition.terms().iter().enumerate() {
                let level = levels[term.factor];
                let log_sets = log_falling(level, term.values.len())
                    - log_falling(term.values.len(), term.values.len());
                log_rivals += log_sets + (value_count / (level * (earlier + 1)) as f64).ln();
            }
        }
        self.log_probability() + log_rivals < SIGNIFICANCE.ln()
    }

    fn log_probability(self) -> f64 {
        log_falling(self.part, self.drawn) - log_falling(self.whole, self.drawn)
    }
}

/// The logarithm of the number of ways to take `taken` of `count` things in order.
fn log_falling(count: usize, taken: usize) -> f64 {
    (0..taken)
        .map(|earlier| ((count - earlier) as f64).ln())
        .sum()
}
