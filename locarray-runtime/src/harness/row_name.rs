//! The name of the row that a thread is running.

use std::cell::RefCell;

thread_local! {
    static ROW_NAME: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// The name of the row that this thread is running.
pub fn row_name() -> Option<String> {
    // The variable may be gone already, if the destructor of another one is asking.
    ROW_NAME.try_with(|name| name.borrow().clone()).ok()?
}

/// Runs `code`, which must not unwind, with `name` as this thread's row.
pub(super) fn with_row_name<T>(name: &str, code: impl FnOnce() -> T) -> T {
    let previous = ROW_NAME.replace(Some(name.to_owned()));
    let result = code();
    ROW_NAME.set(previous);
    result
}
