//! Rows that nobody asked for do no harm, and say why when they cannot run.

use crate::project::{PLANTED, Project, test_named};

const TEST: &str = "cargo locarray test --format json";

/// A missing file is stored, and a stored one is compared. `NAME` is an expression.
const GOLDEN: &str = r#"
#[locarray::locating_test(factors = { size: 0..4, theme: 0..4 })]
fn renders(size: u8, theme: u8, fast: bool, wide: bool) {
    let is_broken = std::env::var_os("BUG").is_some() && size == 2 && fast;
    let (path, now) = (format!("golden/{}.txt", NAME), format!("{theme} {wide} {is_broken}"));
    match std::fs::read_to_string(&path) {
        Ok(stored) => assert!(stored == now, "the output has changed"),
        Err(_) => std::fs::write(&path, now).unwrap(),
    }
}"#;
const BY_VALUES: &str = r#"format!("{size}-{theme}-{fast}-{wide}")"#;
const SUSPECT: &str = "renders located: suspected fast=true size=2";

fn golden_project(name: &str, file_name: &str) -> Project {
    let project = Project::new(name, &GOLDEN.replace("NAME", file_name));
    project.write("golden/extra_00000000.txt", "the user's own");
    project.run("cargo test").exits(0);
    project
}

fn golden_files(project: &Project) -> usize {
    project.root.join("golden").read_dir().unwrap().count()
}

#[test]
fn they_stop_at_the_first_that_leaves_a_file_and_never_leave_a_second() {
    let project = golden_project("unasked_by_values", BY_VALUES);
    let stored = golden_files(&project);
    for flags in ["", "", "--max-runs 30"] {
        let report = project.run(&format!("BUG=1 {TEST} {flags}")).exits(1);
        assert_eq!(report.summary(), SUSPECT);
        let stopped = report.test("renders")["stopped"].to_string();
        assert!(stopped.contains("golden"), "{stopped}");
        assert_eq!(golden_files(&project), stored + 1);
    }
}

#[test]
fn they_stop_at_the_first_that_adds_to_a_file_which_the_array_only_reads() {
    let source = r#"
        #[locarray::locating_test(factors = { size: 0..4, theme: 0..4 })]
        fn renders(size: u8, theme: u8, fast: bool, wide: bool) {
            let add = |path: &str, line: &str| {
                let mut file = std::fs::File::options().append(true).open(path).unwrap();
                std::io::Write::write_all(&mut file, line.as_bytes()).unwrap();
            };
            add("log", ".");
            let is_broken = std::env::var_os("BUG").is_some() && size == 2 && fast;
            let key = format!("{size} {theme} {fast} {wide}:");
            let now = format!("{key} {is_broken}");
            match std::fs::read_to_string("golden").unwrap().lines().find(|line| line.starts_with(&key)) {
                Some(stored) => assert!(stored == now, "the output has changed"),
                None => add("golden", &(now + "\n")),
            }
        }"#;
    let project = Project::new("unasked_one_file", source);
    project.write("golden", "").write("log", "");
    project.run("cargo test").exits(0);
    let golden = std::fs::File::options()
        .append(true)
        .open(project.root.join("golden"));
    golden.unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();

    let stored = project.read("golden").lines().count();
    for _ in 0..2 {
        let report = project.run(&format!("BUG=1 {TEST}")).exits(1);
        assert_eq!(report.says("golden;").summary(), SUSPECT);
        assert_eq!(project.read("golden").lines().count(), stored + 1);
    }
}

#[test]
fn a_file_that_is_named_after_such_a_row_is_removed() {
    let project = golden_project("unasked_by_rows", "locarray::row_name().unwrap()");
    let stored = golden_files(&project);
    let report = project.run(&format!("BUG=1 {TEST}")).exits(1);
    assert_eq!(report.summary(), SUSPECT);
    report.says("extra_");
    assert_eq!(golden_files(&project), stored);
}

#[test]
fn rows_that_were_asked_for_and_only_store_their_output_refute_nothing() {
    let project = golden_project("asked_golden", BY_VALUES);
    let report = project.run(&format!("BUG=1 {TEST} --full"));
    assert_eq!(report.summary(), SUSPECT);
    report.says("golden");
    let again = project.run("cargo locarray diagnose --format json");
    assert_eq!(again.summary(), SUSPECT);
}

#[test]
fn scratch_files_in_the_packages_target_folder_stop_nothing() {
    let body = r#"
        std::fs::create_dir_all("target/scratch").unwrap();
        std::fs::write(format!("target/scratch/{}", std::process::id()), "").unwrap();
        assert!(!planted)"#;
    let project = Project::new("unasked_scratch", &test_named("stores", body));
    let report = project.run(TEST).exits(1);
    assert_eq!(
        report.summary(),
        format!("stores located: confirmed {PLANTED}")
    );
}

#[test]
fn they_leave_no_profile_in_the_package() {
    // This is what a program that is built with `-C instrument-coverage` does as it ends.
    let body = r#"
        let default = format!("default_{}.profraw", std::process::id());
        let file = std::env::var("LLVM_PROFILE_FILE").unwrap_or(default);
        std::fs::create_dir_all(std::path::Path::new(&file).parent().unwrap()).unwrap();
        std::fs::write(file, "").unwrap();
        assert!(!planted)"#;
    let project = Project::new("unasked_profiles", &test_named("covers", body));
    let report = project.run(TEST).exits(1);
    assert_eq!(
        report.summary(),
        format!("covers located: confirmed {PLANTED}")
    );
    assert_eq!(project.root.read_dir().unwrap().count(), 3);
}

#[test]
fn types_that_do_not_compile_are_named_with_the_compilers_error() {
    let source = r#"
        #[locarray::locating_test(factors = {
            A: [u8, u16, u32, u64], B: [u8, u16, u32, u64], N: [0, 1, 2, 3], len: 0..=3,
        })]
        fn packs<A, B, const N: usize>(len: usize, _flag: bool) {
            const { assert!(option_env!("LOCARRAY_ROW").is_none(), "does not fit") };
            assert!(!(size_of::<A>() == 1 && N == 2), "planted at {len}");
        }"#;
    Project::new("unasked_types", source)
        .run("cargo locarray test")
        .exits(1)
        .says("do not compile")
        .says("for the row A = u")
        .says("error[E0080]")
        .says("does not fit");
}
