//! Rows under other crates' attributes, which a small macro crate stands in for.

use crate::project::Project;

const STAND_IN_PACKAGE: &str = r#"
[package]
name = "stand_in"
edition = "2024"

[lib]
proc-macro = true
"#;

const STAND_IN_MACROS: &str = r##"
use proc_macro::{TokenStream, TokenTree};

/// Makes a test that has the function `runner` run the body. It drops any other attribute.
#[proc_macro_attribute]
pub fn test(runner: TokenStream, item: TokenStream) -> TokenStream {
    prefixed("#[::core::prelude::v1::test]", serial(runner, item))
}

/// The same, but it makes no test.
#[proc_macro_attribute]
pub fn serial(runner: TokenStream, item: TokenStream) -> TokenStream {
    let from_fn: Vec<TokenTree> = item.into_iter().skip_while(|t| t.to_string() != "fn").collect();
    let name = &from_fn[1];
    let rest: TokenStream = from_fn[2..].iter().cloned().collect();
    let path = format!(r#"concat!(module_path!(), "::{name}")"#);
    let wrapped = format!(
        "fn {name}() -> Result<(), &'static str> {{ fn body {rest} {runner}({path}, body) }}"
    );
    wrapped.parse().unwrap()
}

#[proc_macro_attribute]
pub fn never(_: TokenStream, item: TokenStream) -> TokenStream {
    prefixed("#[ignore]", item)
}

/// Lets a `main` call the function, as a runner's registry would.
#[proc_macro_attribute]
pub fn register(_: TokenStream, item: TokenStream) -> TokenStream {
    prefixed("pub", item)
}

#[proc_macro_attribute]
pub fn traced_test(_: TokenStream, item: TokenStream) -> TokenStream {
    item
}

fn prefixed(prefix: &str, item: TokenStream) -> TokenStream {
    prefix.parse::<TokenStream>().unwrap().into_iter().chain(item).collect()
}
"##;

/// The ways in which `stand_in::test` can run a body.
const RUNNERS: &str = r#"
#![allow(dead_code)]
use locarray::locating_test;
use std::process::Command;
use std::{cell::Cell, env, panic, process, thread};

type Verdict = Result<(), &'static str>;

thread_local!(static COMPLAINED: Cell<bool> = Cell::new(false));

fn then_err(_: &str, body: fn()) -> Verdict {
    body();
    if COMPLAINED.take() { Err("a soft check failed") } else { Ok(()) }
}

fn then_panic(_: &str, body: fn()) -> Verdict {
    body();
    assert!(!COMPLAINED.take(), "too slow");
    Ok(())
}

fn on_a_thread(_: &str, body: fn()) -> Verdict {
    thread::spawn(body).join().map_err(|payload| panic::resume_unwind(payload))
}

fn with_a_retry(_: &str, body: fn()) -> Verdict {
    panic::catch_unwind(body).unwrap_or_else(|_| body());
    Ok(())
}

fn in_a_child(path: &str, body: fn()) -> Verdict {
    fork(path, || panic::catch_unwind(body).is_ok())
}

fn panicking_in_a_child(path: &str, body: fn()) -> Verdict {
    fork(path, || panic::catch_unwind(body).is_err())
}

fn fork(path: &str, passes: impl Fn() -> bool) -> Verdict {
    if env::var_os("IS_CHILD").is_some() {
        process::exit(i32::from(!passes()));
    }
    let name = path.split_once("::").unwrap().1;
    let mut child = Command::new(env::current_exe().unwrap());
    let output = child.args(["--exact", name]).env("IS_CHILD", "1").output().unwrap();
    if output.status.success() { Ok(()) } else { Err("the child failed") }
}
"#;

#[cfg(unix)]
const TEST_AS_JSON: &str = "cargo locarray test --format json";

/// A package whose library has the runners, and then `tests`.
pub fn with_stand_ins(name: &str, tests: &str) -> Project {
    let project = Project::new(name, &format!("{RUNNERS}{tests}"));
    project.manifest("2024", r#"stand_in = { path = "stand_in" }"#);
    project.write("stand_in/Cargo.toml", STAND_IN_PACKAGE);
    project.write("stand_in/src/lib.rs", STAND_IN_MACROS);
    project
}

#[test]
fn a_rows_verdict_is_that_of_its_outermost_attribute() {
    let tests = r#"
        #[locating_test(factors = { n: 0..3 })]
        #[stand_in::test(then_err)]
        fn a_soft_check(a: bool, n: u8, _x: bool) {
            COMPLAINED.set(a && n == 2);
        }

        #[locating_test(factors = { n: 0..3 })]
        #[stand_in::serial(then_panic)]
        fn b_time_out(a: bool, n: u8, _x: bool) {
            COMPLAINED.set(a && n == 2);
        }

        #[locating_test(factors = { n: 0..3 }, test = stand_in::serial(then_err))]
        fn c_option_that_makes_no_test(a: bool, n: u8, _x: bool) {
            assert!(!(a && n == 2));
        }

        #[locating_test(factors = { n: 0..3 })]
        #[stand_in::test(with_a_retry)]
        fn d_passes_the_second_time(_a: bool, _n: u8) {
            assert!(COMPLAINED.replace(true));
        }"#;
    let project = with_stand_ins("outer_verdict", tests);

    // From the records alone, without the harness's output.
    project.run("cargo test").exits(101);
    let ran = project
        .run("cargo locarray diagnose --format json")
        .exits(1);
    let expected = "a_soft_check located: suspected a=true n=2\n\
         b_time_out located: suspected a=true n=2\n\
         c_option_that_makes_no_test located: suspected a=true n=2\n\
         d_passes_the_second_time passed";
    assert_eq!(ran.summary(), expected);

    let soft_failure = ran.cause("a_soft_check", "failure");
    assert!(soft_failure.contains("a soft check failed"));
    assert!(ran.cause("b_time_out", "failure").contains("too slow"));
}

#[test]
#[cfg(unix)]
fn a_body_keeps_its_row_and_its_panic_on_another_thread_or_in_a_child() {
    let tests = r#"
        fn check(a: bool, n: u8) {
            let name = locarray::row_name().expect("a name");
            assert!(!(a && n == 2), "planted in {name}");
        }

        #[locating_test(factors = { n: 0..3 })]
        #[stand_in::test(in_a_child)]
        fn forked(a: bool, n: u8, _x: bool, _y: bool) {
            check(a, n);
        }

        #[locating_test(factors = { n: 0..3 })]
        #[stand_in::test(panicking_in_a_child)]
        #[should_panic(expected = "right")]
        fn forked_to_panic(a: bool, n: u8, _x: bool, _y: bool) {
            assert!(a && n == 2, "right");
        }

        #[locating_test(factors = { n: 0..3 })]
        #[stand_in::test(on_a_thread)]
        fn threaded(a: bool, n: u8, _x: bool, _y: bool) {
            check(a, n);
        }"#;
    let project = with_stand_ins("body_elsewhere", tests);

    // The records alone have every row, since a child makes no run of its own.
    project.run("cargo test").exits(101);
    let diagnosed = project.run("cargo locarray diagnose --format json");
    let unknown_rows: Vec<_> = diagnosed
        .tests()
        .iter()
        .map(|test| test["unknown"].clone())
        .collect();
    assert_eq!(unknown_rows, [0, 0, 0]);

    let ran = project.run(TEST_AS_JSON).exits(1);
    let expected = "forked located: confirmed a=true n=2\n\
         forked_to_panic located: confirmed a=true n=2\n\
         threaded located: confirmed a=true n=2";
    assert_eq!(ran.summary(), expected);

    for test in ["forked", "threaded"] {
        let failure = ran.cause(test, "failure");
        assert!(failure.starts_with("src/lib.rs:"), "{failure}");
        assert!(failure.contains("planted in row_"), "{failure}");
    }
}

#[test]
fn an_attribute_that_adds_ignore_reaches_the_test() {
    let tests = r#"
        use stand_in as test_with;

        #[locating_test]
        #[test_with::never]
        #[stand_in::test(then_err)]
        fn needs_a_database(_a: bool) {
            panic!("there is none");
        }"#;
    let ran = with_stand_ins("added_ignore", tests).run("cargo test");
    ran.exits(0).says("0 passed; 0 failed; 2 ignored");
}

#[test]
fn rows_that_would_share_their_logs_get_a_warning() {
    let tests = r#"
        fn logs_contain(_: &str) -> bool { true }

        #[locating_test]
        #[stand_in::traced_test]
        fn reads_logs(_a: bool) { assert!(logs_contain("saved")); }

        #[locating_test]
        #[stand_in::traced_test]
        #[allow(deprecated)]
        fn has_been_told(_a: bool) { assert!(logs_contain("saved")); }

        #[locating_test]
        #[stand_in::traced_test]
        fn only_prints_logs(_a: bool) {}"#;
    let project = with_stand_ins("shared_logs", tests);

    let ran = project.run("cargo test --no-run").exits(0);
    assert_eq!(ran.err.matches("all rows share their logs").count(), 1);
}

#[test]
fn without_the_harness_rows_are_registered_or_get_a_warning() {
    let source = r#"
        fn call(_: &str, body: fn()) -> Result<(), &'static str> { Ok(body()) }

        #[locarray::locating_test]
        fn plain(_a: bool) {}

        #[locarray::locating_test]
        #[stand_in::test(call)]
        fn wrapped(_a: bool) {}

        #[locarray::locating_test(test = stand_in::register)]
        fn registered(_a: bool) {
            println!("ran {}", locarray::row_name().unwrap());
        }

        fn main() { registered::row_02() }"#;
    let target = "[[test]]\nname = \"own_main\"\nharness = false\n[dev-dependencies]";
    let project = with_stand_ins("no_harness", "");
    project.write("tests/own_main.rs", source);
    project.edit("Cargo.toml", "[dev-dependencies]", target);

    let ran = project.run("cargo test --test own_main").exits(0);
    let ran = ran.says("ran row_02").says("plain::dropped");
    let ran = ran.says("wrapped::dropped");
    assert_eq!(ran.err.matches("no row of this test will run").count(), 2);
}
