//! A failure's message as the test printed it, for a report.

use super::{Failure, difference};

/// A longer line is cut, unless the whole message is asked for. This is about two on a terminal.
const MAX_LINE_CHARS: usize = 240;

/// The last lines of a message are kept when it is cut, since an `assert_eq!` has its sides there.
const KEPT_LAST_LINES: usize = 2;

impl Failure {
    /// The message whole, with no place before it.
    pub fn whole_text(&self) -> &str {
        if self.text.is_empty() {
            self.place_and_brief().1
        } else {
            &self.text
        }
    }

    /// Whether the two say the same, wherever they were raised.
    pub fn reads_like(&self, other: &Self) -> bool {
        self.place_and_brief().1 == other.place_and_brief().1
    }

    /// [`Failure::describe`] with the whole message, line by line.
    pub fn lines(&self) -> Vec<String> {
        let text = match self.place_and_brief() {
            (Some(place), _) => format!("panicked at {place}: {}", self.whole_text()),
            (None, _) => self.whole_text().to_owned(),
        };
        text.lines().map(String::from).collect()
    }

    /// [`Failure::lines`], cut to `max_lines` of a readable length. Each cut is marked.
    pub fn lines_within(&self, max_lines: usize) -> Vec<String> {
        let mut lines = self.lines();
        if lines
            .iter()
            .any(|line| line.chars().count() > MAX_LINE_CHARS)
        {
            difference::cut_sides(&mut lines);
        }
        if lines.len() > max_lines.max(KEPT_LAST_LINES + 2) {
            let left_out =
                max_lines.saturating_sub(KEPT_LAST_LINES + 1).max(1)..lines.len() - KEPT_LAST_LINES;
            let mark = format!("[... {} more lines]", left_out.len());
            lines.splice(left_out, [mark]);
        }
        for line in &mut lines {
            if let Some((end, _)) = line.char_indices().nth(MAX_LINE_CHARS) {
                line.replace_range(end.., " [...]");
            }
        }
        lines
    }

    /// A panic's `src/tray.rs:41`, and the rest of its one-line message.
    fn place_and_brief(&self) -> (Option<&str>, &str) {
        match self.message.split_once(": ") {
            Some((place, brief)) if self.is_panic() => (Some(place), brief),
            _ => (None, &self.message),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_keeps_its_lines_and_their_indents() {
        let failure = Failure::panic_at("a.rs:1:5", "differ\n  left: 1\n right: 2\ninput: x\n");
        assert_eq!(failure.message, "a.rs:1: differ; left: 1; right: 2 ...");
        let lines = [
            "panicked at a.rs:1: differ",
            "  left: 1",
            " right: 2",
            "input: x",
        ];
        assert_eq!(failure.lines_within(4), lines);
    }

    #[test]
    fn a_long_message_is_cut_with_marks_and_keeps_both_sides() {
        let side = |end| format!("{}{end}", "x".repeat(300));
        let text = format!(
            "{}\n{}  left: {}\n right: {}",
            side(0),
            "line\n".repeat(20),
            side(1),
            side(2)
        );
        let failure = Failure::panic_at("a.rs:1:5", &text);
        assert_eq!(failure.whole_text(), text);

        let lines = failure.lines_within(5);
        assert!(lines[0].ends_with("xx [...]"));
        assert_eq!(lines[1..3], ["line", "[... 19 more lines]"]);
        assert!(lines[3].starts_with("  left: ...xx") && lines[3].ends_with("x1"));
        assert!(lines[4].starts_with(" right: ...xx") && lines[4].ends_with("x2"));
    }

    #[test]
    fn a_path_into_a_dependency_starts_at_its_name() {
        let paths = [
            (
                "/h/.cargo/registry/src/host-19/similar-2.4.0/src/a/b.rs",
                "similar-2.4.0/src/a/b.rs",
            ),
            (
                r"C:\h\.cargo\registry\src\host-19\csv-1.0.0\lib.rs",
                "csv-1.0.0/lib.rs",
            ),
            (
                "/h/.cargo/git/checkouts/my-dep-0a1b/3c4d/src/lib.rs",
                "my-dep/src/lib.rs",
            ),
            ("/rustc/0a1b/library/core/src/time.rs", "core/src/time.rs"),
            ("/h/src/other/dep/src/lib.rs", "dep/src/lib.rs"),
            ("/h/target/out/made.rs", "/h/target/out/made.rs"),
            ("crates/own/src/lib.rs", "crates/own/src/lib.rs"),
        ];
        for (path, shown) in paths {
            let failure = Failure::panic_at(&format!("{path}:4:1"), "boom");
            assert_eq!(failure.message, format!("{shown}:4: boom"));
        }
    }
}
