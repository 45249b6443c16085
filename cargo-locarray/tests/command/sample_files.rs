//! A file that joins a `files` pattern after the build is never skipped in silence.

use crate::project::Project;

const SOURCE: &str = r#"
#[locarray::locating_test(explore = 9)]
fn reads(_strict: bool) {
    let sample = vary!(files "samples/**/*.md");
    assert_ne!(std::fs::read_to_string(sample).unwrap(), "bad");
}

#[locarray::locating_test(factors = { _sample: files "samples/*.md" })]
#[should_panic]
fn panics(_sample: std::path::PathBuf) {
    panic!();
}

#[test]
fn other() {}
"#;

fn built(name: &str) -> Project {
    let project = Project::new(name, SOURCE);
    project
        .write("samples/a.md", "good")
        .write("samples/b.md", "good");
    project.run("cargo test").exits(0);
    project
}

#[test]
fn the_test_fails_once_and_is_then_rebuilt() {
    let project = built("files_added");
    project
        .write("samples/notes.txt", "bad")
        .write("samples/.a.md", "bad");
    project
        .run("cargo test")
        .exits(0)
        .never_says("Compiling files_added");

    project.write("samples/my notes.md", "bad");
    project
        .run("cargo locarray diagnose")
        .exits(3)
        .says("my notes.md");
    project
        .run("cargo test")
        .exits(101)
        .says("samples/my notes.md has been added since this test was built; run the tests again")
        .says("test other ... ok")
        .says(" 1 passed");
    project
        .run("cargo locarray diagnose")
        .exits(3)
        .says("my notes.md");

    project
        .run("cargo test")
        .exits(101)
        .says(r#"failed with _strict = false, sample = "my notes.md""#);
    project.edit(
        "src/lib.rs",
        "explore = 9",
        r#"known = [sample = "my notes.md"]"#,
    );
    project.run("cargo test").exits(0);
    project
        .run("cargo test")
        .exits(0)
        .never_says("Compiling files_added");
}

#[test]
fn the_command_rebuilds_at_once() {
    let project = built("files_command");
    project.write("samples/deep/c.md", "bad");
    let ran = project
        .run("cargo locarray test reads --format json")
        .exits(1);
    assert_eq!(ran.cause("reads", "text"), "sample = deep/c.md");

    std::fs::remove_file(project.root.join("samples/deep/c.md")).unwrap();
    project.run("cargo test").exits(0);

    // What passed was another text.
    project.write("samples/a.md", "bad");
    project.run("cargo locarray diagnose").exits(3).says("a.md");
}
