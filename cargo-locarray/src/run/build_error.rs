//! Reads the first error in cargo's output, in any `--message-format`.

use crate::pattern::Pattern;
use locarray_runtime::outcome::{Failure, FailureKind};

/// A longer error is cut. The compiler's are nearly always shorter; a build script's output is not.
const MAX_LINES: usize = 60;

/// A failing test's name, as libtest prints it with and without `-q`, and as nextest does.
static FAILED_TEST: Pattern = Pattern::new(
    r"(?m)^test (.+?) \.\.\. FAILED|^(\S+) --- FAILED|^\s+FAIL \[[^\]]*\] (?:\([^)]*\) )?(.+)",
);
/// An error's first line. In the short format, its file and line come first.
static HEADLINE: Pattern = Pattern::new(r"^(?:(\S.*?:\d+):\d+: )?(error(?:\[\w+\])?: .*)");
/// The file and line of an error in the long format.
static PLACE: Pattern = Pattern::new(r"(?m)^\s*--> (.+):\d+$");

pub struct BuildError {
    headline: String,
    /// `src/lib.rs:7`
    place: Option<String>,
    /// All its lines, as the compiler laid them out.
    pub text: String,
}

impl BuildError {
    pub fn first_in(output: &str) -> Option<Self> {
        let mut lines = output.lines();
        while let Some(line) = lines.next() {
            if let Some(rendered) = rendered_error(line) {
                return Self::first_in(&rendered);
            }
            // Looking for the word first spares the pattern most lines of a long output.
            if line.contains("error")
                && !line.starts_with('{')
                && let Some(error) = Self::starting_at(line, lines.clone())
            {
                return Some(error);
            }
        }
        None
    }

    fn starting_at<'a>(first: &'a str, rest: impl Iterator<Item = &'a str>) -> Option<Self> {
        let first = plain(first);
        let found = HEADLINE.captures(&first)?;
        let headline = found[2].to_owned();
        if let Some(place) = found.get(1) {
            return Some(Self {
                headline,
                place: Some(place.as_str().to_owned()),
                text: first.clone(),
            });
        }

        let mut lines = vec![first.clone()];
        lines.extend(continuation(rest));
        if lines.len() > MAX_LINES {
            lines.truncate(MAX_LINES);
            lines.push("...".to_owned());
        }
        let text = lines.join("\n").trim_end().to_owned();
        Some(Self {
            headline,
            place: PLACE.captures(&text).map(|found| found[1].to_owned()),
            text,
        })
    }

    /// Errors at one place count as one way of failing, whatever types and names they mention.
    pub fn failure(&self) -> Failure {
        match &self.place {
            Some(place) => Failure {
                text: String::new(),
                kind: FailureKind::Described(place.clone()),
                message: format!("{place}: {}", self.headline),
            },
            None => Failure::plain(&self.headline),
        }
    }
}

/// Tests run in any order, so this is the first by name.
pub fn first_failed_test(output: &str) -> Option<&str> {
    FAILED_TEST
        .captures_iter(output)
        .filter_map(|found| found.iter().skip(1).flatten().next())
        .map(|name| name.as_str().trim())
        .min()
}

/// The lines that belong to the error before them, and one more than are shown if there are as
/// many. The compiler's errors end at an empty line; cargo's go on with `Caused by:` and indented
/// lines.
fn continuation<'a>(rest: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut has_cause = false;
    for line in rest.take(MAX_LINES).map(plain) {
        let follows_gap = lines.last().is_some_and(String::is_empty);
        let is_cause = line == "Caused by:";
        let goes_on = is_cause || (has_cause && line.starts_with(' '));
        let starts_another = ["error", "warning", "{"]
            .iter()
            .any(|start| line.starts_with(start));
        if starts_another || (follows_gap && !goes_on) {
            break;
        }
        has_cause |= is_cause;
        lines.push(line);
    }
    lines
}

/// The text of the error in a line of `--message-format json`.
fn rendered_error(line: &str) -> Option<String> {
    if !line.starts_with(r#"{"reason":"compiler-message""#) {
        return None;
    }
    let parsed: serde_json::Value = serde_json::from_str(line).ok()?;
    let message = &parsed["message"];
    if !message["level"].as_str()?.starts_with("error") {
        return None;
    }
    Some(message["rendered"].as_str()?.to_owned())
}

fn plain(line: &str) -> String {
    anstream::adapter::strip_str(line).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    const ERROR: &str =
        "error[E0433]: no `std`\n --> src/lib.rs:7:5\n  |\n7 | use std;\nhelp: add it";

    fn first(output: &str) -> BuildError {
        BuildError::first_in(output).unwrap()
    }

    #[test]
    fn every_format_gives_the_same_failure() {
        let long = format!("warning: x\n --> src/a.rs:1:1\n\n{ERROR}\n\nerror: could not compile");
        let short = "src/a.rs:1:1: warning: x\nsrc/lib.rs:7:5: error[E0433]: no `std`\nerror: no";
        let json = format!(
            r#"{{"reason":"compiler-message","message":{{"level":"error","rendered":{}}}}}"#,
            serde_json::Value::from(format!("\x1b[1m{ERROR}\n\n"))
        );

        for output in [&long, short, &json] {
            let message = first(output).failure().message;
            assert_eq!(message, "src/lib.rs:7: error[E0433]: no `std`");
        }
        assert_eq!(first(&long).text, ERROR);
        assert_eq!(first(&json).text, ERROR);
    }

    #[test]
    fn an_error_of_cargo_keeps_its_cause() {
        let error = "error: failed to run build.rs\n\nCaused by:\n  status 1\n\n  no zlib";
        let found = first(&format!("{error}\nwarning: build failed"));
        assert_eq!(found.text, error);
        assert_eq!(found.failure().message, "error: failed to run build.rs");
    }

    #[test]
    fn the_first_failed_test_is_the_first_by_name() {
        let output = "test b ... FAILED\ntest a ... FAILED\nerror: test failed";
        assert_eq!(first_failed_test(output), Some("a"));
        assert!(BuildError::first_in("nothing to go by").is_none());
    }
}
