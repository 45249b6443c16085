//! A `LOCARRAY_ROW` that the user set never turns a failing run green.

use crate::project::Project;
use crate::row_attributes::with_stand_ins;

/// The only row that fails is the first, with `n` at 2.
const TEST: &str = r#"
    #[locating_test(factors = { n: 0..3 }, include = [{ n: 2 }])]
    ATTRIBUTE
    fn counts(n: u8) {
        assert_ne!(n, 2);
    }"#;

/// The variable for the row in which `n` is `value`.
fn giving(project: &Project, value: u8) -> String {
    let tests = project.run("cargo locarray list --format json").tests();
    let fingerprint = tests[0]["fingerprint"].as_str().unwrap();
    format!("LOCARRAY_ROW={fingerprint}:{value}")
}

fn check_given_rows(name: &str, attribute: &str) {
    let project = with_stand_ins(name, &TEST.replace("ATTRIBUTE", attribute));
    let passing = giving(&project, 0);
    let failing = giving(&project, 2);
    let records = project.root.join("kept");
    let test = "LOCARRAY_RECORD_DIR=kept cargo test";

    // A filter names the row, so both the given values and the row's own run.
    let ran = project.run(&format!("{passing} {test} counts::row_01"));
    ran.exits(101)
        .says("but the values of row_01 itself failed");

    let ran = project.run(&format!("{failing} {test} -- --exact counts::row_02"));
    let ran = ran.exits(101).says("failed with n = 2");
    ran.says("the row in LOCARRAY_ROW failed");

    project.run(&format!("{passing} {test} row_02")).exits(0);
    assert!(!records.exists());

    // No filter names a row, so the variable is ignored, whatever it holds.
    for variable in [&passing, &failing, "LOCARRAY_ROW=other:9"] {
        let ran = project.run(&format!("{variable} {test} counts"));
        let ran = ran.exits(101).says("2 passed; 1 failed");
        assert_eq!(ran.err.matches("LOCARRAY_ROW is set").count(), 1);
    }
    let diagnose = "LOCARRAY_RECORD_DIR=kept cargo locarray diagnose --format json";
    let ran = project.run(diagnose).exits(1);
    assert_eq!(ran.summary(), "counts located: suspected n=2");
}

#[test]
fn a_plain_row_runs_its_own_values() {
    check_given_rows("given_plain", "");
}

#[test]
fn a_row_on_another_thread_runs_its_own_values() {
    check_given_rows("given_threaded", "#[stand_in::test(on_a_thread)]");
}

#[test]
#[cfg(unix)]
fn a_row_in_a_child_runs_its_own_values() {
    check_given_rows("given_forked", "#[stand_in::test(in_a_child)]");
}

#[test]
#[cfg(unix)]
fn a_child_that_cannot_be_told_its_values_is_not_believed() {
    // The shell is the child's parent, and has made no offer.
    let runner = r#"
        fn behind_a_shell(path: &str, body: fn()) -> Verdict {
            if env::var_os("IS_CHILD").is_some() {
                return in_a_child(path, body);
            }
            let mut shell = Command::new("sh");
            shell.args(["-c", "IS_CHILD=1 \"$0\" --exact $1; exit $?"]);
            shell.arg(env::current_exe().unwrap()).arg(path.split_once("::").unwrap().1);
            if shell.output().unwrap().status.success() { Ok(()) } else { Err("it failed") }
        }"#;
    let test = TEST.replace("ATTRIBUTE", "#[stand_in::test(behind_a_shell)]");
    let project = with_stand_ins("given_unreachable", &(test + runner));

    let ran = project.run(&format!("{} cargo test", giving(&project, 0)));
    ran.exits(101).says("may not have run its own values");
}
