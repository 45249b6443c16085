//! What an earlier release stored still opens. The samples in `tests/stored` are never edited: a
//! new version of a format adds another.
//!
//! The samples of the cache and of the test descriptor are read by the runtime's own tests.

use crate::project::{PRINTER, Project, Ran, checkout};
use serde_json::Value;

const RECORD: &str = include_str!("../stored/record-1.jsonl");

/// The test that the samples were made from.
const CONNECTS: &str = r#"#[locarray::locating_test(
    factors = { port: [80, 443], retries: 0..3 },
    constraints = [if !tls { port != 443 }],
    include = [{ port: 80 }],
)]
fn connects(port: u16, retries: u8, tls: bool) {
    assert!(port != 443 || retries != 0, "refused with tls {tls}");
}"#;

/// Checks that `current` has every field of `released`, with the same value. It may have more.
#[track_caller]
pub fn assert_extends(current: &Value, released: &Value) {
    match (current, released) {
        (Value::Object(current), Value::Object(released)) => {
            for (name, value) in released {
                assert!(current.contains_key(name), "the field `{name}` is gone");
                assert_extends(&current[name], value);
            }
        }
        (Value::Array(current), Value::Array(released)) => {
            assert_eq!(current.len(), released.len(), "{current:?}");
            for (current, released) in current.iter().zip(released) {
                assert_extends(current, released);
            }
        }
        _ => assert_eq!(current, released),
    }
}

pub fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn a_record_of_format_1_gives_the_report_of_format_1() {
    let project = Project::folder("stored_record");
    project.write("records/run.jsonl", RECORD);
    let report = project
        .run("cargo locarray diagnose --format json --records records")
        .exits(1);
    assert_extends(
        &json(&report.out),
        &json(include_str!("../stored/report-1.json")),
    );
}

#[test]
fn a_record_with_fields_that_are_new_is_read() {
    let project = Project::folder("stored_newer_fields");
    let mut record = RECORD.to_owned();
    for field in [
        "format", "id", "module", "package", "factors", "name", "text", "row", "kind",
    ] {
        let start = format!("{{\"{field}\":");
        assert!(record.contains(&start), "{field}");
        record = record.replace(&start, &format!("{{\"added\":[1],\"{field}\":"));
    }
    project.write("records/run.jsonl", &record);
    let report = project
        .run("cargo locarray diagnose --format json --records records")
        .exits(1);
    assert_eq!(
        report.summary(),
        "connects located: suspected port=443 retries=0"
    );
}

#[test]
fn a_record_of_a_later_format_is_refused() {
    let project = Project::folder("stored_later_format");
    project.write(
        "records/run.jsonl",
        &RECORD.replacen("\"format\":1", "\"format\":99", 1),
    );
    project
        .run("cargo locarray diagnose --records records")
        .exits(2)
        .says("from a newer locarray");
}

#[test]
fn lists_and_arrays_keep_the_fields_of_format_1() {
    let project = Project::new("client", CONNECTS);
    let list = project.run("cargo locarray list --format json").exits(0);
    assert_extends(
        &json(&list.out),
        &json(include_str!("../stored/list-1.json")),
    );

    let array = project
        .run("cargo locarray show connects --format json")
        .exits(0);
    assert_extends(
        &json(&array.out),
        &json(include_str!("../stored/array-1.json")),
    );
}

#[test]
fn a_pinned_array_of_format_1_is_used_as_it_is() {
    let source = PRINTER.replace("0..3 }", "0..3 }, include = \"pin.csv\"");
    let project = Project::new("stored_pin", &source);
    let pin = include_str!("../stored/pin-1.csv");
    project.write("pin.csv", pin);
    assert_eq!(project.run("cargo locarray show prints").out, pin);
}

#[cfg(unix)]
#[test]
fn a_journal_of_format_1_is_resumed() {
    let project = Project::folder("stored_journal");
    let journal = include_str!("../stored/journal-1.jsonl");
    project
        .write("s.sh", "echo >> runs")
        .write(".locarray/f7b45ed7/journal.jsonl", journal);

    let command = "cargo locarray exec --shape 2^3 --no-confirm --resume --format json";
    let report = project
        .run(&format!("{command} -- sh s.sh {{f1}} {{f2}}"))
        .exits(1);
    assert_eq!(report.summary(), "sh located: suspected f1=1 f2=0");
    assert_eq!(report.cause("sh", "failure"), "exit code 2: no tray");
    assert_eq!(
        project.read("runs"),
        "\n",
        "only the sixth row had not finished"
    );
}

#[test]
fn stored_conclusions_are_read_as_they_are() {
    let mut command = Project::folder("stored_job_conclusions")
        .command("cargo locarray diagnose --format json --records");
    let folder = checkout().join("cargo-locarray/tests/stored/conclusions");
    assert_eq!(
        Ran::of(command.arg(folder)).exits(1).summary(),
        "sh located: confirmed f1=1 f2=1; confirmed f3=0 f4=2"
    );
}
