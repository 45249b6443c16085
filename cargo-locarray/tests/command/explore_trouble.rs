//! `explore` where rows crash, hang, share state, or run under attributes.

use crate::explore::{DIAGNOSE, PLANTED, TEST, exploring};
use crate::project::Project;

const PLANTED_ROW: &str = "a = true, b = true, m = 3, n = 4";

/// Fails only in the child, which has to be told its row.
#[cfg(unix)]
const RUNS_ITSELF: &str = r#"
    if env::var_os("CHILD").is_some() { return assert!(!planted) }
    let name = thread::current().name().unwrap().to_owned();
    let mut child = Command::new(env::current_exe().unwrap());
    assert!(child.args(["--exact", &name]).env("CHILD", "1").output().unwrap().status.success());"#;

#[test]
fn a_crash_is_traced_to_its_row() {
    let project = Project::new(
        "explore_crash",
        &exploring("t", "if planted { std::process::abort() }"),
    );
    project.run("cargo test").exits(101);
    let report = project.run("cargo locarray diagnose").exits(3);
    report
        .says("t::explore started and never finished")
        .says(PLANTED_ROW);

    for line in [&format!("{DIAGNOSE} --confirm"), DIAGNOSE, TEST] {
        let report = project.run(line).exits(1);
        assert_eq!(
            report.summary(),
            format!("t located: confirmed {PLANTED}"),
            "{line}"
        );
    }
}

#[test]
fn a_panic_that_aborts_names_its_row() {
    let aborts = r#"extern "C" fn fail() { panic!("no way out") } if planted { fail() }"#;
    let project = Project::new("explore_abort", &exploring("t", aborts));
    let ran = project.run("cargo test").exits(101);
    ran.says(&format!(") is aborting with {PLANTED_ROW}"));
}

#[test]
fn a_crash_that_does_not_come_again_is_no_pass() {
    let crashes = r#"if planted && std::env::var_os("CRASH").is_some() { std::process::abort() }"#;
    let project = Project::new("explore_once", &exploring("t", crashes));
    project.run("CRASH=1 cargo test").exits(101);
    for line in [
        "cargo locarray diagnose --confirm",
        "cargo locarray diagnose",
    ] {
        let report = project.run(line).exits(3);
        report
            .says("flaky: t::explore never finished at first")
            .says(PLANTED_ROW);
    }
}

#[test]
fn a_hang_is_traced_to_its_row() {
    let hangs = "if planted { std::thread::sleep(std::time::Duration::from_secs(600)) }";
    let project = Project::new("explore_hang", &exploring("t", hangs));
    let ran = project
        .run("cargo locarray test --no-confirm --timeout 9")
        .exits(3);
    ran.says(&format!("has been running for over 3s with {PLANTED_ROW}"))
        .says(&format!("a hang\n    in {PLANTED_ROW}"));
}

#[test]
fn a_poisoned_lock_stops_the_rows_and_is_not_blamed() {
    let locks = "static LOCK: std::sync::Mutex<()> = std::sync::Mutex::new(());
        let _held = LOCK.lock().unwrap(); assert!(!planted);";
    let project = Project::new("explore_poison", &exploring("t", locks));
    let ran = project.run("cargo test t::explore").exits(101);
    ran.says("locarray: 2 of ")
        .says("a failure has left a lock poisoned")
        .says(&format!("simplest:      {PLANTED_ROW}"));

    let report = project.run(&format!("{TEST} -- --test-threads 1")).exits(3);
    assert_eq!(report.summary(), format!("t flaky: confirmed {PLANTED}"));
}

#[test]
fn rows_that_fail_only_in_company_get_no_confirmed_cause() {
    let leaks = "static SEEN: std::sync::atomic::AtomicU32 = std::sync::atomic::AtomicU32::new(0);
        assert!(SEEN.fetch_add(1, std::sync::atomic::Ordering::SeqCst) < 480 || !a);";
    let project = Project::new("explore_leak", &exploring("t", leaks));
    project.run("cargo test -- --test-threads 1").exits(101);
    let report = project.run("cargo locarray diagnose").exits(3);
    report.says("passed before the first failed, which is too many for chance");

    let report = project.run(TEST).exits(3);
    assert_eq!(report.summary(), "t flaky");
}

#[test]
#[cfg(unix)]
fn each_row_runs_inside_the_attributes_and_reaches_a_child() {
    let under = |attribute: &str, name, body| {
        exploring(name, body).replace("fn ", &format!("{attribute} fn "))
    };
    let tests = [
        under(
            "#[stand_in::test(in_a_child)]",
            "forked",
            "assert!(!planted);",
        ),
        under("#[should_panic]", "panics", "assert!(planted);"),
        exploring("runs_itself", RUNS_ITSELF),
        under(
            "#[stand_in::test(then_err)]",
            "soft",
            "COMPLAINED.set(planted);",
        ),
        under(
            "#[stand_in::test(on_a_thread)]",
            "threaded",
            "assert!(!planted);",
        ),
    ];
    let skips = "fn skip(_: &str, _: fn()) -> Verdict { Ok(()) }";
    let skipped = under("#[stand_in::test(skip)]", "unrun", "");
    let project = crate::row_attributes::with_stand_ins(
        "explore_attributes",
        &(tests.concat() + skips + &skipped),
    );

    let ran = project.run("cargo test").exits(101).says("6 failed");
    ran.says("an attribute skipped the function");
    let expected = ["forked", "panics", "runs_itself", "soft", "threaded"]
        .map(|name| format!("{name} located: suspected {PLANTED}\n"));
    assert_eq!(
        project.run(DIAGNOSE).summary(),
        expected.concat() + "unrun incomplete"
    );
}

#[test]
fn a_bare_host_runs_the_rows_for_a_log() {
    let project = Project::new("explore_bare", &exploring("t", "assert!(!planted);"));
    project.log("LOCARRAY_BARE_HOST=1 cargo test", "log");
    assert!(
        project
            .read("log")
            .contains("run: cargo locarray diagnose --log")
    );
    let report = project.run(&format!("{DIAGNOSE} --log log"));
    assert_eq!(report.summary(), format!("t located: suspected {PLANTED}"));
}
