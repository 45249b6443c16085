//! The Rust code in the docs compiles, and its tests pass.

use crate::project::{Project, TOKIO, checkout};

/// The `rust` code blocks of Markdown, or of the doc comments in a source file.
fn blocks(text: &str) -> Vec<String> {
    let lines = text.lines().map(|line| {
        line.trim_start().trim_start_matches("//!").trim_start_matches("///").trim_start()
    });
    let text =
        lines.map(|line| line.strip_prefix("# ").unwrap_or(line)).collect::<Vec<_>>().join("\n");
    text.split("```rust\n")
        .skip(1)
        .map(|block| block.split("```").next().unwrap().to_owned())
        .collect()
}

#[test]
fn every_example_in_the_docs_passes() {
    let pages = checkout().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|extension| extension == "md"));
    let (mut source, mut count) = (String::from("#![deny(warnings)]\n"), 0);
    for page in pages.chain(["README.md", "src/lib.rs"].map(|page| checkout().join(page))) {
        for block in blocks(&std::fs::read_to_string(&page).unwrap()) {
            count += 1;
            source += &format!("mod example_{count} {{ // {}\n{block}}}\n", page.display());
        }
    }
    assert!(count > 1, "no examples were found");
    let project = Project::new("documented", &source);
    let examples = format!("locarray-examples = {{ path = {:?} }}", checkout().join("examples"));
    // The README shows the printer, which fails on purpose.
    let ran = project
        .manifest("2024", &format!("{TOKIO}\n{examples}"))
        .run("cargo test -- --skip ::prints::")
        .exits(0);
    assert!(ran.out.matches("::row_01 ").count() >= count - 1);
}
