//! Further rows that share a process: what one of them does must not be laid on another.

use crate::project::Project;

const FULL: &str = "cargo locarray test --full --format json";

/// A test of 256 rows. `rare` holds in one of them, which is outside the array. `is_further` holds
/// after the array's own run.
fn test_with(attributes: &str, body: &str) -> String {
    format!(
        r#"
        use std::sync::atomic::{{AtomicUsize, Ordering::SeqCst}};
        #[allow(dead_code)]
        static COUNT: AtomicUsize = AtomicUsize::new(0);

        #[locarray::locating_test(factors = {{ a: 0..4, b: 0..4, c: 0..4, d: 0..4 }})]
        {attributes}
        #[allow(unused_variables)]
        fn batched(a: u8, b: u8, c: u8, d: u8) {{
            let rare = (a, b, c, d) == (3, 1, 2, 1);
            let is_further = std::env::var_os("LOCARRAY_EVENTS").is_some() || std::env::var_os("LOCARRAY_BATCH").is_some();
            {body}
        }}"#
    )
}

const RARE: &str = "batched located: confirmed a=3 b=1 c=2 d=1";

#[test]
fn a_crash_an_exit_or_a_hang_costs_that_row_only() {
    let body = r#"match std::env::var("END").unwrap().as_str() {
        _ if !rare => {}
        "abort" => std::process::abort(),
        "exit" => std::process::exit(0),
        _ => loop { std::thread::park() },
    }"#;
    let project = Project::new("batch_crash", &test_with("", body));
    project.run("END=abort cargo test").exits(0);
    for end in ["abort", "exit", "hang"] {
        let report = project
            .run(&format!("END={end} {FULL} --timeout 2"))
            .exits(1);
        assert_eq!(report.summary(), RARE, "{end}");
        assert_eq!(report.test("batched")["exhaustive"], true);
    }
}

#[test]
fn a_poisoned_lock_is_not_laid_on_later_rows() {
    let body = "static LOCK: std::sync::Mutex<()> = std::sync::Mutex::new(());
                let _held = LOCK.lock().unwrap();
                assert!(!rare)";
    let project = Project::new("batch_poison", &test_with("", body));
    assert_eq!(project.run(FULL).exits(1).summary(), RARE);
}

#[test]
fn rows_that_fail_only_together_share_state_and_do_not_pass() {
    let body = "assert!(!is_further || COUNT.fetch_add(1, SeqCst) == 0)";
    let project = Project::new("batch_state", &test_with("", body));
    project
        .run("cargo locarray test --full")
        .exits(3)
        .says("of all 256 rows both failed and passed")
        .says("these rows fail together and pass alone");
}

/// Notes in the file `overlap` that two rows ran at once, and each process in a file of its own.
const NOTES_OVERLAP: &str = r#"
    if is_further {
        std::fs::write(format!("processes/{}", std::process::id()), "").unwrap();
        if COUNT.fetch_add(1, SeqCst) > 0 {
            std::fs::write("overlap", "").unwrap();
        }
        std::thread::sleep(std::time::Duration::from_millis(2));
        COUNT.fetch_sub(1, SeqCst);
    }"#;

#[test]
fn rows_share_processes_and_as_many_threads_as_the_tests_had() {
    let project = Project::new("batch_threads", &test_with("", NOTES_OVERLAP));
    project.write("processes/none", "");
    project.run(&format!("{FULL} -- --test-threads 1")).exits(0);
    assert!(!project.root.join("overlap").exists());
    assert!(project.root.join("processes").read_dir().unwrap().count() < 30);

    project.run(&format!("{FULL} -- --test-threads 4")).exits(0);
    assert!(project.root.join("overlap").exists());
}

#[test]
fn should_panic_applies_to_every_row() {
    let source = test_with(
        r#"#[should_panic(expected = "refused")]"#,
        r#"assert!(rare, "refused")"#,
    );
    let project = Project::new("batch_should_panic", &source);
    assert_eq!(project.run(FULL).exits(1).summary(), RARE);
}

#[test]
fn a_test_that_starts_its_own_binary_gets_a_process_for_each_row() {
    let body = r#"
        if std::env::var_os("CHILD").is_some() {
            assert!(!rare);
        } else {
            let mut child = std::process::Command::new(std::env::current_exe().unwrap());
            child.args(["--exact", std::thread::current().name().unwrap()]).env("CHILD", "1");
            assert!(child.output().unwrap().status.success());
        }"#;
    let project = Project::new("batch_child", &test_with("", body));
    assert_eq!(project.run(FULL).exits(1).summary(), RARE);
}

#[test]
#[ignore = "needs cargo-nextest"]
fn under_nextest_no_row_hides_the_failure_of_another() {
    let body = "static IS_SOUND: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
                assert!(*IS_SOUND.get_or_init(|| !rare))";
    let project = Project::new("batch_nextest", &test_with("", body));
    let report = project.run(&format!("{FULL} --runner nextest"));
    assert_eq!(report.exits(1).summary(), RARE);
}
