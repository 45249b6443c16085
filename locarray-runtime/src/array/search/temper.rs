//! How readily a repair of a locating array accepts worse states, and how fast it forgets.

#[derive(Clone, Copy)]
pub(super) struct Temper {
    /// The rise in cost that halves a move's chance of being kept. A new collision costs at least
    /// 32, so at 4, one move in 256 may cause one. It is low, as the weights do most of the job of
    /// leaving local minima.
    pub(super) temperature: i64,
    /// Weights are raised once there have been this many idle moves for each flaw. Raising sooner
    /// leaves a local minimum sooner, but also weighs flaws that plain moves were about to fix.
    pub(super) idle_moves_per_flaw: usize,
    /// The number of raises between two decays. A short interval suits a model whose difficulty is
    /// a few large factors, and a long one suits many small factors.
    pub(super) decay_interval: usize,
    /// Of 256 moves, so many go to the flaw's smallest factor, and the rest to any of its factors.
    /// A small factor's cell is in fewer tracked tuples, so it is quicker and easier to change.
    pub(super) smallest_factor_moves: u64,
}

/// For a model with many small factors, where only high weights let a large factor's cells change.
/// It is also for symmetric arrays, which get little time each.
pub(super) const BRISK: Temper = Temper {
    temperature: 4,
    idle_moves_per_flaw: 12,
    decay_interval: 300,
    smallest_factor_moves: 0,
};

/// For a core that has rows to spare.
pub(super) const STEADY: Temper = Temper {
    idle_moves_per_flaw: 80,
    decay_interval: 60,
    ..BRISK
};

/// For a core at a hard size. Given time, low weights that soon fade save two or three rows in a
/// hundred over [`BRISK`]. Among many small factors they do far worse.
pub(super) const PATIENT: Temper = Temper {
    temperature: 6,
    idle_moves_per_flaw: 200,
    decay_interval: 20,
    ..BRISK
};

/// For fitting small factors around a core. Once a move breaks a tight core, the small factors make
/// it very slow to mend.
pub(super) const CORE_KEPT: Temper = Temper {
    smallest_factor_moves: 256,
    ..BRISK
};

/// For small factors that do not fit around the core as it is.
pub(super) const CORE_SPARED: Temper = Temper {
    smallest_factor_moves: 224,
    ..BRISK
};

/// The tempers that a repair at a hard size takes in turn, as nothing tells which suits the model.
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
