//! Which tests the arguments of libtest select.

/// The options of libtest that take a value, which is then no filter.
const OPTIONS_WITH_VALUE: [&str; 6] = [
    "--test-threads",
    "--logfile",
    "--color",
    "--format",
    "--shuffle-seed",
    "-Z",
];

#[derive(Default)]
pub struct TestFilter {
    wanted: Vec<String>,
    skipped: Vec<String>,
    is_exact: bool,
    ignored: IgnoredTests,
}

#[derive(Default, PartialEq)]
enum IgnoredTests {
    #[default]
    LeftOut,
    Included,
    Only,
}

impl TestFilter {
    pub fn parse(arguments: &[String]) -> Self {
        let mut filter = Self::default();
        let mut words = arguments.iter();
        while let Some(word) = words.next() {
            match word.as_str() {
                "--exact" => filter.is_exact = true,
                "--ignored" => filter.ignored = IgnoredTests::Only,
                "--include-ignored" => filter.ignored = IgnoredTests::Included,
                "--skip" => filter.skipped.extend(words.next().cloned()),
                option if OPTIONS_WITH_VALUE.contains(&option) => drop(words.next()),
                option if option.starts_with('-') => filter
                    .skipped
                    .extend(option.strip_prefix("--skip=").map(str::to_owned)),
                _ => filter.wanted.push(word.clone()),
            }
        }
        filter
    }

    /// Whether the test called `name` would run.
    pub fn selects(&self, name: &str, is_ignored: bool) -> bool {
        let is_wanted = self.wanted.is_empty() || self.any_matches(&self.wanted, name);
        let is_of_right_sort = match self.ignored {
            IgnoredTests::LeftOut => !is_ignored,
            IgnoredTests::Included => true,
            IgnoredTests::Only => is_ignored,
        };
        is_wanted && is_of_right_sort && !self.skips(name)
    }

    /// Whether `--skip` names the test called `name`.
    pub fn skips(&self, name: &str) -> bool {
        self.any_matches(&self.skipped, name)
    }

    fn any_matches(&self, patterns: &[String], name: &str) -> bool {
        patterns.iter().any(|pattern| {
            if self.is_exact {
                name == pattern
            } else {
                name.contains(pattern)
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn selects(arguments: &str, name: &str) -> bool {
        let words: Vec<String> = arguments.split_whitespace().map(Into::into).collect();
        TestFilter::parse(&words).selects(name, false)
    }

    #[test]
    fn filters_are_read_as_libtest_reads_them() {
        assert!(selects("--test-threads 1 --color never", "prints::row_01"));
        assert!(selects("saves prints", "prints::row_01"));
        assert!(!selects("--exact prints", "prints::row_01"));
        assert!(!selects("--skip row_01", "prints::row_01"));
        assert!(!selects("--skip=prints", "prints::row_01"));
        assert!(!selects("--ignored", "prints::row_01"));
    }
}
