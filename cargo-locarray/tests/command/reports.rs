//! Every format of the report, with values that would be markup in it.

use crate::project::Project;

const NASTY: &str = "<b>&`|\x1b[31m%";

/// Fifty factors, of which the last two fail together.
fn diagnosed(name: &str) -> impl Fn(&str, &str) -> crate::project::Ran {
    let project = Project::folder(name);
    let model: String = (1..=49).map(|factor| format!("factor{factor}: off, on\n")).collect();
    project.write("m.pict", &format!("{model}last: plain, <b>&`\x1b[31m%\n"));
    let array = project.run("cargo locarray generate m.pict").out;
    let outcome = |line: &str| {
        if line.contains("on,<b>") {
            "fail"
        } else if line.contains("last") {
            "outcome"
        } else {
            "pass"
        }
    };
    let lines = array.lines().map(|line| {
        format!(
            "{line},{},{}\n",
            outcome(line),
            if line.contains("last") { "failure" } else { NASTY }
        )
    });
    project.write("r.csv", &lines.collect::<String>());
    move |variable, format| {
        project.run(&format!("{variable} cargo locarray diagnose --model m.pict --results r.csv --format {format}")).exits(1)
    }
}

#[test]
fn the_terminal_table_fits_and_is_coloured_only_on_request() {
    let report = diagnosed("report_human");
    let plain = report("COLUMNS=70", "human").says("*on").says("factors not shown").out;
    assert!(!plain.contains('\x1b') && plain.contains(r"\u{1b}[31m"));
    assert!(
        plain
            .lines()
            .skip_while(|line| !line.starts_with("  row "))
            .all(|line| line.chars().count() <= 70)
    );
    assert!(report("CLICOLOR_FORCE=1", "human").out.contains("\x1b[1m"));
    assert!(!report("CLICOLOR_FORCE=1 NO_COLOR=1", "human").out.contains('\x1b'));
}

#[test]
fn values_and_messages_stay_text() {
    let report = diagnosed("report_markup");
    let page =
        report("X=", "html").says("<td class=\"cause\">&lt;b&gt;&amp;`").says("factor49").out;
    assert!(!page.contains("<b>") && !page.contains("<script") && !page.contains("http"));
    report("X=", "markdown")
        .says(r"**suspected cause:** `` factor49 = on and last = <b>&`\u{1b}[31m% ``");
    assert_eq!(report("X=", "json").cause("m.pict", "failure"), format!("failed: {NASTY}"));
    let annotations = report("GITHUB_ACTIONS=true", "json").err;
    assert!(
        annotations.starts_with("::error title=locarray%3A m.pict::suspected cause:")
            && annotations.contains("[31m%25%0A")
    );
    assert_eq!(annotations.lines().count(), 1);
}

#[test]
fn annotations_point_at_the_test() {
    let project = Project::new("annotated", crate::project::PRINTER);
    let mut command = project.command("GITHUB_ACTIONS=true cargo locarray test");
    command.env("GITHUB_WORKSPACE", project.root.parent().unwrap());
    crate::project::Ran::of(&mut command)
        .says("::error file=annotated/src/lib.rs,line=2,title=locarray%3A prints::confirmed cause");
}
