//! Further rows that must not overlap are kept apart, even when each has a process of its own.

use crate::project::{Project, Ran};
use crate::row_attributes::with_stand_ins;

/// Each further row notes its process in the folder `NOTES`, and whether another row was running.
const TEST: &str = r#"
    #[locarray::locating_test(factors = { _a: 0..4, _b: 0..4, _c: 0..4 })]
    ATTRIBUTES
    fn shares(_a: u8, _b: u8, _c: u8) {
        if !locarray::row_name().unwrap().starts_with("extra_") {
            return;
        }
        let notes = std::path::PathBuf::from(std::env::var_os("NOTES").unwrap());
        std::fs::write(notes.join(format!("processes/{}", std::process::id())), "").unwrap();
        if std::fs::create_dir(notes.join("running")).is_err() {
            return std::fs::write(notes.join("overlap"), "").unwrap();
        }
        let pause = || std::thread::sleep(std::time::Duration::from_millis(20));
        pause();
        while std::env::var_os("AWAIT_OVERLAP").is_some() && !notes.join("overlap").exists() {
            pause();
        }
        std::fs::remove_dir(notes.join("running")).unwrap();
    }"#;

/// Runs `line`, and says whether any two further rows ran at once. With `AWAIT_OVERLAP` set a row
/// waits for another, so that a busy machine cannot keep them apart.
#[track_caller]
fn rows_overlap(project: &Project, line: &str) -> bool {
    let notes = tempfile::tempdir().unwrap();
    let processes = notes.path().join("processes");
    std::fs::create_dir(&processes).unwrap();
    Ran::of(project.command(line).env("NOTES", notes.path()))
        .exits(0)
        .says("all 64 rows passed");

    // Within one process, the test's own lock would keep them apart.
    assert!(processes.read_dir().unwrap().count() > 20);
    notes.path().join("overlap").exists()
}

#[test]
fn serial_rows_in_separate_processes_do_not_overlap() {
    // An attribute that locarray does not know gives each row a process.
    let attributes = "#[serial_test::serial] #[stand_in::test(then_err)]";
    let project = with_stand_ins("serial_processes", &TEST.replace("ATTRIBUTES", attributes));
    project.edit(
        "Cargo.toml",
        "[dev-dependencies]",
        "[dev-dependencies]\nserial_test = { version = \"3\", default-features = false }",
    );
    let full = "cargo locarray test --full --row-jobs 4";
    assert!(!rows_overlap(&project, full));

    project.edit("src/lib.rs", "#[serial_test::serial]", "");
    assert!(rows_overlap(&project, &format!("AWAIT_OVERLAP=1 {full}")));
}

#[test]
#[ignore = "needs cargo-nextest"]
fn rows_in_a_nextest_group_do_not_overlap() {
    let project = Project::new("nextest_group", &TEST.replace("ATTRIBUTES", ""));
    let full = "cargo locarray test --full --runner nextest -- --test-threads 4";
    assert!(rows_overlap(&project, &format!("AWAIT_OVERLAP=1 {full}")));

    let config = r#"
        [test-groups]
        database = { max-threads = 1 }
        [[profile.default.overrides]]
        filter = "all()"
        test-group = "database""#;
    project.write(".config/nextest.toml", config);
    assert!(!rows_overlap(&project, full));
}
