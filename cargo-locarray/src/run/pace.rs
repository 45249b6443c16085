//! When to stop running rows, and whom to tell of progress.

use crate::terminal::interrupt;
use locarray_runtime::model::Value;
use std::time::Instant;

#[derive(Clone, Copy)]
pub struct Pace<'a> {
    /// No row starts after this. Those that are running are waited for.
    pub deadline: Option<Instant>,
    /// The rows that are still running then are ended, with no outcome.
    pub cutoff: Option<Instant>,
    /// Told each time that some more rows have finished, and how many.
    pub on_finished: &'a (dyn Fn(usize) + Sync),
    /// Told of each row that the cutoff ends.
    pub on_cut_off: &'a (dyn Fn(&[Value]) + Sync),
}

impl Pace<'_> {
    pub const UNWATCHED: Pace<'static> = Pace {
        deadline: None,
        cutoff: None,
        on_finished: &|_| {},
        on_cut_off: &|_| {},
    };

    /// Whether the time is up, or the user has asked to stop.
    pub fn must_stop(&self) -> bool {
        interrupt::has_happened() || has_come(self.deadline)
    }

    pub fn is_past_cutoff(&self) -> bool {
        has_come(self.cutoff)
    }
}

fn has_come(time: Option<Instant>) -> bool {
    time.is_some_and(|time| Instant::now() >= time)
}
