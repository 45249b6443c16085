//! Chooses the tuples that a repair *tracks*: those whose interactions it keeps in a table.
//!
//! An interaction of small factors is in so many rows that it is hardly ever flawed, and most
//! interactions of a large model are of that kind. They are left out of the repair, which makes
//! moves several times cheaper, and are checked once the repair succeeds.

use super::collision_estimate::{CollisionEstimate, MAX_UNTRACKED_FLAWS};
use super::scan::{self, Flaw};
use super::space::{Space, Tuple};
use super::tracked_tuples::TrackedTuples;
use super::worker::Worker;
use crate::model::Row;
use crate::sorting::sort_and_dedup;

/// After this many failed checks in a row, the estimate is taken to be wrong, and every tuple as
/// large as a flawed one is tracked. Doing so sooner saves checks, but makes every move dearer.
const MAX_FAILED_CHECKS: u32 = 6;

/// [`MAX_UNTRACKED_FLAWS`] for a rough repair. Around an even core, only some hundredths of these
/// come about. Allowing more would leave too many to the full repair, whose moves are dear.
const MAX_UNTRACKED_FLAWS_IF_ROUGH: u128 = 3000;

pub(super) struct Tracking {
    /// One for each scope.
    estimates: Vec<CollisionEstimate>,
    /// The tuples in which a check has found a flaw, in ascending order. They stay tracked.
    once_flawed: Vec<Tuple>,
    /// Tuples of this size or more are tracked, whatever the estimate says.
    always_tracked_size: usize,
    /// The checks that have failed since the last one that passed.
    failed_checks: u32,
}

impl Tracking {
    pub(super) fn new(space: &Space) -> Self {
        let estimate = |scope| CollisionEstimate::new(space, scope);
        Self {
            estimates: space.scopes.iter().map(estimate).collect(),
            once_flawed: Vec::new(),
            always_tracked_size: usize::MAX,
            failed_checks: 0,
        }
    }

    /// A number of rows at which a random array is quick to repair.
    pub(super) fn easy_size(&self) -> usize {
        let sizes = self.estimates.iter().map(CollisionEstimate::easy_size);
        sizes.fold(1, usize::max)
    }

    /// The tuples to track in an array of `size` rows, in ascending order.
    pub(super) fn choose_tuples(&self, worker: &mut Worker, size: usize) -> Vec<Tuple> {
        self.tuples_at_risk(worker, size, MAX_UNTRACKED_FLAWS)
    }

    /// The tuples with the most flaws, for a rough repair that a full one will follow.
    pub(super) fn choose_few_tuples(&self, worker: &mut Worker, size: usize) -> Vec<Tuple> {
        self.tuples_at_risk(worker, size, MAX_UNTRACKED_FLAWS_IF_ROUGH)
    }

    fn tuples_at_risk(
        &self,
        worker: &mut Worker,
        size: usize,
        max_untracked_flaws: u128,
    ) -> Vec<Tuple> {
        let space = worker.space;

        // There can be millions of tuples, so this walks the set in step and looks nothing up.
        let mut once_flawed = self.once_flawed.iter().copied();
        let mut next_flawed = once_flawed.next().unwrap_or(Tuple::MAX);
        let mut tuples = Vec::new();
        for (scope, estimate) in space.scopes.iter().zip(&self.estimates) {
            let smallest_at_risk = estimate.smallest_tuple_at_risk(size, max_untracked_flaws);
            let smallest_tracked = smallest_at_risk.min(self.always_tracked_size);

            let mut tuple = scope.tuples.start;
            while tuple < scope.tuples.end {
                if tuple == next_flawed {
                    tuples.push(tuple);
                    next_flawed = once_flawed.next().unwrap_or(Tuple::MAX);
                } else if space.tuple_size(tuple) >= smallest_tracked {
                    tuples.push(tuple);
                }
                tuple += 1;
            }
        }

        worker.work += u64::from(space.tuple_count() / 2);
        tuples
    }

    /// Whether the untracked interactions of `rows` are flawless too. The tuples of any that are
    /// not will be tracked from now on.
    pub(super) fn check_untracked(
        &mut self,
        worker: &mut Worker,
        rows: &[Row],
        tracked: &TrackedTuples,
    ) -> bool {
        let mut flawed = flawed_untracked_tuples(worker, rows, tracked);
        let sizes = flawed.iter().map(|&tuple| worker.space.tuple_size(tuple));
        let Some(largest_flawed) = sizes.max() else {
            self.failed_checks = 0;
            return true;
        };

        self.failed_checks += 1;
        if self.failed_checks % MAX_FAILED_CHECKS == 0 {
            self.always_tracked_size = self.always_tracked_size.min(largest_flawed);
        }
        self.once_flawed.append(&mut flawed);
        sort_and_dedup(&mut self.once_flawed);
        false
    }
}

fn flawed_untracked_tuples(
    worker: &mut Worker,
    rows: &[Row],
    tracked: &TrackedTuples,
) -> Vec<Tuple> {
    let space = worker.space;
    let mut tuples = Vec::new();
    if tracked.contains_all() {
        return tuples;
    }

    worker.work += scan::find_flaws(space, rows, &mut |flaw| match flaw {
        Flaw::Uncovered(interaction) => {
            tuples.push(space.tuple_of(interaction));
        }
        Flaw::Collision { later, earlier } => {
            tuples.push(space.tuple_of(later));
            tuples.push(space.tuple_of(earlier));
        }
    });
    tuples.retain(|&tuple| !tracked.contains(tuple));
    tuples
}
