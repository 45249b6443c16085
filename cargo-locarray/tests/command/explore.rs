//! `explore`: what the test prints, and what the command makes of its rows.

use crate::project::{PRINTER, Project};
use serde_json::json;

/// What [`crate::ran::Ran::summary`] says of the values of `planted` in [`exploring`].
pub const PLANTED: &str = "a=true b=true m=3 n=4";

/// A test of 1,600 rows that explores 500 of them. Its array has no row in which `planted` is true.
pub fn exploring(name: &str, body: &str) -> String {
    format!(
        "#[locarray::locating_test(factors = {{ m: 0..5, n: 0..5 }}, explore = 500)]
         fn {name}(a: bool, b: bool, m: u8, n: u8, _c: bool, _d: bool, _e: bool, _f: bool) {{
             let planted = a && b && m == 3 && n == 4; let _ = planted; {body}
         }}\n"
    )
}

pub const FAILS_IF_PLANTED: &str = "assert_eq!(vec![1], vec![1 + u8::from(planted)]);";
pub const DIAGNOSE: &str = "cargo locarray diagnose --format json";
pub const TEST: &str = "cargo locarray test --format json";

/// What the harness shows of the test called `name`.
fn output_of<'a>(name: &str, all: &'a str) -> &'a str {
    let (_, rest) = all
        .split_once(&format!("---- {name} stdout ----\n"))
        .unwrap();
    rest.split_once("\n\n").unwrap().0
}

#[test]
fn a_bug_that_the_array_misses_is_told_by_the_test_and_named_with_no_rerun() {
    let project = Project::new("explore_finds", &exploring("t", FAILS_IF_PLANTED));
    let ran = project.run("cargo test").exits(101).says("1 failed");
    insta::assert_snapshot!("explore_output", output_of("t::explore", &ran.out));

    let report = project.run(DIAGNOSE).exits(1);
    assert_eq!(report.summary(), format!("t located: suspected {PLANTED}"));
    let test = report.test("t");
    assert_eq!(
        (&test["failed"], &test["extra_runs"]),
        (&json!(0), &json!(0))
    );
    assert_eq!(
        (&test["explore"]["rows"], &test["explore"]["complete"]),
        (&json!(500), &json!(true))
    );
    assert_eq!(test["all_failures_have"]["m"], json!(["3"]));
    insta::assert_snapshot!("explore_human", project.run("cargo locarray diagnose").out);

    let (_, rest) = ran.out.split_once("reproduce:").unwrap();
    let alone = project.paste(rest.lines().next().unwrap());
    alone.exits(101).says("a = true, b = true, m = 3, n = 4");

    let report = project.run(TEST).exits(1);
    assert_eq!(report.summary(), format!("t located: confirmed {PLANTED}"));
    assert_eq!(report.json()["other_failures"], json!([]));
}

#[test]
fn the_rows_are_the_same_in_every_run_and_a_sweep_starts_from_them() {
    let logs = r#"
        use std::io::Write;
        let mut log = std::fs::File::options().append(true).open(std::env::var("LOG").unwrap()).unwrap();
        log.write_all(format!("{}\n", locarray::row_name().unwrap()).as_bytes()).unwrap();"#;
    let project = Project::new("explore_same", &exploring("t", logs));
    let rows_of = |line: &str| {
        project.write("rows.log", "");
        project.run(&format!("LOG=rows.log {line}")).exits(0);
        Vec::from_iter(project.read("rows.log").lines().map(str::to_owned))
    };

    let rows = rows_of("cargo test t::explore");
    assert_eq!(rows.len(), 500);
    assert_eq!(
        rows_of("LOCARRAY_EXPLORE=40 cargo test t::explore"),
        rows[..40]
    );
    assert!(rows_of("LOCARRAY_EXPLORE=0 cargo test t::explore").is_empty());

    for line in [
        "LOCARRAY_EXPLORE=9999 cargo test",
        "cargo locarray test --full",
    ] {
        let mut all = rows_of(line);
        assert_eq!(all.len(), 1600, "{line}");
        all.sort_unstable();
        all.dedup();
        assert_eq!(all.len(), 1600, "{line}");
        project
            .run("cargo locarray diagnose")
            .exits(0)
            .says("all 1,600 rows passed");
    }

    let report = project.run("cargo locarray diagnose t::").exits(0);
    report.says("500 rows ran only in explore");

    let refused = project
        .run("LOG=rows.log LOCARRAY_EXPLORE=many cargo test")
        .exits(101);
    refused.says("LOCARRAY_EXPLORE is `many`; set it to a number of rows");
    project
        .run("cargo locarray diagnose")
        .exits(3)
        .says("t::explore failed");
}

#[test]
fn it_stops_early_and_its_output_stays_short() {
    let tests = [
        exploring("half", r#"assert!(a, "{}", "line\n".repeat(99));"#),
        exploring("all", r#"panic!("\x1b[2J{}", "wide ".repeat(999));"#),
        exploring(
            "errs",
            r#"if a { std::panic::resume_unwind(Box::new("x".repeat(1 + usize::from(m + 5 * n)) + " lost")) }"#,
        ),
    ];
    let project = Project::new("explore_short", &tests.concat());
    let ran = project
        .run("RUST_BACKTRACE=1 cargo test explore")
        .exits(101);
    for name in ["half", "all", "errs"] {
        let output = output_of(&format!("{name}::explore"), &ran.out);
        assert!(
            output.lines().count() <= 20 && output.len() < 2500,
            "{output}"
        );
    }
    ran.says("250 of 4")
        .says("every one has: a = false\n")
        .says("32 of 32 further rows failed (stopped short of 500: so many failed)")
        .says("[...]")
        .says("failed in rarer ways")
        .says("\n  panicked: x")
        .never_says("\x1b");
}

#[test]
fn a_test_that_left_explore_out_has_not_passed_unless_that_was_asked() {
    let project = Project::new("explore_left_out", &exploring("t", FAILS_IF_PLANTED));
    project.run("cargo test t::row").exits(0);
    project
        .run("cargo locarray diagnose")
        .exits(3)
        .says("t::explore did not run");
    let confirmed = project.run(&format!("{DIAGNOSE} --confirm")).exits(1);
    assert_eq!(
        confirmed.summary(),
        format!("t located: confirmed {PLANTED}")
    );

    let project = Project::new("explore_skipped", &exploring("t", FAILS_IF_PLANTED));
    let skipped = project
        .run("cargo locarray test -- --skip explore")
        .exits(0);
    skipped.says("t::explore did not run, as asked");
    let alone = project.run(&format!("{TEST} t::explore")).exits(1);
    assert_eq!(
        alone.summary(),
        format!("t incomplete: suspected {PLANTED}")
    );
}

#[test]
fn a_green_report_says_how_much_ran_and_how_to_run_the_rest() {
    let slow = "#[locarray::locating_test(factors = { _m: 0..9, _n: 0..9, _o: 0..9, _p: 0..9, _q: 0..9, _r: 0..9, _s: 0..9 })]
        fn large(_m: u8, _n: u8, _o: u8, _p: u8, _q: u8, _r: u8, _s: u8) {}
        #[locarray::locating_test(constraints = [a || b])]
        fn whole(a: bool, b: bool) { assert!(a || b) }";
    let project = Project::new(
        "explore_green",
        &format!("{}{slow}{PRINTER}", exploring("t", "")),
    );
    project.run("BUG=none cargo test").exits(0);
    project
        .run("cargo locarray diagnose")
        .exits(0)
        .says("10 rows passed, of 24; all would take ")
        .says(" rows passed, of 1,600; all would take ")
        .says(" rows passed, of 4,782,969\n")
        .says("all 3 rows passed\n");

    let red = project.run("cargo test prints::row_04").exits(101);
    red.says("locarray: for the cause, run: cargo locarray diagnose");
}
