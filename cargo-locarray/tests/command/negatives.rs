//! A negative value makes a command refuse its row, and so must not be what covers the valid ones.

use crate::project::Project;

const MODEL: &str = "A: 0, 1, 2, ~-1\nB: <A>\nC: <A>\nD: <A>\n";
const MASKED: &str = "a negative value can mask";

/// Passes if any input is invalid, and otherwise fails if its arguments match the first.
const CHECK: &str = r#"bug=$1; shift
case "$*" in *-1*) exit 0 ;; $bug) exit 1 ;; esac
"#;

fn project(name: &str) -> Project {
    let project = Project::folder(name);
    project.write("m.pict", MODEL);
    project.write("check.sh", CHECK);
    project
}

#[test]
fn exec_finds_each_valid_pair_whatever_the_array() {
    let project = project("negatives-exec");
    for kind in ["locating", "covering"] {
        for (a, c) in (0..3).flat_map(|a| (0..3).map(move |c| (a, c))) {
            let ran = project.run(&format!(
                "cargo locarray exec m.pict --array {kind} --no-confirm \
                 -- sh check.sh {a}?{c}? {{A}}{{B}}{{C}}{{D}}"
            ));
            ran.says("rows failed");
        }
    }
}

#[test]
fn cover_tries_valid_values_together_at_its_strength() {
    let project = project("negatives-cover");
    for (a, c) in (0..3).flat_map(|a| (0..3).map(move |c| (a, c))) {
        let ran = project.run(&format!(
            "cargo locarray exec m.pict --cover 3 --no-confirm \
             -- sh check.sh {a}1{c}? {{A}}{{B}}{{C}}{{D}}"
        ));
        ran.says("rows failed");
    }
}

#[test]
fn an_array_that_masks_valid_values_gets_a_warning_and_can_be_completed() {
    let project = project("negatives-generate");
    let masking = project
        .run("cargo locarray generate m.pict")
        .exits(0)
        .says(MASKED);
    project.write("masking.csv", &masking.out);
    project
        .run("cargo locarray verify m.pict masking.csv")
        .exits(0)
        .says(MASKED);

    let whole = project
        .run("cargo locarray generate m.pict --array covering --include masking.csv")
        .exits(0);
    assert!(whole.out.starts_with(&masking.out));
    project.write("whole.csv", &whole.out);
    let verified = project
        .run("cargo locarray verify m.pict whole.csv")
        .exits(0)
        .says("locating: ");
    assert!(!verified.err.contains(MASKED), "{}", verified.err);
}

#[test]
fn a_model_with_a_negative_value_in_every_row_needs_no_more() {
    let project = Project::folder("negatives-always");
    project.write("m.pict", "A: 0, ~1\nB: 0, ~1\n[A] <> [B];\n");
    project
        .run("cargo locarray generate m.pict --array covering")
        .exits(0)
        .says("covering: 2 rows");
}
