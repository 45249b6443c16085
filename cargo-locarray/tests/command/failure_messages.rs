//! A failure is told by its useful message, from records and from a log alike.

use crate::project::{Project, Ran, TOKIO, test_named};

/// Each test has two bugs, which it meets in its own way.
const SOURCE: &str = r#"
use locarray::locating_test;
use std::time::Duration;
use std::{panic, thread};

#[derive(Debug)]
#[allow(dead_code)]
enum Fault { Overflow { size: u8 }, BadChecksum }

fn attempt(size: u8, mode: char, fast: bool, safe: bool) -> Result<(), Fault> {
    if size == 2 && fast { return Err(Fault::Overflow { size: size + mode as u8 }); }
    if mode == 'c' && safe { return Err(Fault::BadChecksum); }
    Ok(())
}

fn work(size: u8, mode: char, fast: bool, safe: bool) {
    match attempt(size, mode, fast, safe) {
        Err(Fault::Overflow { .. }) => panic!("Overflow"),
        Err(Fault::BadChecksum) => panic!("BadChecksum"),
        Ok(()) => {}
    }
}

macro_rules! with_bugs {
    ($($test:tt)*) => {
        #[locating_test(factors = { size: [1, 2, 3], mode: ['a', 'b', 'c'] })]
        $($test)*
    };
}

with_bugs!(fn one_unwrap(size: u8, mode: char, fast: bool, safe: bool) {
    attempt(size, mode, fast, safe).unwrap();
});

with_bugs!(fn joined(size: u8, mode: char, fast: bool, safe: bool) {
    let worker = thread::spawn(move || work(size, mode, fast, safe));
    // Long enough for the threads of other rows to panic in between.
    thread::sleep(Duration::from_millis(20));
    worker.join().unwrap();
});

with_bugs!(fn scoped(size: u8, mode: char, fast: bool, safe: bool) {
    thread::scope(|scope| { scope.spawn(|| work(size, mode, fast, safe)); });
});

with_bugs!(fn resumed(size: u8, mode: char, fast: bool, safe: bool) {
    let worker = thread::Builder::new().name("worker".into()).spawn(move || work(size, mode, fast, safe));
    worker.unwrap().join().unwrap_or_else(|payload| panic::resume_unwind(payload));
});

with_bugs!(#[tokio::test(flavor = "multi_thread")] async fn task(size: u8, mode: char, fast: bool, safe: bool) {
    tokio::spawn(async move { work(size, mode, fast, safe) }).await.unwrap();
});

with_bugs!(#[tokio::test] async fn returned_task(size: u8, mode: char, fast: bool, safe: bool) -> Result<(), tokio::task::JoinError> {
    tokio::spawn(async move { work(size, mode, fast, safe) }).await
});
"#;

/// Checks that every test names both bugs, each with the start of its own message.
#[track_caller]
fn assert_both_bugs(ran: &Ran, place: &str) {
    for test in ran.tests() {
        let causes = test["causes"].as_array().unwrap();
        assert_eq!(causes.len(), 2, "{test:#}");

        for cause in causes {
            let is_overflow = cause["interaction"]["size"] == "2";
            let bug = if is_overflow {
                "Overflow"
            } else {
                "BadChecksum"
            };
            let failure = cause["failure"].as_str().unwrap();
            assert!(
                failure.starts_with(place) && failure.contains(bug),
                "{test:#}"
            );
            assert!(
                !failure.contains("JoinError") && !failure.contains('\x1b'),
                "{failure}"
            );
        }
    }
}

#[test]
fn two_bugs_keep_their_messages_behind_an_unwrap_a_thread_or_a_task() {
    let project = Project::new("relayed", SOURCE);
    project.manifest("2024", TOKIO);
    let check = |line: &str| {
        let ran = project.run(&line.replace("JSON", "--format json")).exits(1);
        assert_eq!(ran.tests().len(), 6);
        assert_both_bugs(&ran, "src/lib.rs:");
    };

    project.run("cargo test -- --test-threads=1").exits(101);
    check("cargo locarray diagnose JSON");

    // Side by side, only the harness's capture shows which row a thread belongs to.
    project.log("cargo test -- --test-threads=12", "test.log");
    check("cargo locarray diagnose JSON --log test.log");
    check("cargo locarray diagnose JSON --confirm");
    check("cargo locarray test JSON --no-confirm -- --test-threads=12");
    check("cargo locarray diagnose JSON");
}

#[test]
fn a_hook_that_a_row_sets_hides_no_location() {
    let source = r#"
        #[locarray::locating_test(factors = { size: [1, 2, 3], mode: ['a', 'b', 'c'] })]
        fn hooked(size: u8, mode: char, fast: bool, safe: bool) {
            static SET: std::sync::Once = std::sync::Once::new();
            SET.call_once(|| std::panic::set_hook(Box::new(|_| eprintln!("my own hook"))));
            assert!(!(size == 2 && fast), "\x1b[91mOverflow\x1b[0m");
            assert!(!(mode == 'c' && safe), "BadChecksum");
        }"#;
    let project = Project::new("hook_in_row", source);

    let ran = project
        .run("cargo locarray test --format json --verbose")
        .exits(1);
    assert_both_bugs(&ran.says("my own hook"), "src/lib.rs:");
}

#[test]
fn a_panic_that_a_row_expected_is_not_taken_for_its_failure() {
    let body = r#"
        assert!(std::thread::spawn(|| panic!("on purpose")).join().is_err());
        std::thread::spawn(move || assert!(!planted)).join().unwrap();"#;
    let project = Project::new("expected_panic", &test_named("joins", body));
    let ran = project.run("cargo locarray test --format json").exits(1);
    let failure = ran.cause("joins", "failure");
    assert!(failure.contains("unwrap"), "{failure}");
}
