//! What an earlier release stored still opens. These files are never edited: a new format adds
//! more.

use crate::project::{Project, Ran};

#[test]
fn a_record_of_format_1_is_read_and_a_later_format_is_refused() {
    let (project, record) =
        (Project::folder("stored_record"), include_str!("../stored/record-1.jsonl"));
    project.write("records/run.jsonl", record);
    let diagnose =
        || Ran::of(&mut project.command("cargo locarray diagnose --format json --records records"));
    assert_eq!(diagnose().summary(), "connects located: suspected port=443 retries=0");
    project.write("records/run.jsonl", &record.replacen("\"format\":1", "\"format\":99", 1));
    diagnose().exits(2).says("from a newer locarray");
}

#[test]
fn a_pinned_array_of_format_1_is_used_as_it_is() {
    let project = Project::new(
        "stored_pin",
        &crate::project::PRINTER.replace("0..3 }", "0..3 }, include = \"pin.csv\""),
    );
    let pin = include_str!("../stored/pin-1.csv");
    assert_eq!(project.write("pin.csv", pin).run("cargo locarray show prints").out, pin);
}
