//! The steps from a request to a report, which commands share: run the array, gather its outcomes,
//! diagnose, confirm.

mod all_runs;
mod diagnosing;
mod dry_run;
mod elsewhere;
mod exploration;
mod failed_last_time;
mod features;
mod first_run;
mod further_test_rows;
mod given_rows;
mod job;
mod job_records;
mod job_store;
mod limits;
mod planned_job;
mod quick_rows;
mod quiet_output;
mod reach;
mod sources;
mod suite;
mod sweep;
mod table;
mod test_finding;
#[cfg(test)]
mod tests;

pub use dry_run::print_dry_run;
pub use features::{FeatureRequest, plan_builds};
pub use first_run::TestRequest;
pub use job::run_jobs;
pub use limits::RunLimits;
pub use planned_job::{JobOptions, PlannedJob, share_arrays};
pub use sources::Sources;
pub use suite::{ResultSource, diagnose_suite, test_suite};
pub use table::diagnose_table;
