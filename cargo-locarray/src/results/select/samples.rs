//! Small results and reports for the tests of this module, written with one letter for each row.
//!
//! `P` passed, `F` failed, `U` started and never finished, and `.` has nothing. In a report, `I` is
//! ignored, and `f` failed with no output.

use crate::results::harness_report::{BinaryReport, Completion, HarnessVerdict, TestReport};
use crate::results::records::Record;
use crate::results::test_results::TestResults;
use crate::stored::Run;
use locarray_runtime::descriptor::{BuildFacts, Plan, TargetKind, TestDescriptor};
use locarray_runtime::model::{ArrayKind, Factor, Model};
use locarray_runtime::outcome::{Failure, Outcome};
use locarray_runtime::stored::record::Build;

pub const FINGERPRINT: &str = "0123abcd";

/// The test `works` of three rows, in the crate `my_app`.
pub fn test() -> TestDescriptor {
    let factor = Factor::new("n", ["0", "1", "2"].map(Into::into).to_vec());
    let plan = Plan {
        explore: None,
        package: "my-app".into(),
        target: TargetKind::Library,
        model: Model {
            factors: vec![factor],
            constraints: Vec::new(),
        },
        kind: ArrayKind::Locating,
        strength: 1,
        groups: Vec::new(),
        seed: 0,
        rows: vec![vec![0], vec![1], vec![2]],
        fingerprint: FINGERPRINT.into(),
        included: Vec::new(),
        include_file: None,
        kept: 0,
        ignored: false,
        rebuilds: false,
        batches: true,
        serial: false,
        build: Some(BuildFacts::default()),
    };
    TestDescriptor {
        module: "my_app::works".into(),
        file: "src/lib.rs".into(),
        line: 1,
        plan,
    }
}

pub fn record(rows: &str) -> Record {
    let run = Run {
        id: "run/1".into(),
        started: 0,
        isolated: false,
        binary: "my_app".into(),
        build: Build {
            id: "build".into(),
            modified: 0,
        },
        environment: Default::default(),
        arguments: None,
        threads: None,
    };
    let mut results = TestResults::unknown(test());
    results.run = Some(run.clone());
    for (position, letter) in rows.chars().enumerate() {
        match letter {
            'P' => results.outcomes[position] = Outcome::Passed,
            'F' => results.outcomes[position] = Outcome::Failed(Failure::plain("recorded")),
            'U' => results.unfinished.push(position),
            _ => {}
        }
    }
    Record::in_no_file(run, results)
}

pub fn finished(ignored: usize, filtered_out: usize) -> Completion {
    Completion::Finished {
        ignored,
        filtered_out,
    }
}

pub fn report(rows: &str, completion: Completion) -> BinaryReport {
    let mut report = BinaryReport {
        completion,
        ..BinaryReport::default()
    };
    for (position, letter) in rows.chars().enumerate() {
        let verdict = match letter {
            'P' => HarnessVerdict::Passed,
            'F' | 'f' => HarnessVerdict::Failed("failed".into()),
            'U' => HarnessVerdict::Unfinished,
            'I' => HarnessVerdict::Ignored,
            _ => continue,
        };
        let name = format!("works::row_0{}", position + 1);
        let output = match letter {
            'F' => format!("locarray: {name} (array {FINGERPRINT})"),
            _ => String::new(),
        };
        report.tests.insert(name, TestReport { verdict, output });
    }
    report
}

/// `K` is flaky, and `-` was not selected.
pub fn letters(results: &TestResults) -> String {
    let letter = |(position, outcome): (usize, &Outcome)| match outcome {
        _ if results.unfinished.contains(&position) => 'U',
        _ if results.unselected.contains(&position) => '-',
        Outcome::Passed => 'P',
        Outcome::Failed(_) => 'F',
        Outcome::Flaky(_) => 'K',
        Outcome::Unknown => '.',
    };
    results.outcomes.iter().enumerate().map(letter).collect()
}
