//! How many rows confirming asks for. Nothing else differs between a test, a command and a build.

/// How many rows a cause must fail in, if nothing has come as a surprise. Every other amount is in
/// proportion to that. `docs/benchmarks.md` has what these proportions give.
#[derive(Clone, Copy)]
pub(super) struct Effort(pub(super) usize);

impl Effort {
    /// With this, a pair takes under twenty runs in all.
    pub(super) const USUAL: Self = Self(14);

    /// For builds, and after a covering array, which is chosen to save rows.
    pub(super) const WHERE_ROWS_ARE_DEAR: Self = Self(7);

    /// How many runs must agree before chance is ruled out: repeats of rows, or runs of a suspect
    /// after it was proposed.
    pub(super) fn repeats(self, doubt: usize) -> usize {
        ((self.0 + doubt) / 3).min(self.0)
    }

    /// How many more rows a claim must stand for some `doubt`, which is counted in surprises. A bug
    /// that has refuted several fits has exceptions and variants that take looking for.
    pub(super) fn further_rows(self, doubt: usize) -> usize {
        doubt.min(self.0) * self.0 / 4
    }

    /// How many rows must pass with each value that a cause rules out, and the rest of that cause.
    pub(super) fn near_misses(self, doubt: usize) -> usize {
        1 + doubt.min(self.0) / 2
    }

    /// After so many runs no further failure is sought, and after twice as many no further cause.
    /// A real bug can take a dozen conditions, each rarer than the last and as dear to confirm,
    /// and one that depends on a hash has no end of them.
    pub(super) fn runs_to_search(self) -> usize {
        12 * self.0
    }
}
