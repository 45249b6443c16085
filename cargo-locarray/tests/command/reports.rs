//! Every format of the report, with values that would be markup in it.

use crate::project::{PRINTER, Project, Ran};

const HOSTILE_MESSAGE: &str = "<b>&`|\x1b[2J%";

/// A table of results over fifty factors, of which the last two fail together.
struct WideTable(Project);

impl WideTable {
    fn new(name: &str) -> Self {
        let project = Project::folder(name);
        let model: String = (1..=49)
            .map(|factor| format!("factor{factor}: off, on\n"))
            .collect();
        project.write("m.pict", &format!("{model}last: plain, <b>&`\x1b[31m%\n"));

        let array = project.run("cargo locarray generate m.pict").exits(0).out;
        let (header, rows) = array.split_once('\n').unwrap();
        let mut table = format!("{header},outcome,failure\n");
        for row in rows.lines() {
            let outcome = if row.contains("on,<b>") {
                "fail"
            } else {
                "pass"
            };
            table += &format!("{row},{outcome},{HOSTILE_MESSAGE}\n");
        }
        project.write("r.csv", &table);
        Self(project)
    }

    /// `variables` are `NAME=value` words, or nothing.
    fn report(&self, variables: &str, format: &str) -> Ran {
        let command = "cargo locarray diagnose --model m.pict --results r.csv";
        self.0
            .run(&format!("{variables} {command} --format {format}"))
            .exits(1)
    }
}

#[test]
fn the_terminal_table_fits_its_width() {
    let report = WideTable::new("report_width").report("COLUMNS=70", "human");
    let text = report.says("*on").says("factors not shown").out;

    let table: Vec<&str> = text
        .lines()
        .skip_while(|line| !line.starts_with("  row  "))
        .collect();
    assert!(table.len() > 3, "{text}");
    for line in table {
        assert!(line.chars().count() <= 70, "{line}");
    }
}

#[test]
fn the_terminal_report_is_coloured_only_on_request() {
    let table = WideTable::new("report_colour");
    table
        .report("", "human")
        .says(r"\u{1b}[31m")
        .never_says("\x1b");
    table.report("CLICOLOR_FORCE=1", "human").says("\x1b[1m");
    table
        .report("CLICOLOR_FORCE=1 NO_COLOR=1", "human")
        .says("factor49 = on")
        .never_says("\x1b");
}

#[test]
fn values_and_messages_stay_text() {
    let table = WideTable::new("report_markup");
    table
        .report("", "html")
        .says("<td class=\"cause\">&lt;b&gt;&amp;`")
        .says("factor49")
        .never_says("<b>")
        .never_says("<script")
        .never_says("http");
    table
        .report("", "markdown")
        .says(r"**suspected cause:** `` factor49 = on and last = <b>&`\u{1b}[31m% ``");
    assert_eq!(
        table.report("", "json").cause("m.pict", "failure"),
        format!("failed: {HOSTILE_MESSAGE}")
    );

    let annotations = table.report("GITHUB_ACTIONS=true", "json").err;
    assert!(annotations.starts_with("::error title=locarray%3A m.pict::every failing row has:"));
    assert!(annotations.contains("%0Asuspected cause:"));
    assert!(annotations.contains("[31m%25%0A"));
    assert_eq!(annotations.lines().count(), 1);
}

#[test]
fn annotations_point_at_the_test() {
    let project = Project::new("annotated", PRINTER);
    let mut command = project.command("GITHUB_ACTIONS=true cargo locarray test");
    command.env("GITHUB_WORKSPACE", project.root.parent().unwrap());
    Ran::of(&mut command)
        .says("::error file=annotated/src/lib.rs,line=2,title=locarray%3A prints::confirmed cause");
}
