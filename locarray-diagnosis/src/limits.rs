//! Where a search through interactions gives up. Its caller then claims less, never something else.

/// A search ends after looking at this many interactions. That is more than the 1.3 million
/// triples in a row of 200 factors, and takes a fraction of a second.
pub(crate) const MAX_STEPS: usize = 2_000_000;

/// A search ends once it holds this many interactions. More would cost memory and decide nothing.
pub(crate) const MAX_KEPT: usize = 20_000;
