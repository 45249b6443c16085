//! Looks for locating tests in the text of a target that has no build to say what it holds.

use super::target::TestTarget;
use crate::files::modified_micros;
use crate::pattern::Pattern;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// The attribute, where it is not in a line comment.
static ATTRIBUTE: Pattern = Pattern::new(r"(?m)^[^/\n]*#\[[^\]]*\blocating_test\b");
/// `mod name;`, and the path that an attribute before it may give.
static MODULE: Pattern =
    Pattern::new(r#"(?:#\[path\s*=\s*"([^"]+)"\][^;{]*?)?\bmod\s+(?:r#)?(\w+)\s*;"#);

/// The source files of a target that have a locating test.
pub struct SourcesWithTests {
    pub texts: Vec<String>,
    /// When the latest of them changed, in microseconds since 1970.
    pub changed: u64,
}

/// `None` if `target` seems to have no locating test. No `cfg` is evaluated, and no macro expanded.
pub fn sources_with_tests(target: &TestTarget) -> Option<SourcesWithTests> {
    let mut dependencies = target.package.dependencies.iter();
    if !dependencies.any(|dependency| dependency.name == "locarray") {
        return None;
    }

    let mut found = SourcesWithTests {
        texts: Vec::new(),
        changed: 0,
    };
    let mut pending = vec![PathBuf::from(&target.target.src_path)];
    let mut seen = BTreeSet::new();
    while let Some(file) = pending.pop() {
        if !file.canonicalize().is_ok_and(|real| seen.insert(real)) {
            continue;
        }
        let text = std::fs::read_to_string(&file).unwrap_or_default();
        pending.extend(possible_modules(&file, &text));
        if text.contains("locating_test") && ATTRIBUTE.is_match(&text) {
            found.changed = found.changed.max(modified_micros(&file).unwrap_or(0));
            found.texts.push(text);
        }
    }
    (!found.texts.is_empty()).then_some(found)
}

/// Each place in which a module that `file` declares could be.
fn possible_modules(file: &Path, text: &str) -> Vec<PathBuf> {
    let beside = file.parent().unwrap_or(file);
    let mut files = Vec::new();
    for module in MODULE.captures_iter(text) {
        files.extend(module.get(1).map(|path| beside.join(path.as_str())));
        for folder in [beside, &file.with_extension("")] {
            files.push(folder.join(format!("{}.rs", &module[2])));
            files.push(folder.join(&module[2]).join("mod.rs"));
        }
    }
    files
}
