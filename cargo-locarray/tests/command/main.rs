//! The command, end to end: through real cargo, in crates of its own.

mod aborts;
mod arrays;
mod batches;
mod builds;
mod conditions;
mod confirming;
mod coverage;
mod docs;
mod elsewhere;
#[cfg(unix)]
mod exec;
#[cfg(unix)]
mod exec_arguments;
mod explore;
mod explore_elsewhere;
mod explore_trouble;
mod failure_messages;
mod false_passes;
mod false_proofs;
mod feature_resolution;
mod feature_settings;
mod features;
mod forms;
mod given_row;
mod harness_verdicts;
#[cfg(unix)]
mod interruptions;
#[cfg(unix)]
mod job_sweeps;
mod latest_run;
mod main_job;
mod negatives;
mod nextest;
mod one_report;
mod only_reading;
mod options;
mod overlapping_rows;
#[cfg(unix)]
mod overlapping_runs;
mod pict_files;
mod pinning;
mod project;
mod ran;
mod real_crates;
mod recording;
mod reports;
mod row_attributes;
#[cfg(unix)]
mod runners;
mod sample_files;
mod seen_failures;
mod selecting;
mod snapshots;
mod stored;
mod stored_conclusions;
mod sweeps;
mod unasked_rows;
mod varying;
#[cfg(unix)]
mod waiting;
