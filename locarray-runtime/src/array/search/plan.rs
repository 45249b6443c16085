//! The choices in which the searches for locating arrays differ.

use super::control::Control;
use super::space::Space;
use super::temper::{BRISK, BRISK_ROUNDS, PATIENT, STEADY, Temper};

/// Among large factors, so many rounds at a size go by before it counts as hard. Patience and
/// symmetries pay only over a long time, and cost rows where each size gets little.
const STEADY_ROUNDS: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Plan {
    /// The search whose arrays were released, and which must keep taking the very same steps.
    Settled,
    /// Any other search, where some factors have two values.
    SmallFactors,
    /// Any other search, where all factors have more. A core is such a model.
    LargeFactors,
}

impl Plan {
    pub(super) fn new(space: &Space, control: &Control) -> Self {
        if control.is_settled {
            Self::Settled
        } else if space
            .varying
            .iter()
            .any(|&factor| space.levels[factor] == 2)
        {
            Self::SmallFactors
        } else {
            Self::LargeFactors
        }
    }

    /// At most one row in this many is dropped at once. Dropping more needs fewer repairs and
    /// checks, but each repair that fails is wasted. Large factors gain most from small steps.
    pub(super) fn rows_per_dropped_row(self) -> usize {
        match self {
            Self::Settled | Self::SmallFactors => 8,
            Self::LargeFactors => 48,
        }
    }

    /// The temper while there are rows to spare.
    pub(super) fn easy_temper(self) -> Temper {
        match self {
            Self::Settled | Self::SmallFactors => BRISK,
            Self::LargeFactors => STEADY,
        }
    }

    /// The temper for a `round` at one row fewer than the best, on the thread `stream`.
    pub(super) fn hard_temper(self, round: usize, stream: u32) -> Temper {
        match self {
            // Threads start at different places, so that they use different tempers at one time.
            Self::Settled | Self::SmallFactors => {
                BRISK_ROUNDS[(round + stream as usize) % BRISK_ROUNDS.len()]
            }
            Self::LargeFactors if round < STEADY_ROUNDS => STEADY,
            Self::LargeFactors => PATIENT,
        }
    }

    /// Whether symmetric arrays get a turn after this `round`.
    pub(super) fn tries_symmetries(self, round: usize) -> bool {
        self != Self::LargeFactors || round >= STEADY_ROUNDS
    }
}
