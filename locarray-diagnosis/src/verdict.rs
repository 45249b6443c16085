//! The one place where a test's verdict is decided.

/// How a test stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every row passed.
    Passed,
    /// Every failing row has a cause.
    Located,
    /// Several explanations fit some failing rows.
    Ambiguous,
    /// Nothing fits some failing rows.
    Unexplained,
    /// Some rows did not run to their end.
    Incomplete,
    /// Some row both passed and failed.
    Flaky,
}

impl Verdict {
    /// The word that reports use.
    pub fn word(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Located => "located",
            Self::Ambiguous => "ambiguous",
            Self::Unexplained => "unexplained",
            Self::Incomplete => "incomplete",
            Self::Flaky => "flaky",
        }
    }
}

/// All that a verdict depends on. By default, nothing speaks against a pass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Facts {
    /// Some row failed, in the array or not, whether or not that counts as evidence.
    pub has_failure: bool,
    /// Some row both passed and failed, by chance or through shared state.
    pub has_flaky_row: bool,
    /// Some row of the array did not run, or never finished.
    pub has_unknown_row: bool,
    /// Some failing rows have a cause, confirmed or not.
    pub has_cause: bool,
    /// Several explanations fit some failing rows.
    pub has_ambiguous_row: bool,
    /// No explanation fits some failing rows.
    pub has_unexplained_row: bool,
    /// Rows outside the array were due, and have no outcome.
    pub is_cut_short: bool,
    /// The outcomes may not be those of the present sources.
    pub is_stale: bool,
}

impl Facts {
    /// The verdict. Rows that are missing outside the array, and a stale run, keep a test from
    /// passing, and take nothing from a failure that was located.
    pub fn verdict(self) -> Verdict {
        if self.has_flaky_row {
            Verdict::Flaky
        } else if self.has_unknown_row {
            Verdict::Incomplete
        } else if self.has_unexplained_row {
            Verdict::Unexplained
        } else if self.has_ambiguous_row {
            Verdict::Ambiguous
        } else if self.has_cause {
            Verdict::Located
        } else if self.has_failure {
            Verdict::Unexplained
        } else if self.is_cut_short || self.is_stale {
            Verdict::Incomplete
        } else {
            Verdict::Passed
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn facts(words: &str) -> Facts {
        Facts {
            has_failure: words.contains("failure"),
            has_flaky_row: words.contains("flaky"),
            has_unknown_row: words.contains("unknown"),
            has_cause: words.contains("cause"),
            has_ambiguous_row: words.contains("ambiguous"),
            has_unexplained_row: words.contains("unexplained"),
            is_cut_short: words.contains("short"),
            is_stale: words.contains("stale"),
        }
    }

    #[test]
    fn each_fact_outranks_those_below_it() {
        let table = [
            ("", "passed"),
            ("stale", "incomplete"),
            ("short", "incomplete"),
            ("failure short stale", "unexplained"),
            ("cause failure short stale", "located"),
            ("ambiguous cause failure", "ambiguous"),
            ("unexplained ambiguous cause failure", "unexplained"),
            ("unknown", "incomplete"),
            ("unknown unexplained cause failure", "incomplete"),
            ("flaky", "flaky"),
            ("flaky unknown unexplained cause failure", "flaky"),
        ];
        for (words, verdict) in table {
            assert_eq!(facts(words).verdict().word(), verdict, "{words}");
        }
    }
}
