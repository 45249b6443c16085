//! The attribute's options together with the command: types, known failures, and pasting a report.

use crate::project::{Project, Ran, target};

const TEST_AS_JSON: &str = "cargo locarray test --format json";

/// Fails where `T` is `Vec<u8>` and `text` is `long`, unless `FIXED` is set.
const PLANTED: &str = r#"
#[locarray::locating_test(
    factors = { T: [u8, Vec<u8>, (u8, u8)], text: [empty = "", long = &"x".repeat(99)], pair: [("a",1), ("b", 2)] },
)]
fn stores<T>(text: &str, _pair: (&str, u8), _fast: bool) {
    let is_planted = size_of::<T>() > 2 && !text.is_empty();
    assert!(!is_planted || std::env::var_os("FIXED").is_some());
}
"#;

fn add_option(project: &Project, option: &str) {
    project.edit(
        "src/lib.rs",
        "    factors =",
        &format!("    {option},\n    factors ="),
    );
}

fn pinned(name: &str) -> Project {
    let project = Project::new(name, PLANTED);
    project
        .run("cargo locarray pin stores --time 0.1 -o rows.csv")
        .exits(0);
    add_option(&project, r#"include = "rows.csv""#);
    project
}

fn shown_rows(project: &Project) -> String {
    project
        .run("cargo locarray show stores --format csv")
        .exits(0)
        .out
}

/// What follows `start` on the line of `report` that has it, up to a wide gap.
fn text_after<'a>(report: &'a str, start: &str) -> &'a str {
    let (_, rest) = report
        .split_once(start)
        .unwrap_or_else(|| panic!("no {start:?} in\n{report}"));
    let line = rest.lines().next().unwrap();
    line.split("  ").next().unwrap()
}

#[test]
fn a_reports_condition_is_a_known_failure_until_it_is_fixed() {
    let project = pinned("known_failure");
    let condition = "T = Vec<u8> and text = long";
    project.run("cargo locarray test").exits(1).says(condition);

    add_option(&project, &format!("known = [{condition}]"));
    let ran = project.run(TEST_AS_JSON).exits(0);
    let ran = ran.says("stores::known_01 ... ok").never_says("warning");
    assert_eq!(ran.summary(), "stores passed");

    // The pinned rows that passed keep their places.
    let rows = shown_rows(&project);
    for (before, after) in project.read("rows.csv").lines().zip(rows.lines()) {
        assert_eq!(
            before != after,
            before.starts_with("Vec<u8>,long"),
            "{before}"
        );
    }

    let ran = project.run("FIXED=1 cargo locarray test").exits(3);
    assert!(
        ran.out
            .contains("stores::known_01 (--lib): if its bug is fixed"),
        "{}",
        ran.out
    );
    ran.says("1 known failure left out");
}

#[test]
fn an_included_row_goes_beside_a_pinned_file() {
    let project = pinned("keep_line");
    let report = project.run("cargo locarray test").exits(1).out;
    let keep = format!("include = {}", text_after(&report, "keep = "));
    assert_eq!(keep, "include = [{ T: Vec<u8>, text: long }]");

    // The file has that pair already.
    let pinned_rows = project.read("rows.csv");
    add_option(&project, &keep);
    assert_eq!(shown_rows(&project), pinned_rows);

    // It has only one of these two rows, at the most.
    let header_and_first_row: String = pinned_rows.split_inclusive('\n').take(2).collect();
    project.write("rows.csv", &header_and_first_row);
    project.edit(
        "src/lib.rs",
        r#""rows.csv""#,
        r#"[{ T: (u8, u8), text: empty }, "rows.csv"]"#,
    );
    let rows = shown_rows(&project);
    assert!(rows.starts_with(&header_and_first_row), "{rows}");

    let included: String = rows.split_inclusive('\n').take(4).collect();
    assert!(included.contains("Vec<u8>,long"), "{rows}");
    assert!(included.contains("\"(u8, u8)\",empty"), "{rows}");
}

#[test]
fn a_label_has_one_spacing_and_a_pinned_file_may_have_another() {
    let project = Project::new("label_spacing", PLANTED);
    project.write(
        "rows.csv",
        "pair\n\"(\"\"b\"\",2)\"\n\"( \"\"a\"\" , 1 )\"\n",
    );
    add_option(&project, r#"include = "rows.csv""#);

    let shown = shown_rows(&project);
    let rows: Vec<&str> = shown.lines().collect();
    assert!(rows[1].contains(r#"(""b"", 2)"#), "{shown}");
    assert!(rows[2].contains(r#"(""a"", 1)"#), "{shown}");
}

#[test]
fn only_the_arrays_types_are_compiled_and_confirming_goes_beyond_them() {
    let source = r#"
        #[locarray::locating_test(factors = { A: [u8, u16, u32], B: [u8, u16, u32], C: [u8, u16, u32], N: 1..=3 })]
        fn wide<A, B, C, const N: usize>() {
            assert!(!(size_of::<B>() == 4 && N == 2), "{}", size_of::<(A, C)>());
        }"#;
    let project = Project::new("many_types", source);

    let ran = project.run(TEST_AS_JSON).exits(1);
    assert_eq!(ran.summary(), "wide located: confirmed B=u32 N=2");
    assert!(
        ran.err.matches("Compiling many_types").count() <= 2,
        "{}",
        ran.err
    );

    // Of the 81 instances, a build has those of its rows, and the command's own has them all.
    let rows = ran.test("wide")["rows"].as_u64().unwrap() as usize;
    let mut expand = project.command(
        "RUSTC_BOOTSTRAP=many_types cargo rustc --lib --profile test -- -Zunpretty=expanded",
    );
    // proc-macro2 is built again when that variable changes. In the shared folder, that would make
    // the builds of the tests beside this one stale.
    expand.env("CARGO_TARGET_DIR", target().with_file_name("expanded"));
    let expanded = Ran::of(&mut expand);
    assert_eq!(expanded.exits(0).out.matches("wide::<").count(), rows);
}

#[test]
fn on_a_bare_host_rows_run_and_nothing_is_recorded() {
    let project = Project::new("bare_host", PLANTED);
    let bare = "LOCARRAY_BARE_HOST=1 LOCARRAY_RECORD_DIR=records LOCARRAY_CAPTURE_DIR=launches";

    let ran = project.run(&format!("{bare} cargo test")).exits(101);
    ran.says("failed with T = Vec<u8>, text = long");
    project.run(&format!("{bare} FIXED=1 cargo test")).exits(0);
    for folder in ["records", "launches"] {
        assert!(!project.root.join(folder).exists(), "{folder}");
    }

    let ordinary = bare.replace("HOST=1", "HOST=");
    project.run(&format!("{ordinary} cargo test")).exits(101);
    for folder in ["records", "launches"] {
        assert!(project.root.join(folder).exists(), "{folder}");
    }
}
