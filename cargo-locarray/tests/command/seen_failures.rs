//! A failure that was seen never ends in exit 0, in this command or the next.

use crate::project::{Project, Ran};

const TEST: &str = "cargo locarray test --format json";

/// A test of 256 rows. `rare` holds in one of them, which is outside the array.
fn test_with(body: &str) -> String {
    format!(
        r#"
        #[locarray::locating_test(factors = {{ a: 0..4, b: 0..4, c: 0..4, d: 0..4 }})]
        #[allow(unused_variables)]
        fn works(a: u8, b: u8, c: u8, d: u8) {{
            let rare = (a, b, c, d) == (3, 1, 2, 1);
            let is_batched = std::env::var_os("LOCARRAY_BATCH").is_some();
            let has_bug = std::env::var_os("FIXED").is_none();
            {body}
        }}"#
    )
}

const RARE: &str = "works located: confirmed a=3 b=1 c=2 d=1";
const FAILS_RARELY: &str = "assert!(!(rare && has_bug))";

#[test]
fn a_row_that_fails_in_every_batch_and_passes_alone_is_flaky_with_its_own_message() {
    let body = r#"assert!(!(rare && is_batched), "wrong order")"#;
    let project = Project::new("seen_in_batch", &test_with(body));
    for command in ["test --full", "test --full --no-confirm", "diagnose"] {
        project
            .run(&format!("cargo locarray {command}"))
            .exits(3)
            .says("or a rare chance")
            .says("wrong order");
    }
}

#[test]
fn a_cause_does_not_hide_a_flaky_row_in_the_same_batch() {
    let body = r#"assert!(!(rare && is_batched), "wrong order"); assert!(d != 0, "the bug")"#;
    let project = Project::new("seen_beside_cause", &test_with(body));
    let report = project.run(&format!("{TEST} --full")).exits(3);
    assert_eq!(report.summary(), "works flaky: confirmed d=0");
}

#[cfg(unix)]
#[test]
fn a_batch_that_fails_with_no_row_to_blame_is_no_pass() {
    let project = Project::new("seen_whole_batch", &test_with(""));
    project
        .write("runner.sh", r#""$@" && [ -z "$LOCARRAY_BATCH" ]"#)
        .write(
            ".cargo/config.toml",
            "[target.'cfg(unix)']\nrunner = ['sh', 'runner.sh']",
        );
    let report = project.run(&format!("{TEST} --cover 3")).exits(3);
    assert_eq!(report.summary(), "works flaky");
}

#[test]
fn a_row_that_hangs_when_exploring_ends_is_waited_for_or_named() {
    let body = "while is_batched && a == 3 { std::thread::park() }";
    let project = Project::new("seen_hanging", &test_with(body));
    let report = project.run("cargo locarray test --explore 1").exits(3);
    report.says("was still running").says("a = 3");
    project
        .run("cargo locarray diagnose")
        .exits(3)
        .says("was still running");
    project
        .run("cargo locarray test --timeout 1 --no-confirm")
        .exits(3)
        .says("timed out");

    let body = "while (a, b, c) == (3, 1, 2) && d < 2 && is_batched { std::thread::park() }";
    project.write("src/lib.rs", &test_with(body));
    project
        .run("cargo locarray test --explore 1 --timeout 2 --no-confirm")
        .exits(3)
        .says("timed out");
}

#[test]
fn a_flag_that_asks_for_rows_runs_them_and_remembered_rows_are_called_so() {
    let project = Project::new("seen_remembered", &test_with(FAILS_RARELY));
    project.run("cargo test").exits(0);
    project
        .run("FIXED=1 cargo locarray diagnose --full")
        .exits(0)
        .never_says("remembered");
    project
        .run("cargo locarray diagnose")
        .exits(0)
        .says("remembered from an earlier command");

    let report = project.run("cargo locarray diagnose --full --format json");
    assert_eq!(report.exits(1).summary(), RARE);
    // These rows do not have the one that failed, which runs all the same.
    project.run("cargo locarray diagnose --cover 2").exits(1);
}

#[test]
fn rows_that_failed_last_time_run_again_until_they_pass() {
    let project = Project::new("seen_last_time", &test_with(FAILS_RARELY));
    project.manifest("2024", "[features]\nother = []");
    project.run(TEST).exits(0);
    project.run(&format!("{TEST} --full")).exits(1);

    assert_eq!(project.run(TEST).exits(1).summary(), RARE);
    project
        .run("cargo locarray test --no-confirm")
        .exits(3)
        .says("failed last time")
        .never_says("snapshot");
    project.run("cargo test").exits(0);
    project
        .run("cargo locarray diagnose")
        .says("failed last time");

    // A pass of another build is no fix, and neither is another model.
    project
        .run(&format!("FIXED=1 {TEST} --features other"))
        .exits(0);
    project.edit("src/lib.rs", "a: 0..4", "a: [3, 2, 1, 0, 4]");
    project.edit("src/lib.rs", "d: u8", "d: u8, e: bool");
    assert_eq!(project.run(TEST).exits(1).summary(), RARE);

    project.run(&format!("FIXED=1 {TEST}")).exits(0);
    let report = project.run(TEST).exits(0);
    assert_eq!(report.test("works")["extra_runs"], 0);
}

#[test]
fn a_bug_beyond_the_array_is_not_forgotten_while_the_array_fails() {
    let body = format!(r#"{FAILS_RARELY}; assert!(d != 0, "another bug")"#);
    let project = Project::new("seen_second_bug", &test_with(&body));
    project.run(&format!("{TEST} --full")).exits(1);
    let report = project.run(&format!("{TEST} --max-runs 100"));
    assert!(
        report.summary().contains("a=3 b=1 c=2 d=1"),
        "{}",
        report.out
    );
}

#[test]
fn partitions_of_different_plans_are_refused() {
    let project = Project::new("seen_mixed_plans", &test_with(""));
    for (folder, flags) in [
        ("one", "--cover 3 --partition 1/2"),
        ("two", "--full --partition 2/2"),
        ("three", "--full --partition 1/3"),
    ] {
        let mut command = project.command(&format!("{TEST} {flags}"));
        Ran::of(command.env("LOCARRAY_RECORD_DIR", project.root.join(folder))).exits(0);
    }
    project
        .run("cargo locarray diagnose --records one two")
        .exits(2)
        .says("--cover 3")
        .says("--full");
    project
        .run("cargo locarray diagnose --records two three")
        .exits(2)
        .says("of 2 and of 3");
}

#[cfg(unix)]
#[test]
fn a_stored_conclusion_does_not_depend_on_the_steps_that_led_to_it() {
    let project = Project::folder("seen_conclusion");
    project.write("s.sh", r#"[ "$1$2" != 11 ]"#);
    let exec = "cargo locarray exec --shape 3^6 --output-dir out --format json";
    let first = project.run(&format!("{exec} -- sh s.sh {{f1}} {{f2}}"));

    // Another seed stands in for any change to the steps of confirming.
    let mut folders = project.root.join("out").read_dir().unwrap();
    let record = folders
        .next()
        .unwrap()
        .unwrap()
        .path()
        .join("job-record.json");
    project.edit(record.to_str().unwrap(), r#""seed":0"#, r#""seed":1"#);
    let again = project.run("cargo locarray diagnose --records out --format json");
    assert_eq!(again.summary(), "sh located: confirmed f1=1 f2=1");
    assert_eq!(again.out, first.out);
}
