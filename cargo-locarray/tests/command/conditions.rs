//! Bugs that are conditions: what a report says that they need, and what is enough.

use crate::project::Project;

pub const DIAGNOSE: &str = "cargo locarray diagnose --model m.pict --results r.csv";

const MODEL: &str = "\
text: short, prose, lines, wide
width: 1, 6, 20, 80
crlf: false, true
indent: false, true
";

/// How a row fails, if it does.
type Bug = fn(&str, u32, bool, bool) -> Option<String>;

/// It needs `crlf`, and then any of four conditions.
pub fn wraps(text: &str, width: u32, crlf: bool, indent: bool) -> Option<String> {
    let is_enough = text == "lines"
        || (width <= 6 && text != "short")
        || (text == "wide" && indent)
        || (text == "short" && width == 80 && indent);
    (crlf && is_enough).then(|| "line ends differ".into())
}

/// A project with `MODEL`, and a table of all its rows.
pub fn full_table(name: &str, bug: Bug) -> Project {
    let mut table = String::from("text,width,crlf,indent,outcome,failure\n");
    for text in ["short", "prose", "lines", "wide"] {
        for width in [1, 6, 20, 80] {
            for (crlf, indent) in [(false, false), (false, true), (true, false), (true, true)] {
                let failure = bug(text, width, crlf, indent);
                let outcome = failure.map_or("pass,".into(), |failure| format!("fail,{failure}"));
                table += &format!("{text},{width},{crlf},{indent},{outcome}\n");
            }
        }
    }
    let project = Project::folder(name);
    project.write("m.pict", MODEL).write("r.csv", &table);
    project
}

#[test]
fn the_rarer_conditions_are_behind_verbose() {
    let project = full_table("conditions_verbose", |text, width, crlf, indent| {
        let is_rare = [("prose", 20, false), ("short", 6, false)].contains(&(text, width, indent));
        (crlf && is_rare)
            .then(|| "line ends differ".into())
            .or(wraps(text, width, crlf, indent))
    });
    let short = project
        .run(DIAGNOSE)
        .exits(1)
        .says("only when  crlf = true")
        .says("more condition");
    let whole = project
        .run(&format!("{DIAGNOSE} --verbose"))
        .never_says("more condition");
    assert_eq!(short.out.matches("... and ").count(), 4);
    assert!(whole.out.matches("... and ").count() > 4);
}

#[test]
fn a_second_bug_comes_before_the_variants_of_the_first() {
    let project = full_table("conditions_second_bug", |text, width, crlf, indent| {
        let first = crlf && indent && (text == "wide" || width == 1);
        let second = (text, width, crlf) == ("prose", 20, false);
        (first || second).then(|| "wrong".into())
    });
    let report = project.run(DIAGNOSE).exits(1).out;
    let conditions: Vec<&str> = report
        .lines()
        .filter(|line| line.contains("always"))
        .collect();
    assert_eq!(conditions.len(), 3);
    assert!(
        conditions[1].contains("text = prose and width = 20"),
        "{report}"
    );
}

#[test]
fn a_report_of_many_ways_of_failing_stays_short() {
    let project = full_table("conditions_many_ways", |text, width, crlf, _| {
        // Digits and labels are not part of a kind, so each way is spelled in other letters.
        let code = format!("{text}{width}");
        let letters = code.bytes().map(|byte| char::from(b'a' + byte % 26));
        crlf.then(|| letters.collect())
    });
    let report = project
        .run(DIAGNOSE)
        .exits(1)
        .says("in 16 ways")
        .says("12 more ways");
    assert!(report.out.lines().count() <= 30, "{}", report.out);

    let test = project
        .run(&format!("{DIAGNOSE} --format json"))
        .test("m.pict");
    assert_eq!(test["failures"].as_array().unwrap().len(), 16);
}

#[cfg(unix)]
#[test]
fn a_threshold_is_one_cause_with_the_rows_that_were_tried() {
    let project = Project::folder("conditions_threshold");
    let model = "codec: none, gzip, zstd\nlevel: 0, 1, 6, 9, 19\nbuffer: 0, 1, 4096\n\
                 checksum: true, false\ninput: empty, small, large";
    project
        .write("m.pict", model)
        .write("s.sh", r#"[ "$1" = none ] || [ "$2" -lt 6 ]"#);
    let exec = |flags: &str| {
        project.run(&format!(
            "cargo locarray exec m.pict {flags} -- sh s.sh {{codec}} {{level}}"
        ))
    };

    exec("")
        .exits(1)
        .says("confirmed cause: codec != none and level >= 6")
        .says("rows tried, of 108; no failure was seen without it");

    let test = exec("--format json").test("sh");
    let condition = serde_json::json!({"codec": ["gzip", "zstd"], "level": ["6", "9", "19"]});
    assert_eq!(test["evidence"], "sample");
    assert_eq!(test["causes"].as_array().unwrap().len(), 1);
    assert_eq!(test["causes"][0]["condition"], condition);
    assert_eq!(test["failures"][0]["only_when"], condition);
    let reproduce = test["failures"][0]["reproduce"].as_str().unwrap();
    assert!(reproduce.ends_with("=empty sh s.sh gzip 6"), "{reproduce}");
}

#[test]
fn features_read_as_a_gate() {
    let project = Project::folder("conditions_gate");
    let manifest = "[workspace]\n[package]\nname = \"gate\"\nedition = \"2024\"\n\
                    [features]\nbr = []\nfs = []\ngzip = []\nlog = []";
    let source = r#"#[cfg(all(feature = "fs", not(feature = "gzip"), not(feature = "br")))]
                    compile_error!("no codec");"#;
    project
        .write("Cargo.toml", manifest)
        .write("src/lib.rs", source)
        .run("cargo locarray features")
        .exits(1)
        .says("confirmed cause: fails when `fs` is on and none of `br`, `gzip` is")
        .says("--features fs\n");
}

#[test]
fn separate_bugs_that_fail_in_one_way_keep_their_messages() {
    let project = full_table("conditions_messages", |text, width, crlf, indent| {
        if text == "wide" && crlf {
            Some("status 7".into())
        } else {
            (width == 80 && indent).then(|| "status 9".into())
        }
    });
    let report = project.run(DIAGNOSE).says("status 7").says("status 9");
    assert_eq!(report.out.matches("simplest:").count(), 1);
}

#[test]
fn bugs_that_share_a_value_and_an_exit_code_keep_their_messages() {
    let project = Project::folder("conditions_related");
    let script = r#"case "$1 $2 $3" in
        "wide 80 "*) echo "error: line too long" >&2; exit 1 ;;
        "wide "*" true") echo "error: stray return" >&2; exit 1 ;;
    esac"#;
    project.write("m.pict", MODEL).write("s.sh", script);
    let report = project.run("cargo locarray exec m.pict --full -- sh s.sh {text} {width} {crlf}");
    report.exits(1).says("line too long").says("stray return");
}

#[test]
fn a_suspect_that_failed_in_nearly_all_of_its_many_rows_is_strong() {
    let project = full_table("conditions_nearly_full", |text, width, _, _| {
        (text != "short" && width <= 20).then(|| "too narrow".into())
    });
    project.edit("r.csv", "short,80,true,true,pass,\n", "");
    let report = project.run(&format!("{DIAGNOSE} --format json"));
    assert_eq!(report.cause("m.pict", "status"), "suspected");
    assert_eq!(report.cause("m.pict", "confidence"), "strong");
}

#[test]
fn rows_that_fail_only_when_run_again_are_said_to_need_nothing() {
    let project = Project::folder("conditions_wrong_setting");
    let script = r#"case "$LOCARRAY_RUN_NAME" in row_*) ;; *) exit 1 ;; esac"#;
    project.write("m.pict", MODEL).write("s.sh", script);
    let report = project.run("cargo locarray exec m.pict --cover 3 -- sh s.sh");
    report.exits(3).says("flaky").never_says("only when");
}
