//! Models with constraints.

use crate::command::pict_files;
use crate::tool::Tool;
use anyhow::{Context, Result};
use std::path::Path;

/// The five real systems of the CASA set, which also get a long search.
const REAL_SYSTEMS: [&str; 5] = ["apache", "bugzilla", "gcc", "spins", "spinv"];

pub fn run(folder: &Path) -> Result<()> {
    let tool = Tool::build()?;
    let files = pict_files(folder)?;

    println!(
        "| Model | Impossible pairs | Indistinguishable pairs | Default: rows | s \
         | `--time 10`: rows |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    for file in files {
        let stem = file
            .file_stem()
            .expect("a file with an extension has a name");
        let name = stem.to_string_lossy();
        let path = file.to_string_lossy();

        let default = tool.generate(&[&path], &[])?;
        let impossible = count_before(" impossible interaction", &default.verification)?;
        let indistinguishable = count_before(" indistinguishable pair", &default.verification)?;

        let mut long_search_rows = String::new();
        if REAL_SYSTEMS.contains(&name.as_ref()) {
            let array = tool.generate(&[&path], &["--time", "10"])?;
            long_search_rows = array.rows.to_string();
        }
        println!(
            "| {name} | {impossible} | {indistinguishable} | {} | {:.2} | {long_search_rows} |",
            default.rows, default.seconds
        );
    }
    Ok(())
}

/// The number before `words` in what `verify` said. For a model without constraints it says nothing
/// of them, and the count is 0.
fn count_before(words: &str, verification: &str) -> Result<u64> {
    let Some((before, _)) = verification.split_once(words) else {
        return Ok(0);
    };
    let count = before.rsplit(' ').next().and_then(|word| word.parse().ok());
    count.with_context(|| format!("no count before `{words}` in: {verification}"))
}
