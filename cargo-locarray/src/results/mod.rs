//! Which tests were selected, which ran, and how each row ended.
//!
//! [`select`] decides which results count. The other modules each read one kind of file.

pub mod attempts;
mod explored;
mod failure_text;
mod further;
mod harness_report;
pub mod job_record;
pub mod junit;
mod last_time;
pub mod log;
mod matching;
mod platform;
mod postscript;
mod records;
pub mod select;
mod stored_conclusions;
pub mod table;
mod test_filter;
mod test_results;

pub use explored::{ExploreState, Explored};
pub use failure_text::{ended_the_process, has_aborted, stack_overflow, with_printed_reason};
pub use further::{FurtherRuns, RowRun};
pub use harness_report::{BinaryReport, test_of};
pub use last_time::{LastTime, MAX_ROWS as MAX_ROWS_REMEMBERED};
pub use postscript::note_further;
pub use records::has_test_records;
pub use test_filter::TestFilter;
pub use test_results::{Origin, OtherFailure, SuiteResults, TestKey, TestResults, key};
