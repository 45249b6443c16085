//! The regular expressions that are written in this program.

use regex_lite::Regex;
use std::sync::OnceLock;

/// A regular expression for a `static`, compiled when it is first used.
pub struct Pattern {
    text: &'static str,
    compiled: OnceLock<Regex>,
}

impl Pattern {
    pub const fn new(text: &'static str) -> Self {
        Self {
            text,
            compiled: OnceLock::new(),
        }
    }
}

impl std::ops::Deref for Pattern {
    type Target = Regex;

    fn deref(&self) -> &Regex {
        self.compiled
            .get_or_init(|| Regex::new(self.text).expect("the pattern is a valid constant"))
    }
}
