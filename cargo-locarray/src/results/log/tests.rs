use super::*;
use crate::results::harness_report::{BinaryLabel, Completion, HarnessVerdict};

const PLAIN: &str = "     Running tests/a.rs (target/debug/deps/a-0123456789abcdef)

running 3 tests
test t::row_01 ... ok
test t::row_02 - should panic ... FAILED
test t::row_03 ... ok

failures:

---- t::row_02 stdout ----
test t::row_01 ... FAILED
locarray: t::row_02 (array 12345678) failed with x = 1

failures:
    t::row_02

test result: FAILED. 2 passed; 1 failed; 0 ignored; 0 measured; 0 filtered out; finished in 0.00s
";

fn parse(log: &str) -> Result<Vec<BinaryReport>> {
    let mut parser = LogParser::default();
    for line in log.lines() {
        parser.read_line(line.as_bytes());
    }
    parser.finish()
}

/// A letter for each test of each binary, with `/` between binaries.
fn verdicts(log: &str) -> String {
    let mut binaries = Vec::new();
    for binary in parse(log).unwrap() {
        let letters = binary.tests.values().map(|test| match test.verdict {
            HarnessVerdict::Passed => 'P',
            HarnessVerdict::Failed(_) => 'F',
            _ => '?',
        });
        binaries.push(String::from_iter(letters));
    }
    binaries.join("/")
}

fn with_prefix(prefix: &str) -> String {
    PLAIN
        .lines()
        .map(|line| format!("{prefix}{line}\n"))
        .collect()
}

#[test]
fn colours_and_prefixes_change_nothing() {
    let logs = [
        PLAIN.to_owned(),
        PLAIN
            .replace("ok\n", "\x1b[32mok\x1b(B\x1b[m\x0f\n")
            .replace("Running", "\x1b[1mRunning\x1b[0m"),
        PLAIN.replace("ok\n", "^[[32mok^[[0m\n"),
        with_prefix("2026-01-02T03:04:05.1234567Z "),
        with_prefix("test (linux)\tRun cargo test\t2026-01-02T03:04:05.1234567Z "),
    ];
    for log in logs {
        assert_eq!(verdicts(&log), "PFP", "{log}");
        let binary = parse(&log).unwrap().remove(0);
        let label = BinaryLabel::Cargo {
            source: Some("tests/a.rs".into()),
            file_stem: "a-0123456789abcdef".into(),
        };
        assert_eq!(binary.label, label);
        assert_eq!(
            binary.tests["t::row_02"].fingerprint("t::row_02"),
            Some("12345678")
        );
    }
}

#[test]
fn interleaved_output_is_settled_by_the_list_of_failures() {
    let log = PLAIN
        .replace("row_01 ... ok", "row_01 ... noise\nok")
        .replace("panic ... FAILED", "panic ... ok\nFAILED");
    assert_eq!(verdicts(&log), "PFP");
}

#[test]
fn a_row_cut_off_by_a_crash_is_unfinished() {
    let log = "running 3 tests\ntest t::row_01 ... ok\ntest t::row_02 ... ";
    assert_eq!(verdicts(log), "P?");
    assert!(parse(log).unwrap()[0].completion == Completion::CutShort);
}

#[test]
fn a_log_that_disagrees_with_its_summary_is_refused() {
    let log = PLAIN.replace("2 passed; 1 failed", "1 passed; 2 failed");
    assert!(parse(&log).err().unwrap().to_string().contains("summary"));
}

#[test]
fn a_nested_run_hides_nothing_and_adds_nothing() {
    let finished = "\nrunning 1 test\ntest t::row_02 ... ok\n\n\
        test result: ok. 1 passed; 0 failed; 0 ignored; 0 measured; 2 filtered out\n";
    let crashed = "\nrunning 1 test\ntest t::row_02 ... \n";
    let under_cargo =
        format!("\n     Running tests/b.rs (target/debug/deps/b-0123456789abcdef){finished}");
    for nested in [finished, crashed, &under_cargo] {
        for place in ["test t::row_01 ... ok", "---- t::row_02 stdout ----"] {
            let log = PLAIN.replace(place, &format!("{place}{nested}"));
            assert_eq!(verdicts(&log), "PFP", "{log}");
        }
    }
}

#[test]
fn the_binary_after_a_crash_is_not_nested_in_it() {
    let crashed = "     Running tests/z.rs (target/debug/deps/z-0123456789abcdef)\n\
        running 3 tests\ntest u::row_01 ... ok\nerror: test failed, to rerun pass `--test z`\n\n\
        Caused by:\n  process didn't exit successfully: `z` (signal: 6, SIGABRT: abort)\n";
    let log = format!("{crashed}{PLAIN}");
    assert_eq!(verdicts(&log), "P/PFP");
    let how = parse(&log).unwrap()[0].failure_of_its_own().unwrap();
    assert_eq!(how, "ended with signal: 6, SIGABRT: abort");
}

#[test]
fn a_row_whose_panic_aborts_the_binary_has_failed() {
    let log = "running 3 tests\ntest t::row_01 ... ok\ntest t::row_02 ... \n\
        locarray: t::row_02 (array 12345678) aborts the process\npanicked at a.rs:1:1:\nno tray\n";
    assert_eq!(verdicts(log), "PF");
    assert_eq!(verdicts(&log.replace("aborts the process", "logs")), "P?");
}

#[test]
fn cargo_may_name_a_binary_ahead_of_earlier_output() {
    let (header, rest) = PLAIN.split_once('\n').unwrap();
    let second = header.replace("a-0", "b-0");
    let binaries = parse(&format!("{header}\n{second}\n{rest}{rest}")).unwrap();
    let stems = binaries
        .iter()
        .map(|binary| format!("{:?}", binary.label).contains("b-0"));
    assert_eq!(stems.collect::<Vec<_>>(), [false, true]);
}
