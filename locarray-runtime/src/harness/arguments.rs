//! Reads the arguments that the test harness was given.

use std::env;
use std::sync::OnceLock;

/// libtest's switches that decide which tests run.
const SELECTING_SWITCHES: [&str; 3] = ["--exact", "--ignored", "--include-ignored"];

/// libtest's options that take a value, other than `--skip` and `--test-threads`. A value is not a
/// filter.
const OPTIONS_WITH_VALUES: [&str; 5] = ["--color", "--format", "--logfile", "--shuffle-seed", "-Z"];

/// The arguments that select tests, and say how many run at once.
#[derive(Debug, Default)]
pub(super) struct Selection {
    /// All of them, in their order, with `--skip X` as two words.
    pub(super) words: Vec<String>,
    /// Just the filters.
    filters: Vec<String>,
    /// The value of `--test-threads`.
    pub(super) threads: Option<usize>,
}

impl Selection {
    pub(super) fn of_this_process() -> &'static Self {
        static SELECTION: OnceLock<Selection> = OnceLock::new();
        SELECTION.get_or_init(|| {
            let arguments = env::args_os().skip(1);
            Self::parse(arguments.map(|word| word.to_string_lossy().into_owned()))
        })
    }

    /// Whether a filter selects this row of `test_name` by its name, as `prints::row_04` does.
    pub(super) fn singles_out(&self, test_name: &str, row_name: &str) -> bool {
        let path = format!("{test_name}::{row_name}");
        self.filters
            .iter()
            .any(|filter| filter.ends_with(row_name) && path.ends_with(filter))
    }

    fn parse(mut arguments: impl Iterator<Item = String>) -> Self {
        let mut selection = Self::default();
        while let Some(argument) = arguments.next() {
            if argument == "--" {
                selection.add_literal_filters(arguments.collect());
                break;
            } else if argument == "--skip" {
                selection.words.push(argument);
                selection.words.extend(arguments.next());
            } else if let Some(pattern) = argument.strip_prefix("--skip=") {
                selection.words.extend(["--skip".into(), pattern.into()]);
            } else if SELECTING_SWITCHES.contains(&argument.as_str()) {
                selection.words.push(argument);
            } else if argument == "--test-threads" {
                selection.threads = arguments.next().and_then(|count| count.parse().ok());
            } else if let Some(count) = argument.strip_prefix("--test-threads=") {
                selection.threads = count.parse().ok();
            } else if OPTIONS_WITH_VALUES.contains(&argument.as_str()) {
                arguments.next();
            } else if !argument.starts_with('-') {
                selection.add_filter(argument);
            }
        }
        selection
    }

    /// All that follows `--` is a filter. The `--` is kept only where one looks like an option.
    fn add_literal_filters(&mut self, filters: Vec<String>) {
        if filters.iter().any(|filter| filter.starts_with('-')) {
            self.words.push("--".into());
        }
        for filter in filters {
            self.add_filter(filter);
        }
    }

    fn add_filter(&mut self, filter: String) {
        self.words.push(filter.clone());
        self.filters.push(filter);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Selection {
        Selection::parse(line.split(' ').map(str::to_owned))
    }

    #[test]
    fn only_the_arguments_that_select_tests_are_kept() {
        let selection = parse(
            "--test-threads 1 a --skip=b -q --color never --exact -Z unstable-options --skip c \
             --format=terse --nocapture --ignored -- d",
        );
        let words = selection.words.join(" ");
        assert_eq!(words, "a --skip b --exact --skip c --ignored d");
        assert_eq!(selection.filters, ["a", "d"]);
        assert_eq!(selection.threads, Some(1));
    }

    #[test]
    fn only_a_filter_that_ends_in_its_name_singles_a_row_out() {
        let singles_out = |line| parse(line).singles_out("io::saves", "row_02");
        assert!(singles_out("--exact io::saves::row_02"));
        assert!(singles_out("loads row_02"));
        assert!(!singles_out("saves::row_0"));
        assert!(!singles_out("saves loads::row_02"));
        assert!(!singles_out("--skip other::row_02 --logfile row_02"));
    }

    #[test]
    fn a_filter_that_looks_like_an_option_stays_a_filter() {
        assert_eq!(parse("-- --ignored").words, ["--", "--ignored"]);
    }
}
