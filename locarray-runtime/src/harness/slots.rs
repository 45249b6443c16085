//! Where the body finds its attempt.
//!
//! An inner function takes no arguments, and may run on another thread or in a child process. So the
//! attempt waits in a *slot*. Each test has one for each row's position. The harness runs a row's
//! test only once at a time, so that test can put any number of attempts through its slot, one after
//! another, while the other rows do the same with theirs.

use super::attempt::Attempt;
use super::panics;
use super::returns::RowResult;
use super::test::{Ending, Test};
use std::cell::Cell;
use std::sync::{Arc, Mutex, MutexGuard};

/// Calls the body, through whatever attributes wrap it.
pub(super) type Inner<'a> = &'a (dyn Fn() -> RowResult + Sync);

thread_local! {
    /// The position of the attempt whose inner function this thread last called.
    static LAST_CALLED: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Empties its slot when it is dropped.
pub(super) struct FilledSlot(pub(super) Arc<Attempt>);

impl FilledSlot {
    pub(super) fn new(attempt: Attempt) -> Self {
        let attempt = Arc::new(attempt);
        waiting().push(Arc::clone(&attempt));
        Self(attempt)
    }
}

impl Drop for FilledSlot {
    fn drop(&mut self) {
        waiting().retain(|attempt| !Arc::ptr_eq(attempt, &self.0));
    }
}

/// Calls `inner` for `attempt`, which is in its slot.
pub(super) fn call(attempt: &Attempt, inner: Inner) -> Ending {
    LAST_CALLED.set(Some(attempt.position));
    panics::catch(&attempt.watch, inner)
}

/// The attempt stays in the slot, since an attribute that retries calls the body again.
pub(super) fn get(test: &Test, position: usize) -> Option<Arc<Attempt>> {
    let waiting = waiting();
    let found = waiting
        .iter()
        .find(|attempt| std::ptr::eq(attempt.test, test) && attempt.position == position);
    found.cloned()
}

/// The position of the row whose outer function is running on this thread. An inner function that
/// all rows share finds its slot by this.
pub fn position_on_this_thread() -> usize {
    let position = LAST_CALLED.get();
    position.expect("a shared inner function runs on its outer function's thread")
}

/// There are only as many as tests run at once.
fn waiting() -> MutexGuard<'static, Vec<Arc<Attempt>>> {
    static WAITING: Mutex<Vec<Arc<Attempt>>> = Mutex::new(Vec::new());
    WAITING.lock().expect("no user code runs under this lock")
}
