//! When to stop running rows, and whom to tell of progress.

use crate::terminal::interrupt;
use std::time::Instant;

#[derive(Clone, Copy)]
pub struct Pace<'a> {
    /// Rows that are running then are ended.
    pub deadline: Option<Instant>,
    /// Told each time that some more rows have finished, and how many.
    pub on_finished: &'a (dyn Fn(usize) + Sync),
}

impl Pace<'_> {
    pub const UNWATCHED: Pace<'static> = Pace {
        deadline: None,
        on_finished: &|_| {},
    };

    /// Whether the time is up, or the user has asked to stop.
    pub fn must_stop(&self) -> bool {
        interrupt::has_happened()
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }
}
