//! Hands an attempt from an outer function to its inner function.
//!
//! The inner function takes no arguments and may run on another thread, so the attempt waits in a
//! *slot*. Each test has one for each row's position. The harness runs a row's test only once at
//! a time, so that test can put any number of attempts through its slot, one after another, while
//! the other rows do the same with theirs.

use super::attempt::Attempt;
use super::test::Test;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard};

/// The address of the test's `static`, and the row's position.
type SlotKey = (usize, usize);
type Slots = BTreeMap<SlotKey, Arc<Attempt>>;

thread_local! {
    /// The position of the slot that this thread last filled.
    static LAST_FILLED: Cell<Option<usize>> = const { Cell::new(None) };
}

/// Empties its slot when it is dropped.
pub(super) struct FilledSlot(SlotKey);

impl FilledSlot {
    pub(super) fn new(test: &Test, position: usize, attempt: Arc<Attempt>) -> Self {
        let key = key(test, position);
        slots().insert(key, attempt);
        LAST_FILLED.set(Some(position));
        Self(key)
    }
}

impl Drop for FilledSlot {
    fn drop(&mut self) {
        slots().remove(&self.0);
    }
}

/// The attempt stays in the slot, since an attribute that retries calls the body again.
pub(super) fn get(test: &Test, position: usize) -> Option<Arc<Attempt>> {
    slots().get(&key(test, position)).cloned()
}

/// The position of the row whose outer function is running on this thread. An inner function that
/// all rows share finds its slot by this.
pub fn position_on_this_thread() -> usize {
    let position = LAST_FILLED.get();
    position.expect("a shared inner function runs on its outer function's thread")
}

fn key(test: &Test, position: usize) -> SlotKey {
    (std::ptr::from_ref(test).addr(), position)
}

fn slots() -> MutexGuard<'static, Slots> {
    static SLOTS: Mutex<Slots> = Mutex::new(BTreeMap::new());
    SLOTS.lock().expect("no user code runs under this lock")
}
