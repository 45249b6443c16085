//! Whatever befalls a row in any run, from the array to the record and back, no report hides it.

use super::all_runs::AllRuns;
use super::diagnosing;
use super::limits::RunLimits;
use super::sweep::sweep_as_asked;
use crate::matrix::Extent;
use crate::report::{Report, Subject};
use crate::results::FurtherRuns;
use crate::run::{Pace, Pool};
use crate::terminal::exit::Exit;
use anyhow::{Result, bail};
use locarray_diagnosis::{ConfirmOptions, Diagnosis};
use locarray_runtime::array::{Effort, Request, generate};
use locarray_runtime::model::{Model, Row};
use locarray_runtime::outcome::{Failure, Outcome};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use std::time::Duration;

/// Runs rows that go wrong at random, and notes whether any has.
struct Mishaps {
    rng: Pcg64,
    /// Of a thousand runs, how many go wrong.
    rate: u32,
    has_happened: bool,
}

impl Mishaps {
    fn outcome(&mut self) -> Outcome {
        if !self.rng.random_ratio(self.rate, 1000) {
            return Outcome::Passed;
        }
        self.has_happened = true;
        let messages = ["the bug", "timed out", "PoisonError"];
        let failure = Failure::plain(messages[self.rng.random_range(0..messages.len())]);
        match self.rng.random_range(0..4) {
            0 => Outcome::Unknown,
            1 => Outcome::Flaky(failure),
            _ => Outcome::Failed(failure),
        }
    }
}

impl Pool for Mishaps {
    fn jobs(&self) -> usize {
        1
    }

    fn run_rows(&mut self, rows: &[Row], pace: Pace) -> Result<Vec<Outcome>> {
        if self.rng.random_ratio(self.rate, 1000) {
            self.has_happened = true;
            bail!("no row can be started");
        }
        let outcomes: Vec<Outcome> = rows.iter().map(|_| self.outcome()).collect();
        for (row, outcome) in rows.iter().zip(&outcomes) {
            if *outcome == Outcome::Unknown {
                (pace.on_cut_off)(row);
            }
        }
        Ok(outcomes)
    }
}

fn exit_of(runs: AllRuns, diagnosis: Diagnosis) -> Exit {
    let report = Report {
        findings: vec![runs.into_finding("test".into(), Subject::Other, diagnosis)],
        ..Report::default()
    };
    report.exit()
}

#[test]
fn the_exit_code_is_0_only_if_no_row_failed_hung_or_went_missing_in_any_run() {
    let model = Model::from_levels(&[3, 3, 2, 2]);
    let rows = generate(&Request::new(&model, 2), &Effort::default()).unwrap();
    let extents = [
        None,
        Some(Extent::Cover(3)),
        Some(Extent::Full),
        Some(Extent::Explore(Duration::MAX)),
    ];

    let mut passes = 0;
    for seed in 0..600 {
        let mut rng = Pcg64::seed_from_u64(seed);
        let limits = RunLimits {
            confirm: rng.random(),
            repeats_failures: false,
            max_runs: Some(rng.random_range(0..60)),
            timeout: None,
            verbose: false,
            extent: extents[rng.random_range(0..extents.len())],
            partition: None,
            jobs: None,
        };
        let options = ConfirmOptions {
            shared_process: rng.random(),
            ..limits.confirm_options()
        };
        let rates: [u32; 3] = [0; 3].map(|_| [0, 0, 30, 300, 1000][rng.random_range(0..5)]);
        let mut mishaps = Mishaps {
            rng,
            rate: rates[0],
            has_happened: false,
        };

        let outcomes: Vec<Outcome> = rows.iter().map(|_| mishaps.outcome()).collect();
        // A row of the array that has no outcome is run again, and only then is it missing.
        mishaps.has_happened = outcomes.iter().any(|outcome| {
            *outcome != Outcome::Passed && (*outcome != Outcome::Unknown || !limits.confirm)
        });
        let mut runs = AllRuns::new(&model, 2, &rows, &outcomes);
        mishaps.rate = rates[1];
        sweep_as_asked(&mut runs, "test", &mut mishaps, &limits, None);
        runs.notes.runs_in_company = mishaps.rng.random_range(0..2) * runs.swept.len();

        mishaps.rate = rates[2];
        let diagnosis = if limits.confirm {
            diagnosing::confirm(&mut runs, &mut |_| Ok(mishaps.outcome()), &options)
        } else {
            diagnosing::diagnose(&runs, &options)
        };
        let is_clean = !mishaps.has_happened && rows.iter().all(|row| runs.has_passed(row));

        let stored = serde_json::to_string(&runs.to_remember(&diagnosis)).unwrap();
        let exit = exit_of(runs, diagnosis.clone());
        assert_eq!(exit == Exit::Passed, is_clean, "seed {seed}: {exit:?}");
        passes += usize::from(is_clean);

        let earlier: Option<FurtherRuns> = serde_json::from_str(&stored).unwrap();
        let mut runs = AllRuns::new(&model, 2, &rows, &outcomes);
        let recalled = diagnosing::recall(&mut runs, earlier.as_ref(), &options);
        assert_eq!(recalled.causes, diagnosis.causes, "seed {seed}");
        assert_eq!(exit_of(runs, recalled), exit, "seed {seed}");
    }
    assert!((50..550).contains(&passes), "{passes}");
}
