//! Models with constraints.

use crate::command::Tool;
use anyhow::{Context, Result};
use std::path::Path;

/// The five real systems of the CASA set, which also get a long search.
const REAL: [&str; 5] = ["apache", "bugzilla", "gcc", "spins", "spinv"];

pub fn run(folder: &Path) -> Result<()> {
    let tool = Tool::build()?;
    let entries = folder.read_dir().with_context(|| format!("cannot read {}", folder.display()))?;
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "pict"));
    files.sort();
    println!(
        "| Model | Impossible pairs | Indistinguishable pairs | Default: rows | s | `--time \
         10`: rows |\n|---|--:|--:|--:|--:|--:|"
    );
    for file in files {
        let (name, path) =
            (file.file_stem().unwrap_or_default().to_string_lossy(), file.to_string_lossy());
        let default = tool.generate(&[&path], &[])?;
        let long = REAL
            .contains(&&*name)
            .then(|| tool.generate(&[&path], &["--time", "10"]))
            .transpose()?;
        let words = default.verification.lines().skip(1).flat_map(str::split_whitespace);
        let mut counts = words.filter_map(|word| word.parse::<u64>().ok());
        let [impossible, pairs] = [(); 2].map(|()| counts.next().unwrap_or_default());
        let long = long.map(|long| long.rows.to_string()).unwrap_or_default();
        println!(
            "| {name} | {impossible} | {pairs} | {} | {:.2} | {long} |",
            default.rows, default.seconds
        );
    }
    Ok(())
}
