//! In every form of test, the recorded outcome is the harness's verdict and `--confirm` works.

use crate::project::{Project, TOKIO};

const TEST_AS_JSON: &str = "cargo locarray test --format json";

/// Each test fails where `a` is true and `n` is 2.
const FORMS: &str = r#"
use locarray::locating_test;
use std::process::ExitCode;

#[locating_test(factors = { n: 0..3 })]
#[tokio::test]
async fn async_current(a: bool, n: u8, _x: bool) {
    tokio::task::yield_now().await;
    assert!(!(a && n == 2));
}

#[tokio::test(flavor = "multi_thread")]
#[locating_test(factors = { n: 0..3 })]
async fn async_first(a: bool, n: u8, _x: bool) {
    tokio::spawn(async move { assert!(!(a && n == 2)) }).await.unwrap();
}

#[locating_test(
    factors = { n: 0..3, text: [&String::from("x"), "y"] },
    test = tokio::test(flavor = "multi_thread"),
)]
async fn async_result(a: bool, n: u8, text: &str) -> Result<(), String> {
    if a && n == 2 { Err(format!("bad {text}")) } else { Ok(()) }
}

#[locating_test(factors = { n: 0..3 })]
fn exit_code(a: bool, n: u8, _x: bool) -> ExitCode {
    ExitCode::from(if a && n == 2 { 3 } else { 0 })
}

#[locating_test(factors = { n: 0..3 })]
fn nested_result(a: bool, n: u8, _x: bool) -> Result<ExitCode, ()> {
    Ok(ExitCode::from(u8::from(a && n == 2)))
}

#[locating_test(factors = { n: 0..3 })]
#[should_panic(expected = "right")]
fn panics_wrongly(a: bool, n: u8, _x: bool) {
    panic!("{}", if a && n == 2 { "wrong" } else { "right" });
}

#[locating_test(factors = { n: 0..3 })]
#[should_panic]
fn panics_not(a: bool, n: u8, _x: bool) {
    assert!(a && n == 2);
}

#[locating_test(factors = { n: 0..3 })]
#[ignore = "slow"]
fn ignored(a: bool, n: u8, _x: bool) {
    assert!(!(a && n == 2));
}

#[locating_test(factors = { n: [0, "1", 2], x: ['x', 1.5], pair: [(1, &vec![1]), (2, &[])] })]
fn generic<T: ToString>(mut a: bool, n: T, _x: impl ToString, (_, _list): (u8, &[u8])) {
    a &= n.to_string() == "2";
    assert!(!a);
}

macro_rules! define {
    ($name:ident, $values:expr) => {
        #[locating_test(factors = { n: $values })]
        fn $name(a: bool, n: u8, _größe: bool) {
            assert!(!(a && n == 2));
        }
    };
}
define!(r#loop, [0, 1, 2]);
define!(größe, 0..3);
"#;

#[test]
fn every_form_is_recorded_as_the_harness_judges_it_and_confirmed() {
    let project = Project::new("all_forms", FORMS);
    project.manifest("2024", TOKIO);

    let ran = project
        .run(&format!("{TEST_AS_JSON} --verbose -- --include-ignored"))
        .exits(1)
        .says("Error: \"bad ");
    assert_eq!(ran.tests().len(), 11);

    for (summary, test) in ran.summary().lines().zip(ran.tests()) {
        let located = summary.ends_with(" located: confirmed a=true n=2");
        assert!(located, "{summary}");

        let verdicts = harness_verdicts(&ran.err, test["name"].as_str().unwrap());
        let failures = verdicts.iter().filter(|line| line.ends_with("FAILED"));
        assert_eq!(test["rows"], verdicts.len(), "rows run once: {summary}");
        assert_eq!(test["failed"], failures.count(), "{summary}");
    }

    project.run(&ran.cause("ignored", "reproduce")).exits(101);
}

/// The lines in which the harness gives its verdict on a row of `test`.
fn harness_verdicts<'a>(output: &'a str, test: &str) -> Vec<&'a str> {
    let start = format!("test {test}::row_");
    output
        .lines()
        .filter(|line| line.starts_with(&start))
        .collect()
}

#[test]
fn older_editions_no_std_and_a_renamed_dependency_work() {
    let source = r#"
        #![no_std]
        #[cfg(test)]
        #[tests::locating_test(crate = ::tests, factors = { n: 0..3, list: [&[1], &[2, 3]] })]
        #[tokio::test]
        async fn old(a: bool, n: u8, list: &[u8]) {
            assert!(!(a && n == 2), "{:?}", list);
        }"#;
    let renamed = r#"tests = { package = "locarray","#;
    let project = Project::new("editions", "");
    project.write("src/lib.rs", source);

    for edition in ["2018", "2021"] {
        project.manifest(edition, TOKIO);
        project.edit("Cargo.toml", "locarray = {", renamed);

        let ran = project.run(TEST_AS_JSON).exits(1);
        assert_eq!(ran.summary(), "old located: confirmed a=true n=2");
    }
}

#[test]
fn too_many_generic_combinations_are_confirmed_by_rebuilding() {
    let source = r#"
        #[locarray::locating_test(factors = {
            a: [1u8, 2u16, 3u32, 4u64, 5i8, 6i16],
            b: [1u8, 2u16, 3u32, 4u64, 5i8, 6i16],
            c: [1u8, 2u16, 3u32, 4u64, 5i8, 6i16],
        })]
        fn wide(a: impl ToString, b: impl ToString, _c: impl ToString) {
            assert!(a.to_string() + &b.to_string() != "25");
        }"#;
    let project = Project::new("rebuilding", source);

    let ran = project.run(TEST_AS_JSON).exits(1);
    assert_eq!(ran.summary(), "wide located: confirmed a=2u16 b=5i8");
}

#[test]
fn the_users_panic_hook_and_captured_output_are_left_alone() {
    let source = r#"
        #[test]
        fn a_sets_the_hook() {
            std::panic::set_hook(Box::new(|_| eprintln!("my own hook")));
        }

        #[locarray::locating_test]
        fn b_fails(a: bool, b: bool) {
            println!("printed by {a} {b}");
            assert!(!(a && b));
        }"#;
    let project = Project::new("own_hook", source);

    let ran = project.run("cargo test -- --test-threads=1").exits(101);
    assert_eq!(ran.out.matches("my own hook").count(), 1);
    assert_eq!(ran.out.matches("printed by").count(), 1);
    assert!(!ran.out.contains("panicked at"));
    assert!(!ran.err.contains("locarray:"));
}

#[test]
fn an_unlisted_variant_and_a_test_attribute_above_ours_do_not_compile() {
    let unlisted_variant = "
        enum E { A, B(u8), C }

        #[locarray::locating_test(factors = { e: exhaustive [E::A, E::B(1)] })]
        fn listed(_e: E) {}";
    let project = Project::new("not_compiling", unlisted_variant);
    let ran = project.run("cargo test --no-run");
    ran.exits(101).says("(E::C)` not covered");

    let test_above = "
        #[test]
        #[locarray::locating_test]
        fn above(_a: bool) {}";
    project.write("src/lib.rs", test_above);
    let ran = project.run("cargo test --no-run");
    ran.exits(101).says("can not have any arguments");
}
