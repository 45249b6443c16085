//! Each promise of `docs/diagnosis.md`, tested on planted faults. `benchmarks` has the figures.

#[path = "../../../locarray-runtime/tests/support/mod.rs"]
mod brute_force;
mod promises;
mod subject;

mod chance;
mod conditions;
mod covering;
mod every_row;
mod exceptions;
mod explored;
mod first_verdict;
mod guards;
mod hard_constraints;
mod masking;
mod new_rows;
mod proof;
mod random_models;
mod shared_state;
mod stopping;
