//! What rows write down for the command, and where.

use crate::project::{Project, Ran};
use locarray_runtime::descriptor::{BuildFacts, TestDescriptor};
use locarray_runtime::harness::KEPT_RUNS;
use locarray_runtime::stored::descriptor;
use serde_json::{Value, json};
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

const TWO_ROWS: &str = r#"
    #[locarray::locating_test]
    fn flips(flag: bool) {
        println!("the body ran with {flag}");
    }"#;

/// Runs the tests with their records in the project's folder `kept`.
const RECORDED_TEST: &str = "LOCARRAY_RECORD_DIR=kept cargo test";

struct Record {
    run: Value,
    test: TestDescriptor,
    events: Vec<Value>,
}

impl Record {
    fn read(path: &Path) -> Self {
        let text = fs::read_to_string(path).unwrap();
        let (headers, events): (Vec<&str>, Vec<&str>) =
            text.lines().partition(|line| line.contains("\"format\""));
        let header: Value = serde_json::from_str(headers[0]).unwrap();
        let events = events.iter().map(|line| serde_json::from_str(line));
        Self {
            run: header["run"].clone(),
            test: descriptor::from_header(&header["test"].to_string()).unwrap(),
            events: events.map(Result::unwrap).collect(),
        }
    }

    fn binary(&self) -> OsString {
        self.run["binary"].as_str().unwrap().into()
    }
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    walkdir::WalkDir::new(folder)
        .into_iter()
        .flatten()
        .filter(|entry| entry.file_type().is_file())
        .map(|entry| entry.into_path())
        .collect()
}

fn kept_files(project: &Project) -> Vec<PathBuf> {
    files_under(&project.root.join("kept"))
}

fn only_record(project: &Project) -> Record {
    let files = kept_files(project);
    assert_eq!(files.len(), 1, "{files:?}");
    Record::read(&files[0])
}

#[test]
fn a_record_has_the_build_the_selection_and_the_process() {
    let project = Project::new("recorded_facts", TWO_ROWS);
    project.manifest("2024", "[features]\non = []\noff = []");

    // This makes cargo pass rustc its arguments in a file, as it does when they are too long.
    let variables = "__CARGO_TEST_FORCE_ARGFILE=1 NEXTEST_PROFILE=ci TOKEN=secret";
    let arguments = "--features on -- flips --test-threads 1 --skip=row_02";
    let line = format!("{variables} {RECORDED_TEST} {arguments}");
    project.run(&line).exits(0);

    let Record { run, test, events } = only_record(&project);
    let facts = BuildFacts {
        features: vec!["on".into()],
        platform: None,
        root: Some(Path::new("src").join("lib.rs").display().to_string()),
    };
    assert_eq!(test.plan.build, Some(facts));
    assert_eq!(run["arguments"], json!(["flips", "--skip", "row_02"]));
    assert_eq!(run["environment"]["NEXTEST_PROFILE"], "ci");
    assert_eq!(run["environment"].get("TOKEN"), None);

    assert_eq!(events.len(), 2);
    for event in events {
        let id = run["id"].as_str().unwrap();
        assert!(id.starts_with(&format!("{}-", event["process"])));
        assert!(event["at"].as_u64().unwrap() >= run["started"].as_u64().unwrap());
    }
}

#[test]
fn the_first_launch_of_a_binary_is_captured() {
    let project = Project::new("captured_launch", TWO_ROWS);
    let capture = format!("LOCARRAY_CAPTURE_DIR=launches {RECORDED_TEST} -- --nocapture");

    let only = format!("TURN=first LOCARRAY_CAPTURE_ONLY=1 {capture}");
    let ran = project.run(&only).exits(0);
    assert!(!ran.out.contains("the body ran"));
    assert!(kept_files(&project).is_empty());

    let ran = project.run(&format!("TURN=second {capture}"));
    ran.exits(0).says("the body ran");

    let files = files_under(&project.root.join("launches"));
    assert_eq!(files.len(), 1);
    let launch: Value = serde_json::from_slice(&fs::read(&files[0]).unwrap()).unwrap();
    assert_eq!(launch["binary"], json!(only_record(&project).binary()));
    let folder: OsString = serde_json::from_value(launch["folder"].clone()).unwrap();
    assert!(Path::new(&folder).ends_with("captured_launch"));
    let turn = json!(["TURN", "first"].map(OsString::from));
    assert!(launch["variables"].as_array().unwrap().contains(&turn));

    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let mode = files[0].metadata().unwrap().permissions().mode();
        assert_eq!(mode & 0o777, 0o600);
    }
}

#[test]
fn a_record_with_an_unfinished_row_is_kept_for_an_hour() {
    let source = r#"
        #[locarray::locating_test(factors = { only: [0] })]
        fn stops(only: i32) {
            if std::env::var_os("STOP").is_some() {
                std::process::exit(only);
            }
        }"#;
    let project = Project::new("unfinished_record", source);
    project.run(&format!("STOP=1 {RECORDED_TEST}")).exits(0);
    let unfinished = kept_files(&project).remove(0);

    let binary = Record::read(&unfinished).binary();
    for _ in 0..KEPT_RUNS + 2 {
        let mut command = std::process::Command::new(&binary);
        command.env("LOCARRAY_RECORD_DIR", project.root.join("kept"));
        Ran::of(&mut command).exits(0);
    }
    assert!(unfinished.exists());
    assert_eq!(kept_files(&project).len(), KEPT_RUNS + 1);

    project.edit("src/lib.rs", "STOP", "HALT");
    project.run(RECORDED_TEST).exits(0);
    assert!(unfinished.exists(), "a new build removed it");

    let two_hours_ago = SystemTime::now() - Duration::from_secs(2 * 60 * 60);
    let file = File::options().append(true).open(&unfinished).unwrap();
    file.set_modified(two_hours_ago).unwrap();
    project.run(RECORDED_TEST).exits(0);
    assert!(!unfinished.exists());
}

#[test]
fn records_and_cache_follow_a_project_that_has_moved() {
    let project = Project::new("moved_project", TWO_ROWS);
    // The target directory is nested in another, and cargo leaves no mark at its root.
    project.write("outer/.rustc_info.json", "{}");
    let test_in = |folder: &str| {
        let mut command = project.command("CARGO_CACHE_RUSTC_INFO=0 cargo test");
        command.env("CARGO_TARGET_DIR", project.root.join(folder));
        command.env("CARGO_PROFILE_DEV_DEBUG", "0");
        Ran::of(&mut command).exits(0);
    };
    test_in("outer/old");

    let outer = project.root.join("outer");
    fs::rename(outer.join("old"), outer.join("new")).unwrap();
    fs::remove_dir_all(outer.join("new/locarray")).unwrap();
    project.edit("src/lib.rs", "the body", "the moved body");
    test_in("outer/new");

    assert!(!outer.join("old").exists());
    assert!(!outer.join("locarray").exists());
    assert_eq!(files_under(&outer.join("new/locarray/cache")).len(), 1);
    assert_eq!(files_under(&outer.join("new/locarray/records")).len(), 1);
}

#[test]
fn a_pattern_that_no_shell_has_expanded_finds_every_shard() {
    let project = Project::new("pattern_of_records", TWO_ROWS);
    for shard in [1, 2] {
        let line = format!("LOCARRAY_RECORD_DIR=kept-{shard} cargo test row_0{shard}");
        project.run(&line).exits(0);
    }
    let diagnose = |pattern| project.run(&format!("cargo locarray diagnose --records {pattern}"));
    diagnose("kept-*").exits(0).says("2 rows passed");
    diagnose("lost-*").exits(2).says("lost-*");
}
