//! What the test that `explore` adds prints. It must be enough for someone without the command.

use super::test::Test;
use super::{console, host};
use crate::descriptor::{EXPLORE_NAME, ROW_VARIABLE, extra_row};
use crate::hash::Fingerprint;
use crate::model::{Row, Value, caveat_on_shared_terms, list_terms};
use crate::outcome::{Failure, Outcome};
use crate::sorting::{sort_and_dedup, sort_by};
use crate::stored::exploration::{DIGEST_MARK, digest, hash_row};
use crate::text::{count, grouped, printable};

/// How many ways of failing are told apart. Where messages hold a row's data, each row has its own.
const MAX_WAYS: usize = 6;
/// A message is cut to this many lines.
const MAX_MESSAGE_LINES: usize = 12;

/// Why rows were left that could have run.
#[derive(Clone, Copy)]
pub(super) enum EarlyStop {
    ManyFailures,
    SlowFailures,
    /// Every later row would meet it too.
    PoisonedLock,
    /// The binary aborts on a panic.
    Abort,
}

struct FailingRow {
    /// Among the rows that ran.
    position: usize,
    values: Row,
    failure: Failure,
}

pub(super) struct Report {
    test: &'static Test,
    rows_run: usize,
    hash: Fingerprint,
    failing: Vec<FailingRow>,
    /// With the number of rows that were wanted.
    early_stop: Option<(EarlyStop, usize)>,
}

impl Report {
    pub(super) fn new(test: &'static Test) -> Self {
        Self {
            test,
            rows_run: 0,
            hash: Fingerprint::default(),
            failing: Vec::new(),
            early_stop: None,
        }
    }

    pub(super) fn add(&mut self, values: Row, outcome: Outcome) {
        let position = self.rows_run;
        self.rows_run += 1;
        hash_row(&mut self.hash, &values);
        if let Outcome::Failed(failure) = outcome {
            self.failing.push(FailingRow {
                position,
                values,
                failure,
            });
        }
    }

    pub(super) fn stop_early(&mut self, reason: EarlyStop, wanted: usize) {
        self.early_stop = Some((reason, wanted));
    }

    pub(super) fn rows_run(&self) -> usize {
        self.rows_run
    }

    pub(super) fn failures(&self) -> usize {
        self.failing.len()
    }

    /// Whether the latest row to fail did so.
    pub(super) fn has_met_poisoned_lock(&self) -> bool {
        let latest = self.failing.last();
        latest.is_some_and(|row| row.failure.is_poisoned_lock())
    }

    /// `104 of 1,000 further rows failed`, unless none did.
    pub(super) fn headline(&self) -> Option<String> {
        let failures = grouped(self.failures() as u128);
        let rows = count(self.rows_run, "further row");
        (!self.failing.is_empty()).then(|| format!("{failures} of {rows} failed"))
    }

    /// The outcome of each row, for `diagnose --log`.
    pub(super) fn digest_line(&self) -> String {
        let title = self.test.title(EXPLORE_NAME);
        let digest = digest(self.rows_run, &self.hash, &self.ways());
        printable(&format!("{title}{DIGEST_MARK}{digest}"))
    }

    /// What the failing rows show, if there are any.
    pub(super) fn explanation(&self) -> Option<String> {
        let simplest = self
            .failing
            .iter()
            .min_by_key(|row| row.complexity(self.test))?;
        let mut lines = vec![self.headline()? + &self.note_on_early_stop()];
        if let Some(values) = self.shared_values() {
            lines.push(format!("  every one has: {values}"));
            let caveat = caveat_on_shared_terms(self.failures());
            lines.extend(caveat.map(|caveat| format!("                 ({caveat})")));
        }
        lines.push(format!(
            "  simplest:      {}",
            self.test.describe(&simplest.values)
        ));
        for line in simplest.failure.lines_within(MAX_MESSAGE_LINES) {
            lines.push(format!("  {line}"));
        }

        for (failure, rows) in self.ways() {
            if !rows.contains(&simplest.position) {
                let rows = count(rows.len(), "other row");
                lines.push(format!("  {rows}: {}", failure.describe()));
            }
        }
        lines.push(format!(
            "  reproduce:     {}",
            self.command_for(&simplest.values)
        ));
        let pointer = console::pointer_to_diagnose(self.test.platform);
        lines.push(format!("  {pointer}"));
        let lines: Vec<String> = lines.iter().map(|line| printable(line)).collect();
        Some(lines.join("\n"))
    }

    /// A line for a shell that has the array's first test run `values`.
    fn command_for(&self, values: &[Value]) -> String {
        let row = extra_row(self.test.fingerprint, values);
        let command = self.command_for_first_row();
        if host::is_bare() {
            format!("{command} {ROW_VARIABLE}={row}")
        } else if cfg!(windows) {
            format!(
                "$env:{ROW_VARIABLE}='{row}'; try {{ {command} }} finally {{ $env:{ROW_VARIABLE}=$null }}"
            )
        } else {
            format!("{ROW_VARIABLE}={row} {command}")
        }
    }

    fn command_for_first_row(&self) -> String {
        let plan = self.test.plan();
        let mut command = format!("cargo test -p {}", plan.package);
        if let Some(platform) = self.test.platform {
            command += &format!(" --target {platform}");
        }
        let features = plan.build.iter().flat_map(|facts| &facts.features);
        let features: Vec<&str> = features.map(String::as_str).collect();
        // A macro cannot tell which of them are defaults.
        if !matches!(features[..], [] | ["default"]) {
            command += &format!(" --features {}", features.join(","));
        }
        command += &format!(
            " -- --exact {}::{}",
            self.test.name(),
            self.test.row_name(0)
        );
        if plan.ignored {
            command += " --ignored";
        }
        command
    }

    fn note_on_early_stop(&self) -> String {
        let Some((reason, wanted)) = self.early_stop else {
            return String::new();
        };
        let reason = match reason {
            EarlyStop::ManyFailures => "so many failed",
            EarlyStop::SlowFailures => "the failures were slow",
            EarlyStop::Abort => "a panic ends the process here",
            EarlyStop::PoisonedLock => "a failure has left a lock poisoned",
        };
        format!(" (stopped short of {}: {reason})", grouped(wanted as u128))
    }

    /// The values that the failing rows have, of each factor that has others too.
    fn shared_values(&self) -> Option<String> {
        let mut rows: Vec<&FailingRow> = self.failing.iter().collect();
        rows.retain(|row| !row.failure.is_poisoned_lock());
        if rows.len() < 2 {
            return None;
        }

        let mut terms = Vec::new();
        for (position, factor) in self.test.model().factors.iter().enumerate() {
            let mut values: Vec<Value> = rows.iter().map(|row| row.values[position]).collect();
            sort_and_dedup(&mut values);
            if factor.is_narrowed_by(&values) {
                terms.push((factor, values));
            }
        }
        let borrowed = terms.iter().map(|(factor, values)| (*factor, &values[..]));
        (!terms.is_empty()).then(|| list_terms(borrowed))
    }

    /// Each way of failing with the positions of its rows, the commonest first.
    fn ways(&self) -> Vec<(Failure, Vec<usize>)> {
        let mut ways: Vec<(Failure, Vec<usize>)> = Vec::new();
        for row in &self.failing {
            match ways
                .iter_mut()
                .find(|(way, _)| way.kind == row.failure.kind)
            {
                Some((_, rows)) => rows.push(row.position),
                None => {
                    // It stands for other rows too, and must fit on a line of the digest.
                    let brief = Failure {
                        text: String::new(),
                        ..row.failure.clone()
                    };
                    ways.push((brief, vec![row.position]));
                }
            }
        }
        sort_by(&mut ways, |(_, a), (_, b)| b.len().cmp(&a.len()));

        if ways.len() > MAX_WAYS {
            let rarer = ways.drain(MAX_WAYS - 1..);
            let mut rows: Vec<usize> = rarer.flat_map(|(_, rows)| rows).collect();
            rows.sort_unstable();
            ways.push((Failure::plain("failed in rarer ways"), rows));
        }
        ways
    }
}

impl FailingRow {
    /// The simplest row has the fewest values that are not the first of their factors. A poisoned
    /// lock says nothing of a row's values.
    fn complexity(&self, test: &Test) -> (bool, usize) {
        let values = test.model().applied_values(&self.values);
        let later_values = values.filter(|choice| choice.value != 0);
        (self.failure.is_poisoned_lock(), later_values.count())
    }
}
