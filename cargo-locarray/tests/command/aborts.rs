//! Panics that end the process. `.ci/platforms` has the same on WebAssembly.

use crate::project::{PLANTED, Project, Ran, target, test_named};

#[test]
fn a_panic_that_cannot_unwind_names_its_row() {
    let aborts = r#"extern "C" fn fail() { panic!("no way out") } if planted { fail() }"#;
    let project = Project::new("cannot_unwind", &test_named("t", aborts));
    let ran = project.run("cargo test").exits(101);
    ran.says(") is aborting with a = true, ");
}

#[test]
fn plain_tests_that_a_crash_kept_from_running_are_counted() {
    let crashes = test_named("t", "if planted { std::process::abort() }");
    let source = crashes + "#[test] fn before() {} #[test] fn then() {} #[test] fn zero() {}";
    let project = Project::new("cut_off_tests", &source);
    let ran = project.run("cargo locarray test -- --test-threads=1 --skip zero");
    ran.exits(1).says("ended early, so 1 test outside the rows");
}

#[test]
#[ignore = "builds locarray again, with other flags"]
fn where_every_panic_aborts_the_cause_is_confirmed() {
    let expected = test_named("expected", "panic!();").replace("fn ", "#[should_panic] fn ");
    let source = test_named("t", "assert!(!planted, \"no tray\");") + &expected;
    let project = Project::new("panic_abort", &source);
    let run = |line: &str| {
        let mut command = project.command(&format!("RUSTC_BOOTSTRAP=1 {line}"));
        command
            .env("RUSTFLAGS", "-Cpanic=abort -Zpanic-abort-tests")
            .env("CARGO_PROFILE_DEV_DEBUG", "0")
            .env("CARGO_TARGET_DIR", target().with_file_name("aborting"));
        Ran::of(&mut command)
    };

    let ran = run("cargo test").exits(101).says("failed with a = true, ");
    ran.says("for the cause, run: cargo locarray test");

    let report = run("cargo locarray test --format json").exits(1);
    let summary = format!("expected passed\nt located: confirmed {PLANTED}");
    assert_eq!(report.summary(), summary);
    assert!(report.cause("t", "failure").ends_with("no tray"));
}
