//! Runs made elsewhere: logs, folders of records and tables of results.

use crate::main_job::SUSPECTED;
use crate::project::{PRINTER, Project};

#[test]
fn logs_are_read_in_every_style_and_refused_for_another_array() {
    let project = Project::new("saved_logs", PRINTER);
    let diagnose = |file: &str| {
        project.run(&format!(
            "cargo locarray diagnose --format json --log {file}"
        ))
    };
    for flags in [
        "--lib",
        "-q",
        "-- --color always",
        "-- --nocapture",
        "-- --nocapture --test-threads=1",
        "-- --show-output",
    ] {
        project.log(&format!("cargo test {flags}"), "ci.log");
        let report = diagnose("ci.log").exits(1);
        assert_eq!(report.summary(), SUSPECTED, "{flags}");
        assert!(
            report
                .cause("prints", "failure")
                .starts_with("src/lib.rs:6: no tray"),
            "{flags}"
        );
    }
    let download: String = project
        .read("ci.log")
        .lines()
        .map(|line| format!("2026-03-04T05:06:07.1234567Z {line}\r\n"))
        .collect();
    project.write("ci.log", &format!("\u{feff}{download}"));
    assert_eq!(
        diagnose("ci.log --confirm").summary(),
        SUSPECTED.replace("suspected", "confirmed")
    );

    diagnose("Cargo.toml")
        .exits(4)
        .says("no row of a locating test");
    project.edit("src/lib.rs", "0..3 }", "0..3 }, seed = 1");
    diagnose("ci.log").exits(2).says("belong to another array");
}

#[test]
fn folders_of_records_are_joined_if_they_are_of_one_build() {
    let project = Project::new("joined_records", PRINTER);
    project.run("LOCARRAY_RECORD_DIR=one cargo test row_0");
    project.run("LOCARRAY_RECORD_DIR=two cargo test row_1");
    project
        .run("cargo locarray diagnose --records one")
        .exits(3)
        .says("row 10 did not run");
    assert_eq!(
        project
            .run("cargo locarray diagnose --format json --records one two")
            .summary(),
        SUSPECTED
    );

    project
        .edit("src/lib.rs", "no tray", "no paper tray")
        .run("LOCARRAY_RECORD_DIR=rebuilt cargo test row_1");
    project
        .run("cargo locarray diagnose --records one rebuilt")
        .exits(2)
        .says("different builds");
    project
        .edit("src/lib.rs", "0..3 }", "0..3 }, seed = 1")
        .run("LOCARRAY_RECORD_DIR=reseeded cargo test");
    project
        .run("cargo locarray diagnose --records one reseeded")
        .exits(2)
        .says("different arrays");
    project
        .run("cargo locarray diagnose --records one two --confirm")
        .exits(2)
        .says("another array");
}

#[test]
fn a_table_of_results_is_diagnosed_however_it_was_filled_in() {
    let project = Project::folder("result_table");
    project.write(
        "m.pict",
        "Größe: A4, A5 | small\nColor: no, yes\nSides: 1, 2\nIF [Größe] = \"A4\" THEN [Sides] = 1;",
    );
    let diagnose =
        || project.run("cargo locarray diagnose --format json --model m.pict --results r.csv");
    let table = "Run of 3 May\n\nOutcome;sides;Größe;Color;By\nok;1;A4;no\nPASS;1;A4;yes\nFailed;1;small;no\nfail;2;A5;no;Q\npass;1;A5;yes\npassed;2;A5;yes\n";
    let wide: Vec<u8> = format!("\u{feff}{}", table.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [table.into(), wide, table.chars().map(|c| c as u8).collect()] {
        std::fs::write(project.root.join("r.csv"), bytes).unwrap();
        assert_eq!(
            diagnose().exits(1).summary(),
            "m.pict located: suspected Color=no Größe=A5"
        );
    }
    project.write("r.csv", &table.replace("passed", ""));
    assert_eq!(
        diagnose().exits(3).tests()[0]["unknown_rows"],
        serde_json::json!([6])
    );
    project.write("r.csv", &table.replace("passed", "1"));
    diagnose()
        .exits(2)
        .says("r.csv: line 9: `1` is not an outcome");
    project.write("r.csv", &table.replace("ok;1", "ok;2"));
    diagnose()
        .exits(2)
        .says("line 4: the model forbids this row");
}

#[test]
fn a_failure_that_does_not_happen_here_is_not_refuted() {
    let project = Project::new("other_setting", PRINTER);
    project.log("LOCARRAY_RECORD_DIR=kept cargo test", "ci.log");
    let windows_log = regex_lite::Regex::new(r"\(.*[/\\](other_setting-\w+).*\)")
        .unwrap()
        .replace(
            &project.read("ci.log"),
            "(target/aarch64-pc-windows-gnullvm/debug/deps/$1.exe)",
        )
        .into_owned();
    project.write("windows.log", &windows_log);

    let confirm = "BUG=none cargo locarray diagnose --confirm";
    for source in ["--log ci.log", "--log windows.log", "--records kept"] {
        let report = project.run(&format!("{confirm} {source} --format json"));
        let report = report.exits(1).says("passed here");
        assert_eq!(report.summary(), SUSPECTED, "{source}");
    }
    project
        .run(&format!("{confirm} --log windows.log"))
        .says("another platform (aarch64-pc-windows-gnullvm)");
}

#[test]
fn shared_state_in_a_log_is_found_where_it_shows_here_too() {
    let source = r#"
        #[locarray::locating_test(factors = { _width: 0..3, _depth: 0..3 })]
        fn installs(_width: u8, _depth: u8, _bold: bool) {
            static HANDLER: std::sync::OnceLock<()> = std::sync::OnceLock::new();
            HANDLER.set(()).expect("installed twice");
        }"#;
    let project = Project::new("logged_state", source);
    project.log("cargo test", "ci.log");
    project
        .run("cargo locarray diagnose --confirm --log ci.log")
        .exits(3)
        .says("these rows fail together and pass alone");
}

#[test]
fn a_row_that_a_table_repeats_counts_once() {
    let project = Project::folder("repeated_rows");
    let table = "f1,f2,f3,outcome\n0,0,0,pass\n0,1,1,pass\n1,0,1,pass\n";
    project.write("r.csv", &format!("{table}{}", "1,1,1,fail\n".repeat(3)));
    let report = project.run("cargo locarray diagnose --format json --shape 2^3 --results r.csv");
    let test = report.tests().remove(0);
    assert_eq!(test["failures"][0]["rows_failed"], 1);
    assert_eq!(test["causes"][0]["rows_failed"], 1);
    assert_eq!(test["causes"][0]["confidence"], "weak");
}
