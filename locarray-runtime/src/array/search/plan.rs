//! The choices in which the searches for locating arrays differ.

use super::control::Control;
use super::space::Space;
use super::temper::{BRISK, BRISK_ROUNDS, GUIDED, GUIDED_AT_HIGH_STRENGTH, Temper};

/// Among large factors, so many rounds at a size go by before symmetries are tried. They pay only
/// over a long time, and cost rows where each size gets little.
const ROUNDS_WITHOUT_SYMMETRY: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Plan {
    /// The search whose arrays were released, and which must keep taking the very same steps.
    Settled,
    /// Any other search, where some factors have two values.
    SmallFactors,
    /// Any other search, where all factors have more. A core is such a model.
    LargeFactors { strength: usize },
}

impl Plan {
    pub(super) fn new(space: &Space, control: &Control) -> Self {
        let has_two_values = |&factor: &usize| space.levels[factor] == 2;
        if control.is_settled {
            Self::Settled
        } else if space.varying.iter().any(has_two_values) {
            Self::SmallFactors
        } else {
            Self::LargeFactors {
                strength: space.strength,
            }
        }
    }

    /// Whether repairs have a [guide](super::guide). Among many small factors it costs rows.
    pub(super) fn is_guided(self) -> bool {
        matches!(self, Self::LargeFactors { .. })
    }

    /// At most one row in this many is dropped at once. Dropping more needs fewer repairs and
    /// checks, but each repair that fails is wasted. Large factors gain most from small steps.
    pub(super) fn rows_per_dropped_row(self) -> usize {
        if self.is_guided() { 64 } else { 8 }
    }

    pub(super) fn temper(self) -> Temper {
        match self {
            Self::Settled | Self::SmallFactors => BRISK,
            Self::LargeFactors { strength: ..=2 } => GUIDED,
            Self::LargeFactors { .. } => GUIDED_AT_HIGH_STRENGTH,
        }
    }

    /// The temper for a `round` at one row fewer than the best, on the thread `stream`.
    pub(super) fn hard_temper(self, round: usize, stream: u32) -> Temper {
        if self.is_guided() {
            return self.temper();
        }
        // Threads start at different places, so that they use different tempers at one time.
        BRISK_ROUNDS[(round + stream as usize) % BRISK_ROUNDS.len()]
    }

    /// Whether symmetric arrays get a turn after this `round`.
    pub(super) fn tries_symmetries(self, round: usize) -> bool {
        !self.is_guided() || round >= ROUNDS_WITHOUT_SYMMETRY
    }
}
