//! What the attribute's expansion calls: runs one row, and records it.
//!
//! Start at `entry`. A `row_test` runs its row as an `attempt`, which the body finds in one of the
//! `slots`, or from a child process through an `offer`. The `recorder` writes down how it went. A
//! `batch` takes the place of the row's test where the command has many rows to run, and an
//! `exploration` where the test itself has.

mod arguments;
mod attempt;
mod background;
mod batch;
mod capture;
mod console;
mod entry;
mod exploration;
mod exploration_report;
mod files;
mod given_row;
mod host;
mod notes;
#[cfg_attr(not(unix), path = "no_offer.rs")]
mod offer;
mod panics;
mod process;
mod pruning;
mod recorder;
mod returns;
mod row_name;
mod row_test;
mod row_thread;
mod running_row;
mod shared_factors;
mod slots;
mod support;
mod test;
mod watchdog;

pub use batch::BATCH_VARIABLE;
pub use capture::{CAPTURE_ONLY_VARIABLE, CAPTURE_VARIABLE};
pub use console::ABORT_MARK;
pub use entry::{not_compiled, reached_absent};
pub use exploration::MAX_FAILURES;
pub use files::{BuiltFiles, file_in_package};
pub use panics::Expect;
pub use process::{LIBRARY_PATH, RUN_VARIABLE};
pub use pruning::KEPT_RUNS;
pub use recorder::{EVENT_MARK, EVENTS_VARIABLE, FOLDER_VARIABLE};
pub use returns::{
    AnyTermination, FailedResult, Returned, RowError, RowResult, panic_on_error, returned_nothing,
};
pub use row_name::row_name;
pub use shared_factors::{FromRow, MarkedFunction, OtherFunction, derives_factors, has_factors};
pub use slots::position_on_this_thread;
pub use std::sync::OnceLock;
pub use support::{
    Exhaustive, GivenByVaryFrom, ValueError, boxed, chosen, evaluated, exhaustive, part_of_row,
};
pub use test::Test;
pub use watchdog::TIMEOUT_VARIABLE;
