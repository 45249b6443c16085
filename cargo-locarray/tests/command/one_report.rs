//! A report is to be pasted into an issue: one account of each bug, with little before it.

use crate::project::{Project, target, test_named};

const TWO_BUGS: &str = r#"
    #[locarray::locating_test(factors = { mode: [0, 1, 2], size: [0, 1, 2] })]
    fn two_bugs(mode: u8, size: u8, fold: bool, cache: bool, _x: bool) {
        println!("chatter of a row");
        let wide = mode >= 1 && size >= 1 && fold;
        let narrow = mode == 0 && size == 0 && cache;
        let document = "a line\n".repeat(20);
        assert_eq!(wide || narrow, false, "mode {mode}\n{document}NEEDED");
    }

    #[test]
    fn ordinary() {
        let unused = 0;
        panic!("an ordinary failure");
    }"#;

#[test]
fn the_example_is_one_row_with_its_message() {
    let project = Project::new("one_row", TWO_BUGS);
    project
        .run("cargo locarray test two_bugs")
        .exits(1)
        .says("simplest: mode = 1, size = 1, fold = true")
        .says("failed: mode 1\n    a line\n")
        .says("more lines]\n      left: true\n     right: false\n")
        .says("keep = [{ mode: 1, size: 1, fold: true }]")
        .says("failed: mode 0;")
        .never_says("NEEDED");

    for format in ["human", "markdown", "html"] {
        project
            .run(&format!(
                "cargo locarray diagnose two_bugs --verbose --format {format}"
            ))
            .says("NEEDED");
    }
    let test = project
        .run("cargo locarray diagnose two_bugs --format json")
        .test("two_bugs");
    let failure = &test["failures"][0];
    let message = format!(
        "mode 1\n{}NEEDED\n  left: true\n right: false",
        "a line\n".repeat(20)
    );
    assert_eq!(
        failure["message"],
        format!("assertion `left == right` failed: {message}")
    );
    project
        .paste(failure["reproduce"].as_str().unwrap())
        .says("failed: mode 1");
}

#[test]
fn what_rows_print_is_behind_verbose() {
    let project = Project::new("quiet_rows", TWO_BUGS);
    let ran = project
        .run("cargo locarray test")
        .says("test two_bugs ... FAILED, ")
        .says("an ordinary failure")
        .never_says("chatter")
        .never_says("test two_bugs::row_01");
    assert_eq!(ran.err.matches("unused variable").count(), 1);

    project.run("cargo locarray test --verbose").says("chatter");
    project
        .run("cargo locarray test -- --nocapture")
        .says("chatter");
}

#[test]
#[ignore = "needs cargo-nextest"]
fn what_rows_print_is_behind_verbose_under_nextest() {
    let project = Project::new("quiet_nextest", TWO_BUGS);
    project
        .run("cargo locarray test --runner nextest")
        .says("an ordinary failure")
        .says("fails when")
        .never_says("chatter");
    project
        .run("cargo locarray test --runner nextest --verbose")
        .says("chatter");
}

#[test]
fn tests_that_fail_for_one_cause_are_told_once() {
    let test = |(name, bug, message)| {
        format!(
            "#[locarray::locating_test]
             fn {name}(a: bool, b: bool, c: bool, _d: bool) {{ let _ = (b, c); assert!(!({bug}), {message:?}); }}\n"
        )
    };
    let tests = [
        ("first", "a && b", "jam"),
        ("second", "a && b", "jam"),
        ("third", "a && b", "no ink"),
        ("unlike", "a && c", "jam"),
    ];
    let project = Project::new("same_cause", &tests.map(test).concat());

    let report = project
        .run("cargo locarray test")
        .exits(1)
        .says("same cause: 2 more tests")
        .says("no ink");
    assert_eq!(report.out.matches("confirmed cause").count(), 2);
    let whole = project.run("cargo locarray diagnose --verbose");
    assert_eq!(whole.out.matches("confirmed cause").count(), 4);
}

#[test]
fn quick_rows_run_for_a_while_and_few_failures_cost_a_process() {
    let source = r#"
        #[locarray::locating_test(factors = { a: 0..6, b: 0..6, c: 0..9, d: 0..9, e: 0..9, f: 0..9, g: 0..9, h: 0..9 })]
        fn huge(a: u8, b: u8, c: u8, d: u8, e: u8, f: u8, g: u8, h: u8) {
            use std::io::Write;
            static ONCE: std::sync::Once = std::sync::Once::new();
            let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/processes");
            let note = || std::fs::File::options().create(true).append(true).open(path);
            ONCE.call_once(|| note().unwrap().write_all(b".").unwrap());
            let _ = (c, d, e, f, g, h);
            assert!(a < 3 || b < 2);
        }"#;
    let project = Project::new("quick_rows", "");
    project.write("tests/t.rs", source);
    let processes = target().join("tmp/processes");
    let _ = std::fs::remove_file(&processes);

    project
        .run("cargo locarray test")
        .exits(1)
        .says("there was no time for the rest")
        .says("confirmed cause: a >= 3 and b >= 2");
    let test = project
        .run("cargo locarray diagnose --format json")
        .test("huge");
    let failing = test["failures"][0]["rows_failed"].as_u64().unwrap();
    let processes = std::fs::metadata(processes).unwrap().len();
    assert!(
        processes < 150 && failing > processes,
        "{processes} for {failing}"
    );
}

#[test]
fn a_test_that_is_told_with_another_keeps_each_of_its_messages() {
    let source = r#"
        #[locarray::locating_test]
        fn first(a: bool, b: bool, c: bool, d: bool) { assert!(!(a && b || c && d), "jam"); }
        #[locarray::locating_test]
        fn second(a: bool, b: bool, c: bool, d: bool) {
            assert!(!(a && b), "no ink");
            assert!(!(c && d), "no paper");
        }"#;
    Project::new("same_causes", source)
        .run("cargo locarray test")
        .says("same cause: 1 more test")
        .says("no ink")
        .says("no paper");
}

#[test]
fn an_abort_is_told_with_the_panics_before_it() {
    let body = r#"struct Guard;
        impl Drop for Guard { fn drop(&mut self) { panic!("in drop") } }
        if planted { let _guard = Guard; panic!("the first panic") }"#;
    Project::new("abort_after_panic", &test_named("aborts", body))
        .run("cargo locarray test")
        .exits(1)
        .says("killed by SIGABRT, after:\n    panicked at src/lib.rs:4: the first panic");
}

#[test]
fn with_every_row_what_all_causes_need_is_certain() {
    let source = r#"
        #[locarray::locating_test(constraints = [tls || !pin, tls || !resume])]
        fn forced(tls: bool, pin: bool, resume: bool, a: bool, b: bool) {
            let _ = tls;
            assert!(!(pin && a), "pinning");
            assert!(!(resume && b), "resuming");
        }"#;
    Project::new("forced_value", source)
        .run("cargo locarray test")
        .says("only when  tls = true")
        .never_says("by chance");
}
