//! Which tests were selected, which ran, and how each row ended.
//!
//! [`select`] decides which results count. The other modules each read one kind of file.

pub mod attempts;
mod failure_text;
mod further;
mod harness_report;
pub mod job_record;
pub mod junit;
pub mod log;
mod matching;
mod postscript;
mod records;
pub mod select;
pub mod table;
mod test_filter;
mod test_results;

pub use failure_text::stack_overflow;
pub use further::{FurtherRuns, RowRun};
pub use harness_report::BinaryReport;
pub use postscript::note_further;
pub use records::has_test_records;
pub use test_filter::TestFilter;
pub use test_results::{OtherFailure, SuiteResults, TestResults, key};
