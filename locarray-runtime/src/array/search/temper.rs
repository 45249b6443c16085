//! How readily a repair of a locating array accepts worse states, and how fast it forgets.

#[derive(Clone, Copy)]
pub(super) struct Temper {
    /// The rise in cost that halves a move's chance of being kept. Without a guide a new collision
    /// costs at least 32, so at 4, one move in 256 may cause one. It is low, as the weights do most
    /// of the job of leaving local minima.
    pub(super) temperature: i64,
    /// Weights are raised once there have been this many idle moves for each flaw. Raising sooner
    /// leaves a local minimum sooner, but also weighs flaws that plain moves were about to fix.
    pub(super) idle_moves_per_flaw: usize,
    /// What a raise adds to a weight. It is well below the base, so that a flaw has to persist
    /// through several raises before it outweighs another.
    pub(super) weight_step: u16,
    /// The number of raises between two decays. A short interval suits a model whose difficulty is
    /// a few large factors, and a long one suits many small factors.
    pub(super) decay_interval: usize,
    /// Of 256 moves, so many go to the flaw's smallest factor, and the rest to any of its factors.
    /// A small factor's cell is in fewer tracked tuples, so it is quicker and easier to change.
    pub(super) smallest_factor_moves: u64,
    /// Whether a flaw that has none of the model's smallest factors is left to the other side of
    /// its collision.
    pub(super) keeps_core: bool,
}

impl Temper {
    /// For fitting small factors around a core. Once a move breaks a tight core, the small factors
    /// make it very slow to mend.
    pub(super) fn keeping_core(self) -> Self {
        Self {
            smallest_factor_moves: 256,
            keeps_core: true,
            ..self
        }
    }

    /// For small factors that do not fit around the core as it is.
    pub(super) fn sparing_core(self) -> Self {
        Self {
            smallest_factor_moves: 224,
            ..self
        }
    }
}

/// For a repair with no [guide](super::guide). Among many small factors, only high weights let a
/// large factor's cells change.
pub(super) const BRISK: Temper = Temper {
    temperature: 4,
    idle_moves_per_flaw: 12,
    weight_step: 4,
    decay_interval: 300,
    smallest_factor_moves: 0,
    keeps_core: false,
};

/// The tempers that such a repair takes in turn at a hard size, as nothing tells which suits the
/// model.
pub(super) const BRISK_ROUNDS: [Temper; 3] = [
    BRISK,
    Temper {
        decay_interval: 1000,
        ..BRISK
    },
    Temper {
        decay_interval: 60,
        ..BRISK
    },
];

/// For a repair with a guide, whose weights start up to four times as high. The guide finds the
/// way, so raised weights can soon fade.
pub(super) const GUIDED: Temper = Temper {
    temperature: 20,
    idle_moves_per_flaw: 30,
    weight_step: 30,
    decay_interval: 20,
    ..BRISK
};

/// The same at strength 3 or more. There each move is dear and the array is large, so the search
/// has no time to wander.
pub(super) const GUIDED_AT_HIGH_STRENGTH: Temper = Temper {
    temperature: 10,
    decay_interval: 55,
    smallest_factor_moves: 100,
    ..GUIDED
};
