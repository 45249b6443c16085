//! What surrounds a row does not turn its failure into a pass.

use crate::project::{Project, TOKIO};

const FULL: &str = "cargo locarray test --full --format json";

/// A test of 64 rows. `rare` holds in one of them, which is outside the array.
fn test_with(body: &str) -> String {
    format!(
        "#[locarray::locating_test(factors = {{ a: 0..4, b: 0..4, c: 0..4 }})]
         fn checked(a: u8, b: u8, c: u8) {{ let rare = (a, b, c) == (3, 1, 2); {body} }}"
    )
}

const RARE: &str = "checked located: confirmed a=3 b=1 c=2";

#[cfg(unix)]
#[test]
fn a_row_that_fails_its_process_at_the_end_is_found() {
    // As a leak checker does, it fails a process whose tests have all passed.
    let checker = r#"
        LEAKS=$(mktemp) && export LEAKS
        "$@"
        status=$?
        if [ -s "$LEAKS" ]; then status=23; fi
        rm "$LEAKS"
        exit $status"#;
    let body = r#"if rare { std::fs::write(std::env::var("LEAKS").unwrap(), "8 bytes").unwrap() }"#;
    let project = Project::new("leak_checker", &test_with(body));
    project.write("checker.sh", checker).write(
        ".cargo/config.toml",
        "[target.'cfg(unix)']\nrunner = [\"sh\", \"checker.sh\"]",
    );
    project.run("cargo test").exits(0);

    let report = project.run(FULL).exits(1);
    assert_eq!(report.summary(), RARE);
    let failure = report.cause("checked", "failure");
    assert!(failure.contains("exit code 23"), "{failure}");
}

#[test]
fn insta_is_not_told_to_pass_further_rows() {
    // With this variable, insta lets a missing or changed snapshot pass.
    let body = r#"assert!(!rare || std::env::var_os("INSTA_FORCE_PASS").is_some())"#;
    let project = Project::new("forced_pass", &test_with(body));
    project.run("cargo test").exits(0);

    let report = project.run(&format!("INSTA_FORCE_PASS=1 {FULL}"));
    assert_eq!(report.exits(1).summary(), RARE);
}

#[cfg(unix)]
#[test]
fn a_row_takes_no_values_from_a_crashed_process_with_its_parents_identifier() {
    // To the runtime, `exec` is a crash: nothing is cleaned up, and the process's files close. It
    // also hands the identifier straight to a shell, which then starts the same row afresh.
    let source = r#"
        use std::os::unix::process::CommandExt;

        #[locarray::locating_test(factors = { n: 0..3 }, include = [{ n: 2 }])]
        fn counts(n: u8) {
            if std::env::var_os("LOCARRAY_ROW").is_some() {
                let error = std::process::Command::new("sh")
                    .args(["-c", "\"$0\" --exact counts::row_01; echo the later run gave $?"])
                    .arg(std::env::current_exe().unwrap())
                    .env_remove("LOCARRAY_ROW")
                    .exec();
                panic!("{error}");
            }
            assert_ne!(n, 2);
        }"#;
    let project = Project::new("reused_identifier", source);
    let tests = project.run("cargo locarray list --format json").tests();
    let fingerprint = tests[0]["fingerprint"].as_str().unwrap();

    // The crash comes while values that pass are on offer, in place of the row's own.
    project
        .run(&format!("LOCARRAY_ROW={fingerprint}:0 cargo test row_01"))
        .says("the later run gave 101")
        .says("failed with n = 2");
}

#[test]
fn a_value_that_cannot_be_made_fails_its_row_in_a_test_that_returns_nothing() {
    let source = r#"
        #[locarray::locating_test(factors = { _n: [bad = "x".parse()?, 1] })]
        fn plain(_n: u8) {}
        #[locarray::locating_test(factors = { _n: [bad = "x".parse()?, 1] })]
        #[tokio::test]
        async fn wrapped(_n: u8) {}
        #[locarray::locating_test(factors = { _n: [bad = "x".parse()?, 1] })]
        #[should_panic]
        fn panics(_n: u8) { panic!() }"#;
    let project = Project::new("unmade_value", source);
    project.manifest("2024", TOKIO);
    project
        .run("cargo test")
        .exits(101)
        .says("3 passed; 3 failed")
        .says("ParseIntError");
}
