//! Factors that are declared with `vary!` or derived, as every command sees them.

use crate::project::{Project, checkout};

const CONFIG: &str = r#"
#[derive(locarray::Factors)]
enum Codec { Plain, Tiny, Packed { #[factors(1, 5, 9)] level: u8 } }
#[derive(locarray::Factors)]
struct Config { codec: Codec, _tls: Option<bool> }

#[locarray::locating_test(seed = 0)]
fn stores() {
    let config = vary!(from Config);
    let size = vary!(0..3);
    let delay = if vary!(retry: bool) { vary!(delay: [0, 10, 20]) } else { 0 };
    assert!(!is_bug(&config.codec, size, delay));
}
"#;

/// It has 5 × 3 × 3 × 4 valid rows.
fn project_with(name: &str, bug: &str) -> Project {
    let bug = format!(
        "#[allow(unused)] fn is_bug(codec: &Codec, size: u8, delay: u8) -> bool {{ {bug} }}"
    );
    Project::new(name, &format!("{CONFIG}{bug}"))
}

fn shown_rows(project: &Project) -> String {
    project
        .run("cargo locarray show stores --format csv")
        .exits(0)
        .out
}

fn add_option(project: &Project, option: &str) {
    project.edit("src/lib.rs", "seed = 0", &format!("seed = 0, {option}"));
}

#[test]
fn a_factor_counts_only_where_it_applies() {
    let project = project_with("vary_counted", "false");
    let listed = &project.run("cargo locarray list --format json").tests()[0];
    assert_eq!(listed["full_product"], 180);
    project
        .run("cargo locarray test --full")
        .exits(0)
        .says("all 180 rows passed");

    let rows = shown_rows(&project);
    let mut lines = rows.lines();
    let header = "config.codec,config.codec.Packed.level,config._tls,size,retry,delay";
    assert_eq!(lines.next(), Some(header));
    let rows: Vec<Vec<&str>> = lines.map(|line| line.split(',').collect()).collect();
    for row in &rows {
        assert_eq!(
            (row[0] == "Packed", row[4] == "true"),
            (row[1] != "-", row[5] != "-")
        );
    }
    for level in ["1", "5", "9"] {
        for delay in ["0", "10", "20"] {
            assert!(rows.iter().any(|row| row[1] == level && row[5] == delay));
        }
    }
}

#[test]
fn a_pin_keeps_its_rows_when_a_variant_is_added() {
    let project = project_with("vary_pinned", "false");
    project
        .run("cargo locarray pin stores --time 0.1 -o ./rows.csv")
        .exits(0)
        .says(r#"set `include = "rows.csv"`"#);
    add_option(&project, r#"include = "rows.csv""#);
    assert_eq!(shown_rows(&project), project.read("rows.csv"));

    project.edit("src/lib.rs", "Plain, Tiny,", "Plain, New, Tiny,");
    let rows = shown_rows(&project);
    assert!(rows.starts_with(&project.read("rows.csv")) && rows.contains("\nNew,-,"));
}

#[test]
fn a_cause_is_told_by_its_guards_and_can_be_pasted() {
    let bug = "!matches!(codec, Codec::Packed { .. }) && delay >= 10";
    let project = project_with("vary_pasted", bug);
    project.run("cargo test").exits(101).never_says("= -");
    project
        .run("cargo locarray diagnose")
        .exits(1)
        .never_says("= -");

    let ran = project.run("cargo locarray test --format json").exits(1);
    let cause = ran.cause("stores", "text");
    assert_eq!(
        cause,
        "config.codec != Packed and retry = true and delay != 0"
    );
    #[cfg(unix)]
    project.paste(&ran.cause("stores", "reproduce")).exits(101);

    add_option(&project, &format!("known = [{cause}]"));
    project
        .run("cargo locarray test --full")
        .exits(0)
        .says("all 144 rows passed");
}

#[test]
fn a_keep_line_adds_its_row_and_changes_no_other() {
    let bug = "matches!(codec, Codec::Packed { level: 9 }) && size == 1 && delay == 20";
    let project = project_with("vary_kept", bug);
    let before = shown_rows(&project);
    let cause = "config.codec.Packed.level = 9 and size = 1 and retry = true and delay = 20";
    let ran = project.run("cargo locarray test --full").exits(1);
    let report = ran.says(&format!("confirmed cause: {cause}\n")).out;
    let keep = report
        .lines()
        .find_map(|line| line.trim().strip_prefix("keep:"))
        .unwrap();

    add_option(&project, keep);
    assert_eq!(shown_rows(&project), before + "Packed,9,None,1,true,20\n");
    project.run("cargo test").exits(101);

    // While the bug is known, its row waits.
    add_option(
        &project,
        "known = [config.codec.Packed.level = 9 and size = 1 and delay = 20]",
    );
    project.run("cargo test").exits(0);
}

#[test]
fn factors_come_from_another_crate_and_need_no_dependency_outside_tests() {
    let project = Project::new("vary_shared", "");
    let dependency = format!("[dependencies]\nlocarray = {{ path = {:?} }}", checkout());
    let shared = r#"
        #![forbid(warnings)]
        mod a { #[derive(locarray::Factors)] pub enum Mode { Fast, Safe } }
        pub mod b { #[derive(locarray::Factors)] pub enum Mode { Fast, Safe } }
        pub use a::Mode;
        #[locarray::factors(constraints = [if mode == Fast { sample == one.txt }])]
        pub fn options() -> (Mode, std::path::PathBuf) {
            (vary!(from Mode), vary!(sample: files "*.txt"))
        }"#;
    let source = r#"
        #![forbid(warnings)]
        #[cfg_attr(test, derive(locarray::Factors))]
        pub struct Own { #[cfg_attr(test, factors(1, 2))] pub size: u8 }
        #[cfg(test)]
        mod tests {
            use shared::{Mode, options};
            #[locarray::locating_test(factors = { own: from super::Own, _other: from shared::b::Mode })]
            fn reads(own: super::Own, _other: shared::b::Mode) {
                let (mode, sample) = vary!(from options);
                let text = std::fs::read_to_string(sample).unwrap();
                assert!(text == "one" || matches!(mode, Mode::Safe));
                assert!(text != "three" || own.size == 1);
            }
        }"#;
    project
        .manifest("2021", "shared = { path = 'shared' }")
        .member("shared", "shared", &dependency, shared)
        .write("shared/one.txt", "one")
        .write("shared/two.txt", "two")
        .write("src/lib.rs", source);
    project.run("cargo build").exits(0);
    project.run("cargo test").exits(0);

    project.write("shared/three.txt", "three");
    let ran = project.run("cargo locarray test --format json").exits(1);
    assert_eq!(
        ran.cause("tests::reads", "text"),
        "own.size = 2 and options.sample = three.txt"
    );
}

#[test]
fn a_factor_that_is_reached_where_it_seemed_not_to_apply_is_no_pass() {
    let source = r#"
        macro_rules! flip { ($variable:ident) => { let $variable = !$variable; } }
        #[locarray::locating_test]
        fn flipped() {
            let packed: bool = vary!();
            flip!(packed);
            if packed { assert_ne!(vary!(level: [1, 2, 3]), 2); }
        }"#;
    Project::new("vary_reached", source)
        .run("cargo test")
        .exits(101)
        .says("`level` was reached in a row where it seemed not to apply");
}
